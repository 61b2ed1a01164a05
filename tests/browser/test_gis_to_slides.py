from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.pointing import download_slides, keep, select_branch, text_of, try_measure
from tests.browser.server import answer, settle

pytestmark = pytest.mark.browser

FEEDER = Path(__file__).parents[1] / "files" / "importers" / "feeder.geojson"


def test_from_a_gis_file_to_slides_that_show_a_recloser(server, page):
    page.goto(f"{server.url}/case")
    page.get_by_role("button", name="Open your own").click()
    page.locator("input[type=file]").set_input_files(FEEDER)
    expect(page.get_by_text("Coordinates for 9 of 9 nodes")).to_be_visible()
    page.get_by_role("button", name="Accept and open").click()
    answer(page).to_contain_text("feeder has 4 delivery points")
    settle(page)

    select_branch(page, "L6")
    expect(page.get_by_text("trips the breaker “Head breaker” and cuts off 4 delivery points")).to_be_in_viewport()
    try_measure(page, "Recloser")
    name = keep(page)
    assert name == "Recloser on L6 at Fork"

    slides = download_slides(page)
    drawn = next(slide for slide in slides.slides if "consists of 1 measure" in slide.shapes.title.text)
    assert "1. Add Recloser L6 at Fork" in [shape.text for shape in drawn.shapes if shape.has_text_frame]
    for words in (f"Build “{name}”", "overhead line failures 0.06 per km and year", "is an illustrative placeholder"):
        assert words in text_of(slides)
