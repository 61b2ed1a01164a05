import pytest
from playwright.sync_api import expect

from engine import load_case, save_case
from tests.browser.server import Server, answer, go, settle, slide

pytestmark = pytest.mark.browser

NAME = "**Mill** <b>x</b> ![a](b) $1$ :smile:"


def test_a_new_visitor_sees_the_utility(page, tmp_path):
    server = Server(tmp_path, sample="").start()
    try:
        page.goto(server.url)
        answer(page).to_contain_text("Tie from Prellset to Nesltun", timeout=90_000)
    finally:
        server.kill()


def test_a_late_answer_does_not_undo_the_next_move(server, page):
    held, slow = [], []

    def relay(visitor):
        far = visitor.connect_to_server()
        far.on_message(lambda message: held.append((visitor, message)) if slow else visitor.send(message))

    page.route_web_socket("**/stream", relay)
    page.goto(f"{server.url}/methods")  # the first visit to a fresh server
    answer(page).to_contain_text("gives 89,100 NOK a year")
    settle(page)
    slow.append(True)
    slider = page.get_by_role("slider", name="Failure rate").first
    slider.press("ArrowRight")
    page.wait_for_timeout(3000)
    first = len(held)
    slider.press("ArrowRight")
    for visitor, message in held[:first]:
        visitor.send(message)
    page.wait_for_timeout(1000)
    assert first
    assert slider.input_value() == "110"


def test_from_a_linked_page_to_a_saved_scenario(server, page, tmp_path):
    page.goto(f"{server.url}/methods")  # the first visit to a fresh server
    answer(page).to_contain_text("gives 89,100 NOK a year")
    settle(page)
    slide(page, "Failure rate", "ArrowRight", 4)
    answer(page).to_contain_text("gives 107,000 NOK a year")  # 1.2 × 89,129
    expect(page.get_by_role("slider", name="Load")).to_have_value("100")

    save_case(load_case("industrial_customer").with_setting("name", NAME), tmp_path / "mill.xlsx")
    go(page, "Case")
    page.get_by_role("button", name="Open your own").click()
    page.locator("input[type=file]").set_input_files(tmp_path / "mill.xlsx")
    answer(page).to_contain_text(f"{NAME} has 1 delivery point")

    go(page, "Overview")
    answer(page).to_contain_text("cost 5,910 NOK a year")
    slide(page, "Customers", "ArrowLeft", 10)
    answer(page).to_contain_text("cost 2,960 NOK a year")  # half of 5,910.23

    page.get_by_role("button", name="Save").first.click()
    settle(page)
    page.get_by_label("Name of the new scenario").fill("Cheap")
    page.get_by_role("button", name="Save as a new scenario").click()
    expect(page.get_by_role("combobox", name="Scenario")).to_have_value("Cheap")

    go(page, "Investments")
    go(page, "Scenarios")
    answer(page).to_contain_text("from 2,960 NOK in “Cheap” to 5,910 NOK in “Base case”")
    expect(page.get_by_role("combobox", name="Method")).to_have_value("Time-correlated")
    expect(page.get_by_test_id("stException")).to_have_count(0)
