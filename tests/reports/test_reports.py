import base64
import html
import io
import re

import openpyxl
import pytest
from pptx import Presentation

from engine import Scenario, load_case, run
from engine.case.validate import validated
from engine.cli import main
from engine.files.read import read_case
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.reports.content import report_of
from engine.reports.formats import ENDINGS, report_bytes
from engine.workspace.study import Study

NAME = "=SUM(A1) </script><b>x</b>"


def report(case, sliders=None):
    study = Study(case, effort=Effort(500, 7)).with_sliders(sliders or Scenario())
    return report_of(study, Solver(case))


@pytest.fixture(scope="module")
def trondheim():
    case = load_case("trondheim")
    case = validated(case.replaced(case["alternatives"].assigned(1, "name", NAME)))
    return report(case, Scenario().set("cost", 2))


def test_the_deck_has_native_charts_with_the_results_and_no_formula(trondheim):
    slides = list(Presentation(io.BytesIO(report_bytes(trondheim, "pptx"))).slides)
    # Twice the saving of 89,129 − 26,866, less the annuity of 18,775.
    assert (
        slides[1].shapes.title.text == "Build “Circuit breaker at N2”: it saves 106,000 NOK a year after its own cost."
    )
    charts = [shape.chart for slide in slides for shape in slide.shapes if shape.has_chart]
    assert len(charts) >= 10
    assert list(charts[0].plots[0].categories)[2] == NAME
    assert charts[0].plots[0].series[0].values[0] == 178_000  # 2 × 89,129
    for chart in charts:
        sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
        assert "f" not in {cell.data_type for row in sheet.iter_rows() for cell in row}


def test_the_workbook_reproduces_its_own_result(trondheim):
    data = report_bytes(trondheim, "xlsx")
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert "f" not in {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
    summary = " ".join(str(cell.value) for cell in book["» Summary"]["B"])
    assert '--scenario "As reported" --years 500 --seed 7' in summary
    case = read_case([("report.xlsx", data)])
    assert not case.warnings
    again = run(case, "monte-carlo", scenario="As reported", years=500, seed=7).eic
    assert book["» Simulated means"]["B2"].value == pytest.approx(again, rel=1e-14)


def test_the_web_page_stands_alone_and_holds_the_case(trondheim):
    page = report_bytes(trondheim, "html").decode().partition("<body>")[2]
    assert "<b>x" not in page and html.escape(NAME) in page
    assert not re.search(r"(src|href)=\"(?!data:)", page)
    held = base64.b64decode(re.search(r"base64,([^\"]*)", page)[1])
    assert read_case([("case.zip", held)]) == trondheim.case


def test_it_says_when_the_winner_is_in_doubt_or_nothing_pays(trondheim):
    assert any("depends on the scenario" in line for line in trondheim.sections[0].details)
    assert (
        report(load_case("trondheim"), Scenario().set("cost", 0.1)).sections[0].answer.startswith("No investment pays")
    )


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_case_with_no_alternative_and_no_cost(ending):
    content = report(load_case("industrial_customer"), Scenario().set("failure_rate", 0))
    assert "has no investment" in content.sections[0].answer
    assert len(report_bytes(content, ending)) > 5000


def test_the_command_writes_a_file_or_says_why_not(tmp_path, capsys):
    for name, status in (("a.xlsx", 0), ("a.pdf", 2)):
        with pytest.raises(SystemExit) as ended:
            main(["report", "stavanger", str(tmp_path / name), "--years", "200"])
        assert ended.value.code == status
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]
    assert "html, pptx, xlsx" in capsys.readouterr().err
