import pytest
from playwright.sync_api import expect

from tests.browser.server import answer, choose, go, settle

pytestmark = pytest.mark.browser


def test_an_edit_survives_a_killed_server(server, page):
    page.goto(f"{server.url}/case")
    answer(page).to_contain_text("Trondheim")
    choose(page, "Case", "Industrial customer")
    page.get_by_role("tab", name="Edit tables").click()
    settle(page)
    choose(page, "Table", "Events")
    grid = page.locator(".dvn-scroller")
    grid.click(position={"x": 60, "y": 52})  # the row's number
    for _ in range(3):  # past id and delivery_point, to rate_per_year
        page.keyboard.press("ArrowRight", delay=100)
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill("3")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Undo").first).to_be_enabled()
    go(page, "Overview")
    answer(page).to_contain_text("cost 17,700 NOK")  # 3 × 5,910

    server.kill()
    server.start()
    page.reload()
    answer(page).to_contain_text("cost 17,700 NOK")
