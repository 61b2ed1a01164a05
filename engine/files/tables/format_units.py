"""Numbers whose format writes a unit beside them. The cell holds 270 and shows 270 min."""

from dataclasses import replace

import numpy as np

from engine.case.problems import quoted
from engine.files.headers import Header
from engine.files.numbers import CellError
from engine.files.quantities import cell_unit
from engine.files.sheets.sheet import Cells
from engine.files.units import Unit, unit_named


def judged(header: Header, shown: str) -> tuple[bool, str]:
    """(whether a format's unit is to be read as part of its cells, a warning or "")."""
    if header.open:
        return True, ""
    said = f"The number format shows {quoted(shown)}"
    try:
        factor = Header(header.column, cell_unit(shown, shown, header)).factor
    except CellError:
        if "apparent power" in (unit_named(shown) or Unit()).kinds:
            return True, ""
        return False, f"{said}, which does not fit here and was passed over. Check the values."
    if factor == header.factor:
        return False, ""
    if factor == 1:
        return False, f"{said}, but the unit in the name was used. Correct the one that is wrong."
    return True, f"{said}, so the cells with that format were read in that unit. Clear the format if it is wrong."


def units_shown(cells: Cells) -> dict[str, int]:
    """The units that a column's formats show, each with its first cell."""
    if cells.shown is None:
        return {}
    return {unit: int((cells.shown == unit).argmax()) for unit in dict.fromkeys(cells.shown.tolist()) if unit}


def with_units_written(cells: Cells, units: list[str]) -> Cells:
    """The cells with some of their formats' units after the number."""
    if not units or cells.shown is None:
        return cells
    text = cells.text.to_pylist()
    for index in np.flatnonzero(np.isin(cells.shown, units) & cells.plain).tolist():
        text[index] += f" {cells.shown[index]}"
    return replace(cells, text=Cells.of(text).text)
