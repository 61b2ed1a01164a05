"""What a case holds, in words."""

from collections.abc import Iterable

from engine.case.case import Case
from engine.views.common.formats import counted, joined

SYSTEM_TABLES = ("delivery_points", "branches", "switches", "events", "units")
_NOUNS = {
    "delivery_points": ("delivery point",),
    "branches": ("branch", "branches"),
    "switches": ("switch", "switches"),
    "events": ("failure event",),
    "units": ("generating unit",),
    "alternatives": ("alternative",),
    "scenarios": ("scenario",),
}


def _count(case: Case, table: str) -> int:
    return int(case[table]["count"].sum()) if table == "units" else len(case[table].ids)


def holdings(case: Case, tables: Iterable[str] = tuple(_NOUNS)) -> str:
    """Such as "4 delivery points and 8 branches". Empty tables are left out."""
    return joined(counted(_count(case, table), *_NOUNS[table]) for table in tables if len(case[table]))


def contents(case: Case) -> str:
    return f"{case.name} has {holdings(case, SYSTEM_TABLES)}."
