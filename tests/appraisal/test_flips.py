"""Flips, against a search by plain `compare`."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.appraisal.cost_benefit import compare
from engine.appraisal.flips import SLIDERS, FlipSearch
from engine.case.scenario import Scenario
from engine.methods.solver import Solver
from engine.views.change.sentences import flips_in_brief, flips_in_full
from tests.appraisal.test_lifetime import halving
from tests.support.builders import point, sample


def check(solver, method, parameter, within=1e-5):
    """The same winner all the way to each flip or end, and the one that is named just beyond."""

    def best(position):
        return compare(solver.in_scenario(solver.scenario.set(parameter, position)), method).best.id

    flips, now = FlipSearch(solver, method).along(parameter), solver.scenario.value(solver.case, parameter)
    low = flips.below.position + within if flips.below else within
    high = flips.above.position - within if flips.above else flips.most
    assert {best(at) for at in (now, *np.linspace(low, high, 4))} == {flips.best}
    for flip, step in ((flips.below, -within), (flips.above, within)):
        assert flip is None or best(flip.position + step) == flip.to != flips.best
    return flips


@pytest.mark.parametrize("parameter", SLIDERS)
@pytest.mark.parametrize("method", ["traditional", "time-correlated"])
def test_every_slider_with_others_moved(method, parameter):
    moved = Scenario().set("cost", 0.8).set("duration", 1.1).set("discount_rate", 0.06)
    flips = check(Solver(sample("four_load_feeder"), moved), method, parameter)
    assert flips.below or flips.above


@pytest.mark.parametrize("parameter", ["failure_rate", "cost", "discount_rate"])
def test_a_mesh_where_each_try_is_a_solve(parameter):
    flips = check(Solver(sample("ring"), Scenario()), "time-correlated", parameter, 2e-3)
    assert flips.below or flips.above


def test_a_limit_flips_the_decision_where_it_is_first_kept():
    # 2 h a year without supply against a limit of 1.5 h, and a measure that never pays
    solver = Solver(halving(own={"investment": 1e9}, delivery_points=[point(max_outage_h=1.5)]), Scenario())
    flips = check(solver, "time-correlated", "failure_rate", 2e-3)
    assert (flips.below.position, flips.below.to) == (pytest.approx(0.75, abs=2e-3), "existing")
    assert flips_in_brief(check(solver, "time-correlated", "cost")) == "No flip on this slider"


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.sampled_from([0, 0.05, 0.3, 1, 4, 7]), st.sampled_from([0.5, 1, 3]))
def test_the_cost_from_anywhere_on_its_slider(cost, investment):
    scenario = Scenario().set("cost", cost).set("investment", investment)
    assert check(Solver(sample("rural_feeder"), scenario), "time-correlated", "cost").hold_at(cost)


def test_only_money_is_quick_where_each_try_is_a_solve():
    solver = Solver(sample("ring"), Scenario().set("load", 0.93))
    search = FlipSearch(solver, "time-correlated")
    assert not any(map(search.is_quick, SLIDERS))
    compare(solver)
    assert list(filter(search.is_quick, SLIDERS)) == ["cost", "investment", "discount_rate"]


def test_the_words_name_the_method_that_stands_in():
    case = sample("trondheim")
    said = flips_in_full(FlipSearch(Solver(case, Scenario()), "fuzzy").along("cost"), case.alternatives)
    assert "from “Circuit breaker at N2” to building nothing. Time-correlated method" in said
