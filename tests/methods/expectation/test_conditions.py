"""Luck, gauges, shapes, overlaps and loads of zero, in the fast sums and in the simulations."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import METHODS, Scenario, run
from engine.methods.expectation.expected import Expectation, Rescaled, SupplyLoss
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.exposure import Exposure, JoinedExposure
from engine.methods.inputs.model import Model
from engine.methods.simulation.chronological import Chronological
from engine.methods.simulation.distributions import Distribution, Variability
from engine.methods.simulation.exact import spread_steps
from engine.methods.simulation.monte_carlo import MonteCarlo, stream_keys
from engine.methods.simulation.run import Effort, Run
from engine.methods.simulation.weather import Weather
from engine.methods.tally import COST, COUNT, ENERGY, HOURS
from engine.outages.events import event_outages
from engine.outages.outages import Hits, taken
from tests.methods.hand_built import Limits, demands, random_outages, slot_sum
from tests.support.builders import build, damage, event, point, profile
from tests.support.strategies import SECTORS

FIXED = Variability(Distribution(), Distribution(), Distribution())
SLIDERS = {"failure_rate": 1.5, "duration": 0.8, "load": 1.1}
seeds = st.integers(0, 10_000)


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None)


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-7)


def model_of(case, *outages, **sliders):
    scenario, demand = Scenario(), Demand.of(case["delivery_points"])
    for name, value in sliders.items():
        scenario = scenario.set(name, value)
    parts = [Exposure(each, demand) for each in outages]
    return Model.of(case, scenario, JoinedExposure(parts) if len(parts) > 1 else parts[0])


def two_supplies(tables, seed):
    case, random = build(**tables, events=[event(delivery_point="p0")]), np.random.default_rng(seed)
    return case, [
        random_outages(random, len(case["delivery_points"].ids), gauged) for gauged in (seed % 2, 1 - seed % 2)
    ]


def simulators(case, model, variability=FIXED):
    keys = stream_keys(model.exposure)
    return MonteCarlo(model, variability, keys), Chronological(
        model, variability, keys, Weather.of(case, Scenario()), 500
    )


@examples(40)
@given(demands(), seeds)
def test_every_split_equals_a_plain_sum_over_the_slots(tables, seed):
    case, parts = two_supplies(tables, seed)
    model, plain = (
        model_of(case, *parts, **SLIDERS),
        np.concatenate([slot_sum(tables, each, **SLIDERS) for each in parts]),
    )
    found, sectors = Expectation(model), [SECTORS.index(name) for name in model.demand.sector_names]
    assert found.by_point == close(plain.sum(axis=(0, 2, 4)).T[:5])
    plain[:, :, :, [0, 1, 5, 6]] *= model.demand.customers[:, None, None, None]
    total = plain.sum(axis=(0, 1, 2, 4))
    assert [*found.total, *found.short] == close(total)
    assert found.by_failure * model.exposure.outages.failure_rate == close(plain.sum(axis=(1, 2, 4)).T[:5])
    assert found.by_sector[2:] == close(plain.sum(axis=(0, 1, 4)).T[2:5, sectors])
    assert np.allclose(found.by_slot[2:], plain.sum(axis=(0, 1, 2))[2:5], rtol=1e-9, atol=1e-9)
    assert Expectation(model_of(case, *parts).scaled(**SLIDERS)).total == close(total[:5])
    at_rest = model_of(case, *parts, **SLIDERS | {"failure_rate": 1}).parts
    rescaled = Expectation(model, supplies=[Rescaled(SupplyLoss(part), 1.5, 2) for part in at_rest])
    assert rescaled.total == close(total[:5] * [1, 1, 1, 1, 2])


@examples(20)
@given(demands(), seeds)
def test_a_surface_reads_the_gauges_at_every_load(tables, seed):
    case, parts = two_supplies(tables, seed)
    durations, loads = np.array([1, 0.3]), np.array([1.4, 0, 0.6, 1])
    found = np.array(Expectation(model_of(case, *parts)).surface(durations, loads))
    for place, duration in enumerate(durations):
        drawn = [replace(each, hits=replace(each.hits, duration_h=each.hits.duration_h * duration)) for each in parts]
        plain = [sum(slot_sum(tables, each, load=load).sum(axis=(0, 1, 2, 4)) for each in drawn) for load in loads]
        assert found[:, place] == close(np.array(plain).T[[ENERGY, COST]])


@examples(15)
@given(demands(), seeds)
def test_monte_carlo_agrees(tables, seed):
    case, parts = two_supplies(tables, seed)
    model = model_of(case, *parts, **SLIDERS)
    simulated, exact = Run(simulators(case, model)[0], Effort(5000)), Expectation(model)
    assert (abs(simulated.total - exact.total) <= 4.5 * np.sqrt(simulated._squares) + 1e-3 * exact.total + 1e-9).all()


@examples(10)
@given(demands(), seeds)
def test_the_chronological_method_agrees_where_outages_are_too_brief_to_meet_another_hour(tables, seed):
    case, parts = two_supplies(tables, seed)
    model = model_of(case, *(replace(p, hits=replace(p.hits, duration_h=p.hits.duration_h / 1e4)) for p in parts))
    simulated, exact = Run(simulators(case, model)[1], Effort(2000)), Expectation(model)
    assert (abs(simulated.total - exact.total) <= 4.5 * np.sqrt(simulated._squares) + 1e-2 * exact.total + 1e-9).all()


def tie(limit_kw, **tables):
    """100 kW by day and 50 kW by night, out once a year: for 1 h if a tie carries it, and else for 4 h."""
    tables = {
        "sectors": [{"id": "shop", "load_profile": "day"}],
        "profiles": [profile("day", "hour", [1] * 12 + [0.5] * 12)],
    } | tables
    case = build(**tables)
    hits = replace(taken(event_outages(case).hits, np.zeros(2, int)), duration_h=np.array([1.0, 4.0]))
    hits = replace(hits, over=np.array([-1, 0]), within=np.array([0, -1]), is_repair=np.array([False, True]))
    return case, replace(event_outages(case), hits=hits, metering=Limits([[[np.array([1 / limit_kw])]]]))


@pytest.mark.parametrize(
    ("limit_kw", "load", "kwh"), [(100, 1, 75), (99, 1, 225), (49, 1, 300), (100, 1.1, 247.5), (30, 0.1 * 3, 22.5)]
)
def test_a_tie_carries_a_load_that_just_fills_it(limit_kw, load, kwh):
    assert Expectation(model_of(*tie(limit_kw), load=load)).total[[COUNT, ENERGY]] == pytest.approx([1, kwh])


def test_a_limit_that_never_binds_changes_nothing_under_correction_factors():
    sectors = [{"id": "shop", "load_profile": "day", "k_cost": 0.9, "k_energy": 0.8}]
    assert Expectation(model_of(*tie(101, sectors=sectors)), factors=True).total[3:] == pytest.approx([80, 900])


def test_a_drawn_load_moves_the_gauges():
    case, outages = tie(100)
    model, varies = model_of(case, outages), replace(FIXED, load=Distribution("normal", 0.1))
    # By day half the draws are over the limit, and those have the mean 1 + 0.1·√(2/π).
    kwh = 25 + 50 * (1 + 3 * (0.5 + 0.1 / np.sqrt(2 * np.pi)))
    simulated = Run(simulators(case, model, varies)[0], Effort(50_000))
    assert abs(simulated.total[ENERGY] - kwh) < 4 * np.sqrt(simulated._squares[ENERGY])
    assert spread_steps(model, varies)["load"] == pytest.approx(10 * kwh, rel=0.01)


def test_one_draw_decides_the_luck_of_all_points():
    case = build(delivery_points=[point("P"), point("Q")], events=[event(), event(delivery_point="Q")])
    outages = event_outages(case)
    hits = replace(outages.hits, luck_from=np.array([0.0, 0.5]), luck_to=np.array([0.5, 1.0]))
    for simulator in simulators(case, model_of(case, replace(outages, hits=hits))):
        assert set(Run(simulator, Effort(200)).history().each[2].round(6)) == {100}


def test_crews_slow_only_the_hits_that_a_repair_ends():
    case, ones = build({"crew_night": 3}), np.zeros(1, int)
    for is_repair, lengths in ((False, 1), (True, 2)):
        hits = Hits(ones, ones, ones + 1, np.array([0.01]), ones, np.array([""], object), np.array([is_repair]))
        simulator = simulators(case, model_of(case, replace(event_outages(case), hits=hits)))[1]
        assert len(set(Run(simulator, Effort(100)).history().each[HOURS].round(9))) == lengths


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("own", "saifi"),
    [({}, 1), ({"local_generation_kw": 5}, 0), ({"standby_kw": 5}, 0), ({"standby_kw": 5, "standby_start_h": 0.1}, 1)],
)
def test_a_customer_who_draws_nothing_is_interrupted_unless_some_supply_is_left(method, own, saifi):
    case = build(delivery_points=[point(peak_kw=0, **own)], damage_functions=damage("shop", (0, 5), (1, 15)))
    result = run(case, method)
    assert (result.system["saifi"], result.eic) == pytest.approx((saifi, 0), rel=0.02)
