"""The rules that follow from the schema's declarations: blanks, ranges, duplicates, conflicts and references."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.arrays import Array, distinct, first_of
from engine.case import library
from engine.case.case import Case
from engine.case.names import positions, to_arrow
from engine.case.problems import Problem, hint, quoted
from engine.case.schema import value_column
from engine.case.schema.columns import Column
from engine.case.table import Table, typed_value


def out_of_range(column: Column, values: Array) -> Array:
    low = values <= column.minimum if column.above_minimum else values < column.minimum
    fraction = (np.floor(values) < values) & (column.kind == "integer")
    return low | (values > column.maximum) | fraction


def range_message(column: Column, value: float) -> str:
    if value > column.maximum:
        percent = f" For {value:g} per cent, write {value / 100:g} or {value:g} %." if column.unit == "share" else ""
        return f"{value:g} is too large. Write at most {column.maximum:g}.{percent}"
    if value > column.minimum:
        return f"{value:g} is not a whole number. Round it."
    fault = "negative" if value < 0 <= column.minimum else "too small"
    bound = f"more than {column.minimum:g}" if column.above_minimum else f"{column.minimum:g} or more"
    return f"{value:g} is {fault}. Write {bound}."


def _value_cells(table: Table, name: str) -> Iterator[Problem]:
    for row, record in zip(table.rows.tolist(), table.records(), strict=True):
        column = value_column(table.name, name, record)
        if column and column.numeric and name in record:
            value = float(typed_value(column, record[name]))
            if out_of_range(column, np.array(value)):
                yield Problem(table.name, f"For {column.name}, {range_message(column, value)}", row, name)


def cells_are_sound(table: Table) -> Iterator[Problem]:
    """Required cells are filled, and numbers lie in their range."""

    def beyond(column: Column, index: int) -> str:
        return range_message(column, table.raw(column.name)[index])

    for column in table.schema.columns if len(table) else ():
        if column.required:
            message = f"This cell is blank. Fill it in ({column.description[0].lower()}{column.description[1:]})."
            yield from table.problems(~table.given(column.name), column.name, message)
        if column.numeric:
            faulty = out_of_range(column, table.raw(column.name))
            yield from table.problems(faulty, column.name, partial(beyond, column))
        elif column.kind == "value":
            yield from _value_cells(table, column.name)


def repeats(table: Table, columns: tuple[str, ...], fix: str, warning: bool = False) -> Iterator[Problem]:
    """Rows that repeat an earlier row in all these columns, the first of which is the id."""
    if len(table.ids) == len(table):
        return
    codes, first = distinct(table.numbered[0], *(table.raw(name) for name in columns[1:]))

    def message(index: int) -> str:
        names = " with ".join(quoted(table.raw(name)[index]) for name in columns if table.given(name)[index])
        return f"{names} is already in row {table.rows[first[codes[index]]]}. {fix}"

    repeated = (first[codes] != np.arange(len(table))) & table.given(columns[0])
    yield from table.problems(repeated, columns[0], message, warning)


def conflicts(table: Table, column: str, fix: str, among: Array) -> Iterator[Problem]:
    """Rows, among those marked, that disagree in a column with the first such row of their id."""
    codes, ids = table.numbered
    if len(ids) == len(table) or not among.any():
        return
    rows, values = np.flatnonzero(among), table.raw(column)
    first = rows[first_of(codes[rows], len(ids))][codes]
    yield from table.problems(
        among & (values != values[first]),
        column,
        lambda i: f"This differs from row {table.rows[first[i]]}, which is also {quoted(ids[codes[i]])}. {fix}",
    )


def ids_are_unique(table: Table) -> Iterator[Problem]:
    if table.schema.unique:
        yield from repeats(table, (table.schema.key,), "Rename or remove one of them.")


def unknown_names(case: Case, table: Table, column: Column) -> Iterator[Problem]:
    given = table.given(column.name)
    if not given.any():
        return
    values, known = table[column.name], case.names(column.refers)
    names = table.text(column.name)
    found = case.network.nodes_named(names) if column.refers == "nodes" else positions(names, to_arrow(known))
    unknown = (found < 0) & given
    place, fix = f"in {column.refers}", "Add it there, or correct the name."
    if column.refers == "nodes":
        place, fix = "a node of any branch or source", "Correct the name, or add a branch to it."
    elif column.refers in ("sectors", "profiles"):
        place, known = f"{place} or the library", np.concatenate([known, library.table(column.refers).ids])
    if column.refers == "sectors":
        fix += " Case → Add data → Sector library lists the published costs, by country."
    yield from table.problems(
        unknown, column.name, lambda i: f"{quoted(values[i])} is not {place}. {fix}{hint(values[i], known)}"
    )


def references_are_known(case: Case) -> Iterator[Problem]:
    """Every name that refers to another table is found there."""
    for table in case.tables.values():
        for column in table.schema.columns:
            if column.refers and table.name not in ("switches", "measures"):  # these have rules of their own
                yield from unknown_names(case, table, column)
