"""One result's key figures, and its split by point, cause, sector or time."""

import pandas as pd

from engine.case.schema import AXES
from engine.methods.result import Result
from engine.views.change.figures import Reading
from engine.views.common.formats import digits
from engine.views.common.tables import with_index_headers
from engine.views.common.terms import INDEX_TERMS, Term, index_unit, unit_label


def key_figures(result: Result) -> dict[Term, tuple[str, str]]:
    """The four figures that sum up a result, each as (number, unit)."""
    found: dict[Term, tuple[str, str]] = {}
    for index in ("eic", "eens_kwh", "saifi", "saidi_h"):
        value = result.system[index]
        unit = index_unit(index, [value], result.currency)
        found[INDEX_TERMS[index]] = Reading((digits(value and value / unit.size), unit_label(index, unit)), value)
    return found


SPLITS = ("Delivery point", "Cause", "Sector", "Month", "Weekday", "Hour")


def split_table(result: Result, by: str) -> pd.DataFrame:
    """A result by one of `SPLITS`; points, causes and sectors come costliest first."""
    if by.lower() in AXES:
        return with_index_headers(result.by_time(by.lower()), by, result.currency)
    frame = getattr(result, {"Delivery point": "delivery_points", "Cause": "causes", "Sector": "sectors"}[by])
    return with_index_headers(
        frame.sort_values("eic", ascending=False, kind="stable", ignore_index=True), by, result.currency
    )
