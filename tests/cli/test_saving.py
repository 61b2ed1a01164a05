"""No command loses a file, or spoils the case that it reads."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from engine import cli, load_case
from engine.cli import launch
from engine.files.read import read_case
from engine.reports.command import reproducing
from engine.workspace.encoding import Workspace
from engine.workspace.settings import Settings
from engine.workspace.store import Store
from engine.workspace.study import Study

SAMPLE = "industrial_customer"


@pytest.fixture
def gridworth(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        with pytest.raises(SystemExit, match=str(status)):
            cli.main(line.split())
        return "".join(capsys.readouterr())

    return call


@pytest.mark.parametrize("command", ["convert {} a.xlsx", "convert {} a.zip", "report {} a.html --years 50"])
def test_a_replaced_file_is_kept(command, gridworth):
    path = Path(command.split()[2])
    for text, ending in (("first", ".bak"), ("second", ".2.bak")):
        path.write_text(text)
        assert f"Kept the earlier file as {path}{ending}" in gridworth(command.format(SAMPLE))
    assert [Path(f"{path}{ending}").read_text() for ending in (".bak", ".2.bak")] == ["first", "second"]


def test_a_replaced_folder_is_kept_and_still_opens(gridworth):
    assert "Kept" not in gridworth(f"convert {SAMPLE} case") + gridworth(f"convert {SAMPLE} case")
    Path("case/events.csv").write_text("mine")
    assert "Kept the earlier files" in gridworth(f"convert {SAMPLE} case")
    assert Path("case/events.csv.bak").read_text() == "mine"
    assert load_case("case") == load_case(SAMPLE)


def test_a_report_in_a_cases_folder_is_left_out(gridworth):
    gridworth(f"convert {SAMPLE} case")
    for _ in range(2):
        gridworth("report case case/report.xlsx --years 50")
    uploaded = read_case(
        (path.name, path.read_bytes()) for path in Path("case").glob("*.[cx]??*") if path.suffix != ".bak"
    )
    for case in (load_case("case"), load_case(shutil.make_archive("all", "zip", "case")), uploaded):
        assert case == load_case(SAMPLE)
        assert "report.xlsx" in str(case.warnings[0])
    assert load_case("case/report.xlsx") == load_case(SAMPLE)


def test_other_workbooks_in_a_cases_folder(gridworth):
    gridworth(f"convert {SAMPLE} case")
    assert "every table twice" in gridworth("convert case case/copy.xlsx", 2)
    assert "Move it elsewhere" in gridworth("template case/new.xlsx")
    gridworth(f"convert {SAMPLE} book/case.xlsx")
    assert "would be overwritten" in gridworth("report book book/case.xlsx", 2)


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
@pytest.mark.parametrize("name", ["Half cost", 'The "big" one', "$5 `id` $(id)", "It's 5 %!", "a\\", "a  b; c & 'd'"])
def test_the_command_that_reproduces_a_report_survives_the_shell(name):
    command = reproducing("fuzzy", name, 10, 0)["To reproduce"].replace("gridworth", "printf '%s\\n'", 1)
    words = subprocess.run(["sh", "-c", command], capture_output=True, text=True, check=True).stdout.splitlines()
    assert words[5:] == ["--scenario", name, "--years", "10", "--seed", "0"]


def test_powershell_gets_its_own_line_only_when_it_needs_one():
    assert "--scenario 'It''s $5' " in reproducing("fuzzy", "It's $5", 10, 0)["In PowerShell"]
    assert list(reproducing("fuzzy", "It's dry", 10, 0)) == ["To reproduce"]


@pytest.mark.parametrize("hosted", ["", "hosted"])
def test_a_relative_data_folder_is_where_the_user_started(hosted, tmp_path, monkeypatch, capsys):
    workspace = Workspace({"own": Study(load_case(SAMPLE))}, "own")
    old, new = (Store(tmp_path / place / "data" / hosted) for place in ("package", "home"))
    earlier, later = old.save(workspace), new.save(workspace)
    monkeypatch.setattr(launch, "DASHBOARD", tmp_path / "package")
    monkeypatch.setattr(launch, "server_command", lambda *_: [sys.executable, "-c", ""])
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setenv("GRIDWORTH_HOSTED", "1" if hosted else "0")
    for said in (True, False):
        monkeypatch.chdir(tmp_path / "home")
        monkeypatch.setenv("GRIDWORTH_DATA", "data")
        launch.serve(8501, browser=False)
        assert Settings.from_environment().data_folder == new.path.parent
        assert ("Copied" in capsys.readouterr().out) == said
    assert new.load(earlier.id)[0] == new.load(later.id)[0] == old.load(earlier.id)[0] == workspace
