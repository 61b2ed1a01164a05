"""The CSV reader against Python's own, wherever its blocks happen to end, and at its limits."""

import csv
import io
import random
import re

import pytest

from engine.case.problems import CaseError, Problem
from engine.files.sheets import csv_blocks
from engine.files.sheets.containers import read_sheets
from engine.files.sheets.delimited import read_csv
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions
from tests.files.forms import as_xlsx, zipped

CELLS = ["", "a", "å 1", " b ", '"q"', '"x,;§y"', '"l\nm"', '"l\r\nm"', '"a""b"', '""', ' "p,q" ', '5" pipe', "1,5"]


def by_python(text, delimiter):
    """The rows, or the number of the row that cannot be read."""
    cell = rf'((?:^|(?<=[{re.escape(delimiter)}\r])) *+"(?:[^"]|"")*+") *'
    text = re.sub(cell, r"\1", text, flags=re.MULTILINE)
    rows = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return len(rows) + 1
    width = max(1, *map(len, rows))
    return [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows]


@pytest.mark.parametrize("seed", range(8))
def test_any_text_is_split_as_python_splits_it(seed, monkeypatch):
    draw = random.Random(seed)
    for _ in range(60):
        monkeypatch.setattr(csv_blocks, "BLOCK_BYTES", draw.randrange(80, 200))
        delimiter, end = draw.choice(",;\t|§^"), draw.choice(["\n", "\r\n", "\r"])
        cells = draw.sample(CELLS, 4) + ['"open', '"a"b'] * (draw.random() < 0.15)
        widths = draw.choice([[3], [0, 1, 2, 5], [3] * 20 + [1, 4]])
        lines = [delimiter.join(draw.choices(cells, k=draw.choice(widths))) for _ in range(draw.randrange(1, 40))]
        text = end + end.join(lines) + draw.choice(["", end])
        data = f"sep={delimiter}{text}".encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        try:
            sheet = read_csv("t.csv", data, ReadOptions(encoding="cp1252"))
            found = [sheet.row(place) for place in range(len(sheet))]
        except CaseError as error:
            found = error.problems[0].row
        assert found == by_python(text, delimiter), text


def problems(files, **limits):
    found = read_sheets(files, ReadOptions(limits=ReadLimits(**limits)))
    return "".join(str(each) for each in found if isinstance(each, Problem))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("cell", ["a", '"a"', '"two\nlines"'])
@pytest.mark.parametrize("last", [True, False])
def test_exactly_the_stated_number_of_rows_is_read(end, cell, last):
    files = [("t.csv", (end.join([",".join([cell] * 10)] * 6) + (end if last else "")).encode())]
    assert not problems(files, rows=5)
    assert "limit is 4." in problems(files, rows=4)


def test_exactly_the_stated_number_of_rows_is_read_from_a_workbook():
    files = as_xlsx({"t": [["a"] * 10] * 6})
    assert not problems(files, rows=5)
    assert "has 5 rows, and the limit is 4." in problems(files, rows=4)


def test_the_limit_on_columns_can_be_raised():
    files = [("t.csv", b"a," * 1000 + b"a\n")]
    assert "1,000 columns" in problems(files)
    assert not problems(files, columns=1001)


def test_the_limit_on_cells_is_on_all_tables_together():
    rows = [["a"] * 10] * 4
    text = ("t.csv", "\n".join(map(",".join, rows)).encode())
    other = ("u.csv", text[1])
    for files in ([text, other], zipped([text, other]), as_xlsx({"t": rows, "u": rows}), [*as_xlsx({"t": rows}), text]):
        assert not problems(files, rows=6)
        assert "hold 60 cells, and the limit is 50" in problems(files, rows=5)
