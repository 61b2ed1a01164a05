"""The Suggest tab."""

import pytest

import engine
from engine.workspace.study import Study
from tests.pages.driver import Dashboard
from tests.support.builders import branch, build, switch


def test_search_go_stale_and_adopt():
    """The breaker saves 0.1 × 4 h × 100 kW × 10 = 400 a year, and costs 1000 / 10, or twice that."""
    case = build(
        {"discount_rate": 0},
        branches=[branch("L1", "S", "P"), branch("L2", "P", "Q")],
        switches=[switch("L1", "S", "breaker")],
        measures=[{"kind": "breaker", "investment": 1000, "lifetime_years": 10}],
    )
    board = Dashboard()
    board.session.studies["own"], board.session.current = Study(case), "own"
    board.go("investments").view("first alternative tab", "Suggest")
    assert "Price list" in board.press("Edit the price list").go("case").text
    board.press("Search with these prices").go("investments")
    assert "Best found" not in board.text
    assert "Breaker on L2 at P, for 1,000, with a net benefit of 300" in board.press("Find the best measures").text
    assert "go on costing 800" in board.choose("Plan", 0).text

    board.session.studies["own"] = board.study.with_sliders(engine.Scenario().set("investment", 2))
    assert "out of date" in board.run().text
    assert "net benefit of 200" in board.press("Find the best measures").text
    study = board.press("Make it an alternative").study
    assert engine.compare(study.case, scenario=study.sliders)["suggested_measures"].net_benefit == pytest.approx(200)


def test_placeholder_prices_are_named_and_a_case_of_events_has_no_tab():
    board = Dashboard(page="investments").view("investments tab", "Suggest")
    assert "illustrative placeholders" in board.text
    assert "Suggest" not in [tab.label for tab in board.choose("Case", "stavanger").app.tabs]
