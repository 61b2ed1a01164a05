"""No input gives a traceback, and any text comes back from a saved case."""

import io
import tempfile
import zipfile
from pathlib import Path

from hypothesis import example, given
from hypothesis import strategies as st

import engine
from engine.case.table import Table
from engine.files.read import read_case
from engine.files.sheets.sheet import Cells
from tests.files.forms import CLEAN, FORMS, as_csv, zipped

SAVED = [(path.name, path.read_bytes()) for path in sorted((Path(__file__).parent / "saved").glob("formatted.*"))]
TABLES = CLEAN | {
    "profiles": [["profile", "axis", "place", "value"], *(["p", "weekday", n, 1] for n in range(1, 8))],
    "scenarios": [["scenario", "parameter", "value", "target"], ["s", "profile_value", 1, "p:weekday:Mon"]],
    "alternatives": [["id", "investment", "lifetime_years"], ["a", 1, 1]],
    "changes": [
        ["alternative", "action", "table", "id", "row", "column", "value"],
        ["a", "set", "events", "NA", "1", "duration_min", 5],
    ],
}
AWKWARD = ["", "=SUM(A1)", "<b>", "![x](y)", "'", "''=x", '"', "007", "NA", "#N/A", "1,250", "1e999", "-1", "0", "Jan"]
AWKWARD += ["7 %", "1:30", "a;b;c", "a|b", "_x000D_", "<r>x</r>", "{=1}", "a\r\nb", "sep=;", "value", "id", "x\x1a"]
WORDS = st.sampled_from(AWKWARD) | st.text(max_size=12)
EDITS = st.lists(st.tuples(st.integers(0, 10**6), st.binary(max_size=3)), min_size=1, max_size=4)


def read_or_refuse(files):
    try:
        assert len(read_case(files)["delivery_points"])
    except engine.CaseError as error:
        assert error.problems


def damaged(data, edits):
    for place, new in edits:
        place %= len(data) + 1
        data = data[:place] + new + data[place + len(new) :]
    return data


@given(st.sampled_from([b"", b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"id,"]), st.binary(max_size=200))
def test_arbitrary_bytes(start, data):
    for name in ("events.csv", "case.xlsx", "case.zip"):
        read_or_refuse([(name, start + data)])


@given(EDITS)
def test_damaged_files(edits):
    for name, data in [*SAVED, *FORMS["zip"](CLEAN)]:
        read_or_refuse([(name, damaged(data, edits))])
    read_or_refuse([(name, damaged(data, edits)) for name, data in as_csv(TABLES)])


@given(st.sampled_from([each for each in SAVED if each[1].startswith(b"PK")]), EDITS)
def test_damage_inside_a_workbook(file, edits):
    with zipfile.ZipFile(io.BytesIO(file[1])) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    part = "content.xml" if "content.xml" in parts else "xl/worksheets/sheet3.xml"
    read_or_refuse([(file[0], zipped((parts | {part: damaged(parts[part], edits)}).items())[0][1])])


@given(st.sampled_from(["csv", "xlsx"]), st.data())
def test_mutated_cells(form, data):
    tables = {name: [list(row) for row in rows] for name, rows in TABLES.items()}
    for _ in range(data.draw(st.integers(1, 3))):
        rows = tables[data.draw(st.sampled_from(list(tables)))]
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(WORDS | st.floats(-1e300, 1e300))
    read_or_refuse(FORMS[form](tables))


@given(st.lists(WORDS, min_size=1, max_size=6))
@example(AWKWARD)
def test_any_text_survives_the_round_trip(words):
    names = [name for name in dict.fromkeys(Cells.of([w.replace("\0", "") for w in words]).text.to_pylist()) if name]
    names = [name for name in names if not name.endswith((".0", ",0"))] or ["x"]  # as an id, 1.0 is 1
    tables = {
        "study": [{"key": "name", "value": names[-1]}, {"key": "format_version", "value": "1"}],
        "delivery_points": [{"id": name, "sector": "s", "peak_kw": 1.0} for name in names],
        "damage_functions": [{"sector": "s", "duration_h": 1.0, "cost_per_kw": 1.0}],
        "events": [{"id": name, "delivery_point": name, "rate_per_year": 1.0, "duration_h": 1.0} for name in names],
    }
    case = engine.Case(Table.from_records(*each) for each in tables.items())
    with tempfile.TemporaryDirectory() as folder:
        for form in ("folder", "case.zip", "case.xlsx"):
            engine.save_case(case, Path(folder, form))
            again = engine.load_case(Path(folder, form))
            assert {name: again[name].records() for name in tables} == tables, form
