import openpyxl
import pytest
from playwright.sync_api import expect

from engine import save_case
from tests.browser.server import answer, go, settle, slide
from tests.support.plan_cases import three_cures

pytestmark = pytest.mark.browser


def test_the_budget_is_moved_and_the_programme_downloaded(server, page, tmp_path):
    save_case(three_cures(), tmp_path / "cures.xlsx")
    page.goto(f"{server.url}/case")
    page.get_by_role("button", name="Open your own").click()
    page.locator("input[type=file]").set_input_files(tmp_path / "cures.xlsx")
    answer(page).to_contain_text("Three cures")
    settle(page)
    go(page, "Plan")
    answer(page).to_have_text("Build 2 projects in 2030, for 20,000 EUR: a net present value of 80,000 EUR.")

    slide(page, "Budget a year", "ArrowLeft", 1)  # to 15,000, which pays for one cure a year
    answer(page).to_have_text("Build 2 projects from 2030 to 2031, for 20,000 EUR: a net present value of 77,000 EUR.")
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the programme").click()
    download.value.save_as(tmp_path / "programme.xlsx")
    book = openpyxl.load_workbook(tmp_path / "programme.xlsx")
    assert list(book["Programme"].values) == [
        ("Project", "Year", "Kind", "Investment, EUR"),
        ("Cure P", 2030, "Alternative", 10_000),
        ("Cure Q", 2031, "Alternative", 10_000),
    ]
    years = list(book["By year"].values)
    assert years[1][:6] == pytest.approx((2030, 1, 10_000, 15_000, 4500, 10_500))
    assert years[3][:6] == pytest.approx((2032, 0, 0, 15_000, 500, 10_500))
    expect(page.get_by_test_id("stException")).to_have_count(0)
