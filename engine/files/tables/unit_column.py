"""A column named "Unit" in a table of several quantities, where it cannot say which of them it is about."""

from collections.abc import Iterable

import numpy as np

from engine.case.schema import TABLES
from engine.files.headers import Header, fits
from engine.files.sheets.sheet import Cells
from engine.files.tables.extra_columns import siblings
from engine.files.units import unit_named


def contradicted(table: str, cells: Cells, headers: Iterable[Header]) -> tuple[str, Header] | None:
    """A unit among the cells that no column of its quantity is read in, and the first such column."""
    columns, measured = TABLES[table].by_name, [header for header in headers if header.column.unit]
    for text in cells.take(np.flatnonzero(cells.filled & ~cells.plain)).text.unique().to_pylist()[:100]:
        if not (unit := unit_named(text)) or not unit.kinds - {"count"}:
            continue
        about = [
            header
            for header in measured
            if any(fits(unit, columns[name]) for name in siblings(header.column.name) if name in columns)
        ]
        if about and not any(
            fits(unit, each.column) and Header(each.column, unit).factor == each.factor for each in about
        ):
            return text, about[0]
    return None
