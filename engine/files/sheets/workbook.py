"""Excel and OpenDocument workbooks."""

import datetime as dt
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError

from engine.case.problems import CaseError, quoted, refusal
from engine.case.table import value_text
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import Cells, Sheet
from engine.files.sheets.survey import LockedError, Survey, survey_zipped
from engine.files.sheets.survey_xls import survey_xls

XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

# What malformed bytes raise in the code that takes them apart. Anywhere else, these too are faults of ours.
_MALFORMED = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ElementTree.ParseError,
    expat.ExpatError,
    EOFError,
    LookupError,
    NotImplementedError,
    OSError,
    OverflowError,
    StopIteration,
    ValueError,
)


@contextmanager
def _taking_apart(name: str) -> Iterator[None]:
    """Tells a password from damage."""
    try:
        yield
    except CaseError:
        raise
    except (LockedError, PasswordError) as error:
        message = "This workbook has a password. Open it, and save a copy with no password."
        raise refusal(message, name) from error
    except BaseException as error:
        if isinstance(error, _MALFORMED) or type(error).__name__ == "PanicException":  # from the Rust reader
            message = "This workbook is damaged, or is not a workbook. Open it, and save it again as .xlsx."
            raise refusal(message, name) from error
        raise


def _text(value: Any) -> str:
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        seconds = round(value.total_seconds())
        sign, seconds = "-" if seconds < 0 else "", abs(seconds)
        return f"{sign}{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    return value_text(value)


def _cells(values: Any) -> Cells:
    """A column of the Python values that the workbook reader gives."""
    text = [value if type(value) is str else _text(value) for value in values]
    return Cells.of(text, np.array([isinstance(value, float | int) for value in values], dtype=bool))


def _with_format_units(columns: list[Cells], survey: Survey) -> list[Cells]:
    shown: dict[int, np.ndarray] = {}
    for unit, areas in survey.units.items():
        for (row, place), _ in areas:
            if place < len(columns) and 0 <= row < len(columns[place]) and columns[place].native[row]:
                if place not in shown:
                    shown[place] = np.full(len(columns[place]), "", object)
                shown[place][row] = unit
    return [replace(cells, shown=shown[place]) if place in shown else cells for place, cells in enumerate(columns)]


def _sheet(name: str, sheet: CalamineSheet, survey: Survey, limits: ReadLimits) -> Sheet:
    last_row, last_column = sheet.end or (0, 0)
    limits.check_grid(last_row + 1, last_column + 1, sheet.name)
    with _taking_apart(name):
        rows = sheet.to_python(skip_empty_area=False)
    if survey.faults:
        height = max(len(rows), *(row + 1 for row, _ in survey.faults))
        width = max(last_column + 1, *(column + 1 for _, column in survey.faults))
        limits.check_grid(height, width, sheet.name)
        rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
        for (row, column), fault in survey.faults.items():
            shown = rows[row][column]
            rows[row][column] = shown if str(shown).startswith("#") else fault
    columns = list(zip(*rows, strict=True))
    dated = (column for column in columns if {dt.date, dt.datetime} & set(map(type, column)))
    return Sheet(
        sheet.name,
        _with_format_units([_cells(column) for column in columns], survey),
        merged=tuple(sheet.merged_cell_ranges or survey.merged),
        dates=frozenset(_text(value) for column in dated for value in column if isinstance(value, dt.date)),
        faults=frozenset(str(rows[row][column]) for row, column in survey.faults),
        percent=None if survey.percent is None else tuple(survey.percent),
    )


def _sheets(name: str, data: bytes, limits: ReadLimits) -> Iterator[Sheet]:
    with _taking_apart(name):
        named = {} if data.startswith(XLS_SIGNATURE) else survey_zipped(data, limits)
        in_order = survey_xls(data) if data.startswith(XLS_SIGNATURE) else []
    left = limits
    for title, survey in [*named.items(), *((f"{name}, sheet {n}", each) for n, each in enumerate(in_order, 1))]:
        left.check_grid(survey.rows, survey.columns, title, survey.filled)
        left = left.after(survey.rows, survey.columns)
    with _taking_apart(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        surveys = in_order or [named.get(title, Survey(percent=None)) for title in book.sheet_names]
        surveyed = list(zip(book.sheet_names, surveys, strict=True))
    for title, survey in surveyed:
        with _taking_apart(name):
            sheet = book.get_sheet_by_name(title)
        yield _sheet(name, sheet, survey, limits)


def read_workbook(name: str, data: bytes, limits: ReadLimits) -> list[Sheet]:
    """The sheets of a workbook. A cell in error, or a formula with no result, holds a text such as #N/A."""
    try:
        return list(_sheets(name, data, limits))
    except CaseError:
        raise
    except MemoryError as error:
        message = "There is not enough memory to read this workbook. Save its sheets as CSV files, which need less."
        raise refusal(message, name) from error
    except Exception as error:
        message = (
            f"Gridworth failed on this workbook through a fault of its own ({type(error).__name__}: {quoted(error)}). "
            "Please report that. Meanwhile, save the sheets as CSV files."
        )
        raise refusal(message, name) from error
