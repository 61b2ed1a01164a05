"""The buttons that lead a newcomer on."""

import pytest

from engine.workspace.study import Study
from tests.pages.driver import Dashboard
from tests.support.builders import branch, build, switch


def labels(board):
    return [button.label for button in board.app.main.button]


def test_the_sidebar_leads_to_the_upload_the_form_and_the_samples_and_back():
    board = Dashboard()
    assert "Upload your own case" in board.press("Open your own").go("case").text
    assert "Build the case" in labels(board.press("Start a new case"))
    assert board.press("Back to the open case").app.tabs
    assert "Worked examples" in board.choose("Case", "\tStart here").text
    assert board.session.current == "trondheim"
    assert "Three-bus ring has" in board.press(key="sample ring").text
    assert board.press("Open your own").choose("Case", "trondheim").app.tabs
    assert board.press("Open your own").go("profiles").go("case").app.tabs


@pytest.mark.parametrize("page", ["overview", "investments", "report"])
def test_a_case_with_no_investment_offers_the_next_step(page):
    board = Dashboard(page=page).view("first alternative tab", "Who pays")
    assert "Describe an investment" not in labels(board)
    assert "Let Suggest search for one" not in labels(board.choose("Case", "industrial_customer"))
    assert "Create an alternative" in board.press("Describe an investment").text


def test_a_network_with_no_investment_can_search_or_point():
    board = Dashboard()
    case = build(branches=[branch("L1", "S", "P"), branch("L2", "P", "Q")], switches=[switch("L1", "S", "breaker")])
    board.session.studies["own"], board.session.current = Study(case), "own"
    board.run()
    assert "Find the best measures" in labels(board.press("Let Suggest search for one"))
    assert "What are we studying?" in board.go("overview").press("Point at the drawing").text


def test_the_overview_leads_to_the_sample_in_which_the_method_decides():
    board = Dashboard("industrial_customer")
    board.press(next(label for label in labels(board) if "pick different" in label))
    assert board.session.current == "ski_resort"
    assert "the method changes the decision" in board.text and "nearly idle" in board.text
    assert "the method changes the decision" not in board.go("methods").slide("Customers' cost", 10.0).text
    assert not any("pick different" in label for label in labels(board.go("overview")))
