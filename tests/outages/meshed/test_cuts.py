from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.outages.network.meshed import cuts
from engine.outages.network.meshed.graph import Graph
from tests.builders import branch, build, point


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
    case = build(
        branches=[branch(f"b{place}", f"n{one}", f"n{other}") for place, (one, other) in enumerate(ends)],
        sources=[{"node": f"n{node}"} for node in sources],
        delivery_points=[point(f"n{node}") for node in range(count)],
    )
    graph, names = Graph(case), [*case.network.nodes, *case["branches"]["id"]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cuts, "_MOST_HASHED", most_hashed)
        found = {
            (tuple(names[place] for place in cut), node)
            for cut, points in cuts.minimal_cuts(graph, [frozenset([each]) for each in range(len(names))], 3)
            for bit, node in enumerate(graph.order)
            if points >> bit & 1
        }
    assert found == {
        (cut, node)
        for size in (2, 3)
        for cut in combinations(names, size)
        for node in set(range(count)) - reached(ends, sources, cut)
        if all(node in reached(ends, sources, fewer) for fewer in combinations(cut, size - 1))
    }
