"""Faults beyond repair, and pools of spares."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from engine import Scenario, compare, run
from engine.appraisal.pointing.fault import branch_fault
from engine.appraisal.spares import spare_pools
from engine.appraisal.suggest.search import suggest
from engine.case.supply.components import components_of
from engine.case.supply.spares import stock_out
from engine.methods.names import EXPECTATIONS
from engine.methods.solver import Solver
from engine.views.supply.findings import findings_for
from tests.support.assets import POOL, aged_pair, twenty_transformers, two_paths
from tests.support.builders import alternative, branch, build, change, damage, point, problems
from tests.support.pointing import feeder

REPLACED = {"beyond_repair_share": 0.25, "replacement_h": 44}  # with repairs of 4 h, the mean is 14 h


def outage_h(on_order, spares):
    """Installation, and the wait by Little's law, for a delivery time of one year."""
    count = np.arange(400)
    return 72 + 8760 * (poisson.pmf(count, on_order) @ np.maximum(count - spares, 0)) / on_order


def test_the_worked_example():
    (pool,) = spare_pools(Solver(twenty_transformers()))
    assert [each.no_spare for each in pool.stocks] == pytest.approx([1, 0.181269, 0.017523, 0.001148], abs=5e-7)
    assert [each.outage_h for each in pool.stocks] == pytest.approx([8832, 892.41, 124.90, 74.59], abs=5e-3)
    assert [round(each.total_cost) for each in pool.stocks] == [883_200, 139_241, 112_490, 157_459]
    assert (pool.best.spares, pool.now.spares) == (2, 1)


@given(st.floats(1e-6, 100), st.integers(0, 150))
def test_the_wait_is_the_poisson_sum(on_order, spares):
    chance, wait = stock_out(np.array(on_order), np.array(spares))
    assert 0 < wait <= 1
    assert 72 + 8760 * chance * wait == pytest.approx(outage_h(on_order, spares))


def test_the_search_finds_the_best_of_many():
    (pool,) = spare_pools(Solver(twenty_transformers(kind={"spare_demand_factor": 100, "spare_cost_per_year": 900})))
    assert pool.best.spares == np.argmin([100 * outage_h(20, each) + 900 * each for each in range(60)])


@pytest.mark.parametrize("method", EXPECTATIONS)
def test_faults_with_and_without_a_spare_are_priced_apart(method):
    case, none = twenty_transformers(damage_functions=damage("shop", (72, 100), (73, 900), (80, 900))), 1 - np.exp(-0.2)
    assert run(case, method).eic == pytest.approx(0.2 * 50 * (100 * (1 - none) + 900 * none))


@pytest.mark.parametrize("target", ["", "T"])
def test_more_faults_empty_the_pool(target):
    result = run(twenty_transformers(), scenario=Scenario().set("failure_rate", 2, target))
    assert result.eic == pytest.approx(0.4 * 500 * outage_h(0.4, 1))


def test_so_they_do_at_the_fuzzy_corners():
    crisp = [{"variable": each, "a1": 1, "a2": 1, "a3": 1, "a4": 1} for each in ("duration", "load", "cost")]
    corners = run(twenty_transformers(uncertainty=crisp), "fuzzy").details["corners"]["eic"]
    assert corners == pytest.approx([100 * each * outage_h(0.2 * each, 1) for each in (0.5, 0.8, 1.2, 1.5)])


def test_an_alternative_pays_for_its_spares():
    more = {
        "alternatives": [alternative(investment=0)],
        "changes": [change("set", "component_types", "T", "spares", 2)],
    }
    found = compare(twenty_transformers(**more))["A"]
    assert found.annual_cost == 50_000
    assert found.net_benefit == pytest.approx(139_241 - 112_490, abs=1)


@pytest.mark.parametrize("method", ["monte-carlo", "chronological"])
def test_the_simulations_draw_each_way(method):
    """The feeder's lines keep 100, 200 and 300 kW waiting for the repair, and the rest 1 or 2 h."""
    pooled = twenty_transformers(kind={"delivery_years": 0.1, "spare_demand_factor": 10})
    for case, kwh in (
        (feeder(REPLACED), 0.1 * (600 * 14 + 500 * 2 + 100 + 300 * 2 + 300)),
        (pooled, 10 * (72 + (outage_h(0.2, 1) - 72) / 10)),
    ):
        result = run(case, method, years=20_000, scenario=Scenario().set("distribution", "fixed", "duration"))
        assert result.eens_kwh == pytest.approx(kwh, abs=3.5 * result.details["standard_error"]["eens_kwh"])


def test_replacement_in_a_mesh():
    """A path is out 0.5 × 10 + 0.01 × (0.75 × 100 + 0.25 × 500) = 7 h a year."""
    case = two_paths(transformer={"beyond_repair_share": 0.25, "replacement_h": 500}, busbar=False)
    assert run(case).system["saidi_h"] == pytest.approx(7 * 7 / 8760)


def test_replacement_under_ratings():
    """With either path out, 2 MW are shed. Each is out for the odds 7/8760."""
    case = two_paths(8000, transformer={"beyond_repair_share": 0.25, "replacement_h": 500}, busbar=False)
    odds = 7 / 8760
    assert run(case).eens_kwh == pytest.approx(8760 * (2 * odds / (1 + odds) ** 2 * 2000 + odds**2 * 10_000), rel=1e-6)


def test_the_ways_depend_on_the_types_alone():
    assert components_of(twenty_transformers(kind={"beyond_repair_share": 0})).faults.rate.shape == (3, 20)


def test_pointing_at_a_fault_tells_both_waits():
    fault = branch_fault(Solver(feeder(REPLACED)), "L2")
    last = fault.groups[-1]
    assert (fault.rate, fault.stuck_is_extra) == (pytest.approx(0.1), False)
    assert (last.points, last.hours, last.chance, last.other_hours) == (("PB",), 4, pytest.approx(0.75), (44,))
    assert fault.eic == pytest.approx(0.1 * 10 * (100 + 200 * 14 + 300 * 2))


def test_suggest_sees_what_pays_only_for_the_long_outages():
    """Repairs take less than switching. A disconnector spares 100 kW the 199 h of 0.05 replacements a year."""
    kind = {"id": "line", "rate_per_km_year": 0.1, "repair_h": 0.5, "beyond_repair_share": 0.5, "replacement_h": 200}
    case = build(
        component_types=[kind],
        branches=[branch("L1", "S", "P"), branch("L2", "P", "Q")],
        delivery_points=[point(), point("Q")],
        measures=[{"kind": "disconnector", "investment": 10_000, "lifetime_years": 30, "switching_h": 1}],
    )
    assert run(case).eic - suggest(Solver(case)).to_json()["eic"] == pytest.approx(0.05 * 199 * 100 * 10)


@pytest.mark.parametrize(
    ("column", "value"), [("delivery_years", None), ("spare_cost_per_year", None), ("spares", 1.5)]
)
def test_a_faulty_pool_is_named(column, value):
    kind = {"id": "line", "rate_per_year": 1, "repair_h": 4, "spares": 1, **POOL, column: value}
    (found,) = (each for each in problems(component_types=[kind], branches=[branch("L", "S", "P")]) if not each.warning)
    assert (found.table, found.row, found.column) == ("component_types", 2, column)


def test_results_say_what_a_pool_leaves_out():
    assert any("never used" in each for each in run(twenty_transformers(kind={"beyond_repair_share": 0})).warnings)
    assert any("independently" in each for each in run(two_paths(transformer=POOL | {"spares": 1})).warnings)


def test_a_slider_draws_on_no_pool_that_is_not_there():
    case = two_paths(transformer=POOL | {"spares": 0})
    assert not any("spares" in each for each in run(case, scenario=Scenario().set("failure_rate", 2)).warnings)


def test_the_supply_tab_has_the_best_number():
    assert "Spares" not in findings_for(feeder())
    section = findings_for(case := twenty_transformers())["Spares"](Solver(case), "monte-carlo", "existing")
    assert section.answer == "Holding 2 spares of “T” costs least: 26,800 a year less than with 1."


def test_the_pool_of_an_alternative_that_replaces_old_assets():
    solver = Solver(aged_pair(**POOL, spares=1, life_mode="end_of_life"))
    (pool,) = spare_pools(solver, alternative="A")
    assert pool.demand_per_year < 0.3  # of 0.6 before
    assert pool.now.eic == pytest.approx(solver.run(alternative="A").eic)
