import json

import pytest

from engine.workspace.study import Study
from tests.pages.driver import Dashboard
from tests.support.builders import build
from tests.support.plan_cases import FIXED, HALF, NODES, three_cures, two_old_lines


def planning(case):
    board = Dashboard()
    board.session.studies["own"], board.session.current = Study(case), "own"
    return board.go("plan")


def budget(board, name):
    return board.set("select_slider", "Budget a year", name)


def test_the_budget_moves_the_plan_and_can_be_lifted():
    board = planning(three_cures())
    assert "Build 2 projects in 2030, for 20,000 EUR: a net present value of 80,000 EUR." in board.text
    assert [each.label for each in board.app.tabs] == ["Programme", "Budget", "Scenarios", "Assets"]
    assert "from 2030 to 2031, for 20,000 EUR: a net present value of 77,000 EUR" in budget(board, "10,000 EUR").text
    assert "Build “Cure P” in 2030" in board.slide("Years to plan", 1.0).text
    assert "A budget of 20,000 EUR a year adds 30,000 EUR" in board.view("plan tab", "Budget").text
    assert "Build nothing" in budget(board, "8,000 EUR").text
    assert "with no limit on the budget" in budget(board, "No limit").view("plan tab", "Programme").text
    assert not budget(board, "20,000 EUR").slide("Years to plan", 10.0).study.moved


def test_the_cases_budgets_by_year_are_a_stop_of_the_slider():
    board = planning(three_cures(budgets=[{"year": 2030, "budget": 0}]))
    assert "Build 2 projects in 2031" in board.text
    assert "Build 2 projects in 2030" in budget(board, "25,000 EUR").text
    assert "Build 2 projects in 2031" in budget(board, "By year, as in the case").text


def test_a_refused_plan_keeps_its_sliders():
    board = budget(planning(three_cures(plan_rules=FIXED)), "5,000 EUR")
    assert "No plan can be made" in board.text and "What is fixed to year 1" in board.text
    assert "a net present value of 75,000 EUR" in budget(board, "30,000 EUR").text


def test_targets_are_priced_or_said_to_be_disregarded():
    board = planning(three_cures()).set("number_input", "Highest SAIDI, h", 0.1)
    assert "from 2039) costs 500 EUR" in board.text
    assert "costs 2,000 EUR" in board.set("number_input", "First year that must meet them", 7).text
    assert "The plan shown disregards them: SAIDI is 3.5 h" in budget(board, "0 EUR").text
    assert "disregards" not in board.set("number_input", "Highest SAIDI, h", None).text


def test_only_probabilities_give_an_expectation():
    other = {"scenario": "Same", "parameter": "duration", "value": 1}
    board = planning(three_cures(scenarios=[*HALF, other])).view("plan tab", "Scenarios")
    assert "ranges from 30,000 EUR in “Half” to 80,000 EUR" in board.text and "expected net" not in board.text
    assert "builds “Cure P” and “Cure Q”" in board.text
    assert "expected net present value is 67,500 EUR" in board.set("number_input", "Half, %", 25.0).text
    board.set("number_input", "Same, %", 80.0)
    assert "add up to 1.05" in board.text and "67,500 EUR" in board.text
    board.choose("Scenario", "Half").set("number_input", "Half, %", 50.0)
    assert not board.study.moved and board.study.saved.get("probability") == 0.5


@pytest.mark.parametrize("nodes", [NODES, []])
def test_aged_assets_are_listed_and_drawn_by_year(nodes):
    board = planning(two_old_lines(nodes=nodes)).view("plan tab", "Assets")
    assert "interruptions cost 4,080 EUR in 2030 and 5,520 EUR in 2039" in board.text  # 40 (81 + 21), 40 (99 + 39)
    table = board.tables[0]
    assert table["Economic year"].tolist() == table["Year in the plan"].tolist() == ["2030", "2036"]
    traces = json.loads(board.view("plan tab", "Map").app.get("plotly_chart")[0].proto.spec)["data"]
    assert {"2030", "2036"} <= {each["name"] for each in traces if each.get("showlegend")}
    assert "Not marked" not in board.text


def test_a_case_with_nothing_to_plan_says_how_to_add_it():
    board = planning(build())
    assert "There is nothing to plan" in board.text and "Add alternatives" in board.text
    assert "“Installed year”" in board.view("plan tab", "Assets").text


def test_suggested_measures_are_named_in_words():
    board = Dashboard(page="plan")
    assert "Build “Circuit breaker at N2” in year 1" in board.text
    assert "Open point moved from" in board.set("toggle", "Also try suggested measures", True).text
    assert "Not marked" not in board.view("plan tab", "Map").text
