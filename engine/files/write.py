"""Saving a case, and any table, so that a spreadsheet shows text as text."""

import io
import os
import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from engine.case.case import Case
from engine.case.problems import refusal
from engine.case.schema import TABLES, value_column
from engine.case.table import Table, value_text
from engine.files.tables.cells import FORMULA

EXCEL_ROWS = 1_048_575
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
    return xlsxwriter.Workbook(target, {"strings_to_formulas": False, "strings_to_urls": False})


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


def export_frame(table: Table) -> pd.DataFrame:
    """A table for a file: numbers in its mixed columns are numbers again."""
    frame = table.frame()
    for name in frame.columns:
        if table.schema.by_name[name].kind == "value":
            kinds = (value_column(table.name, name, row) for row in table.records())
            numeric = [kind is not None and kind.kind in ("number", "integer") for kind in kinds]
            values = [
                float(text) if is_number and text else text
                for text, is_number in zip(table[name], numeric, strict=True)
            ]
            frame[name] = pd.Series(values, dtype=object)
    return frame


def _frames(case: Case) -> Iterator[tuple[str, pd.DataFrame]]:
    return ((name, export_frame(table)) for name, table in case.tables.items() if len(table))


def _exact(frame: pd.DataFrame) -> pd.DataFrame:
    """Numbers that need 17 digits as text, since a workbook is written with 16."""
    return frame.astype(object).map(
        lambda v: repr(v) if isinstance(v, float) and v == v and float(f"{v:.16G}") != v else v
    )


def case_sheets(case: Case) -> dict[str, pd.DataFrame]:
    """The case's tables for a workbook, from which they read back exactly."""
    return {name: _exact(frame) for name, frame in _frames(case)}


def case_bytes(case: Case, ending: str) -> bytes:
    """The case as a "zip" of CSV files or as an "xlsx" workbook."""
    if ending == "xlsx":
        return workbook_bytes(case_sheets(case))
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, frame in _frames(case):
            archive.writestr(f"{name}.csv", csv_bytes(frame))
    return target.getvalue()


def write_file(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    draft = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        try:
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise refusal(f"This cannot be written: {error.strerror}.", str(path)) from error


def save_case(case: Case, target: str | os.PathLike[str]) -> None:
    """Write a case as a .zip, as an .xlsx workbook, or as a folder of CSV files."""
    path = Path(target)
    ending = path.suffix.lower().lstrip(".")
    if ending in ("zip", "xlsx"):
        write_file(path, case_bytes(case, ending))
        return
    if ending in ("csv", "xls", "ods", "json", "txt") and not os.path.isdir(path):  # noqa: PTH112
        raise refusal(f"A case cannot be saved as .{ending}. Name a folder, a .zip or an .xlsx file.", str(path))
    unused = [f"{name}.csv" for name in TABLES if not len(case[name])]
    if stale := [name for name in unused if os.path.exists(path / name)]:  # noqa: PTH110 - it never raises
        raise refusal(f"This folder holds {', '.join(stale)} of another case. Choose an empty folder.", str(path))
    for name, frame in _frames(case):
        write_file(path / f"{name}.csv", csv_bytes(frame))
