"""From a slider's move to the redrawn Overview, in Chromium, against a bare Streamlit page with as many charts.

Run `python -m benchmarks.slider [--branches N] [--moves N]`. It exits with 1 if a goal is missed.
The sliders are Duration, in which cost is not linear, and on the generated utility also Load, which decides what fits
its ratings and ties. Each move is to a position that nothing has cached.
Both servers have the same Streamlit settings, and their moves alternate.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.measure import Goal, verdict, wait_for_port
from benchmarks.utility import utility
from engine.case.validate import validated
from engine.cli.launch import free_port, server_command
from engine.resources import DASHBOARD, LOOPBACK
from engine.workspace.encoding import Workspace
from engine.workspace.store import Store
from engine.workspace.study import Study

BRANCHES = 10_000
CHARTS = 4
SLIDERS = ("Duration", "Load")
MOST_TIMES_SMALL, MOST_TIMES_LARGE = 1.5, 3
_WARM_UP = 2
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

_DRAWN = """() => [...document.querySelectorAll('.js-plotly-plot')]
    .filter(chart => chart.querySelector('.bars .point')).map(chart => JSON.stringify(chart.data))"""
_IDLE = """document.querySelector('[data-test-script-state="notRunning"]')"""
# The clock starts when the move leaves the browser, so the slider's own delay does not flatter the ratio.
_STAMP_SENDS = """const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) { window.sent ??= performance.now(); send.call(this, data) }"""
_WATCH = f"""() => {{
    const drawn = {_DRAWN}, before = drawn();
    window.sent = window.seconds = window.first = null;
    const look = () => {{
        const now = drawn();
        if (now.filter((data, place) => data != before[place]).length >= before.length - 1)
            window.first ??= (performance.now() - window.sent) / 1000;
        if ({_IDLE} && now.length == before.length && now.every((data, place) => data != before[place]))
            requestAnimationFrame(() => window.seconds = (performance.now() - window.sent) / 1000);
        else requestAnimationFrame(look);
    }};
    look();
}}"""


class Trial(NamedTuple):
    address: str
    slider: str
    limit: float  # times the bare page


@contextmanager
def served(script: Path, port: int | None, data: str, sample: str = "trondheim") -> Iterator[str]:
    """The address of a script, served as `gridworth` serves the dashboard."""
    port = free_port(port)
    command = [str(script) if part.endswith("app.py") else part for part in server_command(port, False)]
    environment = os.environ | {"PYTHONPATH": str(DASHBOARD), "GRIDWORTH_DATA": data, "GRIDWORTH_SAMPLE": sample}
    with subprocess.Popen(command, cwd=DASHBOARD, env=environment, stdout=subprocess.DEVNULL) as server:
        try:
            wait_for_port(server, LOOPBACK, port)
            yield f"http://{LOOPBACK}:{port}/"
        finally:
            server.kill()


def opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(120_000)
    page.add_init_script(_STAMP_SENDS)
    page.goto(address)
    page.wait_for_function(f"{_IDLE} && ({_DRAWN})().length == {CHARTS}", polling=200)
    return page


def move(page: Page, slider: str) -> tuple[float, float]:
    """The seconds from one step of a slider until (the run has ended, all charts but one show new data)."""
    page.evaluate(_WATCH)
    page.get_by_role("slider", name=slider).first.press("ArrowRight")
    seconds = page.wait_for_function("window.seconds", polling=100).json_value()
    page.wait_for_timeout(300)
    return float(seconds), float(page.evaluate("window.first"))


def profile(page: Page, slider: str, moves: int) -> dict[str, float]:
    """The milliseconds of the browser's main thread in one move, by what it does, from Chromium's sampling profiler."""
    tools, spent = page.context.new_cdp_session(page), Counter[str]()
    tools.send("Profiler.enable")
    tools.send("Profiler.start")
    for _ in range(moves):
        move(page, slider)
    found = tools.send("Profiler.stop")["profile"]
    frames = {node["id"]: node["callFrame"] for node in found["nodes"]}
    parent = {child: node["id"] for node in found["nodes"] for child in node.get("children", ())}
    for node, microseconds in zip(found["samples"], found["timeDeltas"], strict=True):
        name, scripts = frames[node]["functionName"], []
        while node:
            scripts.append(frames[node]["url"].lower())
            node = parent.get(node)
        if name != "(idle)":
            is_chart = any("plotly" in each for each in scripts)
            spent["Plotly" if is_chart else "Streamlit's scripts" if any(scripts) else "the browser"] += microseconds
    return {part: round(total / 1000 / moves) for part, total in sorted(spent.items())}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=BRANCHES, help="0 for Trondheim alone")
    parser.add_argument("--moves", type=int, default=15, choices=range(1, 51), metavar="1..50")
    parser.add_argument("--ports", type=int, nargs=2, default=(None, None))
    parser.add_argument("--profile", action="store_true", help="then say where the browser's time goes")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as data,
        served(Path(__file__).with_name("bare_page.py"), options.ports[0], data) as bare,
        served(DASHBOARD / "app.py", options.ports[1], data) as ours,
        sync_playwright() as playwright,
    ):
        cases = {"Trondheim, Duration": Trial(ours, "Duration", MOST_TIMES_SMALL)}
        if options.branches:
            workspace = Workspace({"own large": Study(validated(utility(options.branches)))}, "own large")
            for slider in SLIDERS:  # a workspace each, so that one slider's moves leave the other's page alone
                address = f"{ours}?w={Store(Path(data)).save(workspace).id}"
                cases[f"{options.branches:,} branches, {slider}"] = Trial(address, slider, MOST_TIMES_LARGE)
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        pages = [(opened(browser, bare), "Duration")]
        pages += [(opened(browser, trial.address), trial.slider) for trial in cases.values()]
        print("Seconds for each move: bare page", *cases, sep="; ", flush=True)
        rounds = []
        for _ in range(_WARM_UP + options.moves):
            rounds.append([move(page, slider) for page, slider in pages])
            print(*(f"{seconds:7.3f}" for seconds, _ in rounds[-1]), flush=True)
        for name, (page, slider) in zip(["Bare page", *cases], pages, strict=True) if options.profile else ():
            print(f"{name}, ms a move: {profile(page, slider, 6)}")
    (yardstick, *times), (_, *firsts) = np.median(rounds[_WARM_UP:], axis=0).T
    print(f"Bare page: {yardstick:.3f} s, the median of {options.moves} moves")
    goals = []
    for (name, trial), seconds, first in zip(cases.items(), times, firsts, strict=True):
        note = f"the answer and three charts after {first:.3f} s, {first / yardstick:.1f} times"
        goals.append(Goal(f"{name}, {seconds:.3f} s", seconds / yardstick, trial.limit, "times the bare page", note))
    return verdict(goals)


if __name__ == "__main__":
    sys.exit(main())
