"""`gridworth history`, and the same comparison in the reports."""

import io
import json

import openpyxl
import pytest
from pptx import Presentation

from engine import cli, load_case, save_case
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.reports.content import report_of
from engine.reports.formats import report_bytes
from engine.resources import DASHBOARD
from engine.workspace.study import Study
from tests.appraisal.history.logs import faults, row, two_feeders

MARKUP = "<b>=x</b>"
CASE = two_feeders([*faults(30, feeder="A", type="line"), row("x", feeder=MARKUP, duration_h=None)])


def history(capsys, *arguments):
    with pytest.raises(SystemExit) as ending:
        cli.main(["history", *map(str, arguments)])
    return ending.value.code, *capsys.readouterr()


def test_it_compares_calibrates_and_refuses_to_do_so_twice(capsys, tmp_path):
    save_case(CASE, tmp_path / "case")
    status, out, err = history(capsys, tmp_path / "case", "--json", "--calibrate", tmp_path / "new.xlsx")
    found = json.loads(out)
    assert status == 0 and found["more_than_chance"] and found["indices"]["saifi"]["recorded"] == 31 / 4
    assert MARKUP in err and load_case(tmp_path / "new.xlsx")["component_types"]["rate_per_km_year"][0] > 0.3
    manual = (DASHBOARD / "docs/reference/json.md").read_text("utf-8")
    keys = [*found, *found["indices"], *found["by_year"][0], *found["calibration"], *found["calibration"]["factors"][0]]
    assert not [key for key in keys if f"`{key}`" not in manual]
    assert "no independent test" in history(capsys, tmp_path / "new.xlsx")[1]
    status, _, err = history(capsys, tmp_path / "new.xlsx", "--calibrate", tmp_path / "again.zip")
    assert status == 2 and "twice" in err and not (tmp_path / "again.zip").exists()


def test_a_case_with_no_log_is_told_where_to_get_one(capsys):
    status, _, err = history(capsys, "trondheim")
    assert status == 2 and "Case → Add data" in err


def test_all_three_reports_have_the_verdict():
    report, verdict = report_of(Study(CASE, effort=Effort(200)), Solver(CASE)), "by more than chance: SAIFI was 7.75"
    page = report_bytes(report, "html").decode()
    assert verdict in page and "storms" in page and MARKUP not in page
    assert any(
        verdict in each.shapes.title.text for each in Presentation(io.BytesIO(report_bytes(report, "pptx"))).slides
    )
    book = openpyxl.load_workbook(io.BytesIO(report_bytes(report, "xlsx")))
    assert any("Log by feeder" in name for name in book.sheetnames)
    assert any(MARKUP in warning for warning in report.warnings)
