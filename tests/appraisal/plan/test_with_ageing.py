"""Alternatives that change what ages, alone and in a plan. A failure of `one_asset` costs 2,000."""

import numpy as np
import pytest
from pytest import approx

import engine
from engine.appraisal.growth import yearly_cost
from engine.appraisal.history.scaling import scaled
from engine.appraisal.importance import importance
from engine.appraisal.plan import savings
from engine.appraisal.plan.choices import across_scenarios, by_budget
from engine.appraisal.plan.search import plan
from engine.appraisal.spares import spare_pools
from engine.case.validate import validated
from engine.methods.solver import Solver
from tests.support.builders import alternative, branch, build, change, point, switch
from tests.support.planning import TODAY, WEIBULL, added, one_asset, schedule_of, weibull_faults

METHOD, YEARS = "time-correlated", np.arange(30)
UNPRICED, RENEW = {"replacement_cost": None}, change("set", "branches", "L", "installed_year", TODAY)


def rates(case, alternative="existing"):
    return yearly_cost(Solver(case), METHOD, alternative) / 2000


@pytest.mark.parametrize(("table", "name"), [("branches", "L"), ("component_types", "line")])
def test_an_alternative_gives_a_rate_where_the_law_gave_it_all(table, name):
    def with_rate(rate):
        return one_asset(alternatives=[alternative()], changes=[change("set", table, name, "rate_per_year", rate)])

    assert rates(with_rate(0.5), "A") == approx(0.5 - weibull_faults(40) + weibull_faults(40 + YEARS))
    assert not rates(with_rate(0), "A").any()


def test_in_a_split_by_type_a_new_branch_is_like_the_young_and_an_own_rate_holds():
    lines = ("old", 60, "line"), ("young", 0, "line"), ("other", 5, "other")
    case = build(
        {"study_year": TODAY, "ageing_split": "type"},
        branches=[branch(name, "S", name, kind) | {"installed_year": TODAY - age} for name, age, kind in lines],
        switches=[switch(name, "S", "breaker") for name, _, _ in lines],
        delivery_points=[point(name) for name, _, _ in lines],
        component_types=[
            {"id": "line", "rate_per_year": 0.06, "repair_h": 2} | WEIBULL,
            {"id": "other", "rate_per_year": 0.2, "repair_h": 2},
        ],
        alternatives=[alternative()],
        changes=[
            change("set", "branches", "other", "type", "line"),
            change("set", "branches", "old", "rate_per_year", 0.1),
        ],
    )
    young = 0.06 - weibull_faults(np.array([60, 0])).mean() + weibull_faults(0)
    assert engine.run(case, alternative="A").delivery_points["interruptions"].tolist() == approx([0.1, young, young])


def test_importance_and_spares_see_an_alternatives_new_asset():
    pool = {"life_mode": "end_of_life", "spares": 1, "delivery_years": 1, "spare_cost_per_year": 1}
    renewal, new = {"alternatives": [alternative()], "changes": [RENEW]}, -np.expm1(-weibull_faults(0))
    assert spare_pools(Solver(one_asset(rate=0.1, kind=pool, **renewal)), alternative="A")[0].demand_per_year == approx(
        new
    )
    found = importance(Solver(one_asset(rate=0.1, **renewal)), alternative="A")
    assert found.system["eic"] == approx(2000 * (0.1 - weibull_faults(40) + weibull_faults(0)))


@pytest.mark.parametrize("kind", [{}, {"life_law": "cnaim", "life_shape": None, "cnaim_k": 0.0001}])
def test_a_calibration_reaches_a_rate_that_the_law_gives(kind):
    case = one_asset(kind=kind)
    assert rates(validated(scaled(case, np.array([2.0, 1]), np.ones(2)))) == approx(2 * rates(case))


@pytest.mark.parametrize("order", ["AB", "BA"])
@pytest.mark.parametrize("again", [[], [RENEW | {"alternative": "B"}]])
def test_a_later_change_of_a_new_branch_does_not_make_it_younger(order, again):
    case = one_asset(
        study={"horizon_years": 4},
        kind=UNPRICED,
        alternatives=[alternative(name, 10) for name in order],
        changes=[RENEW, change("set", "branches", "L", "rating_kw", 1e5, "B"), *again],
        plan_rules=[{"project": name, "rule": "fixed", "year": year} for name, year in (("A", 1), ("B", 3))],
    )
    assert [each.state.eic for each in plan(Solver(case)).years] == approx(2000 * weibull_faults(YEARS[:4]))


def test_a_project_that_ages_is_valued_so_though_nothing_ages_today():
    types = [{"id": name, "rate_per_year": rate, "repair_h": 2} for name, rate in (("line", 0.1), ("lasting", 0.01))]
    types.append({"id": "frail", "rate_per_year": 0.001, "repair_h": 2} | WEIBULL | {"life_scale_years": 15})
    case = build(
        {"study_year": TODAY, "plan_years": 1},
        branches=[branch("L", "S", "P")],
        component_types=types,
        alternatives=[alternative(name, 100) for name in ("frail", "lasting")],
        changes=[change("set", "branches", "L", "type", name, name) for name in ("frail", "lasting")],
    )
    found, saved = plan(Solver(case)), 2000 * 0.09 - 100 * 0.07 / (1 - 1.07**-10)
    assert (schedule_of(found), found.npv) == ({"lasting": 1}, approx(saved * (1 - 1.07**-30) / 0.07))


def test_a_renewal_is_planned_for_its_best_year():
    case = one_asset(30, kind=UNPRICED, alternatives=[alternative("A", 700, 30)], changes=[RENEW])
    annuity, found = 700 * 0.07 / (1 - 1.07**-30), plan(Solver(case))
    saved = [2000 * (weibull_faults(30 + YEARS) - weibull_faults(YEARS - wait)) - annuity for wait in range(10)]
    npv = [(each / 1.07 ** (YEARS + 1))[wait:].sum() for wait, each in enumerate(saved)]
    assert schedule_of(found) == {"A": np.argmax(npv) + 1} and (found.npv, found.reckoned_npv) == approx([max(npv)] * 2)


def test_a_higher_rating_is_valued_on_the_feeder_that_it_backs_up(monkeypatch):
    monkeypatch.setattr(savings, "_EXACT_WORK", 0)  # so that they are valued feeder by feeder
    lines = [branch(f"L{name}", "S", name) for name in "CDEAB"]
    lines[-1]["rating_kw"] = 110
    case = build(
        {"plan_years": 1},
        branches=[*lines, branch("T", "A", "B", None)],
        switches=[
            *(switch(each["id"], "S", "breaker") for each in lines),
            switch("LA", "A"),
            switch("T", "A", open=True),
        ],
        delivery_points=[point(name) for name in "CDEAB"],
        alternatives=[alternative("U", 100), *(alternative(name, 1e6) for name in "CDE")],
        changes=[
            change("set", "branches", "LB", "rating_kw", 1000, "U"),
            *(change("set", "branches", f"L{name}", "repair_h", 1, name) for name in "CDE"),
        ],
    )
    found = plan(Solver(case))
    assert (schedule_of(found), found.npv) == ({"U": 1}, approx(engine.compare(case)["U"].npv))


def test_two_new_types_of_one_name_are_not_merged():
    cable = {"id": "cable", "rate_per_km_year": 0.01, "repair_h": 4}
    case = build(
        {"horizon_years": 1},
        branches=[branch("A", "S", "N"), branch("B", "N", "P")],
        alternatives=[alternative(name, 10) for name in "AB"],
        changes=[
            *added("A", "component_types", cable),
            *added("B", "component_types", cable | {"rate_per_year": 0.02}),
            *(change("set", "branches", name, "type", "cable", name) for name in "AB"),
        ],
    )
    found = plan(Solver(case))
    assert schedule_of(found) == {"A": 1} and "change the same component_types cable" in " ".join(found.warnings)


def test_no_limit_is_none_in_any_year():
    found = by_budget(Solver(one_asset(60, study={"horizon_years": 2}, budgets=[{"year": 1, "budget": 0}])), METHOD)
    assert schedule_of(found[np.inf]) == {"L": 1}


def test_a_scenario_with_a_shorter_plan_holds_later_years_to_its_budget():
    rows = [{"scenario": "Lean", "parameter": key, "value": value} for key, value in (("plan_years", 1), ("budget", 0))]
    found = across_scenarios(Solver(one_asset(study={"horizon_years": 4}, scenarios=rows)), METHOD)
    assert schedule_of(found.plan) == {"L": 3} and not found.scenarios["Lean"].fits


def test_a_target_of_zero_is_missed_by_no_share():
    case = one_asset(study={"horizon_years": 2, "plan_saifi": 0}, delivery_points=[point(customers=1)])
    found = plan(Solver(case)).targets
    assert (found.met, found.nearest) == (False, None)


def test_a_rule_that_could_mean_two_projects_is_refused():
    with pytest.raises(engine.CaseError, match="plan_rules, row 2, project: Both an alternative and a branch"):
        one_asset(
            alternatives=[alternative("L")],
            changes=[RENEW | {"alternative": "L"}],
            plan_rules=[{"project": "L", "rule": "never"}],
        )
