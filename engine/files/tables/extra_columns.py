"""Columns with a planner's name that stand beside a table in our own names, and so are notes rather than data."""

from collections.abc import Collection, Iterable

from engine.case.problems import closest
from engine.case.schema import TABLES
from engine.case.schema.columns import Column
from engine.files.headers import squeezed

_RATES = ("rate_per_km_year", "rate_per_year")
_LOADS = ("peak_kw", "average_kw")
_COSTS = ("cost_per_kw", "cost_per_kwh")
# Each group gives one quantity in several ways.
_SIBLINGS = (
    _RATES,
    _LOADS,
    _COSTS,
    ("temporary_per_km_year", "temporary_per_year"),
    ("planned_per_km_year", "planned_per_year"),
)
# Besides its required columns, a table needs one of each group.
_NEEDS = {
    "delivery_points": (_LOADS,),
    "damage_functions": (_COSTS,),
    "component_types": (_RATES,),
    "branches": (("type", *_RATES), ("type", "repair_h")),
    "study": (("value",),),
    "changes": (("column",), ("value",)),
}


def siblings(name: str) -> tuple[str, ...]:
    """The columns that give the same quantity as one, itself among them."""
    return next((group for group in _SIBLINGS if name in group), (name,))


def stated_by(table: str, meanings: Iterable[Column], own: Collection[str]) -> str:
    """The one of our own columns that already gives what a header may mean, or ""."""
    names = [name for column in meanings for name in siblings(column.name)]
    if table == "branches" and {*_RATES, "repair_h"} & set(names):
        names.append("type")
    return next((name for name in names if name in own), "")


def only_shares_a_word(label: str, column: Column) -> bool:
    """Whether a label has no more of our name than an everyday word, as "Active" has of active_per_year."""
    everyday = column.name in ("rate_per_year", "active_per_year", "losses_kwh")
    return (
        everyday and not squeezed(label).startswith(squeezed(column.name)) and not closest(label, [column.name], 0.85)
    )


def is_complete(table: str, own: Collection[str]) -> bool:
    """Whether some columns are enough for a table."""
    required = [(column.name,) for column in TABLES[table].columns if column.required]
    return all(any(name in own for name in group) for group in (*required, *_NEEDS.get(table, ())))
