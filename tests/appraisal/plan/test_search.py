import numpy as np
import pytest
from pytest import approx

import engine
from engine import CaseError, Scenario
from engine.appraisal.plan import savings
from engine.appraisal.plan.choices import across_scenarios, by_budget
from engine.appraisal.plan.programme import Problem, choose
from engine.appraisal.plan.search import plan, suggested_measures
from engine.case.table import Table
from engine.methods.solver import Solver
from tests.support.builders import alternative, branch, build, change, event, point, sample, switch
from tests.support.planning import TODAY, WEIBULL, Exhaustive, added, one_asset, random_tables, schedule_of

ANNUITY = 0.07 / (1 - 1.07**-10)


def planned(case, **settings):
    scenario = Scenario()
    for key, value in settings.items():
        scenario = scenario.set(key, value)
    return plan(Solver(case, scenario))


def three(study=None, prices=(1000, 1000, 1000), **tables):
    """Each project removes its own event, and they save 6,000, 4,000 and 100 a year."""
    names = dict(zip("ABC", (3, 2, 0.05), strict=True))
    return build(
        {"horizon_years": 4, "plan_years": 3, "budget": 1000} | (study or {}),
        events=[event(name, rate_per_year=rate) for name, rate in names.items()],
        alternatives=[alternative(name, price) for name, price in zip(names, prices, strict=True)],
        changes=[change("set", "events", name, "rate_per_year", 0, name) for name in names],
        **{"delivery_points": [point(customers=10)]} | tables,
    )


def three_npv(**years):
    saved = {"A": 6000, "B": 4000, "C": 100}
    return sum((saved[name] - 1000 * ANNUITY) / 1.07**at for name, year in years.items() for at in range(year, 5))


def rules(*rows):
    return [dict(zip(("project", "rule", "year" if row[1] == "fixed" else "other"), row, strict=False)) for row in rows]


def test_the_optimum_beats_a_ranking_by_gain_for_the_money():
    gains = np.array([(18, 19, 20), (14, 16, 18), (13, 16, 19), (2, 6, 10)]) / 1.07 ** np.arange(1, 4)
    found = choose(Problem(np.cumsum(gains[:, ::-1], axis=1)[:, ::-1], np.array([60.0, 50, 50, 40]), [100] * 3))
    assert (found.schedule, found.npv) == ({0: 2, 1: 1, 2: 1, 3: 2}, approx(129.712, abs=5e-4))


def assert_near_exhaustive(tables, found, allowed=lambda oracle, schedule: True):
    oracle = Exhaustive(tables)
    best, own = max(oracle.npv(each) for each in oracle.schedules() if allowed(oracle, each)), schedule_of(found)
    assert own in list(oracle.schedules()) and allowed(oracle, own)
    assert found.npv == approx(oracle.npv(own), rel=1e-3 if oracle.ages else 1e-9)
    assert oracle.npv(own) >= best - 0.01 * abs(best)
    for year in found.years:
        solved, without = oracle.year(own, year.year)[0], oracle.year({}, year.year)[0]
        rise = 1.01 ** (year.year - 1)
        expected = solved["eic"] * rise, solved["saidi_h"], without["eic"] * rise
        assert (year.state.eic, year.state.saidi_h, year.without.eic) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_interacting_alternatives_against_exhaustive_search(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(savings, "_EXACT_WORK", 0)  # so that they are valued feeder by feeder
    tables = random_tables(seed, 5, horizon=4)
    assert_near_exhaustive(tables, plan(Solver(build(**tables))))


@pytest.mark.parametrize("seed", range(3))
def test_replacements_among_alternatives_against_exhaustive_search(seed):
    tables = random_tables(seed, 2, assets=2, years=2, horizon=4)
    assert_near_exhaustive(tables, plan(Solver(build(**tables))))


@pytest.mark.parametrize("seed", range(2))
def test_a_target_against_exhaustive_search(seed):
    tables = random_tables(seed, 5, horizon=3)
    free, oracle = plan(Solver(build(**tables))), Exhaustive(tables)
    least = min(oracle.year(each, 3)[0]["saidi_h"] for each in oracle.schedules())
    target = (least + free.years[-1].state.saidi_h) / 2
    found = planned(build(**tables), plan_saidi_h=target)
    assert_near_exhaustive(tables, found, lambda oracle, own: oracle.year(own, 3)[0]["saidi_h"] <= target * (1 + 1e-9))
    assert found.targets.met and found.targets.cost == approx(free.npv - found.npv)


def test_trondheims_two_cure_the_same_faults():
    alone, found = engine.compare(sample("trondheim")), planned(sample("trondheim"))
    assert alone["breaker"].npv > 0 < alone["new_cable"].npv
    assert (schedule_of(found), found.npv) == ({"breaker": 1}, approx(alone["breaker"].npv))


def test_one_of_two_parallel_assets_is_enough():
    """The cost is in the product of their rates, so that a new one leaves little for the second to save."""
    lines = [branch(name, "S", "P") | {"installed_year": TODAY - 60} for name in ("T1", "T2")]
    kind = {"id": "line", "repair_h": 90, "replacement_cost": 400_000} | WEIBULL
    study = {"study_year": TODAY, "meshed": True, "plan_years": 5}
    found = planned(build(study, branches=lines, component_types=[kind], delivery_points=[point(peak_kw=400_000)]))
    assert len(found.built) == 1 and found.npv == approx(found.reckoned_npv, rel=0.01)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, {"A": 1, "B": 2}),
        ({"study": {"budget": None}}, {"A": 1, "B": 1}),
        ({"study": {"budget": 0}}, {}),
        ({"budgets": [{"year": 1, "budget": 0}, {"year": 2, "budget": 2000}]}, {"A": 2, "B": 2}),
        ({"plan_rules": rules(("A", "excludes", "B"))}, {"A": 1}),
        ({"plan_rules": rules(("A", "needs", "B"))}, {"B": 1, "A": 2}),
        ({"plan_rules": rules(("A", "needs", "C"))}, {"B": 1, "C": 2, "A": 3}),
        ({"plan_rules": rules(("A", "never"))}, {"B": 1}),
        ({"plan_rules": rules(("C", "fixed", TODAY + 1)), "study": {"study_year": TODAY}}, {"A": 1, "C": 2, "B": 3}),
        ({"study": {"plan_saifi": 0.01}}, {"A": 1, "B": 2, "C": 3}),
        ({"delivery_points": [point(max_outage_h=0.05)]}, {"A": 1, "B": 2, "C": 3}),
        ({"delivery_points": [point(max_outage_h=0.05)], "study": {"plan_limits": "ignore"}}, {"A": 1, "B": 2}),
    ],
)
def test_budgets_rules_and_targets(given, expected):
    found = planned(three(**given))
    assert (schedule_of(found), found.npv) == (expected, approx(three_npv(**expected)))


def test_a_target_says_what_it_costs_or_that_it_cannot_be_met():
    assert planned(three(), plan_saifi=0.01).targets.cost == approx(-three_npv(C=3))
    found = planned(three(), plan_saifi=0.04, plan_targets_from=2)
    assert not found.targets.met and found.targets.nearest == approx(0.25) and schedule_of(found) == {"A": 1, "B": 2}
    assert (found.targets.missed[0].limit, found.targets.missed[0].value) == ("saifi", approx(0.05))


def test_a_replacement_is_brought_forward_to_keep_a_points_limit():
    found = planned(one_asset(30, delivery_points=[point(max_interruptions=0.025)]), plan_targets_from=1)
    assert schedule_of(found) == {"L": 3} and found.targets.met  # at the age of 32 it fails 0.02535 times a year


def test_the_cheapest_design_that_meets_levis_targets():
    found = planned(sample("four_load_feeder"), cost=0, plan_saifi=1.2, plan_saidi_h=3, plan_years=1)
    assert schedule_of(found) == {"disconnectors": 1}
    assert (found.years[0].state.saifi, found.years[0].state.saidi_h) == approx((1.153333, 2.576667), abs=5e-7)


@pytest.mark.parametrize(
    ("given", "row", "words"),
    [
        (rules(("A", "fixed", 1), ("B", "fixed", 1)), 3, "costs 2,000, and the budget is 1,000"),
        (rules(("A", "needs", "B"), ("A", "fixed", 1)), 3, "cannot be built in year 1"),
    ],
)
def test_what_is_fixed_and_does_not_fit_is_named(given, row, words):
    with pytest.raises(CaseError) as error:
        planned(three(plan_rules=given))
    assert (error.value.problems[0].table, error.value.problems[0].row) == ("plan_rules", row) and words in str(
        error.value
    )


def feeder(*changes):
    return build(
        branches=[branch("L1", "S", "N"), branch("L2", "N", "P"), branch("L3", "N", "Q")],
        switches=[switch("L1", "S", "breaker")],
        delivery_points=[point("P"), point("Q")],
        alternatives=[alternative(name, 10) for name in "AB"],
        changes=[row for rows in changes for row in rows],
    )


def test_two_new_switches_of_one_name_are_both_built():
    fuses = (
        added(name, "switches", switch(line, "N", "fuse") | {"id": "New"})
        for name, line in zip("AB", ("L2", "L3"), strict=True)
    )
    assert planned(feeder(*fuses)).years[0].state.eic == approx(2 * 0.2 * 4000)


def test_changes_that_cannot_stand_together_are_kept_apart_and_named():
    times = [[change("set", "branches", "L1", "repair_h", hours, name)] for name, hours in (("A", 2), ("B", 1))]
    found = planned(feeder(*times))
    assert schedule_of(found) == {"B": 1} and "change the same branches L1" in " ".join(found.warnings)
    both = [
        added("A", "branches", branch("X", "P", "Z", None)),
        added("B", "branches", branch("Y", "Q", "Z", None)),
    ]  # a loop
    both = [
        [*rows, change("set", "branches", line, "repair_h", 1, rows[0]["alternative"])]
        for rows, line in zip(both, ("L1", "L2"), strict=True)
    ]
    found = planned(feeder(*both))
    assert len(found.built) == 1 and "close a loop" in " ".join(found.warnings)


def test_an_alternative_is_built_no_earlier_than_its_start_year():
    case = three()
    case = case.replaced(case["alternatives"].assigned(0, "start_year", 3))
    assert schedule_of(planned(case)) == {"B": 1, "A": 3}


def test_another_budget_values_nothing_again(monkeypatch):
    solver = Solver(three())
    plan(solver)
    monkeypatch.setattr(savings.Savings, "solve_all", None)
    found = {budget: each.npv for budget, each in by_budget(solver, "time-correlated").items()}
    one, both = three_npv(A=1, B=2), three_npv(A=1, B=1)
    assert found == approx({250: 0, 500: 0, 750: 0, 1000: one, 1500: one, 2000: both})


def test_scenarios_give_the_expected_npv_and_what_all_choose():
    rows = [("Calm", "failure_rate", 0.01, "B"), ("Calm", "probability", 0.25, None)]
    case = three(scenarios=[dict(zip(("scenario", "parameter", "value", "target"), row, strict=True)) for row in rows])
    found, lost = across_scenarios(Solver(case), "time-correlated"), sum(3960 / 1.07**year for year in (2, 3, 4))
    assert found.expected_npv == approx(three_npv(A=1, B=2) - 0.25 * lost)
    assert [each.id for each in found.always_chosen] == ["A"]
    assert found.scenarios["Calm"].best.npv == approx(three_npv(A=1))
    assert across_scenarios(Solver(case.replaced(Table("scenarios", {}))), "traditional").expected_npv is None


def test_suggested_measures_are_candidates_on_request():
    solver = Solver(sample("trondheim"))
    found = plan(solver, measures=suggested_measures(solver))
    assert found.npv > plan(solver).npv and any(project.kind == "measure" for _, project in found.built)


def test_a_method_without_an_expectation_of_its_own_says_so():
    assert "time-correlated and not fuzzy" in " ".join(plan(Solver(three()), "fuzzy").warnings)
