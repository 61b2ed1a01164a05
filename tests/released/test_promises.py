"""What release d4e3237 saved keeps opening, and what was written against it keeps working.

That release wrote all of `d4e3237/`: five cases, a store of workspaces, its flags, and what `program.py` printed.
Never write them again. A later release that changes a format gets a folder of its own.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

import engine
import gridworth
from engine import cli
from engine.methods.simulation.run import Effort
from engine.resources import DASHBOARD
from engine.workspace.store import Store
from pages.common.frame import PAGES
from tests.pages.driver import Dashboard
from tests.released import program

HERE = Path(__file__).parent
RELEASED = HERE / "d4e3237"
THEN = json.loads((RELEASED / "output.json").read_text())
# The release's figures for these were wrong, so they are held to the sample from which they were saved.
CORRECTED = {
    "h_station": "several breakers can be stuck at once",
    "generation_adequacy.xlsx": "emergency steps have a cost",
    "composite_system.zip": "a shortage ends when the load falls",
}
OWN, SHARED = "C6FxuCe8lL05fMUO-sa8xfNFIdAN_9DT", "mwS-A0uTOTVuJYwkWsmnBA94Aj4vQDNJ"


@pytest.fixture(scope="module")
def now():
    command = [sys.executable, HERE / "program.py", *(RELEASED / name for name in THEN["cases"])]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


@pytest.fixture
def store(tmp_path):
    shutil.copy(RELEASED / "workspaces.sqlite", tmp_path)
    return Store(tmp_path)


@pytest.mark.parametrize("name", THEN["cases"])
def test_a_saved_case_gives_the_program_what_it_gave(now, name):
    found, then = now["cases"][name], THEN["cases"][name]
    assert found["names"] == then["names"]
    figures = program.study(Path(name).stem)["figures"] if name in CORRECTED else then["figures"]
    assert found["figures"] == pytest.approx(figures, rel=1e-9)
    assert not set(then["keys"]) - set(found["keys"])


def test_refusals_and_samples_are_as_they_were(now):
    assert now["refusal"] == THEN["refusal"]
    assert set(THEN["samples"]) <= set(now["samples"])


def test_every_flag_is_still_taken():
    group = typer.main.get_command(cli.app)
    for name, flags in json.loads((RELEASED / "flags.json").read_text()).items():
        command = group.commands[name] if name else group
        assert set(flags) <= {flag for each in command.params for flag in each.opts}, name


def test_every_page_keeps_its_address():
    for name in ("overview", "case", "profiles", "methods", "risk", "investments", "scenarios", "report"):
        assert name in PAGES and (DASHBOARD / "pages" / f"{name}.py").exists()


def test_a_saved_workspace_opens_whole(store):
    workspace, receipt = store.load(OWN)
    assert workspace.current == "own 1a2b3c4d" and not receipt.frozen
    sample, own = workspace.studies["trondheim"], workspace.studies[workspace.current]
    assert (sample.scenario_name, sample.method, sample.effort) == ("Half cost", "fuzzy", Effort(years=500, seed=7))
    assert sample.saved.get("description") == "Høst" and sample.sliders.get("failure_rate", "overhead") == 2
    assert engine.run(sample.case, "fuzzy", scenario=sample.sliders).eic == pytest.approx(95869.51214647721)
    assert engine.run(own.case).eic == pytest.approx(429118.23112200457)
    assert own.drafts[0]["sector"][0] == "no such sector"


def test_a_shared_link_opens_in_the_dashboard(store, monkeypatch):
    monkeypatch.setenv("GRIDWORTH_DATA", str(store.path.parent))
    monkeypatch.setenv("GRIDWORTH_SAMPLE", "ring")
    dashboard = Dashboard(address={"w": SHARED})
    assert dashboard.session.receipt.frozen and dashboard.study.scenario_name == "Half cost"


def test_gridworth_has_the_names_of_engine():
    assert dir(gridworth) == sorted(engine.__all__)
    assert all(getattr(gridworth, name) is getattr(engine, name) for name in engine.__all__)
    assert not hasattr(gridworth, "views")
