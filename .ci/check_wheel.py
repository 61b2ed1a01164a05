"""Build the wheel, install it outside the checkout, and use it as a user would."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
import zipfile
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
HAS_COLOUR = """colour => [...document.querySelectorAll('*')].map(each => getComputedStyle(each))
    .some(style => style.color === colour || style.backgroundColor === colour)"""


def output(folder: Path, *command: str | Path) -> str:
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True, stdout=subprocess.PIPE, text=True).stdout


def build(folder: Path) -> Path:
    """The wheel, built by way of the source archive so that both are checked."""
    output(folder, sys.executable, "-m", "build", "--outdir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    packages = {name.split("/")[0] for name in names if ".dist-info/" not in name}
    assert packages == {"engine", "gridworth"}, f"The wheel's top level holds {packages}."
    assert not [name for name in names if name.endswith(".pyc")], "The wheel holds compiled files."
    return wheel


def install(folder: Path, wheel: Path) -> Path:
    """The `gridworth` command of a new environment, which borrows the dependencies of this one."""
    home = folder / "venv"
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    output(folder, sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", wheel)
    (site,) = home.glob("lib/*/site-packages")
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    found = output(folder, python, "-c", "from engine.resources import DASHBOARD; print(DASHBOARD)")
    assert Path(found.strip()).is_relative_to(home), f"The dashboard comes from {found}."
    output(folder, python, "-c", "import gridworth; gridworth.run(gridworth.load_case('trondheim'))")
    return home / "bin" / "gridworth"


def check_samples(folder: Path, gridworth: Path) -> None:
    for sample in (ROOT / "sample_cases").glob("*/study.csv"):
        result = json.loads(output(folder, gridworth, "run", sample.parent.name, "--json"))
        assert result["system"]["eic"] > 0, f"{sample.parent.name} has no cost."


def listening(server: subprocess.Popen[bytes]) -> set[tuple[str, int]]:
    """The addresses that a server listens on, once it does."""
    for _ in range(600):
        assert server.poll() is None, "The server ended."
        connections = psutil.Process(server.pid).net_connections()
        if addresses := {tuple(each.laddr) for each in connections if each.status == psutil.CONN_LISTEN}:
            return addresses
        time.sleep(0.1)
    raise TimeoutError("The server never listened.")


def check_page(url: str) -> None:
    """The first page shows the recommendation for the utility sample, with a chart, in the theme's colour."""
    colour = re.findall(r'primaryColor = "#(\w{6})"', (ROOT / ".streamlit" / "config.toml").read_text())[0]
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto(url)
        expect(page.locator(".js-plotly-plot").first).to_be_visible(timeout=90_000)
        expect(page.locator("body")).to_contain_text("Tie from Prellset to Nesltun")
        expect(page.get_by_test_id("stException")).to_have_count(0)
        page.wait_for_function(HAS_COLOUR, arg="rgb({}, {}, {})".format(*bytes.fromhex(colour)))


def check_dashboard(folder: Path, gridworth: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen([gridworth, "--port", str(port), "--no-browser"], cwd=folder, env=ENVIRONMENT) as server:
        try:
            assert listening(server) == {("127.0.0.1", port)}, "The server listens beyond loopback."
            check_page(f"http://127.0.0.1:{port}")
        finally:
            server.terminate()
    with socket.socket() as client:
        assert client.connect_ex(("127.0.0.1", port)), "The server outlived gridworth."


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        gridworth = install(folder, build(folder))
        check_samples(folder, gridworth)
        check_dashboard(folder, gridworth)
    print("The wheel installs its two packages, and serves the dashboard with its theme and samples.")


if __name__ == "__main__":
    main()
