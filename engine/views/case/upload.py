"""The words of an upload's questions."""

from engine.case.schema.columns import Column
from engine.views.common.labels import words

_UNITS = {
    "fraction": "a fraction (0.05 is 5 %)",
    "per cent": "per cent (5 is 5 %)",
    "money": "the case's currency",
    "thousands": "thousands of the case's currency",
    "millions": "millions of the case's currency",
}


def column_label(column: Column) -> str:
    """Such as "Peak load (peak_kw)"."""
    return f"{column.description.partition(';')[0]} ({column.name})"


def table_label(table: str) -> str:
    return words(table)


def unit_label(unit: str) -> str:
    first, _, per = unit.partition("/")
    return " per ".join(filter(None, (_UNITS.get(first, first), per)))
