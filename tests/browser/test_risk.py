import pytest
from playwright.sync_api import expect

from engine import Scenario, load_case, run, sample_names
from engine.views.risk.sentences import bad_year
from engine.workspace.study import Study
from tests.browser.server import answer, choose, settle, slide

pytestmark = pytest.mark.browser


def test_a_slider_is_answered_on_every_sample_and_a_long_run_is_cancelled(server, page):
    page.goto(f"{server.url}/risk")
    answer(page).to_contain_text("One year in 20")
    settle(page)
    for case in map(load_case, sample_names()):
        choose(page, "Case", case.name)
        slide(page, "Failure rate", "ArrowRight", 1)
        expected = bad_year(run(case, Study(case).simulation, scenario=Scenario().set("failure_rate", 1.05)))[0]
        answer(page).to_have_text(expected)

    page.get_by_role("tab", name="Length of the run").click()
    settle(page)
    usual = page.get_by_role("combobox", name="Simulate").input_value()
    assert usual.startswith("Usual")
    page.get_by_role("combobox", name="Simulate").click()
    page.get_by_role("option", name="10,000,000 years").click()
    expect(page.get_by_text("Simulating 10,000,000 years")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("combobox", name="Simulate")).to_have_value(usual)
    expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
    answer(page).to_have_text(expected)
