"""Saving a case."""

import io
import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from engine.case.case import Case
from engine.case.problems import refusal
from engine.case.schema import value_column
from engine.case.table import Table
from engine.files.disk import write_files
from engine.files.headers import table_named
from engine.files.sheets.containers import case_paths
from engine.files.spreadsheets import csv_bytes, workbook_bytes

# A name that ends so is meant as a file. Others, such as "plan.v2", may be folders.
_OTHER_FILES = re.compile(
    r"xl[a-z]{1,2}|f?od[stp]|numbers|[ct]sv|txt|json|xml|ya?ml|toml|parquet|sqlite|db|html?|pdf|pptx?|docx?"
    r"|7z|rar|tar|t?gz|bz2|xz|bak"
)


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


def table_files(folder: Path) -> list[Path]:
    """The files in a folder that are named for a table."""
    try:
        return [path for path in case_paths(folder) if table_named(path.stem)]
    except OSError:
        return []


def case_files(case: Case, path: Path) -> tuple[Path, dict[str, bytes]]:
    """The folder to write in, and the files by name, that save a case at a path."""
    ending = path.suffix.lower().lstrip(".")
    if ending in ("zip", "xlsx"):
        return path.parent, {path.name: case_bytes(case, ending)}
    if _OTHER_FILES.fullmatch(ending) and not os.path.isdir(path):  # noqa: PTH112 - it never raises
        raise refusal(f"A case cannot be saved as .{ending}. Name a folder, a .zip or an .xlsx file.", str(path))
    files = {f"{name}.csv": csv_bytes(frame) for name, frame in _frames(case)}
    replaced = [path / name for name in files if os.path.exists(path / name)]  # noqa: PTH110
    if stale := [each.name for each in table_files(path) if not any(map(each.samefile, replaced))]:
        raise refusal(f"This folder holds {', '.join(stale)} of another case. Choose an empty folder.", str(path))
    return path, files


def save_case(case: Case, target: str | os.PathLike[str]) -> None:
    """Write a case as a .zip, as an .xlsx workbook, or as a folder of CSV files: all of it, or nothing."""
    write_files(*case_files(case, Path(target)))
