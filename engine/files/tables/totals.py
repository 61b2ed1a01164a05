"""Rows of totals, which would count everything twice."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from engine.arrays import Array
from engine.case.case import Case
from engine.case.problems import Problem, quoted
from engine.case.schema import CAUSE_TABLES
from engine.case.table import Table
from engine.files.headers import is_quantity
from engine.files.tables.currencies import WrittenCurrency

_WORD = r"(grand |sub ?-?|del)?(totals?|totalt|totalsum|sum|summer|i alt|til sammen)"
_LABEL = rf"^{_WORD}([ :(].*)?$|.* {_WORD}:?$"
_ANY_WORD = "total|sum|i alt|til sammen"
_BARE_LABEL = re.compile(rf"{_WORD}( {_WORD})?[ :]*", re.IGNORECASE)
_PLACEHOLDER = re.compile(rf"[-–—]*|all|alle|{_WORD}", re.IGNORECASE)
_NEVER = ("study", "changes", "scenarios", "profiles", "uncertainty", "histograms")
# A total of these can have every cell that a real row needs.
_MAY_BE_COMPLETE = ("units", "emergency_steps", "sources", "component_types", "alternatives")


def _references(case: Case, name: str) -> Iterator[Array]:
    """The columns that may refer to a table's rows."""
    kinds = {name, "sectors" if name == "damage_functions" else name}
    for table in case.tables.values():
        yield from (table.raw(column.name) for column in table.schema.columns if column.refers in kinds)
    if name in ("delivery_points", "sources", "busbars"):
        yield from (case["branches"].raw(end) for end in ("from_node", "to_node"))
    if name in (*CAUSE_TABLES, "sectors", "alternatives"):
        yield case["scenarios"].raw("target")
    changes = case["changes"]
    yield from (changes.raw("id")[changes.raw("table") == name], changes.raw("row"), changes.raw("value"))


def _sums(table: Table, index: int, totals: Array) -> list[bool]:
    """For each number in a row, whether it is the sum of the rows above, of its group, or of all the others."""
    places, real = np.arange(len(table)), ~totals
    start = totals[:index].nonzero()[0].max(initial=-1)
    groups = [
        each for each in (real & (places < index), real & (places < index) & (places > start), real) if each.sum() > 1
    ]
    weights = (1, table["count"]) if table.name == "units" else (1,)
    return [
        any(
            np.isclose(np.nansum((values * weight)[group]), values[index], 0.005, 0)
            for group in groups
            for weight in weights
        )
        for column in table.schema.columns
        if is_quantity(column) and (values := table.raw(column.name))[index] > 0
    ]


def _mentions_totals(table: Table) -> bool:
    """A quick look at the bytes of all the names together."""
    data = table.text(table.schema.key).buffers()[-1]
    names = data.to_pybytes().lower() if data else b""
    return any(word in names for word in _ANY_WORD.encode().split(b"|"))


def _candidates(table: Table, words: list[str]) -> Array:
    """The rows that are labelled as totals, or are last and have no name."""
    key = table.schema.key
    suspect = np.full(len(table), table.name in _MAY_BE_COMPLETE)
    for column in table.schema.columns:
        if column.required:
            suspect |= ~table.given(column.name)
    if table.name == "events" and _mentions_totals(table):  # a subtotal has every cell, and may stand anywhere
        suspect |= pc.match_substring_regex(table.text(key), _ANY_WORD, ignore_case=True).to_numpy(zero_copy_only=False)
    suspect[-1] = True
    rows, found = np.flatnonzero(suspect), np.zeros(len(table), bool)
    some = table.take(rows)
    for name in words:
        labelled = pc.match_substring_regex(some.text(name), _LABEL, ignore_case=True).to_numpy(zero_copy_only=False)
        found[rows] |= labelled & (name == key or ~some.given(key))
    found[-1] |= not any(table.raw(name)[-1] for name in words)
    return found


def _sums_rates(events: Table, index: int, totals: Array, fewest: int) -> bool:
    """Whether an event's rate is the sum of those of its delivery point, or of all."""
    rates, points = events.raw("rate_per_year"), events.raw("delivery_point")
    groups = (~totals & (points == points[index]), ~totals)
    return any(
        each.sum() >= fewest and rates[index] > 0 and np.isclose(np.nansum(rates[each]), rates[index], 0.005, 0)
        for each in groups
    )


def _judged_event(events: Table, index: int, totals: Array) -> Iterator[Problem]:
    """A complete row. "Total A" at the point A is a total, while "Total blackout" may be an event."""
    label, point, row = events.raw("id")[index], events.raw("delivery_point")[index], int(events.rows[index])
    rest = re.sub(rf"\b({_WORD}|for|of)\b", "", label, flags=re.IGNORECASE).strip(" :()").casefold()
    if rest in ("", point.casefold()) and _sums_rates(events, index, totals, 1 if rest else 2):
        yield Problem("events", f"{quoted(label)} is a row of totals and was left out.", row, warning=True)
    elif _sums_rates(events, index, totals, 2):
        message = (
            f"{quoted(label)} was counted as an event, but its rate is the sum of others. Remove it if it is a total."
        )
        yield Problem("events", message, row, "id", warning=True)


def _judged(case: Case, table: Table) -> Iterator[Problem]:
    """A warning for each row of totals, and a problem at the name of each that may be one."""
    words = [column.name for column in table.schema.columns if not column.numeric]
    candidates, referred = _candidates(table, words), None
    for index in np.flatnonzero(candidates)[:1000].tolist():
        record, row = table.record(index), int(table.rows[index])
        label = next((record[name] for name in words if name in record), "")
        if referred is None:
            referred = {name.casefold() for names in _references(case, table.name) for name in set(names)}
        if label and label.casefold() in referred:
            continue
        incomplete = any(
            column.name not in record or (not column.numeric and _PLACEHOLDER.fullmatch(record[column.name]))
            for column in table.schema.columns
            if column.required and (column.name != table.schema.key or column.name not in record)
        )
        sums = _sums(table, index, candidates)
        if incomplete and (any(sums) or _BARE_LABEL.fullmatch(label)):
            what = quoted(label) if label else "This row"
            yield Problem(table.name, f"{what} is a row of totals and was left out.", row, warning=True)
        elif table.name == "events" and not incomplete:
            yield from _judged_event(table, index, candidates)
        elif any(sums) and table.name in _MAY_BE_COMPLETE:
            if all(sums):
                yield Problem(table.name, f"{quoted(label)} is a row of totals and was left out.", row, warning=True)
            else:
                message = f"{quoted(label)} may be a row of totals. Remove it if so, and otherwise rename it."
                yield Problem(table.name, message, row, table.schema.key)


def without_totals(case: Case, problems: list[Problem]) -> tuple[Case, list[Problem]]:
    """The case less its rows of totals, and the problems with a warning in place of those rows' own."""
    for table in list(case.tables.values()):
        found = list(_judged(case, table)) if len(table) > 1 and table.name not in _NEVER else []
        if rows := {problem.row for problem in found if problem.row and problem.warning and not problem.column}:
            case = case.replaced(table.take(~np.isin(table.rows, list(rows))))
            problems = [
                each
                for each in problems
                if each.table != table.name or each.row not in rows or isinstance(each, WrittenCurrency)
            ]
        problems = problems + found
    return case, problems
