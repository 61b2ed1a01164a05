"""Rates through the study years. A failure of `one_asset` costs 2,000."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from benchmarks.utility.ages import with_ages
from benchmarks.utility.generator import utility
from engine import Scenario
from engine.appraisal.growth import yearly_cost, yearly_saving
from engine.appraisal.lifetime import lifetime, repair_cost
from engine.appraisal.regulation.viewpoints import SOCIETY, viewpoints
from engine.appraisal.response import Response
from engine.case.validate import validated
from engine.methods.inputs import exposure
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from tests.support.builders import alternative, branch, build, change, point, switch
from tests.support.planning import TODAY, WEIBULL, one_asset, weibull_faults

METHOD, YEARS = "time-correlated", np.arange(30)
ENDS = {"life_mode": "end_of_life"}
DISCOUNT, ANNUITY = 1.07 ** -(YEARS + 1.0), 1000 * 0.07 / (1 - 1.07**-10)


def rates(case, alternative="existing"):
    return yearly_cost(Solver(case), METHOD, alternative) / 2000


def renewal(**more):
    return {"alternatives": [alternative(**more)], "changes": [change("set", "branches", "L", "installed_year", TODAY)]}


@pytest.mark.parametrize(
    ("kind", "expected", "total"),
    [({}, [0.039368, 0.058808, 0.084968, 0.115928], 2.232), (ENDS, [0.038603, 0.037408, 0.028339, 0.019748], 0.946695)],
)
def test_both_modes_over_thirty_years(kind, expected, total):
    found = rates(one_asset(kind=kind))
    assert (*found[[0, 9, 19, 29]], found.sum()) == approx((*expected, total), abs=5e-7)


def test_todays_rate_is_split_and_not_added_to():
    assert rates(one_asset(rate=0.1)) == approx(0.1 - 0.039368 + weibull_faults(40 + YEARS))
    assert rates(one_asset(rate=0.01)) == approx(0.01 / 0.039368 * weibull_faults(40 + YEARS))


@settings(max_examples=25, deadline=None)
@given(st.integers(0, 150), st.floats(0.001, 2), st.sampled_from(["weibull", "normal", "lognormal"]), st.booleans())
def test_ages_leave_the_first_year_as_it_is(age, rate, law, ends):
    found = rates(one_asset(age, rate, kind={"life_law": law} | (ENDS if ends else {})))
    assert found[0] == approx(rate, rel=1e-11) and np.isfinite(found).all() and (found >= 0).all()


def test_a_split_by_type_keeps_the_types_faults_and_gives_the_old_more():
    branches = [branch(name, "S", name) | {"installed_year": TODAY - age} for name, age in (("old", 60), ("new", 5))]
    case = build(
        {"study_year": TODAY, "ageing_split": "type"},
        branches=branches,
        switches=[switch(name, "S", "breaker") for name in ("old", "new")],
        delivery_points=[point("old"), point("new")],
        component_types=[{"id": "line", "rate_per_year": 0.06, "repair_h": 2} | WEIBULL],
    )
    from_age = weibull_faults(np.array([60, 5]))
    assert engine.run(case).delivery_points["interruptions"].tolist() == approx(0.06 - from_age.mean() + from_age)


def test_a_law_for_each_km_and_the_condition_and_duty():
    kind, own = {"rate_per_km_year": 1}, {"length_km": 3, "condition_factor": 2, "wear_factor": 1.25}
    from_age = 3 * 2 * weibull_faults(40 + YEARS, 40)
    assert rates(one_asset(kind=kind, own=own)) == approx(3 - from_age[0] + from_age)


def test_cnaim_counts_every_failure_in_the_costs_and_some_in_the_interruptions():
    costs = {"repair_cost": 9297, "safety_cost": 4823, "environment_cost": 3809, "interrupting_share": 0.6}
    kind = {"life_law": "cnaim", "life_scale_years": 60, "life_shape": None, "cnaim_k": 0.000078} | costs
    case = one_asset(kind=kind, own={"health_collar": 6})
    assert repair_cost(Solver(case), METHOD, "existing")[0] == approx(104.92, abs=0.005)
    assert rates(case)[0] == approx(0.6 * 0.005852, abs=5e-7)


def test_the_end_of_a_life_takes_the_replacement_time_and_costs_a_new_one():
    solver = Solver(one_asset(rate=0.1, kind=ENDS | {"replacement_h": 50, "repair_cost": 10}))
    ending, steady = np.array([0.038603, 0.037408]), 0.1 - 0.038603
    assert yearly_cost(solver, METHOD, "existing")[[0, 9]] == approx(2000 * steady + 50_000 * ending, rel=2e-5)
    assert repair_cost(solver, METHOD, "existing")[[0, 9]] == approx(10 * steady + 1010 * ending, rel=2e-5)


@pytest.mark.parametrize("start", [1, 7])
@pytest.mark.parametrize("method", [each for each in engine.METHODS if each not in ("monte-carlo", "chronological")])
def test_a_new_asset_keeps_the_steady_part_and_ages_from_its_start(method, start):
    case = one_asset(rate=0.1, own={"condition_factor": 2}, **renewal(start_year=start))
    saved = 2000 * (2 * weibull_faults(40 + YEARS) - weibull_faults(YEARS - start + 1))
    if method == "fuzzy":  # the mean of the fully plausible ends of rate, duration, load and cost
        saved *= (0.8 * 0.8 * 0.95 * 0.5 + 1.2 * 1.2 * 1.05 * 1.5) / 2
    assert engine.compare(case, method)["A"].npv == approx(DISCOUNT @ ((saved - ANNUITY) * (start <= YEARS + 1)))


@pytest.mark.parametrize("method", ["time-correlated", "fuzzy"])
def test_the_best_year_gives_what_starting_then_gives(method):
    found = engine.compare(one_asset(**renewal()), method)["A"]
    then = engine.compare(one_asset(**renewal(start_year=found.best_year)), method)["A"]
    assert found.best_year > 2 and (then.best_year, then.npv) == (found.best_year, approx(found.best_year_npv))


def test_another_type_is_a_new_asset_and_does_not_inherit_the_age():
    case = one_asset(
        component_types=[{"id": "cable", "repair_h": 2} | WEIBULL],
        alternatives=[alternative()],
        changes=[change("set", "branches", "L", "type", "cable")],
    )
    assert rates(case, "A") == approx(weibull_faults(YEARS))


def test_simulations_who_pays_and_sliders_follow_the_ages():
    kind, study = {"life_scale_years": 10}, {"horizon_years": 4}
    solver = Solver(one_asset(20, study=study, kind=kind, **renewal()), effort=Effort(20_000))
    saved = 2000 * (weibull_faults(20 + YEARS[:4], 10) - weibull_faults(YEARS[:4], 10))
    npv = DISCOUNT[:4] @ (saved - ANNUITY)
    for method in ("monte-carlo", "chronological"):
        assert lifetime(solver, method, "A").interruptions == approx(saved, rel=0.04)
    assert viewpoints(solver)[SOCIETY]["A"].expected == approx(npv, rel=0.03)
    twice = DISCOUNT[:4] @ (2 * saved - ANNUITY)
    assert Response(solver, METHOD).at("failure_rate", np.array([1.0, 2.0])).npv[:, 1] == approx([npv, twice])


def test_a_limit_is_broken_in_the_year_that_ageing_reaches_it():
    found = engine.compare(one_asset(delivery_points=[point(max_interruptions=0.058)], **renewal()))
    assert found["existing"].breaches[0].year == 10 and found["A"].feasible


@pytest.mark.parametrize("method", ["time-correlated", "traditional"])
def test_the_quick_sum_over_the_years_is_each_years_own_solve(method, monkeypatch):
    """With meshes, ratings, limited ties, standby, growth, a climate and replacement times."""
    monkeypatch.setattr(exposure, "_MANY_HITS", 0 if method == METHOD else 10**9)
    case = with_ages(utility(150, 1))
    types = case["component_types"]
    case = validated(case.replaced(types.assigned(types["id"] == "power_transformer", "replacement_h", 900)))
    scenario = Scenario().set("horizon_years", 9).set("load_growth", 0.03).set("storm_frequency", 1.3)
    solver = Solver(case, scenario.set("failure_rate", 1.4).set("duration", 1.2, "cable").set("cost", 0.7))
    last = solver.in_year(9)
    assert yearly_cost(solver, method, "existing")[-1] == approx(last.run(method).eic, rel=1e-9)
    for each in ("cabling", "transformers"):
        saved = last.run(method).eic - last.run(method, each).eic
        assert yearly_saving(solver, method, each)[-1] == approx(saved, rel=1e-8)
    assert last.run(method).eic > solver.times(load=1.03**8).run(method).eic
