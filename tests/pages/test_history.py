"""The History tab, and its sentence on the Overview."""

from tests.pages.driver import Dashboard


def test_a_case_with_no_log_has_no_tab_for_it():
    board = Dashboard("trondheim", "case").view("case tab", "History")
    assert [tab.label for tab in board.app.tabs] == ["Diagram", "Supply", "Edit tables", "Add data"]


def test_calibration_is_one_edit_that_can_be_undone():
    dashboard = Dashboard("utility")
    assert "The log has more long interruptions than the model" in dashboard.text
    before = dashboard.go("case").view("case tab", "History").study.case
    assert "illustrative" in dashboard.text and "every slider at rest" in dashboard.text
    assert "2 of 12 feeders" in dashboard.view("history view", "By feeder").text
    assert "storms included" in dashboard.view("history view", "What is compared").text
    dashboard.view("history view", "Calibrate").press("Apply these factors")
    assert dashboard.study.case != before and "already calibrated" in dashboard.text
    assert dashboard.press("Undo the last edit").study.case == before
