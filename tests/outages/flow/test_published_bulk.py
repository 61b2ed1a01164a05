"""Levi's composite examples, and Appendices D and E of EPRI EL-1773."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from engine.cache import Cache
from engine.case.grid import grid_of
from engine.case.scenario import Scenario
from engine.outages.network.flow.flow import LoadFlow
from engine.outages.network.flow.indices import Levels, Losses, capability_indices
from engine.outages.network.flow.outages import Bulk
from engine.outages.network.flow.states import States
from tests.builders import sample
from tests.outages.flow.systems import six_bus, three_bus

BASE = Scenario()
LOADS_MW = (400, 760, 868, 800, 900)
SHARES = np.array([80, 240, 40, 160, 240]) / 760
PRINTED_MW = {"Nothing out": 875, "L1": 867, "L2": 865, "L3": 879, "L4": 879, "L5": 874, "L6/L7/L8": 736}
PRINTED_MW |= {"L9/L10": 803, "L11/L12": 649, "L13": 791}


def by_name(states, values):
    return dict(zip(states.names, values, strict=True))


def shed_mw(bulk):
    return by_name(bulk.solved.states, Losses.of(bulk.solved, Levels(np.array([bulk.load_kw.max()]))).lost_kw / 1e3)


def load_flow(case):
    return LoadFlow(grid_of(case), case.network.point_nodes(case["delivery_points"]), 1e3)


def capability_kw(case, states):
    flow = LoadFlow(states.grid, load_flow(case).load_node, 760e3)
    return 760e3 * flow.capability(states.in_service, np.tile(SHARES, (len(states.out), 1)))


def at(states, capability, mw):
    return capability_indices(states, capability, states.chances(BASE), Levels(np.array([mw * 1e3])))


def lole(states, capability):
    found = [at(states, capability, mw) for mw in LOADS_MW]
    floor, ceiling = (sum(each[key] for each in found) for key in ("lolp", "lolp_ceiling"))
    return states.chances(BASE).probability.sum(), floor, ceiling


@cache
def singles():
    return Bulk.of(six_bus(1), Cache(), BASE)


def test_transport_example():
    bulk = Bulk.of(sample("composite_system").with_setting("outage_order", 2), Cache(), BASE)
    states, found = bulk.solved.states, bulk.summary["annualised"]
    chance, frequency = by_name(states, bulk.chances.probability), by_name(states, bulk.chances.frequency)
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
    shed = shed_mw(Bulk.of(three_bus(study={"outage_order": 1}), Cache(), BASE))
    assert shed == approx({"Nothing out": 0, "L1": 0, "L2": 2, "L3": 1, "G1": 2, "G2": 1 / 3})
    flow = load_flow(three_bus(first_mw=2))
    assert flow.least_cost(flow.grid.count[None], np.array([[5.0]]), np.ones((1, 1))).flow[0] == approx([-1, 3, 2])


def test_d_capability_and_chances():
    states = singles().solved.states
    assert by_name(states, singles().solved.capability_kw / 1e3) == approx(PRINTED_MW, abs=1)
    chance = by_name(states, singles().chances.probability)
    found = [chance["Nothing out"], chance["L1"], chance["L2"], chance["L6/L7/L8"] / 3, chance["L9/L10"] / 2]
    assert found == approx([0.64500212, 0.02687509, 0.04117035, 0.01994852, 0.01316331], abs=1e-7)


def test_d_greatest_flows_at_the_fixed_dispatch():
    flow = load_flow(six_bus(capacity=(100, 200, 460), rated=False))
    up = States.up_to(flow.grid, 1).in_service
    demand = np.tile(760 * SHARES, (len(up), 1))
    flows = abs(flow.least_cost(up, demand, np.ones(demand.shape)).flow)
    greatest = (flows / np.maximum(up[:, :9], 1)).max(axis=0)
    assert greatest == approx([23.6, 17.4, 61.1, 35.8, 26.9, 211.2 / 2, 124.2, 125.8, 69.9], abs=0.1)


def test_d_indices_from_the_printed_capabilities():
    states = singles().solved.states
    found = [at(states, np.array([PRINTED_MW[name] * 1e3 for name in states.names]), mw) for mw in LOADS_MW]
    assert [each["lolp"] for each in found] == approx([0, 0.0997426, 0.2352850, 0.1409129, 0.9334888], abs=2e-7)
    # The last is printed as 46.30583, with one shortfall 10 MW too small.
    eens = [each["shortfall_kwh"] / 8760e3 for each in found]
    assert eens == approx([0, 5.864865, 21.66880, 10.22510, 46.57458], abs=2e-5)
    assert found[1]["flol"] / 8760 == approx(0.01246783, abs=1e-8)
    assert found[1]["shortfall_bpii"] / 8760 == approx(0.00096462, abs=1e-8)
    assert found[1]["largest_shortfall_kw"] == 111e3


@pytest.mark.parametrize(("order", "printed"), [(1, (0.93349, 1.40943, 1.74198)), (2, (0.99218, 1.60797, 1.64708))])
def test_d_bounds(order, printed):
    case = six_bus()
    states = States.up_to(grid_of(case), order)
    assert lole(states, capability_kw(case, states)) == approx(printed, abs=2e-5)


def test_d_with_every_state():
    case = six_bus()
    states = States.up_to(grid_of(case), 13)
    capability = capability_kw(case, states)
    assert lole(states, capability) == approx((1, 1.638069, 1.638069), abs=1e-6)
    found = at(states, capability, 760)
    # This state supplies exactly 760 MW, a success here. The reference LOLP is higher by its probability, 2.2e-6.
    tie = states.names == "L2 + L4 + L5 + L13"
    assert capability[tie] == approx([760e3], rel=1e-12)
    lolp = found["lolp"] + states.chances(BASE).probability[tie].sum()
    assert (lolp, found["flol"] / 8760) == approx((0.145481, 0.017581), abs=1e-6)


def test_d_least_curtailment():
    shed = shed_mw(singles())
    assert (shed["L6/L7/L8"], shed["L11/L12"]) == approx((16.97, 48.25), abs=0.005)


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
    case = six_bus(units_fail=True)
    every = States.up_to(grid_of(case), 5)
    kept = (every.out[:, :9].sum(axis=1) <= lines) & (every.out[:, 9:].sum(axis=1) <= units)
    states = States(every.grid, every.out[kept])
    capability = capability_kw(case, states)
    assert lole(states, capability)[1:] == approx(expected, abs=2e-5)
    if (units, lines) == (3, 0):
        assert sorted(capability / 1e3) == approx([0, 100, 200, 300, 556, 655, 776, 875], abs=1)
