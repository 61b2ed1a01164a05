"""What the map costs to build, send and draw: `python -m benchmarks.map [--branches N ...]`.

The network is copies of the utility sample, side by side. The browser is headless Chromium, with no network.
"""

import argparse
import math
import shutil
import time

import numpy as np
from playwright.sync_api import Page, sync_playwright
from plotly.offline import get_plotlyjs

from benchmarks.utility.stripped import plain
from engine import Case, load_case
from engine.case.table import Table
from engine.case.validate import validated
from engine.methods.solver import Solver
from engine.views.diagram import overview
from engine.views.map import network_map

_NAMES = ("id", "node", "from_node", "to_node", "branch")
_PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
_DRAW = f"""async text => {{
    const start = performance.now(), figure = JSON.parse(text);
    await Plotly.newPlot(document.querySelector("div"), figure.data, figure.layout);
    await {_PAINTED};
    return (performance.now() - start) / 1000;
}}"""
_FRAMES = 6


def region(branches: int) -> Case:
    """So many branches, to the nearest thousand."""
    sample = load_case("utility")
    one, count = plain(sample).replaced(sample["nodes"]), max(round(branches / 1000), 1)
    across, tables = math.ceil(math.sqrt(count / 2)), []
    for name in ("branches", "switches", "sources", "delivery_points", "nodes"):
        table = one[name]
        copy = np.repeat(np.arange(count), len(table))
        columns = {column: np.tile(table.raw(column), count) for column in table.used_columns}
        for column in columns.keys() & _NAMES:
            columns[column] = columns[column] + np.array([f" #{each}" for each in range(count)], object)[copy]
        if name == "nodes":
            columns["longitude"] += np.ptp(table["longitude"]) * (copy % across)
            columns["latitude"] -= np.ptp(table["latitude"]) * (copy // across)
        tables.append(Table(name, columns))
    return validated(one.replaced(*tables, Table("measures", {})))


def _dragged(page: Page) -> float:
    """Seconds for each frame."""
    page.mouse.move(400, 200)
    page.mouse.down()
    start = time.perf_counter()
    for frame in range(1, _FRAMES + 1):
        page.mouse.move(400 + 10 * frame, 200)
        page.evaluate(_PAINTED)
    each = (time.perf_counter() - start) / _FRAMES
    page.mouse.up()
    page.evaluate(_PAINTED)
    return each


def _measure(page: Page, branches: int) -> None:
    case = region(branches)
    result = Solver(case).detailed("traditional")
    for name, make in (("map", lambda: network_map(case, case, result)), ("overview", lambda: overview(case, result))):
        start = time.perf_counter()
        text = make().to_json()
        built = time.perf_counter() - start
        drawn, moved = page.evaluate(_DRAW, text), _dragged(page)
        print(
            f"{len(case['branches']):>7,} branches, {name:<8}: build {built:.2f} s, {len(text) / 1e6:.2f} MB, "
            f"first draw {drawn:.2f} s, a frame of a drag {moved:.2f} s"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, nargs="+", default=[1000, 10_000, 100_000])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(offline=True, viewport={"width": 1280, "height": 720}).new_page()
        page.set_content("<div style='width: 860px'></div>")
        page.add_script_tag(content=get_plotlyjs())
        for branches in parser.parse_args().branches:
            _measure(page, branches)


if __name__ == "__main__":
    main()
