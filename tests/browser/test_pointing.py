import pytest
from playwright.sync_api import expect

from engine import save_case
from tests.browser.pointing import click_on, download_slides, keep, select_branch, text_of, try_measure
from tests.browser.server import answer, choose, go, settle
from tests.support.pointing import feeder

pytestmark = pytest.mark.browser


def test_from_a_click_on_the_map_to_slides_that_name_the_recloser(server, page, tmp_path):
    save_case(feeder(), tmp_path / "feeder.xlsx")
    page.goto(f"{server.url}/case")
    page.get_by_role("button", name="Open your own").click()
    page.locator("input[type=file]").set_input_files(tmp_path / "feeder.xlsx")
    answer(page).to_contain_text("Test has 3 delivery points")
    settle(page)

    select_branch(page, "L2")
    expect(page.get_by_text("trips the breaker “CB” and cuts off 3 delivery points")).to_be_in_viewport()
    try_measure(page, "Recloser")
    choose(page, "Measure", "Tie")
    click_on(page, "point", "PC")
    expect(page.get_by_role("combobox", name="To node")).to_have_value("C")
    try_measure(page, "Recloser")
    assert keep(page) == "Recloser on L2 at A"

    assert "Recloser on L2 at A" in text_of(download_slides(page))
    go(page, "Case")
    page.get_by_role("radio", name="Diagram").click()
    settle(page)
    page.get_by_role("button", name="Clear", exact=True).click()
    settle(page)
    select_branch(page, "L3")
    expect(page.get_by_test_id("stException")).to_have_count(0)
