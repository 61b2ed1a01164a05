import pytest

from engine import sample_names
from pages.common.frame import PAGES
from tests.dashboard.driver import Dashboard


@pytest.mark.parametrize("sample", sample_names())
def test_every_page_and_tab_answers(sample):
    board = Dashboard(sample)
    for page in PAGES:
        board.go(page)
        for tab in [each.label for each in board.app.tabs] or [None]:
            if tab:
                board.view(f"{page} tab", tab)
            for box in board.app.main.expander:
                board.view(f"open {box.label}", True)
            assert "?" in board.text, (page, tab)
            assert "cannot be computed" not in board.text, (page, tab)
            assert " nan" not in board.text.lower(), (page, tab)


@pytest.mark.parametrize("slider", ["Failure rate", "Duration", "Load", "Customers' cost"])
def test_every_page_stands_a_slider_at_zero(slider):
    board = Dashboard().slide(slider, 0.0)
    for page in PAGES:
        assert " nan" not in board.go(page).text.lower(), page
