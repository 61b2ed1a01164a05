"""Excel and OpenDocument workbooks."""

import datetime as dt
import io
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook

from engine.case.problems import CaseError, refusal
from engine.case.table import value_text
from engine.files.sheet import Cells, Limits, Sheet


def _text(value: Any) -> str:
    if isinstance(value, dt.timedelta):
        seconds = round(value.total_seconds())
        return f"{'-' * (seconds < 0)}{abs(seconds) // 3600}:{abs(seconds) // 60 % 60:02d}:{abs(seconds) % 60:02d}"
    return value_text(value)


def cells_of(values: Any) -> Cells:
    """A column of Python values, as a workbook or an editor gives them."""
    text = [value if type(value) is str else _text(value) for value in values]
    return Cells.of(text, np.array([isinstance(value, float | int) for value in values], dtype=bool))


def read_workbook(name: str, data: bytes, limits: Limits) -> list[Sheet]:
    sheets = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for title in book.sheet_names:
            sheet = book.get_sheet_by_name(title)
            last_row, last_column = sheet.end or (0, 0)
            limits.check_grid(last_row + 1, last_column + 1, title)
            rows = sheet.to_python(skip_empty_area=False)
            sheets.append(Sheet(title, [cells_of(column) for column in zip(*rows, strict=True)]))
    except (CaseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        message = "This workbook is damaged or has a password. Open it, and save it again as .xlsx with no password."
        raise refusal(message, name) from error
    return sheets
