"""Levi's composite examples, and Appendices D and E of EPRI EL-1773."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from engine.cache import Cache
from engine.outages.network.flow.bulk_findings import BulkFindings
from engine.outages.network.flow.bulk_indices import shortfalls
from engine.outages.network.flow.rated_network import RatedNetwork
from tests.outages.network.flow.systems import BASE, LINES, network, six_bus, three_bus
from tests.support.builders import point, sample

LOADS_MW = (400, 760, 868, 800, 900)
PRINTED_MW = {"Nothing out": 875, "L1": 867, "L2": 865, "L3": 879, "L4": 879, "L5": 874, "L6": 736, "L7": 736}
PRINTED_MW |= {"L8": 736, "L9": 803, "L10": 803, "L11": 649, "L12": 649, "L13": 791}


def by_name(states, values):
    return dict(zip(states.names, values, strict=True))


def shed_mw(bulk):
    (losses,) = bulk.annualised.parts
    return by_name(losses.shortage.states, losses.mean_kw / 1e3)


def mesh_of(case):
    (mesh,) = RatedNetwork(case).meshes
    return mesh


def by_node(mesh, kw):
    graph = mesh.faults().case.network
    return np.array([0, *(kw.get(name, 0) for name in graph.nodes[mesh.circuit.vertex[1 : mesh.circuit.nodes]])])


def capability_kw(mesh):
    load_kw = by_node(mesh, {f"B{bus}": mw * 1e3 for bus, mw in enumerate((80, 240, 40, 160, 240), 1)})
    effects = mesh.effects(0)
    limits = map(effects.limits, range(len(effects.dead)))
    found = [each.capability(load_kw)[0] if each.reached[load_kw > 0].all() else 0 for each in limits]
    return 760e3 * np.array(found)[effects.of_state]


def at(states, capability, mw):
    return shortfalls(states.steps, states.chances(BASE), capability, np.array([mw * 1e3]))


def lole(states, capability, kept=True):
    """The chance of the states kept, and the bounds if the others never, or always, lose load."""
    covered = (states.chances(BASE).probability * kept).sum()
    floor = sum(at(states, np.where(kept, capability, np.inf), mw)["lolp"] for mw in LOADS_MW)
    return covered, floor, floor + len(LOADS_MW) * (1 - covered)


@cache
def singles():
    bulk = BulkFindings(six_bus(1), Cache(), BASE)
    return bulk, bulk.grid.meshes[0]


@cache
def with_units():
    mesh = mesh_of(six_bus(5, units_fail=True))
    return mesh.states, capability_kw(mesh)


def test_transport_example():
    bulk = BulkFindings(sample("composite_system").with_setting("outage_order", 2), Cache(), BASE)
    states, found = bulk.grid.meshes[0].states, bulk.summary["annualised"]
    chance, frequency = (by_name(states, getattr(states.chances(BASE), key)) for key in ("probability", "frequency"))
    shed = {"G2": 5, "L2": 29, "L3": 20, "G1 ×2": 15, "G1 + G2": 25, "G2 ×2": 35, "L2 + G1": 29, "L3 + G1": 20}
    shed |= {"L1 + G2": 5, "L2 + G2": 29, "L3 + G2": 20, "L1 + L2": 55, "L1 + L3": 35, "L2 + L3": 115}
    assert shed_mw(bulk) == approx(dict.fromkeys(["Nothing out", "G1", "L1", "L1 + G1"], 0) | shed)
    some = ("Nothing out", "G2", "L2", "G1 + G2")
    assert [chance[name] for name in some] == approx([0.85692158, 0.09020227, 0.00391288, 0.00364454], abs=1e-8)
    assert [frequency[name] for name in some] == approx([18.85227, 6.85537, 4.35113, 0.63415], abs=1e-5)
    assert 1 - bulk.summary["probability_left_out"] == approx(0.999759, rel=1e-5)
    assert found["edlc_h"] == approx(919.432, rel=1e-5)
    # The source does not count the 5 MW of losses as shed when the load bus is cut off.
    assert found["eens_kwh"] / 1e3 - 5 * 8760 * chance["L2 + L3"] == approx(7311.114, rel=1e-5)
    # It prints 276.519 and 16.444, from exit rates that are summed wrongly in five states.
    assert found["elc_kw"] / 1e3 - 5 * frequency["L2 + L3"] == approx(276.378, rel=1e-5)
    assert found["enlc"] == approx(16.4365, rel=1e-5)


def test_dc_example():
    shed = shed_mw(BulkFindings(three_bus(study={"outage_order": 1}), Cache(), BASE))
    assert shed == approx({"Nothing out": 0, "L1": 0, "L2": 2, "L3": 1, "G1": 2, "G2": 1 / 3})
    limits = mesh_of(three_bus(first_mw=2)).limits(0, 0)
    assert limits.capability(np.array([0, 0, 0, 1]))[0] == approx(5000)
    assert flows_mw(mesh_of(three_bus(units=[], sources=[{"node": "B1"}])), {"B2": -3, "B3": 5}) == approx([1, 3, 2])


def flows_mw(mesh, load_mw, state=0):
    """On each branch, whichever way, with one source and any other supply as a negative load."""
    routing, graph = mesh.routing(state), mesh.faults().case.network
    flows = dict(zip(routing.edge, abs(routing.weights @ by_node(mesh, load_mw)), strict=True))
    found = dict(zip(mesh.circuit.vertex, (flows.get(edge, 0) for edge in routing.edge_of), strict=True))
    return [found[vertex] for vertex in range(len(graph.nodes), graph.size)]


def test_d_capability_and_chances():
    bulk, mesh = singles()
    assert by_name(mesh.states, bulk.capability[mesh].kw / 1e3) == approx(PRINTED_MW, abs=1)
    chance = by_name(mesh.states, mesh.states.chances(BASE).probability)
    found = [chance[name] for name in ("Nothing out", "L1", "L2", "L6", "L9")]
    assert found == approx([0.64500212, 0.02687509, 0.04117035, 0.01994852, 0.01316331], abs=1e-7)


def test_d_greatest_flows_at_the_fixed_dispatch():
    case = network(LINES, sources=[{"node": "B6"}], delivery_points=[point("B1")], study={"outage_order": 1})
    mesh, load_mw = mesh_of(case), {"B1": 80 - 100, "B2": 240, "B3": 40 - 200, "B4": 160, "B5": 240}
    greatest = np.max([flows_mw(mesh, load_mw, state) for state in range(14)], axis=0)
    expected = [23.6, 17.4, 61.1, 35.8, 26.9, 211.2 / 2, 124.2, 125.8, 69.9]
    assert greatest[[0, 1, 2, 3, 4, 5, 8, 10, 12]] == approx(expected, abs=0.1)


def test_d_indices_from_the_printed_capabilities():
    states = singles()[1].states
    found = [at(states, np.array([PRINTED_MW[name] * 1e3 for name in states.names]), mw) for mw in LOADS_MW]
    assert [each["lolp"] for each in found] == approx([0, 0.0997426, 0.2352850, 0.1409129, 0.9334888], abs=2e-7)
    # The last is printed as 46.30583, with one shortfall 10 MW too small.
    eens = [each["shortfall_kwh"] / 8760e3 for each in found]
    assert eens == approx([0, 5.864865, 21.66880, 10.22510, 46.57458], abs=2e-5)
    assert found[1]["flol"] / 8760 == approx(0.01246783, abs=1e-8)
    assert found[1]["entered_kw"] / 760e3 / 8760 == approx(0.00096462, abs=1e-8)
    assert found[1]["largest_kw"] == 111e3


@pytest.mark.parametrize(("order", "printed"), [(1, (0.93349, 1.40943, 1.74198)), (2, (0.99218, 1.60797, 1.64708))])
def test_d_bounds(order, printed):
    mesh = mesh_of(six_bus(order))
    assert lole(mesh.states, capability_kw(mesh)) == approx(printed, abs=2e-5)


def test_d_with_every_state():
    mesh = mesh_of(six_bus(13))
    states, capability = mesh.states, capability_kw(mesh)
    assert lole(states, capability) == approx((1, 1.638069, 1.638069), abs=1e-6)
    found = at(states, capability, 760)
    # This state supplies exactly 760 MW, a success here. The reference LOLP is higher by its probability, 2.2e-6.
    tie = np.array(states.names) == "L13 + L2 + L4 + L5"
    assert capability[tie] == approx([760e3], rel=1e-12)
    lolp = found["lolp"] + states.chances(BASE).probability[tie].sum()
    assert (lolp, found["flol"] / 8760) == approx((0.145481, 0.017581), abs=1e-6)


def test_d_least_curtailment():
    shed = shed_mw(singles()[0])
    assert (shed["L6"], shed["L11"]) == approx((16.97, 48.25), abs=0.005)


@pytest.mark.parametrize(
    ("units", "lines", "expected"),
    [
        (0, 0, (0.39562, 3.41753)),
        (0, 1, (0.86449, 3.00167)),
        (0, 2, (0.98626, 2.94345)),
        (3, 0, (1.455305, 3.23029)),
        (3, 1, (2.418422, 2.750978)),  # recomputed; the report has 2.44532
        (3, 2, (2.642168, 2.681286)),  # recomputed; the report has 2.64205
    ],
)
def test_e_bounds(units, lines, expected):
    states, capability = with_units()
    units_out = np.array([name.count("G") for name in states.names])
    kept = (states.size - units_out <= lines) & (units_out <= units)
    assert lole(states, capability, kept)[1:] == approx(expected, abs=2e-5)
    if (units, lines) == (3, 0):
        assert sorted(capability[kept] / 1e3) == approx([0, 100, 200, 300, 556, 655, 776, 875], abs=1)
