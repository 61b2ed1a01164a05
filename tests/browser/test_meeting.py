import re

import pytest
from playwright.sync_api import expect

from tests.browser.server import answer, settle, slide

pytestmark = pytest.mark.browser

LAST_CHART = "[...document.querySelectorAll('.js-plotly-plot')].at(-1)"


def test_a_move_shows_its_change_on_a_held_axis_and_the_flip(server, page):
    page.goto(f"{server.url}/investments")
    expect(page.locator(".flip").nth(3)).to_have_text("Decision flips below 30.2 %")
    expect(page.locator(".flip").nth(5)).to_be_in_viewport(ratio=1)

    page.get_by_role("button", name="Present").click()
    expect(page).to_have_url(re.compile("/present"))
    expect(page.get_by_text("Failures that cost most")).to_be_visible()
    settle(page)
    page.wait_for_function(f"{LAST_CHART}?.layout?.xaxis.title.text.startsWith('Cost')")
    axis, bars = page.evaluate(f"[{LAST_CHART}.layout.xaxis.range, {LAST_CHART}.data[0].x]")

    slide(page, "Customers", "PageDown", 2)  # a tenth of the slider each time, to 20 %
    answer(page).to_contain_text("No investment pays")
    expect(page.locator(".change")).to_have_text(
        "The recommendation flips: from “Circuit breaker at N2” to building nothing."
    )
    expect(page.get_by_test_id("stMetricDelta").first).to_contain_text("−80")
    expect(page.locator(".flip").nth(3)).to_have_text("Decision flips above 30.2 %")
    page.wait_for_function(f"{LAST_CHART}.data[0].x[0] < {bars[0] / 4}")
    assert page.evaluate(f"{LAST_CHART}.layout.xaxis.range") == pytest.approx(axis)
    assert page.evaluate(f"{LAST_CHART}.data.at(-1).x") == pytest.approx(bars)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")

    page.get_by_role("button", name="Leave presentation").click()
    expect(page).to_have_title("Investments · Gridworth")
    expect(page.locator(".change")).to_contain_text("flips")
