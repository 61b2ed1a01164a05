"""Shortages in the simulations: their own lengths, and no drawn load."""

import numpy as np
import pytest
from scipy.stats import binom

import engine
from engine import Scenario
from engine.methods.names import SIMULATIONS
from engine.methods.simulation.distributions import Distribution, DurationMultipliers
from engine.methods.simulation.exact import spread_steps
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.methods.tally import HOURS
from tests.support.builders import branch, build, damage, point, profile, sample

PRICES = damage("shop", (0, 10), (1, 20), (2, 200), (10_000, 100_010))


def under_units(points, **more):
    return build(
        delivery_points=[point(f"A{place}", peak_kw=2100 / points, **more) for place in range(points)],
        sectors=[{"id": "shop", "load_profile": "ramp"}],
        profiles=[profile("ramp", "hour", [0.54 + 0.02 * hour for hour in range(24)])],
        units=[{"id": "G", "capacity_kw": 100, "unavailability": 0.04, "repair_h": 50, "count": 25}],
        events=[],
    )


@pytest.mark.parametrize("points", [1, 21])
def test_the_energy_does_not_depend_on_how_the_load_is_split(points):
    out, load_kw = np.arange(26), 2100 * (0.54 + 0.02 * np.arange(24))
    by_hand = 365 * binom.pmf(out, 25, 0.04) @ np.maximum(load_kw - 100 * (25 - out[:, None]), 0).sum(axis=1)
    assert by_hand == pytest.approx(243, abs=0.5)
    found = engine.run(under_units(points), "monte-carlo", years=200_000)
    assert found.eens_kwh == pytest.approx(by_hand, abs=4 * found.details["standard_error"]["eens_kwh"])


@pytest.mark.parametrize("method", SIMULATIONS)
def test_the_spread_of_the_load_leaves_a_shortage_alone(method):
    case, wide = under_units(3, local_generation_kw=5), Scenario().set("spread", 0.5, "load")
    assert engine.run(case, method, scenario=wide, years=500).system == engine.run(case, method, years=500).system


@pytest.mark.parametrize("method", SIMULATIONS)
def test_a_daily_overload_lasts_its_hour_whatever_the_repairs_do(method):
    case = build(
        branches=[branch("L", "S", "P", None) | {"rating_kw": 1000}],
        delivery_points=[point(peak_kw=1200)],
        sectors=[{"id": "shop", "load_profile": "noon"}],
        profiles=[profile("noon", "hour", [0.1] * 12 + [1] + [0.1] * 11)],
        damage_functions=PRICES,
    )
    solver = Solver(case, Scenario().set("crew_weekend", 3), effort=Effort(100))
    assert solver.history(method).each[HOURS] == pytest.approx(1)
    result = solver.run(method)
    assert result.eic == pytest.approx(365 * 200 * 20, abs=4 * result.details["standard_error"]["eic"])


def test_a_shortage_that_only_a_repair_ends_lasts_as_repairs_do():
    case = build(units=[{"id": "G", "capacity_kw": 200, "unavailability": 0.01, "repair_h": 10}], events=[])
    hours = Solver(case, effort=Effort(2000)).history("monte-carlo").each[HOURS]
    assert (hours.mean(), hours.std()) == pytest.approx((10, 10), rel=0.05)


def test_lengths_are_those_of_a_repair_cut_short():
    # Repairs of 10 h on average, and a load that falls after 5 h.
    repair, share = np.random.default_rng(0).exponential(size=1000), 1 - np.exp(-0.5)
    found = DurationMultipliers(Distribution("exponential"), np.array([share]))(np.zeros(1000, int), repair)
    assert found * 10 * share == pytest.approx(np.minimum(10 * repair, 5))


@pytest.mark.parametrize("kind", ["lognormal", "weibull", "normal"])
def test_lengths_keep_their_mean(kind):
    law, shares = Distribution(kind, 0.8), np.array([0, 0.001, 0.3, 0.999, 1])
    found = DurationMultipliers(law, shares)(np.arange(5), law.between(np.linspace(0, 1, 100_001))[:, None])
    assert found.mean(axis=0) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("name", ["composite_system", "generation_adequacy"])
def test_the_exact_mean_follows(name):
    solver = Solver(sample(name), effort=Effort(10_000))
    result, exact = solver.run("monte-carlo"), spread_steps(solver.model(), solver.variability)
    assert result.eic == pytest.approx(exact["load"], abs=4 * result.details["standard_error"]["eic"])


def test_slow_night_crews_do_not_shorten_a_shortage_by_day():
    case = build(
        {"meshed": True},
        branches=[branch(name, "S", "P") | {"rating_kw": 70} for name in ("L1", "L2")],
        component_types=[{"id": "line", "rate_per_year": 2, "repair_h": 10}],
        sectors=[{"id": "shop", "load_profile": "day"}],
        profiles=[profile("day", "hour", [0.5] * 8 + [1] * 8 + [0.8] * 8)],
    )
    found = engine.run(case, "chronological", scenario=Scenario().set("crew_night", 3), years=4000)
    assert found.eens_kwh == pytest.approx(
        engine.run(case).eens_kwh, abs=4 * found.details["standard_error"]["eens_kwh"]
    )
    assert any("crew_night" in each for each in found.warnings)
