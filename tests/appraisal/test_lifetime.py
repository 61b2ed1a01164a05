import json

import numpy as np
import pytest

from engine import CaseError, Scenario, compare
from engine.appraisal.response import Response
from engine.appraisal.robustness import sweep
from engine.case.alternatives.edits import copy_alternative, details_of, edit_alternative
from engine.methods.solver import Solver
from engine.views.investments.sentences import recommendation, why_infeasible
from engine.views.lifetime.charts import cost_against_reliability_chart
from engine.views.lifetime.tables import GROUPS, cash_flow_table, gains_table, worth_table
from tests.support.builders import alternative, branch, build, change, event, point, sample, switch

METHOD = "time-correlated"
HALVE = change("set", "events", "E", "duration_h", 1)


def halving(study=None, own=None, **tables):
    """1000 for 10 years saves 1000 and 100 kWh a year, over 3 years at 10 %. The annuity is 162.745."""
    tables.setdefault("changes", [HALVE])
    study = {"discount_rate": 0.1, "horizon_years": 3} | (study or {})
    return build(study, alternatives=[alternative(**own or {})], **tables)


@pytest.mark.parametrize(
    ("study", "own", "years"),
    [
        ({}, {}, (1000, 1000, 1000)),
        ({"cost_escalation": 0.05}, {}, (1000, 1050, 1102.5)),
        ({}, {"start_year": 3}, (None, None, 1000)),
        ({}, {"maintenance_cost": 300, "maintenance_interval_years": 2}, (1000, 700, 1000)),
        ({}, {"maintenance_cost": 300, "maintenance_interval_years": 2, "start_year": 2}, (None, 1000, 700)),
        ({}, {"losses_kwh": -400, "loss_price": 0.5}, (1200, 1200, 1200)),
        ({"lost_sales_per_kwh": 2, "load_growth": 0.5, "cost_escalation": 0.1}, {}, (1200, 1950, 3172.5)),
    ],
)
def test_npv_by_hand(study, own, years):
    by_hand = sum((gain - 162.745) / 1.1**year for year, gain in enumerate(years, 1) if gain)
    assert compare(halving(study, own))["A"].npv == pytest.approx(by_hand, abs=2e-3)


@pytest.mark.parametrize(
    ("rate", "life", "npv"),
    [(0, 2, 4000 - 2000), (0, 8, 4000 - 500), (0.1, 4, 3169.865 - 1000), (0.1, 2, 3169.865 - 1000 - 1000 / 1.21)],
)
def test_unequal_lifetimes_are_renewed_or_credited(rate, life, npv):
    case = halving({"discount_rate": rate, "horizon_years": 4}, {"lifetime_years": life})
    assert compare(case)["A"].npv == pytest.approx(npv, abs=1e-3)


def test_cash_flow_by_hand():
    case = halving({"discount_rate": 0, "horizon_years": 4}, {"lifetime_years": 2, "start_year": 2})
    table = cash_flow_table(Solver(case), METHOD, "A")
    assert table["Investment, money"].tolist() == pytest.approx([0, -1000, 0, -1000, 0])
    assert table["Net cash flow, money"].tolist() == pytest.approx([0, -1000, 1000, 0, 1500])


@pytest.mark.parametrize("life", [0.4, 2.5, 3, 9, 40])
@pytest.mark.parametrize("start", [1, 4, 9, 10])
def test_the_cash_flow_ends_at_the_npv(life, start):
    own = {"lifetime_years": life, "start_year": start, "maintenance_cost": 70, "maintenance_interval_years": 2}
    case = halving({"horizon_years": 9, "load_growth": 0.03}, own)
    assert cash_flow_table(Solver(case), METHOD, "A").iloc[-1, -1] == pytest.approx(compare(case)["A"].npv)


def test_ratio_return_and_payback():
    """1500 = 1000/(1 + r) + 1000/(1 + r)² has the root r = (√7 − 2)/3."""
    existing, own = compare(halving({"horizon_years": 2}, {"investment": 1500, "lifetime_years": 2})).alternatives
    assert (own.benefit_cost_ratio, own.irr, own.payback_years) == pytest.approx(
        (1735.537 / 1500, (7**0.5 - 2) / 3, 1.5)
    )
    assert (existing.benefit_cost_ratio, existing.irr, existing.payback_years, existing.best_year) == (None,) * 4
    dear = compare(halving({"horizon_years": 1}, {"investment": 1250, "lifetime_years": 1}))["A"]
    assert (dear.irr, dear.payback_years, dear.best_year) == (pytest.approx(-0.2), None, None)


def test_the_best_year_waits_for_the_capacity_to_be_exceeded():
    """The load is 100, 150 and 225 kW against 145 kW left, which saves 0, 50 and 800 for an annuity of 100."""
    own = compare(halving({"discount_rate": 0, "load_growth": 0.5}, events=[event(capacity_kw=145)]))["A"]
    assert (own.npv, own.best_year, own.best_year_npv) == pytest.approx((550, 3, 700))


def test_repairs_count_failures_that_interrupt_nobody():
    case = halving(
        branches=[branch("feed", "S", "P"), branch("spur", "P", "X", length_km=5)],
        switches=[switch("spur", "P", "breaker")],
        component_types=[{"id": "line", "rate_per_km_year": 0.1, "repair_h": 4, "repair_cost": 2000}],
        changes=[change("set", "branches", "spur", "length_km", 1)],
    )
    existing, own = compare(case).alternatives
    assert own.eic == pytest.approx(existing.eic)
    assert (existing.other_cost, own.other_cost, own.net_benefit) == pytest.approx((1200, 400, 637.255), abs=1e-3)


def test_an_event_is_repaired_once():
    events = [event(delivery_point=each, rate_per_year=2, repair_cost=50) for each in "PQ"]
    assert compare(build(delivery_points=[point(), point("Q")], events=events))["existing"].other_cost == 100


def test_limits_decide_what_can_be_best():
    case = halving(own={"investment": 1e5}, delivery_points=[point(max_outage_h=1)])
    found = compare(case)
    assert (found.best.id, found.best.npv < 0, found.best.best_year) == ("A", True, 1)
    assert "“P” has 2 h without supply a year against a limit of 1" in why_infeasible(found)
    swept = sweep(Solver(case), {"now": Scenario(), "quick": Scenario().set("duration", 0.5)}, METHOD)
    assert swept.safest.id == "A"
    assert swept.regret[:, 1] == pytest.approx([0, -swept.values("npv")[1, 1]])


@pytest.mark.parametrize(("limit", "own"), [({"max_interruptions": 0.5}, {}), ({"max_outage_h": 1}, {"start_year": 2})])
def test_nothing_is_feasible(limit, own):
    found = compare(halving(own=own, delivery_points=[point(**limit)]))
    assert json.loads(json.dumps(found.to_json(), allow_nan=False))["best"] is None
    assert recommendation(found).startswith("No alternative keeps the limits")
    assert worth_table(found)["Limits"].str.startswith("Infeasible").all()


def extended():
    own = {"start_year": 2, "maintenance_cost": 90, "maintenance_interval_years": 2, "losses_kwh": 30, "loss_price": 1}
    return halving(
        {"horizon_years": 6, "load_growth": 0.04, "cost_escalation": 0.02, "lost_sales_per_kwh": 3},
        own,
        events=[event(capacity_kw=60, repair_cost=400)],
        changes=[HALVE, change("set", "events", "E", "rate_per_year", 0.7)],
    )


@pytest.mark.parametrize("parameter", ["failure_rate", "duration", "load", "cost", "investment", "discount_rate"])
def test_the_response_agrees_with_solving_again(parameter):
    solver, positions = Solver(extended(), Scenario().set("failure_rate", 1.3)), np.array([0, 0.4, 0.9])
    found = Response(solver, METHOD).at(parameter, positions)
    for place, at in enumerate(positions):
        own = compare(solver.case, scenario=solver.scenario.set(parameter, at))["A"]
        assert (found.npv[place, 1], found.net_benefit[place, 1]) == pytest.approx((own.npv, own.net_benefit))


def test_a_causes_part_holds_its_repairs_and_lost_sales():
    _, costs = Response(Solver(extended()), METHOD).parts("failure_rate")
    assert costs[0] == pytest.approx([800, 280 - 120 - 3 * 52])


def test_the_form_keeps_and_checks_the_new_columns():
    case = edit_alternative(extended(), "A", "A", 5, 10, start_year=3)
    copy = copy_alternative(case, "A")
    assert details_of(copy, list(copy.alternatives)[-1]).items() >= {"start_year": 3, "maintenance_cost": 90}.items()
    with pytest.raises(CaseError, match="start year"):
        edit_alternative(case, "A", "A", 5, 10, start_year=2030)


def test_losses_without_a_price_are_pointed_out():
    assert "loss_price" in compare(halving(own={"losses_kwh": 5})).warnings[0]


def test_who_gains():
    events = [event(), event("F", "Q")]
    solver = Solver(halving(delivery_points=[point("Q"), point()], events=events))
    points, sectors = (gains_table(solver, METHOD, "A", by).iloc[:, :3].to_numpy().ravel() for by in GROUPS)
    assert points.tolist() == pytest.approx(["P", 1000, 100, "Q", 0, 0])
    assert sectors.tolist() == pytest.approx(["shop", 1000, 100])


def test_the_optimum_is_the_least_feasible_total():
    found = compare(halving(own={"investment": 1e4}, delivery_points=[point(max_outage_h=1)]))
    traces = {trace["name"]: trace for trace in cost_against_reliability_chart(found).data}
    assert (*traces["Optimum"]["y"], *traces["Infeasible"]["y"]) == pytest.approx((2627.454, 2000))


def test_stavangers_reinforcement_should_wait():
    assert compare(sample("stavanger")).best.id == "existing"
    assert 1 < compare(sample("stavanger"), scenario="Growing city")["reinforcement"].best_year < 20


def test_busbars_are_repaired_too():
    case = sample("ring")
    types = case["component_types"]
    case = case.replaced(types.assigned(types["id"] == case["busbars"]["type"][0], "repair_cost", 1000))
    assert compare(case)["existing"].other_cost == pytest.approx(3 * 0.01 * 1000)
