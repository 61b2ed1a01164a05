"""Growth, year by year: the savings, the limits on points, and the cost of emergency steps."""

import numpy as np
import pytest

import engine
from engine import Scenario
from engine.appraisal.cost_benefit import compare
from engine.appraisal.growth import yearly_cost, yearly_saving
from engine.appraisal.regulation.viewpoints import viewpoints
from engine.appraisal.response import Response
from engine.case.validate import validated
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.views.investments.sentences import recommendation
from tests.support.builders import alternative, branch, build, change, damage, point, profile, sample, switch

PRICES = damage("shop", (0, 10), (1, 20), (10_000, 100_010))
CERTAIN = [
    {"variable": name, "distribution": "fixed"} | dict.fromkeys(("a1", "a2", "a3", "a4"), 1)
    for name in ("duration", "load", "cost")
]


def tied(tie_kw=920, start_year=1, **limits):
    """900 kW that grow by 3 %, out once a year: for 1 h while the tie carries them, and else for 10 h."""
    return build(
        {"load_growth": 0.03},
        sources=[{"node": "S1"}, {"node": "S2"}],
        branches=[branch("L1", "S1", "A"), branch("T", "S2", "A", None)],
        component_types=[{"id": "line", "rate_per_year": 1, "repair_h": 10}],
        switches=[switch("L1", "S1", "breaker"), switch("L1", "A"), switch("T", "A", open=True, capacity_kw=tie_kw)],
        delivery_points=[point("A", average_kw=900, **limits)],
        damage_functions=PRICES,
        alternatives=[alternative("big", 1_250_000, 30, start_year=start_year)],
        changes=[change("set", "switches", "T@A", "capacity_kw", 5000, "big")],
        uncertainty=CERTAIN,
    )


@pytest.mark.parametrize("method", engine.METHODS)
def test_a_tie_that_stops_fitting_in_the_second_year(method):
    saved = sum(81_000 * 1.03 ** (year - 1) / 1.07**year for year in range(2, 31))
    assert saved - 1_250_000 == pytest.approx(53_603, abs=1)
    simulated = method in ("monte-carlo", "chronological")
    found = engine.compare(tied(), method, years=20_000 if simulated else None)["big"].npv + 1_250_000
    assert found == pytest.approx(saved, rel=0.03 if simulated else 1e-9)  # four standard errors


def overloaded_at_noon(old_kw, new_kw):
    return build(
        {"load_growth": 0.03},
        branches=[branch("L", "S", "A", None) | {"rating_kw": old_kw}],
        delivery_points=[point("A", peak_kw=900)],
        sectors=[{"id": "shop", "load_profile": "noon"}],
        profiles=[profile("noon", "hour", [0.1] * 12 + [1] + [0.1] * 11)],
        damage_functions=PRICES,
        alternatives=[alternative()],
        changes=[change("set", "branches", "L", "rating_kw", new_kw)],
    )


def test_a_rating_that_stops_fitting_in_the_fifth_year():
    case = overloaded_at_noon(1000, 5000)
    by_hand = 365 * 20 * np.maximum(900 * 1.03 ** np.arange(30) - 1000, 0)
    assert yearly_saving(Solver(case), "time-correlated", "A") == pytest.approx(by_hand)
    assert np.flatnonzero(by_hand)[0] + 1 == 5


@pytest.mark.parametrize(
    ("name", "growth"),
    [("utility", 0.015), ("utility", -0.02), ("composite_system", 0.02), ("generation_adequacy", 0.01)],
)
@pytest.mark.parametrize("method", ["time-correlated", "traditional"])
def test_each_year_equals_a_solve_at_its_load(name, growth, method):
    case, scenario = sample(name), Scenario().set("load_growth", growth).set("horizon_years", 4).set("load", 1.05)
    solver, last = Solver(case, scenario), list(case.alternatives)[-1]
    before, after = (
        np.array(
            [
                Solver(case, Scenario().set("load", 1.05 * (1 + growth) ** year), solver.cache, year=year + 1)
                .run(method, each)
                .eic
                for year in range(4)
            ]
        )
        for each in ("existing", last)
    )
    assert yearly_cost(solver, method, "existing") == pytest.approx(before, rel=1e-9)
    assert yearly_saving(solver, method, last) == pytest.approx(before - after, rel=1e-7)


@pytest.mark.parametrize("method", ["time-correlated", "fuzzy", "monte-carlo"])
def test_a_limit_is_broken_in_the_year_in_which_the_tie_is_full(method):
    # 900 × 1.03⁴ = 1013 kW in year 5.
    comparison = engine.compare(tied(1000, max_outage_h=5), method, years=100)
    (breach,) = comparison["existing"].breaches
    assert (breach.point, breach.year, breach.value) == ("A", 5, pytest.approx(10))
    assert comparison.to_json()["alternatives"][0]["breaches"][0]["year"] == 5
    assert (comparison.best.id, comparison.best.best_year) == ("big", 5)
    assert "breaks a limit in year 5" in (said := recommendation(comparison)) and "wait until year 5" in said


@pytest.mark.parametrize(("start_year", "years"), [(5, []), (6, [5])])
def test_a_start_after_the_first_breach_is_too_late(start_year, years):
    found = engine.compare(tied(1000, start_year, max_outage_h=5))["big"]
    assert [each.year for each in found.breaches] == years and found.feasible == (not years)


def test_a_breach_beyond_the_horizon_is_none():
    case = tied(1000, max_outage_h=5)
    assert engine.compare(case, scenario=Scenario().set("horizon_years", 4))["existing"].feasible


def plant(node=None, **study):
    """Two units of 100 kW, each out a tenth of the time, under 120 kW. An appeal covers up to 50 kW at 3 a kWh."""
    network = {"branches": [branch("L", "S", "P", None)], "sources": [{"node": "S", "capacity_kw": 0}]}
    return build(
        study,
        delivery_points=[point(peak_kw=120)],
        units=[{"id": "G", "capacity_kw": 100, "unavailability": 0.1, "repair_h": 10, "count": 2, "node": node}],
        emergency_steps=[{"id": "appeal", "relief_kw": 50, "cost_per_kwh": 3}],
        alternatives=[alternative("firm", 0)],
        changes=[change("set", "units", "G", "unavailability", 0, "firm")],
        **(network if node else {"events": []}),
    )


def test_emergency_steps_count_in_the_total_cost_and_grow_with_the_load():
    def by_hand(load_kw):
        return 3 * 8760 * (0.18 * (load_kw - 100) + 0.01 * 50)

    case = plant(load_growth=0.1, horizon_years=2, discount_rate=0)
    existing, firm = engine.compare(case).alternatives
    assert existing.other_cost == pytest.approx(by_hand(120))
    assert existing.total_cost == pytest.approx(existing.eic + by_hand(120))
    assert firm.net_benefit == pytest.approx(existing.total_cost)
    later = engine.run(case, scenario=Scenario().set("load", 1.1)).eic
    assert firm.npv == pytest.approx(existing.total_cost + later + by_hand(132))
    response = Response(Solver(case), "time-correlated")
    assert response.at("load", np.ones(1)).npv[0, 1] == pytest.approx(firm.npv)
    costs = response.parts("failure_rate")[1].sum(axis=0)
    assert costs[0] - costs[1] == pytest.approx(firm.net_benefit)


def test_emergency_steps_of_units_on_a_node_count_too():
    case = plant("S")
    steps = engine.run(case).details["adequacy"]["emergency_cost"]
    assert steps >= 3 * 8760 * 0.18 * 20 * (1 - 1e-9)
    assert engine.compare(case)["existing"].other_cost == pytest.approx(steps)


def test_repairs_count_temporary_faults_and_common_modes():
    line = {"id": "line", "rate_per_year": 0.1, "temporary_per_year": 2, "repair_h": 4, "repair_cost": 1000}
    mode = {"id": "tower", "rate_per_year": 0.01, "repair_h": 8}
    case = build(
        branches=[branch("L1", "S", "P"), branch("L2", "P", "Q")],
        component_types=[line],
        switches=[switch("L1", "S", "breaker")],
        common_modes=[mode | {"branch": "L1"}, mode | {"branch": "L2", "repair_cost": 9000}],
    )
    assert engine.compare(case)["existing"].other_cost == pytest.approx(2 * 2.1 * 1000 + 0.01 * 10_000)
    patrolled = validated(case.replaced(case["component_types"].assigned(0, "temporary_repair_cost", 50)))
    doubled = engine.compare(patrolled, scenario=Scenario().set("failure_rate", 2, "line"))
    assert doubled["existing"].other_cost == pytest.approx(2 * (2 * (100 + 2 * 50) + 100))


@pytest.mark.parametrize(("old_kw", "new_kw"), [(1000, 5000), (890, 1000)])
def test_who_pays_follows_a_cost_that_begins_in_a_later_year(old_kw, new_kw):
    solver = Solver(overloaded_at_noon(old_kw, new_kw), effort=Effort(10))
    assert viewpoints(solver)["society"]["A"].expected == pytest.approx(compare(solver, "chronological")["A"].npv)
