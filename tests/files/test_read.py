"""Files as people save them give the clean file's case, or name the cause."""

import csv

import pytest

from engine.files.read import read_case
from engine.files.sheets.sheet import ReadOptions
from tests.files.forms import CLEAN, FORMS, as_csv, content, refused, swapped, zipped

EXPECTED = content(as_csv(CLEAN))
COMMAS = {0.045: "0,045", 0.5: "0,5", 1.5: "1,5", 26.25: "26,25", 0.25: "0,25"}


def each_table(change):
    return {name: change(rows) for name, rows in CLEAN.items()}


VARIANTS = {
    "decimal commas": swapped(COMMAS),
    "spaces in thousands": swapped({1250: "1 250", 2500: "2\u00a0500"}),
    "commas in thousands": swapped({1250: "1,250.0", 2500: "2,500"}),
    "points in thousands": swapped(COMMAS | {1250: "1.250,0", 2500: "2.500"}),
    "headers": each_table(lambda rows: [[f" {cell.replace('_', ' ').title()} " for cell in rows[0]], *rows[1:]]),
    "sheet names": {name.replace("_", " ").upper(): rows for name, rows in CLEAN.items()},
    "keywords": swapped({"discount_rate": "Discount Rate", "name": " NAME"}),
    "titles": each_table(lambda rows: [["Grid study; draft, by the planners, 2024"], [], ["Printed", "today"], *rows]),
    "empty rows": each_table(lambda rows: [each for row in rows for each in ([""] * 4, row, [])]),
    "empty columns": each_table(lambda rows: [["", row[0], "", *row[1:], ""] for row in rows]),
    "column order": each_table(lambda rows: [row[::-1] for row in rows]),
    "true and false": swapped({"yes": True, "no": False}),
    "one and zero": swapped({"yes": 1, "no": 0}),
    "ja and nei": swapped({"yes": "Ja", "no": "NEI"}),
    "per cent": swapped({0.045: "4,5 %"}),
    "megawatts": swapped({"peak_kw": "Peak (MW)", 1250: 1.25, 500: 0.5, 2500: 2.5}),
    "minutes": swapped({"duration_h": "duration_min", 1.5: 90, 26.25: 1575, 3: 180}),
    "clock": swapped({1.5: "1:30", 26.25: "26:15:00"}),
    "1.0 as an id": CLEAN | {"events": swapped({"1": 1.0})["events"]},
}


def test_the_clean_case_is_read_as_written():
    assert EXPECTED["delivery_points"][0] == {"id": "007", "sector": "industrial", "peak_kw": 1250, "backfeed": True}
    assert EXPECTED["events"][1] == {"id": "NA", "delivery_point": "1", "rate_per_year": 0.5, "duration_h": 26.25}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_clean_case(variant, form):
    assert content(FORMS[form](VARIANTS[variant])) == EXPECTED


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"])
def test_encodings_and_delimiters(encoding, delimiter):
    assert content(as_csv(VARIANTS["decimal commas"], delimiter, encoding)) == EXPECTED


@pytest.mark.parametrize("dialect", [{"lineterminator": "\r"}, {"quoting": csv.QUOTE_ALL}, {"delimiter": ";"}])
def test_dialects_under_a_title(dialect):
    assert content(as_csv(VARIANTS["titles"], **dialect)) == EXPECTED


def test_semicolons_in_a_text_do_not_make_it_the_delimiter():
    assert read_case(as_csv(swapped({"Tromsø": "a;b;c;d;e;f"}))).name == "a;b;c;d;e;f"


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_zip_with_a_top_folder_and_litter(form):
    files = [(f"My case/{name}", data) for name, data in FORMS[form](CLEAN)]
    litter = [("My case/", b""), ("__MACOSX/My case/._events.csv", b"\0\5"), ("My case/.DS_Store", b"\0")]
    assert content(zipped(files + litter)) == EXPECTED


@pytest.mark.parametrize("form", FORMS)
def test_extra_columns_and_sheets_are_named(form):
    files = FORMS[form](CLEAN | {"events": [[*row, "Remark"] for row in CLEAN["events"]], "Scribbles": [["Call"]]})
    assert content(files) == EXPECTED
    warnings = " ".join(map(str, read_case(files).warnings))
    assert "Remark" in warnings
    assert "Scribbles" in warnings


@pytest.mark.parametrize("form", FORMS)
def test_a_number_that_reads_two_ways_is_asked_about(form):
    files = FORMS[form](swapped({1250: "1,250"}))
    problem = refused(files).problems[0]
    assert (problem.row, problem.column, problem.question.topic) == (2, "peak_kw", "decimal")
    assert content(files, ReadOptions(decimal="point")) == EXPECTED
    assert content(files, ReadOptions(decimal="comma"))["delivery_points"][0]["peak_kw"] == 1.25


@pytest.mark.parametrize("form", FORMS)
def test_an_unknown_header_gets_a_suggestion_and_can_be_mapped(form):
    files = FORMS[form](swapped({"duration_h": "Duration"}))
    assert [p.question.suggestion for p in refused(files).problems if p.question] == ["duration_h"]
    assert content(files, ReadOptions(headers={("events", "Duration"): "duration_h"})) == EXPECTED


@pytest.mark.parametrize("form", FORMS)
def test_a_newer_format_is_refused_before_its_novelties(form):
    study = [*CLEAN["study"], ["format_version", 2], ["novelty", "x"]]
    (problem,) = refused(FORMS[form](swapped({"duration_h": "span"}) | {"study": study})).problems
    assert "format version 2" in problem.message
    assert "Upgrade" in problem.message
