import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import METHODS, CaseError, Scenario, run
from engine.methods.result import INDICES, POINT_INDICES
from engine.methods.solver import Solver
from tests.support import oracles
from tests.support.builders import build, damage, event, point, profile
from tests.support.strategies import priced_cases

fewer = settings(max_examples=settings().max_examples // 2)


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-7)


@given(priced_cases())
def test_time_correlated_equals_a_plain_sum_over_events_and_slots(tables):
    events = tables["events"] + (oracles.radial_events(tables) if "branches" in tables else [])
    expected = oracles.time_correlated(tables, events)
    found = run(build(**tables)).delivery_points.set_index("id").loc[list(expected), list(POINT_INDICES)]
    assert found.to_numpy() == close(np.array(list(expected.values())))


@fewer
@given(priced_cases())
def test_at_strength_zero_time_correlated_equals_traditional(tables):
    solver = Solver(build(**tables), Scenario().set("profile_strength", 0))
    timed, plain = (solver.run(method).system for method in ("time-correlated", "traditional"))
    assert [timed[key] for key in INDICES] == close([plain[key] for key in INDICES])


@given(priced_cases(), st.sampled_from(METHODS))
def test_every_split_sums_to_the_total(tables, method):
    case = build(**tables)
    result = run(case, method)
    system, points = result.system, result.delivery_points
    for split in (points, result.causes, result.sectors, *map(result.by_time, oracles.AXES)):
        keys = [key for key in INDICES if key in split]
        assert {key: split[key].sum() for key in keys} == close({key: system[key] for key in keys})
    customers = case["delivery_points"].frame().groupby("id")["customers"].sum()[points["id"]]
    means = np.average(points[["interruptions", "outage_h"]], axis=0, weights=customers)
    assert means == close([system["saifi"], system["saidi_h"]])
    assert result.cost_by_slot().sum() == close(result.eic)


@fewer
@given(priced_cases())
def test_the_surface_equals_a_run_with_those_multipliers(tables):
    solver = Solver(build(**tables))
    scaled = solver.in_scenario(Scenario().set("duration", 0.4).set("load", 1.3))
    for method in ("time-correlated", "correction-factors"):
        energy, cost = solver.expectation(method=method).surface(np.array([1, 0.4]), np.array([1.3, 1]))
        assert [energy[1, 0], cost[1, 0]] == close([scaled.run(method).eens_kwh, scaled.run(method).eic])


@pytest.mark.parametrize(("orders", "cost"), [((None, None), 2 * (20 + 400)), ((2, 1), 2 * (50 + 100)), ((1, 2), 1200)])
def test_a_shortage_of_60_kw_is_shared_or_shed_in_order(orders, cost):
    case = build(
        delivery_points=[
            point(sector="shop", peak_kw=100, shed_order=orders[0], local_generation_kw=15),
            point(sector="homes", peak_kw=50, shed_order=orders[1]),
        ],
        damage_functions=damage("shop", (1, 10)) + damage("homes", (1, 1)),
        events=[event(capacity_kw=75)],
    )
    assert run(case).eic == close(cost)


def test_a_capacity_equal_to_the_load_interrupts_no_one():
    system = run(build(events=[event(capacity_kw=100)])).system
    assert system == dict.fromkeys(INDICES, 0) | {"iear": None}


@pytest.mark.parametrize(("basis", "kw"), [("interrupted_load", 30), ("peak_load", 60), ("reference_load", 48)])
def test_the_cost_basis_says_which_kw_are_priced(basis, kw):
    """30 of 50 kW are lost, which is 60 % of the peak of 100 and of the reference load of 80."""
    case = build(
        delivery_points=[point(peak_kw=100, average_kw=50, reference_kw=80)],
        sectors=[{"id": "shop", "cost_basis": basis}],
        events=[event(capacity_kw=20)],
    )
    assert run(case).eic == close(kw * 20)


def test_cost_falls_in_the_hour_of_the_failures():
    case = build(events=[event(failure_profile="six")], profiles=[profile("six", "hour", [0] * 6 + [3] + [0] * 17)])
    assert run(case).by_time("hour").set_index("hour")["eic"]["06"] == close(2000)


@pytest.mark.parametrize(("minutes", "factor"), [(3, 1), (4, 2)])
def test_correction_factors_leave_duration_out_of_short_interruptions(minutes, factor):
    case = build(
        events=[event(duration_h=minutes / 60, duration_profile="slow")], profiles=[profile("slow", "weekday", [2] * 7)]
    )
    assert run(case, "correction-factors").eic == close(100 * 10 * minutes / 60 * factor)


def test_given_factors_count_in_the_correction_factor_method_alone():
    case = build(sectors=[{"id": "shop", "k_power": 0.6, "k_energy": 0.7, "k_cost": 0.8}])
    system = run(case, "correction-factors").system
    assert [system[key] for key in INDICES[2:]] == close([60, 140, 1600])
    assert run(case).eic == close(2000)


def test_cost_from_past_the_last_survey_point_is_warned_of():
    assert run(build()).warnings == ()
    (warning,) = run(build(damage_functions=damage("shop", (1.5, 15)))).warnings
    assert warning.startswith("25% of the cost")


def test_an_unknown_method_is_refused_with_the_choices():
    with pytest.raises(CaseError, match="time-correlated"):
        run(build(), "guess")
