"""Labels and sentences that must stay true once a slider has moved."""

import pytest
from pptx import Presentation

from engine.appraisal.cost_benefit import compare
from engine.appraisal.flips import Flip, Flips, FlipSearch
from engine.appraisal.scenario_steps import Steps
from engine.case.profile_roles import profiles_by_role, with_all
from engine.case.scenario import Scenario
from engine.case.table import Table
from engine.methods.solver import Solver
from engine.reports.look import Look
from engine.reports.native_charts import add_chart
from engine.views.change.charts import BEFORE, against, look_of
from engine.views.change.sentences import flips_in_brief, flips_in_full
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import money_unit
from engine.views.investments.charts import net_benefit_chart, total_cost_chart
from engine.views.methods.ranges import with_ranges
from engine.views.methods.wrong_pick import wrong_pick
from engine.views.scenarios.charts import steps_chart
from tests.appraisal.test_lifetime import halving
from tests.support.builders import point, sample

MILLIONS = money_unit([2e6], "NOK")


def chart(values, unit=MILLIONS):
    return bar_figure([bars(values, unit, "#000000")], ["A", "B"], "Cost", [2])


def test_a_held_unit_still_words_a_small_bar():
    (bar,) = chart([1.2e6, 35_500], look_of(chart([2e6, 1e6])).unit).data
    assert (bar.text, bar.hovertext[1]) == (("1.2M", "35.5k"), "35,500 NOK")


def test_small_steps_and_totals_are_not_fractions_of_a_million():
    steps = steps_chart(("A", "B"), Steps((), (2e6, 1_964_500)), [("Load", -35_500)], "NOK", True)
    assert steps.data[0].text == ("2M", "−35.5k", "1.96M")
    totals = total_cost_chart(compare(Solver(sample("trondheim"), Scenario())), MILLIONS)
    assert totals.data[2].text[0] == " 89.1k"


def test_a_slide_does_not_round_a_small_bar_to_nothing():
    deck = Presentation()
    shapes, box = deck.slides.add_slide(deck.slide_layouts[6]).shapes, (0, 0, 9000, 9000)
    add_chart(shapes, box, chart([2e6, 3_550]), Look(box))
    assert shapes[0].chart.plots[0].series[0].points[1].data_label.text_frame.text == "3.55k"


def test_a_range_with_no_best_estimate_gets_no_old_mark_at_one():
    traces = with_ranges(bars([1e6, 5e6], MILLIONS, "#000000"), {1: [0, 1e6, 9e6, 1e7]}, MILLIONS, unmarked=[1])
    figure = bar_figure(traces, ["Plain", "Fuzzy"], "Cost", [10])
    assert [each.x for each in against(figure, figure)[0].data if each.name == BEFORE] == [(1,)]


def test_the_traditional_net_benefit_is_not_called_the_best_estimate():
    solver = Solver(sample("ski_resort"), Scenario())
    figure = net_benefit_chart(compare(solver, "traditional"), compare(solver, "fuzzy"))
    assert figure.data[1].name == "Traditional"


@pytest.mark.parametrize(
    ("parameter", "position", "said"),
    [("load", 1.046, "104.6"), ("cost", 1.046, "104.6"), ("cost", 1.036, "104"), ("discount_rate", 0.0696, "6.96")],
)
def test_a_flip_is_not_rounded_onto_a_stop_of_its_slider(parameter, position, said):
    flips = Flips(parameter, "traditional", "existing", 4, None, Flip(position, "new"))
    assert flips_in_brief(flips) == f"Decision flips above {said} %"


def test_a_flip_to_where_nothing_keeps_the_limits():
    # 2 h a year without supply, or 1 h with the measure, against a limit of 1.5 h
    case = halving(own={"investment": 1e9}, delivery_points=[point(max_outage_h=1.5)])

    def along(parameter, rate):
        return FlipSearch(Solver(case, Scenario().set("failure_rate", rate)), "traditional").along(parameter)

    flips = along("failure_rate", 1)
    assert flips.above.position == pytest.approx(1.5, abs=2e-3)
    assert "to no way to keep the limits." in flips_in_full(flips, case.alternatives)
    assert flips_in_full(along("cost", 2), case.alternatives).startswith("There is no way to keep the limits from 0")


def test_the_verdict_does_not_keep_a_system_that_breaks_its_limits():
    # On yearly averages the line that is not cabled is out for 6 km * 0.15 * 4 h = 3.6 h; by the calendar, for less.
    case = sample("ski_resort")
    rows = [each | {"max_outage_h": 3.5} for each in case["delivery_points"].records()]
    case = case.replaced(Table.from_records("delivery_points", rows))
    choice, _ = wrong_pick(Solver(case, Scenario()))
    assert choice.startswith("The traditional method would find no way to keep the limits;")


def test_the_tour_draws_the_methods_together():
    case = sample("ski_resort")
    roles = profiles_by_role(case)
    solver = Solver(case, with_all(Scenario(), "profile_strength", 0, roles["failure"] + roles["duration"]))
    assert solver.run("time-correlated").eic == pytest.approx(solver.run("traditional").eic)
