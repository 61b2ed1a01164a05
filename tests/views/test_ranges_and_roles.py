"""Fuzzy ranges as bands, and the sliders that move all the profiles of a role."""

from pptx import Presentation

from engine import Scenario
from engine.case.profile_roles import profiles_by_role, with_all
from engine.reports.look import Look
from engine.reports.native_charts import add_chart
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import Unit, digits
from engine.views.methods.ranges import with_ranges
from engine.views.profiles.roles import role_notes
from tests.support.builders import alternative, build, change, event, profile

UNIT = Unit(10, "tens")


def test_a_range_is_a_marker_inside_two_bands():
    bar, marker, plausible, possible = with_ranges(bars([70, 50], UNIT, "#000000"), {1: [10, 40, 60, 90]}, UNIT)
    assert (bar["x"], bar["marker"]["color"]) == ([7, 5], ["#000000", "rgba(0,0,0,0)"])
    assert (marker["x"], marker["y"]) == ([5], [1])
    assert (plausible["name"], plausible["x"][:2]) == ("Fully plausible", [4, 6])
    assert (possible["name"], possible["x"][:2]) == ("Possible", [1, 9])


def test_a_certain_result_stays_a_bar():
    bar = bars([50], UNIT, "#000000")
    assert with_ranges(bar, {0: [50] * 4}, UNIT) == [bar]


def test_a_role_has_the_profiles_of_alternatives_and_says_what_it_shares():
    case = build(
        profiles=[profile(name, "weekday", [2, 1, 1, 1, 1, 1, 1]) for name in ("both", "new")],
        events=[event(failure_profile="both", duration_profile="both")],
        alternatives=[alternative()],
        changes=[change("set", "events", "E", "failure_profile", "new")],
    )
    by_role = profiles_by_role(case)
    assert by_role == {"failure": ["both", "new"], "duration": ["both"], "load": [], "cost": []}
    said = " ".join(role_notes(by_role, with_all(Scenario(), "profile_strength", 2, by_role["duration"])))
    assert "“both” serves as the failure and duration profile" in said
    assert "The failure profiles differ in strength" in said


def test_a_slide_labels_a_range_with_no_best_estimate_by_both_its_ends():
    traces = with_ranges(bars([70, 50], UNIT, "#000000"), {1: [10, 40, 60, 90]}, UNIT, unmarked=[1])
    deck = Presentation()
    shapes = deck.slides.add_slide(deck.slide_layouts[6]).shapes
    add_chart(shapes, (0, 0, 9000, 9000), bar_figure(traces, ["Plain", "Fuzzy"], "Cost", [9]), Look())
    (series,) = shapes[0].chart.plots[0].series
    assert series.points[1].data_label.text_frame.text == f"{digits(4)} to {digits(6)}"
