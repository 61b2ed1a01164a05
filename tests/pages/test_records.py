import pytest

from tests.pages.driver import Dashboard


@pytest.fixture
def board():
    return Dashboard(page="profiles").view("profiles tab", "From your records")


def test_the_example_log_goes_into_the_case_and_out_again(board):
    before = board.study.case
    board.press("Try an illustrative example").view("open Rates by type, and the tests", True)
    assert "is real" in board.text
    board.choose("Faults of", "overhead").press("Put it in the case")
    assert board.study.case["component_types"]["failure_profile"].tolist()[1] == "logged_failures_overhead"
    assert "left unticked" in board.text
    assert board.study.case["component_types"]["rate_per_km_year"].tolist() == [0.0566, 0.3229]
    assert board.press(key="sidebar Undo").study.case == before


def test_the_example_meter_sets_a_sector(board):
    board.view("records kind", "Meter readings").press("Try an illustrative example")
    assert "2 clock changes. Gaps of 72 h" in board.text
    board.choose("Load profile of", "commercial").press("Put it in the case")
    assert "metered_load_commercial" in board.study.case["sectors"]["load_profile"]


def test_an_upload_is_asked_about_and_its_bad_rows_named(board):
    board.upload("log.csv", b"Start,Hours\n03/04/2024 10:00,2\n05/04/2024 11:00,soon\n", "Records")
    assert "reads two ways" in board.text
    assert "row 3, Hours" in board.choose("Dates", "day").text
    assert "1 fault from" not in board.text
    assert "1 fault from 2024-04-01 to 2024-04-30" in board.set("checkbox", "Go on without these rows", True).text
