"""On random networks, the switching that is named is carried out on a plain graph."""

from itertools import combinations

import pytest
from pytest import approx

from engine.appraisal.pointing.fault import branch_fault
from engine.appraisal.pointing.point import point_costs
from engine.methods.solver import Solver
from engine.views.pointing import tables
from tests.support.builders import build
from tests.support.network_oracle.grid import reached
from tests.support.network_oracle.random_networks import mixed_network


def is_fed_clear_of(case, branch, node, opens, closes):
    """Whether a node reaches a source, and not the faulted branch, once some devices are operated."""
    opened, closed = ({each.name for each in own} for own in (opens, closes))
    broken = {
        (row["branch"], row["node"])
        for row in case["switches"].records()
        if row["id"] in opened or (row.get("open") and row["id"] not in closed)
    }
    ends = [(row["id"], row[end]) for row in case["branches"].records() for end in ("from_node", "to_node")]
    found = reached([node], frozenset(ends) - broken)
    return branch not in found and not set(case.network.nodes[case.network.sources]).isdisjoint(found)


@pytest.mark.parametrize("seed", range(20))
def test_the_lines_add_up_and_the_named_switching_restores_supply(seed):
    case = build(**mixed_network(seed))
    solver = Solver(case)
    result, points = solver.run(), case["delivery_points"]
    components, node = (
        result.components.set_index("id")["eic"],
        dict(zip(points.ids, case.network.nodes[case.network.point_nodes(points)], strict=True)),
    )
    for branch in case["branches"]["id"]:
        fault = branch_fault(solver, branch)
        assert sum(line.eic for line in tables.fault_lines(fault)) == approx(components.get(branch, 0))
        for group in fault.groups:
            assert group.by_repair or group.restorations
            for way in group.restorations:
                if not any(each.kind == "assumed" for each in (*way.opens, *fault.tripped)):
                    left_open = [some for count in range(4) for some in combinations(fault.tripped, count)]
                    for each in group.points:
                        assert any(
                            is_fed_clear_of(case, branch, node[each], (*way.opens, *some), way.closes)
                            for some in [fault.tripped, *left_open]
                        ), (seed, branch, each, way, fault.tripped)
    for name, eic in result.delivery_points[["id", "eic"]].to_numpy():
        assert point_costs(solver, name).terms["eic"].sum() == approx(eic)
