from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.outages.network.meshed import cuts
from engine.outages.network.meshed.graph import Graph
from engine.outages.network.topology.segments import segments_of, switches_of
from engine.outages.network.topology.spans import holds
from tests.support.builders import branch, build, point, switch


@st.composite
def meshes(draw):
    count = draw(st.integers(2, 6))
    ends = [(draw(st.integers(0, node - 1)), node) for node in range(1, count)]
    ends += draw(st.lists(st.lists(st.integers(0, count - 1), min_size=2, max_size=2, unique=True), max_size=5))
    return count, ends, draw(st.sets(st.integers(0, count - 1), min_size=1, max_size=2))


def reached(ends, sources, out):
    found = {node for node in sources if f"n{node}" not in out}
    for _ in ends:
        for place, pair in enumerate(ends):
            if f"b{place}" not in out and found & set(pair):
                found |= {node for node in pair if f"n{node}" not in out}
    return found


@pytest.mark.parametrize("most_hashed", [1, 6])
@settings(max_examples=40, deadline=None, derandomize=True)
@given(mesh=meshes())
def test_cuts_equal_brute_force(most_hashed, mesh):
    count, ends, sources = mesh
    lines = [branch(f"b{place}", f"n{one}", f"n{other}") for place, (one, other) in enumerate(ends)]
    case = build(
        branches=lines,
        switches=[switch(each["id"], each[end]) for each in lines for end in ("from_node", "to_node")],
        sources=[{"node": f"n{node}"} for node in sources],
        delivery_points=[point(f"n{node}") for node in range(count)],
    )
    segments = segments_of(case.network, switches_of(case), case.network.sources)
    graph, names = Graph(segments), [*case.network.nodes, *case["branches"]["id"]]
    zones, at = (
        [frozenset([each]) for each in segments.of_vertex.tolist()],
        dict(zip(names, segments.of_vertex, strict=True)),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cuts, "_MOST_HASHED", most_hashed)
        found = {
            (tuple(names[place] for place in cut), node)
            for mesh in graph.meshes
            for cut, dark in cuts.minimal_cuts(graph, mesh, zones, 3)
            for node in range(count)
            if holds(dark, at[f"n{node}"])
        }
    assert found == {
        (cut, node)
        for size in (2, 3)
        for cut in combinations(names, size)
        for node in set(range(count)) - reached(ends, sources, cut)
        if all(node in reached(ends, sources, fewer) for fewer in combinations(cut, size - 1))
    }
