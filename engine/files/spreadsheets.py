"""Any table as CSV or as a workbook, so that a spreadsheet shows text as text."""

import io
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from engine.case.problems import CaseError, Problem, refusal
from engine.case.table import value_text
from engine.files.tables.cells import FORMULA

EXCEL_ROWS = 1_048_575
EXCEL_CHARACTERS = 32_767  # in a cell
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n\x1a]')


def _formula_escaped(value: Any) -> str:
    return f"'{value}" if isinstance(value, str) and re.match(FORMULA, value) else value_text(value)


def _csv_cell(value: Any) -> str:
    """Quoted if it holds any usual delimiter, so that no program splits it and runs the second half."""
    text = _formula_escaped(value)
    return '"' + text.replace('"', '""') + '"' if isinstance(value, str) and _NEEDS_QUOTES.search(text) else text


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """A table as UTF-8 CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    columns = (map(_csv_cell, [name, *frame.iloc[:, place].tolist()]) for place, name in enumerate(frame.columns))
    text = "".join(",".join(row) + "\r\n" for row in zip(*columns, strict=True))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def new_workbook(target: io.BytesIO) -> xlsxwriter.Workbook:
    """Built in memory, so that it needs no room in the temporary folder and leaves nothing there."""
    return xlsxwriter.Workbook(target, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})


def _write_sheet(book: xlsxwriter.Workbook, name: str, frame: pd.DataFrame) -> None:
    """Add a sheet with a bold, frozen header. Text is written as text, whatever it looks like."""
    if len(frame) > EXCEL_ROWS:
        raise refusal(f"This has {len(frame):,} rows, more than an Excel sheet holds. Save it as a zip.", name)
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
    sheet.freeze_panes(1, 0)
    for place, header in enumerate(frame.columns):
        values = frame.iloc[:, place].tolist()
        sheet.write_string(0, place, str(header), bold)
        widths = [len(value) for value in values[:200] if isinstance(value, str)]
        sheet.set_column(place, place, min(60, max(8, len(str(header)), *widths) + 2))
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                if len(value) > EXCEL_CHARACTERS:
                    message = f"Excel holds {EXCEL_CHARACTERS:,} characters in a cell. Shorten this, or save a zip."
                    raise CaseError([Problem(name, message, row + 1, str(header))])
                if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take it for its own XML
                    sheet.write_rich_string(row, place, "<", "r", value[2:])
                elif value:
                    sheet.write_string(row, place, value)
            elif not pd.isna(value) and abs(value) < float("inf"):
                sheet.write_number(row, place, value)


def workbook_bytes(frames: Mapping[str, pd.DataFrame]) -> bytes:
    target = io.BytesIO()
    with new_workbook(target) as book:
        for name, frame in frames.items():
            _write_sheet(book, name, frame)
    return target.getvalue()
