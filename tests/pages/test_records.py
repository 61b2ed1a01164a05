import pytest

from tests.pages.driver import Dashboard


@pytest.fixture
def board():
    return Dashboard(page="case").view("case tab", "Add data")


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
    board.view("data kind", "Meter readings").press("Try an illustrative example")
    board.view("open Change the columns, units or rows", True)
    assert "2 clock changes. Gaps of 72 h" in board.text
    board.choose("Load profile of", "commercial").press("Put it in the case")
    assert "metered_load_commercial" in board.study.case["sectors"]["load_profile"]


def test_an_upload_is_asked_about_and_its_bad_rows_named(board):
    board.upload("log.csv", b"Start,Hours\n03/04/2024 10:00,2\n05/04/2024 11:00,2 soon\n", "Records")
    assert "reads two ways" in board.text
    assert "row 3, Hours" in board.choose("Dates", "day").text
    assert "faults from" not in board.text
    assert "2 faults from 2024-04-01 to 2024-04-30" in board.press("Go on without these cells").text


def test_the_fit_and_its_choices_stay_in_the_workspace(board):
    log = b"Start,Duration (h),Repair time (h)\n03/04/2024 10:00,2,7\n"
    board.upload("log.csv", log, "Records").choose("Duration", "Duration (h)").choose("Dates", "month")
    later = Dashboard(address={"w": board.session.receipt.id}, page="case").view("case tab", "Add data")
    assert "1 fault from 2024-03-01 to 2024-03-31" in later.text and "duration: “Duration (h)”" in later.text
    assert later.press("Put it in the case").study.case["component_types"]["repair_h"][0] == pytest.approx(2)
    assert "lasting 2 h" in later.upload("log.csv", log, "Records").press("Use last time's choices").text
    assert not later.press("Use other files").press("Forget it").study.fits


def test_the_example_log_becomes_the_history(board):
    board.press("Try an illustrative example").press("Use the log as the case's history")
    assert board.study.case.setting("history_from") == "2015-01-01" and len(board.study.case["history"]) > 500


def test_the_example_register_gives_a_type_its_law(board):
    board.view("data kind", "Asset register").press("Try an illustrative example").choose("Lives of", "overhead")
    assert "Failures rise with age" in board.text
    types = board.press("Put it in the case").study.case["component_types"]
    assert types["life_law"].tolist() == ["", "weibull"] and types["life_scale_years"][1] == pytest.approx(55, abs=3)
    later = Dashboard(address={"w": board.session.receipt.id}, page="case").view("case tab", "Add data")
    later.view("data kind", "Asset register").choose("Law", "normal").press("Put it in the case")
    assert "normal" in later.study.case["component_types"]["life_law"]


def test_a_register_is_asked_about(board):
    rows = b"Installed,Retired,Cause\n1970,2010,Rot\n1980,2015,Rot\n1975,2012,Car\n1960,,\n"
    assert "Say which of these" in board.view("data kind", "Asset register").upload("r.csv", rows, "Records").text
    assert "Since when" in board.set("multiselect", "Count as failures", ["Rot"]).text
    board.set("text_input", "Failures recorded since", "2000").set("text_input", "Records complete up to", "2020")
    assert "2 failures among 4 assets" in board.text
