"""Answers kept in a file, from Python, the command line and the dashboard."""

import json
from pathlib import Path

import pytest

import engine
from engine import cli
from engine.files.mapping import FileMapping, Target, mapping_from_bytes
from tests.pages.driver import Dashboard

CASE = Path(__file__).parent / "saved" / "planners" / "load_in_mw.xlsx"


def mapped(entry):
    return {"columns": {"delivery_points": {"Load (MW)": entry}}}


def command(*arguments):
    with pytest.raises(SystemExit) as ending:
        cli.main([str(each) for each in arguments])
    return ending.value.code


@pytest.mark.parametrize("entry", [{"column": "average_kw", "unit": "MW"}, "average_kw", "average_mw"])
def test_the_headers_unit_holds_unless_the_mapping_gives_one(entry):
    assert engine.run(engine.load_case(CASE, mapping=mapped(entry))).eic == pytest.approx(16_280)


def test_a_unit_against_the_headers_is_pointed_out():
    case = engine.load_case(CASE, mapping=mapped({"column": "average_kw", "unit": "kW"}))
    assert "names another unit" in str(case.warnings[0])


@pytest.mark.parametrize(
    "content",
    [
        *map(mapped, ["nothing", 5, {"unit": "MW"}, {"column": "peak_kw", "unit": "kVA"}]),
        {"sheets": {"study": "nothing"}},
        {"columns": []},
        {"version": 2},
        {"colums": {}},
    ],
)
def test_a_faulty_mapping_is_refused(content):
    with pytest.raises(engine.CaseError, match=r"^mapping: "):
        engine.load_case(CASE, mapping=content)


def test_it_comes_back_from_its_file():
    mapping = FileMapping(
        {"Ø": ""}, {("t", "a"): Target("b", "m"), ("t", "c"): Target("")}, "comma", "cp1252", {"s": 2}
    )
    assert mapping_from_bytes(mapping.to_bytes()) == mapping


def test_a_command_says_how_to_answer(capsys, tmp_path):
    assert command("check", CASE) == 2
    said, file = capsys.readouterr().err, tmp_path / "mapping.json"
    assert "--mapping" in said
    file.write_text(said[said.index("{") :])
    assert command("check", CASE, "--mapping", file) == 2
    file.write_text(file.read_text().replace("peak_kw | ", ""))
    for name, *more in (["check"], ["compare"], ["convert", tmp_path / "out"], ["run", "--json"]):
        capsys.readouterr()
        assert command(name, CASE, *more, "--mapping", file) == 0
    assert "16280" in capsys.readouterr().out


def test_the_dashboard_chooses_no_meaning_and_takes_a_saved_mapping(data_folder):
    board = Dashboard(page="case").view("case tab", "Open a case").upload(CASE.name, CASE.read_bytes())
    assert board.widget("selectbox", "In delivery points, “Load (MW)” is").value is None
    board.upload("mapping.json", json.dumps(mapped("average_kw")).encode(), "Answers saved from an earlier upload")
    assert board.study.case["delivery_points"]["average_kw"].tolist() == [1200, 400]
