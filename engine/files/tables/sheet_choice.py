"""Whether a sheet whose name suggests a table is that table, or only something kept beside the case."""

from collections.abc import Collection

from engine.case.schema import TABLES
from engine.files.headers import read_header
from engine.files.mapping import answer_for
from engine.files.sheets.sheet import ReadOptions, Sheet
from engine.files.tables.header_rows import find_header

_SUPPLIES = ("events", "branches", "units")
_REFERRED_TO = ("component_types", "sources", "sectors", "damage_functions", "profiles")


def _columns_named(sheet: Sheet, table: str, options: ReadOptions) -> dict[str, bool]:
    """The columns that a sheet's header may give, and whether by our own name or a mapping."""
    found: dict[str, bool] = {}
    for label in filter(None, find_header(sheet, table, options).labels):
        if target := answer_for(label, options.targets(table)):
            found[target.column] = True
        elif reading := read_header(table, label):
            found |= {column.name: reading.own or found.get(column.name, False) for column in reading.named}
    return found


def _is_other_history(sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a sheet tells of something other than interruptions, such as a workbook's revisions."""
    named = _columns_named(sheet, "history", options)
    return not any(named.get(name) for name in ("customers", "customer_hours")) and not (
        {"start", "duration_h"} <= set(named) or {"start", "customers"} <= set(named)
    )


def only_shares_a_name(sheet: Sheet, table: str, options: ReadOptions) -> bool:
    """Whether a sheet lacks what makes a table of this name, which workbooks also use for other things."""
    if table == "nodes":
        return not {"longitude", "latitude", "x", "y"} & set(_columns_named(sheet, table, options))
    return table == "history" and _is_other_history(sheet, options)


def is_beside_the_case(sheet: Sheet, table: str, options: ReadOptions, present: Collection[str]) -> bool:
    """Whether a sheet with a planner's name adds nothing that the sheets in our own names ask for."""
    if "delivery_points" not in present or not any(name in present for name in _SUPPLIES):
        return False
    named = _columns_named(sheet, table, options)
    required = [column.name for column in TABLES[table].columns if column.required]
    return not all(name in named if table in _REFERRED_TO else named.get(name) for name in required)
