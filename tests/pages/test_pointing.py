import json

import pytest

from engine.appraisal.cost_benefit import compare
from engine.methods.solver import Solver
from engine.views.common.formats import money
from engine.workspace.study import Study
from tests.pages.driver import Dashboard
from tests.support.pointing import feeder

SEARCH = "Find a branch, point, switch or node"


def opened(case=None, **more):
    board = Dashboard()
    board.session.studies["own"], board.session.current = Study(case or feeder(), **more), "own"
    return board.go("case")


def figure(board):
    return json.loads(board.app.get("plotly_chart")[0].proto.spec)


def marked(board):
    return {trace.get("name") for trace in figure(board)["data"]}


def test_the_search_selects_and_every_view_marks_the_fault():
    board = opened()
    assert not board.widget("toggle", "Online background").value
    assert "Nothing has “nowhere”" in board.set("text_input", SEARCH, "nowhere").text
    assert "Open “D3”, close “Tie”" in board.set("text_input", SEARCH, "L2").text
    for view in ("Map", "Diagram"):
        assert marked(board.view("diagram kind", view)) >= {"Trips", "Operated", "Selected", "Off until the repair"}
    assert "cost 1,500 a year" in board.view("diagram kind", "Overview").text


def test_a_point_says_which_method_its_calculation_is_by():
    text = opened(method="fuzzy").set("text_input", SEARCH, "PB").text
    assert "0.100 a year × 200 kW × 40.0 money/kW × 1.00" in text
    assert "by the time-correlated method" in text


@pytest.mark.parametrize("kind", ["recloser", "cable", "open_point", "tie", "parallel"])
def test_a_measure_is_kept_as_shown_in_one_edit(kind):
    board = opened().set("text_input", SEARCH, "L2").view("selection panel", "Build here").choose("Measure", kind)
    if kind == "tie":
        assert "Now click the other end" in board.text
        assert board.choose("To node", "N").widget("number_input", "Length, km").value == 3.336
    assert "illustrative placeholder" in board.text
    shown = board.set("number_input", "Investment, money", 500.0).text
    assert "your own figure" in shown
    assert "Kept as the alternative" in board.press("Keep as an alternative").text
    kept = compare(Solver(board.study.case)).alternatives[1]
    assert kept.investment == 500
    assert f"Net benefit: {money(kept.net_benefit, '', signed=True)} a year" in shown
    assert len(board.session.undo["own"]) == 1


def test_a_shown_alternative_is_built_upon_and_says_so():
    board = opened().set("text_input", SEARCH, "L3").view("selection panel", "Build here")
    board.press("Keep as an alternative").choose("Show", "recloser_on_l3_at_b").set("text_input", SEARCH, "L2")
    assert "“Recloser on L3 at B” and the measure together" in board.text


def test_the_last_suggestion_is_marked_until_it_is_out_of_date():
    board = opened(feeder(measures=[{"kind": "breaker", "investment": 100, "lifetime_years": 20}]))
    board.go("investments").view("first alternative tab", "Suggest").press("Find the best measures").go("case")
    assert "Suggested measure" in marked(board)
    assert "Suggested here: Breaker on" in board.press(key="suggested 0").text
    assert "Suggested measure" not in marked(board.slide("Duration", 120.0))


def test_the_map_of_a_large_network_closes_in_on_the_selected_feeder():
    board = Dashboard(case="utility", page="case")
    west, east = figure(board)["layout"]["xaxis"]["range"]
    left, right = figure(board.set("text_input", SEARCH, "Nesltun L17"))["layout"]["xaxis"]["range"]
    assert 0 < right - left < (east - west) / 2
