"""Every tab of every page against axe-core and the keyboard, in light and dark, on a desk and on a tablet.

Run `make accessibility`, or `python -m benchmarks.accessibility AXE_JS [--sample NAME] [--pictures FOLDER]`. It prints
each kind of fault once, with where it was first met, and exits with 1 if there is any.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from playwright.sync_api import Page, sync_playwright

from benchmarks.slider import QUIET, served
from engine.resources import DASHBOARD

_SCREENS: dict[str, tuple[Literal["light", "dark"], int]] = {
    "light desk": ("light", 1280),
    "dark desk": ("dark", 1280),
    "light tablet": ("light", 820),
    "dark tablet": ("dark", 820),
}
_MOST_STOPS = 250

_AXE = """async () => (await axe.run({runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa']})).violations.flatMap(
    rule => rule.nodes.map(node => [
        rule.id,
        document.querySelector(node.target[0])?.closest('[data-testid]')?.dataset.testid ?? '',
        node.html.slice(0, 120) + ' ' + node.failureSummary.slice(0, 220).replace(/\\s+/g, ' '),
    ]))"""
_CONTROLS = """() => { window.unreached = new Set([...document.querySelectorAll('button, a[href], input, textarea')]
    .filter(each => each.tabIndex >= 0 && !each.disabled && each.checkVisibility({visibilityProperty: true})
        && !each.closest('[inert], [aria-hidden=true], [data-testid=stSidebar][aria-expanded=false]')
        && !(each.type == 'radio' && !each.checked) && !each.closest('[role=radiogroup], [role=toolbar]')));
    document.addEventListener('focusin', event => window.unreached.delete(event.target)) }"""
_UNREACHED = """() => [...window.unreached].filter(each => each.isConnected)
    .map(each => ['keyboard', each.closest('[data-testid]').dataset.testid, each.outerHTML.slice(0, 120)])"""
_TOO_WIDE = """() => { const main = document.querySelector('[data-testid=stMain]');
    return main.scrollWidth > main.clientWidth + 1 ? [['too wide', '', `${main.scrollWidth} px`]] : [] }"""


def _settle(page: Page) -> None:
    page.wait_for_timeout(400)
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    page.wait_for_timeout(600)


def _tabs(page: Page, address: str) -> Iterator[str]:
    """Opens each tab in turn, by the keyboard."""
    for script in sorted(DASHBOARD.glob("pages/[a-z]*.py")):
        page.goto(address + ("" if script.stem == "overview" else script.stem))
        page.wait_for_selector("h1")
        _settle(page)
        for place in range(page.get_by_role("tab").count() or 1):
            if place:
                page.get_by_role("tab").nth(place - 1).press("ArrowRight")
                page.keyboard.press("Enter")
                _settle(page)
            yield f"{script.stem} {place + 1}"


def _out_of_reach(page: Page) -> list[list[str]]:
    page.evaluate(_CONTROLS)
    for _ in range(_MOST_STOPS):
        page.keyboard.press("Tab")
        if not page.evaluate("window.unreached.size"):
            break
    return list(page.evaluate(_UNREACHED))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("axe", type=Path)
    parser.add_argument("--sample", default="trondheim")
    parser.add_argument("--screens", nargs="+", choices=_SCREENS, default=list(_SCREENS))
    parser.add_argument("--pictures", type=Path, help="a folder for a picture of each tab")
    options, found = parser.parse_args(), dict[tuple[str, str], str]()
    with (
        tempfile.TemporaryDirectory() as data,
        served(DASHBOARD / "app.py", None, data, options.sample) as address,
        sync_playwright() as playwright,
    ):
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        for screen in options.screens:
            theme, width = _SCREENS[screen]
            page = browser.new_page(
                viewport={"width": width, "height": 720 if width > 1000 else 1180}, color_scheme=theme
            )
            page.set_default_timeout(600_000)
            page.add_init_script(path=options.axe)
            for tab in _tabs(page, address):
                print(f"{screen}, {tab}", file=sys.stderr, flush=True)
                if options.pictures:
                    page.screenshot(path=options.pictures / f"{screen} {tab}.png")
                faults = [*page.evaluate(_AXE), *page.evaluate(_TOO_WIDE)]
                for rule, element, detail in faults + (_out_of_reach(page) if screen == options.screens[0] else []):
                    if (rule, element) not in found:
                        found[rule, element] = detail
                        print(f"{rule} in {element} ({screen}, {tab}): {detail}", flush=True)
            page.close()
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
