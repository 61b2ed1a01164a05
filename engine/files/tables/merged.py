"""Merged cells under a table's header."""

from dataclasses import replace

import numpy as np

from engine.case.problems import Problem
from engine.files.headers import Header
from engine.files.sheets.sheet import Sheet

# These add over a point's rows, so one figure across two rows may be meant for each or for both together.
_SUMMED_COLUMNS = ("peak_kw", "average_kw", "reference_kw", "customers", "local_generation_kw")


def unmerged(sheet: Sheet, table: str, top: int, headers: list[Header | None]) -> tuple[Sheet, list[Problem]]:
    """The sheet with a cell that is merged downwards repeated in each of its rows."""
    problems = []
    sources: dict[int, np.ndarray] = {}
    for (first, left), (last, right) in sheet.merged:
        names = [header.column.name for header in headers[left : right + 1] if header]
        if not names or not top < first < len(sheet) or not sheet.columns[left][first]:
            continue
        if len(names) > 1 or not headers[left] or (last > first and names[0] in _SUMMED_COLUMNS):
            message = "This cell is merged with others, so it is unclear what each holds. Unmerge and fill them in."
            problems.append(Problem(table, message, first + 1, names[0]))
        else:
            if left not in sources:
                sources[left] = np.arange(len(sheet))
            sources[left][first : last + 1] = first
    columns = [cells.take(sources[place]) if place in sources else cells for place, cells in enumerate(sheet.columns)]
    return replace(sheet, columns=columns), problems
