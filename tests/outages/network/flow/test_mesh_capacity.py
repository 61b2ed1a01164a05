"""The linear limits of a mesh, by hand and against a linear programme."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from engine.outages.network.flow import mesh_capacity
from engine.outages.network.topology.blocks import vertex_tree
from tests.outages.network.flow.systems import line
from tests.support.builders import point, unchecked


def limits(lines, out=(), fed_at=None, **tables):
    """The limits of the first mesh, as (weights by node name, capacities)."""
    case = unchecked(branches=lines, delivery_points=[point("A")], **tables)
    tree, names = vertex_tree(case.network), [*case.network.nodes, *case["branches"]["id"], "root"]
    fed = tree.place[names.index(fed_at)] if fed_at else -1
    places, weights, kw = mesh_capacity.MeshCapacity(case, tree)(
        tree.is_mesh.argmax(), {names.index(each) for each in out}, fed
    )
    return dict(zip((names[vertex] for vertex in tree.vertex[places]), weights.T, strict=True)), kw


TWINS = [line("T1", "S", "A", 100), line("T2", "A", "S", 60)]


@pytest.mark.parametrize(("out", "kw"), [((), [160]), (["T1"], [60]), (["T1", "T2"], []), (["S"], [])])
def test_twin_transformers_are_one_limit(out, kw):
    weights, found = limits(TWINS, out)
    assert (found.tolist(), weights["A"].tolist(), "S" in weights) == (kw, [1] * len(kw), False)


def test_with_reactances_the_weaker_twin_binds():
    weights, kw = limits([each | {"reactance": 1} for each in TWINS])
    assert (weights["A"], kw) == (approx([1]), approx([120]))


def test_fed_from_a_member():
    weights, kw = limits(TWINS, ["T2"], "A")
    assert (weights["S"].tolist(), weights["A"].tolist(), kw.tolist()) == ([1], [0], [100])


def greatest_multiple(lines, supply_kw, load):
    """Of a load by node, from flows, outputs and angles."""
    nodes, count = len(load), len(lines)
    incidence = np.zeros((nodes, count))
    for place, each in enumerate(lines):
        incidence[int(each["from_node"][1:]), place] -= 1
        incidence[int(each["to_node"][1:]), place] += 1
    rows = np.hstack([incidence, np.eye(nodes), np.zeros((nodes, nodes)), -load[:, None]])
    if lines[0]["reactance"]:
        law = np.diag([each["reactance"] for each in lines])
        rows = np.vstack([rows, np.hstack([law, np.zeros((count, nodes)), incidence.T, np.zeros((count, 1))])])
    bounds = [(each["rating_kw"] and -each["rating_kw"], each["rating_kw"]) for each in lines]
    bounds += [(0, supply_kw.get(node, 0)) for node in range(nodes)] + [(None, None)] * nodes + [(0, 1e6)]
    return -linprog(-np.eye(len(bounds))[-1], A_eq=rows, b_eq=np.zeros(len(rows)), bounds=bounds).fun


@pytest.mark.parametrize("most_rows", [700, 0])
@pytest.mark.parametrize("seed", range(40))
def test_the_limits_are_exact_or_else_safe(seed, most_rows, monkeypatch):
    monkeypatch.setattr(mesh_capacity, "_MOST_ROWS", most_rows)
    random, nodes = np.random.default_rng(seed), 5
    pairs = [(node, (node + 1) % nodes) for node in range(nodes)] + [random.choice(nodes, 2, replace=False)]
    lines = [
        line(
            f"L{n}",
            f"N{a}",
            f"N{b}",
            random.choice([None, 50, 80, 130]),
            reactance=random.uniform(1, 3) if seed % 2 else None,
        )
        for n, (a, b) in enumerate(pairs)
    ]
    supply_kw = {0: None} if seed % 4 < 2 else {0: 120, 2: random.choice([None, 70])}
    sources = [{"node": f"N{node}", "capacity_kw": kw} for node, kw in supply_kw.items()]
    out = ["L1"] if seed % 3 == 0 else []
    weights, kw = limits(lines, out, sources=sources)
    for load in random.uniform(0, 1, (4, nodes)):
        used = sum(weights.get(f"N{node}", 0) * load[node] for node in range(nodes))
        found = min(kw[used > 0] / used[used > 0], default=1e6)
        exact = greatest_multiple([each for each in lines if each["id"] not in out], supply_kw, load)
        assert found == approx(exact) if most_rows else 0 < found <= exact * (1 + 1e-9)
