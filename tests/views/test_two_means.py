"""Where two methods give different means, the page says why."""

import pytest

import engine
from engine import Scenario
from engine.appraisal.gap import gap_parts
from engine.methods.solver import Solver
from engine.views.costs.sentences import yearly_cost
from engine.views.methods.charts import methods_chart
from engine.views.risk.sentences import against_expectation
from tests.support.builders import build, event, sample


def test_trondheims_simulation_is_higher_for_its_durations():
    said = against_expectation(Solver(sample("trondheim")), "monte-carlo")
    assert said.startswith("The average is above the time-correlated 89,100 NOK because durations vary")
    assert said.count(". ") == 0


def test_the_rural_feeders_is_lower_for_its_storms():
    solver = Solver(sample("rural_feeder"))
    assert "below the time-correlated 306,000 NOK because storms" in against_expectation(solver, "chronological")
    gap = solver.run("chronological").eic - solver.run().eic
    assert sum(gap_parts(solver, "chronological").values()) == pytest.approx(gap)


def test_a_straight_damage_function_leaves_only_chance():
    assert "because" not in against_expectation(Solver(build()), "monte-carlo")


def test_a_fuzzy_middle_far_from_the_time_correlated_cost_gives_way_to_the_range():
    far, near = (engine.run(sample(name), "fuzzy") for name in ("generation_adequacy", "trondheim"))
    assert (said := yearly_cost(far)).startswith("Interruptions plausibly cost") and "5.7 times" in said
    assert yearly_cost(near).startswith("Interruptions cost 112,000")
    assert [" to " in methods_chart({"fuzzy": each}).data[0].text[0] for each in (far, near)] == [True, False]


@pytest.mark.parametrize(
    ("failure", "scenario", "reason"),
    [
        (event(rate_per_year=0.02, wind_share=0.5), Scenario().set("storm_strength", 1.5), "how long repairs take"),
        (event(rate_per_year=40, duration_h=50), Scenario(), "because outages that overlap count as one"),
    ],
)
def test_the_reason_is_the_true_one(failure, scenario, reason):
    said = against_expectation(Solver(build(events=[failure]), scenario), "chronological")
    assert reason in said and "storms" not in said and "clock" not in said
