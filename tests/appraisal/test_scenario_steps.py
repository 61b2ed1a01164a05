"""The steps from one scenario to another. The case loses 100 kW for 2 h once a year, at 10 per kWh: 2000."""

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from engine import Scenario
from engine.appraisal.cost_benefit import compare
from engine.appraisal.scenario_steps import cost_steps, differing, npv_steps
from engine.methods.solver import Solver
from engine.views.scenarios.charts import steps_chart
from engine.views.scenarios.pair import how_to_read, largest_step, named_changes
from tests.support.builders import alternative, build, change

METHOD = "time-correlated"
CASE = build(
    study={"discount_rate": 0, "horizon_years": 10},
    alternatives=[alternative(investment=1000, lifetime_years=10)],
    changes=[change("set", "events", "E", "rate_per_year", 0.5)],
)
WORSE = Scenario().set("failure_rate", 2).set("cost", 3).set("investment", 4).set("description", "Worse")


def test_each_step_keeps_those_before_it():
    steps = cost_steps(Solver(CASE), Scenario(), WORSE, METHOD)
    assert steps.levels == pytest.approx([2000, 4000, 12000, 12000])
    assert cost_steps(Solver(CASE), WORSE, Scenario(), METHOD).changes == pytest.approx([-6000, -4000, 0])
    assert "“Customers' cost”: +8,000" in largest_step(CASE, steps)
    assert "Another order" in how_to_read(CASE, steps) and "No effect here: “Investment”" in how_to_read(CASE, steps)


def test_the_steps_of_an_npv_and_their_bars():
    """Half the cost is saved for 10 years, less the investment."""
    steps = npv_steps(Solver(CASE), Scenario(), WORSE, METHOD, "A")
    assert steps.levels == pytest.approx([9000, 19000, 59000, 56000])
    bar = steps_chart(("One", "Other"), steps, named_changes(CASE, steps), "", yearly=False).data[0]
    assert bar.x == pytest.approx([9000, 10000, 40000, -3000, 56000])
    assert bar.base == pytest.approx([0, 9000, 19000, 59000, 0])


def test_a_setting_that_repeats_the_cases_own_is_no_step():
    assert cost_steps(Solver(CASE), Scenario(), Scenario().set("discount_rate", 0), METHOD).changes == []


def test_corners_move_together_so_that_they_never_cross():
    high = Scenario().with_corners(CASE, "cost", (2, 3, 4, 5))
    assert [len(step) for step in differing(CASE, Scenario(), high)] == [4]


_SCENARIOS = st.dictionaries(
    st.sampled_from(["failure_rate", "duration", "load", "cost", "investment", "discount_rate"]),
    st.sampled_from([0.25, 0.5, 0.9]),
).map(lambda values: Scenario(tuple(sorted(((name, ""), value) for name, value in values.items()))))


@seed(17)
@settings(max_examples=6, deadline=None)
@given(_SCENARIOS, _SCENARIOS, st.sampled_from(["traditional", METHOD, "fuzzy"]))
def test_the_steps_add_up_to_the_difference(one, other, method):
    first, last = (compare(Solver(CASE, each), method, ranges=False) for each in (one, other))
    cost, npv = cost_steps(Solver(CASE), one, other, method), npv_steps(Solver(CASE), one, other, method, "A")
    assert first.alternatives[0].eic + sum(cost.changes) == pytest.approx(last.alternatives[0].eic, rel=1e-12)
    assert first["A"].npv + sum(npv.changes) == pytest.approx(last["A"].npv, abs=1e-8)
