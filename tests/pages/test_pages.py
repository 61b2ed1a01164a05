import pytest

from engine import sample_names
from pages.common.frame import PAGES
from tests.pages.driver import Dashboard


def assert_answers(board, *where):
    assert "?" in board.text, where
    assert "cannot be computed" not in board.text, where
    assert " nan" not in board.text.lower(), where


@pytest.mark.parametrize("sample", sample_names())
def test_every_page_answers_with_at_most_five_tabs(sample):
    board = Dashboard(sample, years=500)
    for page in PAGES:
        assert_answers(board.go(page), page)
        assert len(board.app.tabs) <= 5, page
    board.go("case").view("case tab", "Supply")
    for finding in board.app.get("button_group")[0].options:
        assert_answers(board.view("finding", finding), finding)


@pytest.mark.parametrize("slider", ["Failure rate", "Duration", "Load", "Customers' cost"])
def test_every_page_stands_a_slider_at_zero(slider):
    board = Dashboard(years=500).slide(slider, 0.0)
    for page in PAGES:
        assert_answers(board.go(page), page)
