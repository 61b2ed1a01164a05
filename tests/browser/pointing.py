"""The steps of planning by pointing, with the real mouse."""

from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.server import choose, go, settle

_PIXEL = """tag => {
    const plot = document.querySelector(".js-plotly-plot");
    for (const trace of plot?._fullData ?? []) {
        const own = Array.from(trace.customdata ?? []).flatMap((each, at) => ([each].flat()[0] === tag ? [at] : []));
        if (own.length) {
            const at = own[own.length >> 1], box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p(trace.x[at]), box.y + yaxis._offset + yaxis.l2p(trace.y[at])];
        }
    }
}"""
_HOVERED = """() => [document.querySelector(".js-plotly-plot")?._hoverdata?.[0]?.customdata].flat()[0]"""


def click_on(page, kind, name):
    """Click where the drawing shows a branch, point, node or switch."""
    for _ in range(20):  # the chart may still be finding its size, and it takes a click only where it hovers
        x, y = page.wait_for_function(_PIXEL, arg=f"{kind}:{name}").json_value()
        page.mouse.move(x + 1, y + 1)
        page.mouse.move(x, y)
        page.wait_for_timeout(300)
        if page.evaluate(_HOVERED) == f"{kind}:{name}":
            break
    else:
        raise AssertionError(f"The {kind} {name} cannot be pointed at; {page.evaluate(_HOVERED)} is in the way.")
    page.mouse.down()
    page.mouse.up()
    settle(page)


def select_branch(page, name):
    click_on(page, "branch", name)
    expect(page.get_by_text(f"Branch “{name}”", exact=True)).to_be_in_viewport()


def try_measure(page, measure):
    """Returns the net benefit's line."""
    page.get_by_text("Build here", exact=True).click()
    settle(page)
    choose(page, "Measure", measure)
    worth = page.get_by_text("Net benefit:")
    expect(worth).to_be_in_viewport()
    return worth.inner_text()


def keep(page):
    """Returns the new alternative's name."""
    page.get_by_role("button", name="Keep as an alternative").click()
    return page.get_by_text("Kept as the alternative").inner_text().split("“")[1].split("”")[0]


def download_slides(page):
    go(page, "Report")
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name="Download the slides").click()
    return Presentation(str(download.value.path()))


def text_of(slides):
    shapes = [shape for slide in slides.slides for shape in slide.shapes]
    cells = (cell for shape in shapes if getattr(shape, "has_table", False) for cell in shape.table.iter_cells())
    return "\n".join([*(shape.text for shape in shapes if shape.has_text_frame), *(cell.text for cell in cells)])
