from unittest.mock import Mock

import pytest
import streamlit as st

from engine import load_case
from engine.files.write import case_bytes
from engine.methods.simulation.run import Effort
from engine.workspace import turns
from engine.workspace.encoding import Workspace
from engine.workspace.store import Store
from engine.workspace.study import Study
from pages.common import progress, session, sidebar
from pages.sections.report.papers import Prepared
from tests.pages.driver import Dashboard


@pytest.fixture(autouse=True)
def hosted(monkeypatch):
    for name, value in {"HOSTED": "1", "YEARS": "2000", "CASES": "1", "KEEP_DAYS": "3"}.items():
        monkeypatch.setenv(f"GRIDWORTH_{name}", value)
    details = st.get_option("client.showErrorDetails")
    yield
    st.set_option("client.showErrorDetails", details)


def test_a_visitor_has_limits_and_no_sight_of_others():
    data = case_bytes(load_case("industrial_customer").with_setting("name", "Private works"), "zip")
    first = Dashboard(page="case").view("case tab", "Open a case")
    assert "up to 10 MB" in first.text and "3 days after their last use" in first.text
    first.upload("case.zip", data).view("case tab", "Open a case").upload("again.zip", data)
    assert "holds 1 case of your own" in first.text
    assert sum(key.startswith("own") for key in first.session.studies) == 1
    second = Dashboard(page="case").view("case tab", "Open a case").view("start from", "Earlier work")
    assert "Private works" not in second.text and "Upload your own case" in second.text
    assert Dashboard(address={"w": first.session.receipt.id}).study.case.name == "Private works"


def test_a_stored_simulation_is_shortened(data_folder):
    study = Study(load_case("industrial_customer"), effort=Effort(10_000_000, 5))
    receipt = Store(data_folder / "hosted").save(Workspace({"own": study}, "own"))
    dashboard = Dashboard(address={"w": receipt.id})
    assert dashboard.study.effort == Effort(2000, 5) and "up to 2,000 years" in dashboard.text
    options = dashboard.go("risk").view("risk tab", "Length of the run").widget("selectbox", "Simulate").options
    assert "1,000 years" in options and "10,000 years" not in options


def test_a_fault_shows_no_detail(monkeypatch):
    monkeypatch.setattr(sidebar, "draw", lambda: {}["/srv/secret"])
    text = Dashboard().text
    assert "Something went wrong" in text and "secret" not in text


def test_a_report_waits_its_turn_and_can_be_given_up(monkeypatch):
    dashboard, queue, shown = Dashboard("industrial_customer", "report", years=100), session.queue(1), []

    def give_up(watch, task, share):
        shown.append(task)
        raise progress.Cancelled

    with monkeypatch.context() as patch:
        patch.setattr(turns, "_LONG_CPU_S", 0)
        patch.setattr(progress.Watch, "_show", give_up)
        queue.place("other")
        try:
            dashboard.press("Prepare the workbook")
        finally:
            queue.leave("other")
    assert "You are next" in shown[0] and len(queue) == 0
    assert not dashboard.session.sections[Prepared, "xlsx"].content
    dashboard.run().press("Prepare the workbook")
    assert dashboard.session.sections[Prepared, "xlsx"].content.startswith(b"PK") and len(queue) == 0


def test_work_that_outlasts_its_turn_is_stopped_and_not_started_again(monkeypatch):
    dashboard = Dashboard("industrial_customer", years=1234)
    with monkeypatch.context() as patch:
        patch.setattr(turns.Turn, "go_on", Mock(side_effect=turns.OutOfTime))
        assert "longer than this server allows" in dashboard.go("risk").text
    assert "How bad can a year be" in dashboard.press("Go on").text and dashboard.study.effort == Effort()
