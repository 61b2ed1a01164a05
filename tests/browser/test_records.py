"""A log and a meter file through the real dashboard."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.server import answer, choose, settle

pytestmark = pytest.mark.browser

FILES = Path(__file__).parents[1] / "records" / "files"


def open_records(page, url):
    page.goto(url)
    answer(page).to_contain_text("delivery points")
    page.get_by_role("tab", name="Add data").click()
    settle(page)


def shows(page, text):
    expect(page.get_by_test_id("stMain")).to_contain_text(text, timeout=60_000)
    settle(page)


def test_a_staged_log_is_fitted_kept_and_set_beside_the_model(server, page):
    open_records(page, f"{server.url}/case")
    few_customers = re.sub(rb"0(\r?\n)", rb"\1", (FILES / "log_stages.csv").read_bytes()).replace(b",40", b",14")
    file = {"name": "log_stages.csv", "mimeType": "text/csv", "buffer": few_customers}
    page.locator("input[type=file]").set_input_files(file)
    shows(page, "12 faults from 2023-01-01 to 2023-12-31: 12 a year")
    shows(page, "36 rows are 12 incidents")
    page.get_by_role("button", name="Use the log as the case's history").click()
    shows(page, "It takes the place of the history")
    open_records(page, page.url)  # a new session, from the saved workspace
    shows(page, "Fitted earlier")
    shows(page, "lasting 6 h on average")
    page.get_by_role("tab", name="History").click()
    shows(page, "Source of the log: log_stages.csv")


def test_a_meter_in_utc_is_asked_its_zone_and_goes_into_the_case(server, page):
    open_records(page, f"{server.url}/case")
    page.get_by_text("Meter readings", exact=True).click()
    shows(page, "Upload your meter readings")
    page.locator("input[type=file]").set_input_files(FILES / "meter_utc_header.csv")
    shows(page, "These times are in UTC")
    for label, choice in (("The network's time zone", "America/New_York"), ("Load profile of", "commercial")):
        choose(page, label, choice)
        shows(page, "peaks at 150 kW and averages 102 kW. Its busiest hour is 18:00 to 19:00.")
    shows(page, "This replaces the load profile of every point in commercial")
    page.get_by_role("button", name="Put it in the case").click()
    expect(page.get_by_test_id("stSidebar").get_by_role("button", name="Undo")).to_be_enabled()
