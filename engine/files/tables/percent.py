"""A workbook's numbers that are formatted as per cent. The cell holds 0.005 and shows 0.5 %."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

import numpy as np

from engine.files.sheets.sheet import Cells, Sheet


def with_percent_signs(sheet: Sheet, places: Iterable[int]) -> Sheet:
    """The sheet with such cells of some columns written as they are shown, so that no header divides them again."""
    columns = list(sheet.columns)
    for place in places:
        cells, marked = columns[place], np.zeros(len(sheet), bool)
        for (first, left), (last, right) in sheet.percent or ():
            if left <= place <= right:
                marked[first : last + 1] = True
        if len(rows := np.flatnonzero(marked & cells.native & cells.plain)):
            text = cells.text.to_pylist()
            for row in rows.tolist():
                text[row] = f"{Decimal(text[row]).scaleb(2):f}%"
            columns[place] = replace(cells, text=Cells.of(text).text)
    return replace(sheet, columns=columns)
