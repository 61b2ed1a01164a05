import os

import pytest

from engine import sample_names
from pages.common.frame import PAGES
from tests.pages.driver import Dashboard
from tests.pages.test_pages import assert_answers
from tests.support.prose import stumbles

# One of each kind; GRIDWORTH_EVERY_SAMPLE=1 takes them all, which is too slow for every run.
SAMPLES = sample_names() if os.environ.get("GRIDWORTH_EVERY_SAMPLE") else ["trondheim", "parallel_lines"]


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_tab_answers(sample):
    board = Dashboard(sample, years=500)
    for page in PAGES:
        board.go(page)
        for tab in [each.label for each in board.app.tabs] or [None]:
            if tab:
                board.view(f"{page} tab", tab)
            for box in board.app.main.expander:
                board.view(f"open {box.label}", True)
            assert_answers(board, page, tab)
            assert not stumbles(board.text), (page, tab)
    board.go("case").view("case tab", "Add data")
    for kind in board.widget("button_group", "Kind of data").options:
        assert_answers(board.view("data kind", kind), kind)
    board.go("investments").view("investments tab", "Risk")
    assert_answers(board.view("investment risk", "Good years and bad"))
