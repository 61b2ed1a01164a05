"""Expected values from dynamic programming, for a price of 1,000, 7 % and failures that cost 2,000."""

import numpy as np
import pytest
from pytest import approx

from engine import Scenario
from engine.appraisal.plan.replacement import level_cost
from engine.appraisal.plan.search import plan
from engine.appraisal.plan.valuation import replacements_of
from engine.methods.solver import Solver
from tests.support.builders import point
from tests.support.planning import one_asset, schedule_of, weibull_faults

ENDS = {"life_mode": "end_of_life"}


@pytest.mark.parametrize(("kind", "life", "level", "year"), [({}, 42, 86.378, 3), (ENDS, 43, 88.215, 4)])
def test_the_economic_life_and_year(kind, life, level, year):
    solver = Solver(one_asset(kind=kind))
    found = replacements_of(solver, "time-correlated")
    assert level_cost(found.assets.renewed(), found.price, np.array([2000.0]), 0.07) == (
        approx([level], abs=5e-4),
        [life],
    )
    assert (found.economic_life, found.best_year) == ([life], [year])
    age = 40 + np.arange(30)
    ending = -np.expm1(-weibull_faults(age))
    gain = np.exp(0.512 - (age / 50) ** 3) * (2000 * ending - level) if kind else 2000 * weibull_faults(age) - level
    chosen = plan(solver)
    assert schedule_of(chosen) == {"L": year}
    assert chosen.npv == approx((gain * 1.07 ** (39.0 - age))[year - 1 :].sum(), abs=0.01)


def test_an_asset_that_is_due_after_the_plan_waits_unless_a_target_calls_for_it():
    case = one_asset(36, study={"plan_years": 5}, delivery_points=[point(customers=1)])
    gains = (2000 * weibull_faults(36 + np.arange(30)) - 86.3778) / 1.07 ** np.arange(1, 31)
    assert gains[4:].sum() > 0 and plan(Solver(case)).built == []
    found = plan(Solver(case, Scenario().set("plan_saifi", 0.01)))
    assert schedule_of(found) == {"L": 5}
    assert (found.npv, found.targets.cost) == approx((gains[4:].sum(), -gains[4:6].sum()), abs=0.01)


def test_an_asset_that_does_not_wear_is_run_to_failure():
    solver = Solver(one_asset(kind={"life_law": "exponential", "life_shape": None}))
    found = replacements_of(solver, "time-correlated")
    assert (found.economic_life, found.best_year, plan(solver).built) == ([np.inf], [0], [])


def test_with_no_discounting_the_mean_yearly_cost_is_least():
    found = replacements_of(Solver(one_asset(), Scenario().set("discount_rate", 0)), "time-correlated")
    assert found.economic_life == [min(range(1, 99), key=lambda life: (1000 + 2000 * (life / 50) ** 3) / life)]
