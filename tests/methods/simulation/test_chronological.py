import numpy as np
import pytest

from engine import CaseError, Scenario, compare, run
from engine.methods.simulation.accrual import RunningSums, accrued
from engine.methods.simulation.calendar import slot_at, time_in_slot
from engine.methods.simulation.chronological import merge_overlaps
from engine.methods.simulation.pricing import Interruptions, Pricer
from engine.methods.simulation.run import run_of
from engine.methods.solver import Solver
from tests.support.builders import build, damage, event, point, profile, sample

METHOD = "chronological"


def a5(start_h, hours, **more):
    case = build(
        delivery_points=[point(**more)],
        damage_functions=damage("shop", (1, 10), (2, 16), (3, 20)),
        sectors=[{"id": "shop", "cost_profile": "g"}],
        profiles=[profile("g", "hour", [1] + [0.5] * 23)],
    )
    hit = Interruptions(*np.zeros((2, 1), int), *np.array([[hours], [1.0], [0.0]]))
    return accrued(Pricer(Solver(case).model()), hit, np.array([start_h]))[2][0]


def test_cost_accrues_hour_by_hour():
    assert a5(0.0, 3) == pytest.approx(1500)
    assert a5(0.5, 1) == pytest.approx(100 * (5 + 0.5 * 5))
    # A battery carries the first hour; the outage that follows starts the damage function anew, at half the price.
    assert a5(0.0, 3, standby_kw=100, standby_kwh=100) == pytest.approx(100 * 16 * 0.5)


@pytest.mark.parametrize("name", ["trondheim", "rural_feeder"])
def test_running_sums_equal_the_sum_hour_by_hour(name):
    pricer, random = Pricer(Solver(sample(name)).model()), np.random.default_rng(1)
    start_h, point = random.uniform(0, 62_000, 500), random.integers(0, len(pricer.model.demand.ids), 500)
    hours = random.exponential(20, 500) * (np.arange(500) > 0)
    hit = Interruptions(point, slot_at(start_h.astype(int)), hours, random.uniform(0.5, 2, 500), np.zeros(500))
    fast, plain = RunningSums(pricer)(hit, start_h), accrued(pricer, hit, start_h)
    assert fast[2] == pytest.approx(plain[2])
    assert fast[1][0].lost_kw == pytest.approx(plain[1][0].lost_kw)


def test_a_time_lies_in_its_slot_in_every_year():
    slot = np.tile(np.arange(2016), 7)
    for share in (0, 0.5, 1 - 1e-12):
        assert (slot_at(time_in_slot(np.repeat(np.arange(7), 2016), slot, share).astype(int)) == slot).all()


def test_overlaps_merge_within_a_point_and_a_year():
    point, year = np.array([0, 1, 0, 0, 0, 0, 0]), np.array([0, 0, 0, 0, 0, 0, 1])
    start, hours = np.array([0.0, 1, 2, 3, 9, 12, 12]), np.array([10.0, 1, 1, 50, 2, 5, 1])
    kept, lengths = merge_overlaps(point, year, start, hours, np.array([1, 1, 1, 0, 1, 1, 1], bool))
    assert (kept.tolist(), lengths.tolist()) == ([0, 1, 3, 5, 6], [11, 1, 50, 5, 1])


def test_long_outages_merge_as_queueing_theory_says():
    """With 20 failures a year of 50 h, a share exp(−20 × 50 / 8760) of them finds the point supplied."""
    result = run(build(events=[event(rate_per_year=20, duration_h=50)]), METHOD, years=2000)
    edge = 20 * (1 - np.exp(-1000 / 8760)) * 50 / 8760  # the year starts with everything up
    assert (
        abs(result.system["saifi"] - 20 * np.exp(-1000 / 8760) - edge) < 4 * result.details["standard_error"]["saifi"]
    )


@pytest.mark.parametrize("name", ["trondheim", "stavanger", "protected_feeder", "generation_adequacy"])
def test_with_no_weather_and_flat_profiles_it_agrees_with_monte_carlo(name):
    flat = Scenario().set("profile_strength", 0).set("load", 1.3)
    one, other = (run(sample(name), method, scenario=flat) for method in (METHOD, "monte-carlo"))
    for index in ("saifi", "eens_kwh", "eic"):
        error = np.hypot(*(each.details["standard_error"][index] for each in (one, other)))
        assert abs(one.system[index] - other.system[index]) <= 4 * error


def stormy(scenario=None, seed=0, years=20_000):
    """Some capacity is left, so nothing merges and every failure is counted."""
    failing = event(rate_per_year=5, capacity_kw=1, wind_share=0.6, lightning_share=0.2)
    case = build({"crew_night": 2, "load_per_degree": 0.03}, events=[failing])
    return run(case, METHOD, scenario=scenario, years=years, seed=seed)


def test_calibrated_weather_keeps_the_means_and_widens_the_spread():
    with_weather, calm = stormy(), stormy(Scenario().set("weather", "off"))
    for index, expected in (("saifi", 5), ("saidi_h", 10), ("epns_kw", 5 * 99)):
        assert abs(with_weather.system[index] - expected) < 4 * with_weather.details["standard_error"][index]
    assert run_of(with_weather).yearly.var() > 1.5 * run_of(calm).yearly.var()
    months = with_weather.by_time("month")["epns_kw"]
    assert months[1] > 1.5 * months[8]  # February's wind against September's


def test_a_stormier_climate_is_not_calibrated_away():
    result = stormy(Scenario().set("storm_frequency", 2))
    assert abs(result.system["saifi"] - 5 * (0.2 + 2 * 0.8)) < 4 * result.details["standard_error"]["saifi"]


def test_the_standard_error_allows_for_clustering():
    result = stormy(years=5000)
    from_years = run_of(result).yearly.std() / np.sqrt(5000)
    assert result.details["standard_error"]["eic"] == pytest.approx(from_years)
    assert result.delivery_points["eic_error"][0] == pytest.approx(from_years)
    assert run_of(stormy(years=700)).yearly == pytest.approx(run_of(result).yearly[:700])


def test_shares_above_the_whole_are_refused():
    with pytest.raises(CaseError, match="events, row 2, lightning_share"):
        build(events=[event(wind_share=0.7, lightning_share=0.4)])
    with pytest.raises(CaseError, match="more than 100 %"):
        stormy(Scenario().set("wind_share", 0.9))


def test_cabling_the_rural_feeder_looks_different_with_storms():
    calm, storms = (compare(sample("rural_feeder"), method)["cabling"] for method in ("monte-carlo", METHOD))
    assert calm.risk_averse_benefit < 0 < storms.risk_averse_benefit
