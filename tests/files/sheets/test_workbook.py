"""What only workbooks have. LibreOffice wrote the files in saved/, from the clean case with formats and formulas."""

import datetime as dt
from pathlib import Path

import pytest

from engine.files.read import read_case
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.workbook import read_workbook
from tests.files.forms import CLEAN, as_csv, as_xlsx, content, refused, zipped

ENDINGS = ["xlsx", "xls", "ods"]


def saved(name):
    return [(name, (Path(__file__).parents[1] / "saved" / name).read_bytes())]


@pytest.mark.parametrize("ending", ENDINGS)
def test_per_cent_times_formulas_and_merged_cells_give_the_clean_case(ending):
    found, clean = content(saved(f"formatted.{ending}")), content(as_csv(CLEAN))
    assert {"key": "discount_rate", "value": "0.045"} in found["study"]
    assert found | {"study": None} == clean | {"study": None}


@pytest.mark.parametrize("ending", ENDINGS)
def test_error_cells_and_dates_are_named(ending):
    found = {(p.row, p.column): p.message for p in refused(saved(f"errors.{ending}")).problems}
    assert set(found) == {(3, "capacity_kw"), (4, "capacity_kw"), (4, "duration_h")}
    assert "formula with no result" in found[3, "capacity_kw"]
    assert "is a date" in found[4, "duration_h"]


@pytest.mark.parametrize("result", ["#N/A", "#REF!", ""])
@pytest.mark.parametrize(("cell", "column"), [("A2", "id"), ("C2", "peak_kw"), ("D2", "backfeed"), ("C9", "peak_kw")])
def test_a_formula_with_no_result_is_never_a_blank_or_a_name(cell, column, result):
    files = as_xlsx(CLEAN, lambda _, sheet: sheet("delivery_points").write_formula(cell, "=Z1", None, result))
    problems = [p for p in refused(files).problems if "formula with no result" in p.message]
    assert [(p.table, p.row, p.column) for p in problems] == [("delivery_points", int(cell[1]), column)]


def test_formulas_that_were_never_calculated_are_not_read_as_their_stand_in_zero():
    files = as_xlsx(CLEAN, lambda _, sheet: sheet("events").write_formula("D4", "=1+2"))
    assert 'events, row 4, duration_h: "#NO RESULT"' in str(refused(files))


def test_a_name_turned_into_a_date_is_pointed_out():
    def edit(book, sheet):
        sheet("events").write_datetime("A4", dt.date(2024, 2, 1), book.add_format({"num_format": "d-mmm"}))

    (warning,) = read_case(as_xlsx(CLEAN, edit)).warnings
    assert str(warning).startswith('events, row 4, id: "2024-02-01" is a date')


@pytest.mark.parametrize(("table", "area"), [("delivery_points", "C2:C3"), ("events", "C4:D4")])
def test_a_merged_cell_that_reads_two_ways_is_refused(table, area):
    def edit(_, sheet):
        sheet(table).merge_range(area, 2)

    assert "merged" in str(refused(as_xlsx(CLEAN, edit)))


@pytest.mark.parametrize("cell", ["XFD1048576", "Z1000000", "XFD5"])
def test_one_far_cell_is_refused_before_the_sheet_is_laid_out(cell, monkeypatch):
    monkeypatch.delattr("engine.files.sheets.workbook.CalamineWorkbook")
    assert "stray cells" in str(refused(as_xlsx(CLEAN, lambda _, sheet: sheet("events").write(cell, "x"))))


def test_a_far_cell_with_only_a_format_does_no_harm():
    def edit(book, sheet):
        sheet("events").write_blank("XFD1048576", None, book.add_format({"bold": True}))

    assert content(as_xlsx(CLEAN, edit)) == content(as_csv(CLEAN))


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_cells_formatted_as_per_cent_are_known(ending):
    sheets = read_workbook(*saved(f"formatted.{ending}")[0], ReadLimits())
    assert [sheet.columns[column][row] for sheet in sheets for (row, column), _ in sheet.percent] == ["0.045"]


def test_a_password_is_told_from_damage():
    ((name, data),) = saved("formatted.xls")
    encrypted = data.replace("Workbook".encode("utf-16-le") + bytes(16), "EncryptedPackage".encode("utf-16-le"))
    locked = zipped([("content.xml", b"\x93"), ("META-INF/manifest.xml", b"<manifest:encryption-data/>")])
    for files in ([("case.xlsx", encrypted)], locked):
        assert "has a password" in str(refused(files)) and "damaged" not in str(refused(files))
    cut = str(refused([(name, data[:2000])]))
    assert "is damaged" in cut and "password" not in cut


@pytest.mark.parametrize(("error", "said"), [(MemoryError, "not enough memory"), (KeyError, "a fault of its own")])
def test_other_failures_are_not_blamed_on_the_file(error, said, monkeypatch):
    def fail(_):
        raise error

    monkeypatch.setattr("engine.files.sheets.workbook._cells", fail)
    assert said in str(refused(as_xlsx(CLEAN)))
