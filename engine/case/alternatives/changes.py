"""Alternatives: applying the rows of `changes` to a case."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from engine.arrays import Array, lookup, number
from engine.case.alternatives.wording import sentences
from engine.case.case import EXISTING, Case
from engine.case.problems import CaseError, Problem, hint, listed, quoted, refusal
from engine.case.schema import TABLES
from engine.case.supply.defaults import assumes_breakers, assumptions_of, runs_islands
from engine.case.table import Record, Table, typed_value


class _Sheet:
    """A table with edits that wait, so that many changes cost little more than one. `ids` are those to be asked for."""

    def __init__(self, table: Table, ids: Array) -> None:
        self._table, self.schema, self._length = table, table.schema, len(table)
        self._cells: dict[str, dict[int, Any]] = defaultdict(dict)
        self._rows: dict[str, list[int]] = defaultdict(list)
        keys = table[self.schema.key]
        for row in np.flatnonzero(lookup(keys, ids) >= 0).tolist():
            self._rows[keys[row]].append(row)

    def _cell(self, row: int, column: str) -> Any:
        if row in self._cells[column] or row >= len(self._table):
            return self._cells[column].get(row)
        return self._table.raw(column)[row]

    def matches(self, change: Record) -> list[int]:
        found, second = self._rows[change["id"]], self.schema.second_key
        if "row" in change:
            wanted = typed_value(self.schema.by_name[second], change["row"])
            return [row for row in found if self._cell(row, second) == wanted]
        return list(found)

    def set(self, rows: list[int], column: str, value: Any) -> None:
        self._cells[column].update(dict.fromkeys(rows, value))

    def add(self, cells: Record) -> None:
        self._rows[cells[self.schema.key]].append(self._length)
        for column, value in cells.items():
            self.set([self._length], column, value)
        self._length += 1

    @property
    def table(self) -> Table:
        blank = {self.schema.key: None}
        self._table = self._table.extended([blank] * (self._length - len(self._table)))
        for column, cells in self._cells.items():
            self._table = self._table.with_cells(column, cells) if cells else self._table
        self._cells.clear()
        return self._table


class _Editor:
    """The tables of a case while one alternative's changes are made, in their order."""

    def __init__(self, case: Case, changes: Table) -> None:
        self._case, self._ids = case, number(changes["id"])[1]
        self.sheets: dict[str, _Sheet] = {}
        self.added: set[tuple[str, str, str]] = set()

    def sheet(self, name: str) -> _Sheet:
        return self.sheets.get(name) or self._anew(self._case[name])

    def _anew(self, table: Table) -> _Sheet:
        self.sheets[table.name] = _Sheet(table, self._ids)
        return self.sheets[table.name]

    def addressed(self, change: Record) -> Table:
        sheet = self.sheet(change["table"])
        return sheet.table.take(np.array(sheet.matches(change), int))

    def _malformed(self, change: Record) -> tuple[str, str] | None:
        schema, column = TABLES[change["table"]], change.get("column", "")
        if "row" in change and not schema.second_key:
            return "row", f"Rows of {schema.name} are told apart by their id alone. Leave this blank."
        if column and column not in schema.by_name:
            return "column", f"{schema.name} has no column {quoted(column)}.{hint(column, schema.by_name)}"
        if not column and (change["action"] == "set" or "value" in change):
            return "column", f"Name the column of {schema.name} that the value goes in."
        if column and change["action"] == "remove":
            return "column", "remove takes away whole rows. Leave this blank, or use set with a blank value."
        return None

    def apply(self, change: Record) -> tuple[str, str] | None:
        """Make one change, or return (column, message) saying why it cannot be made."""
        if fault := self._malformed(change):
            return fault
        sheet, action, name = self.sheet(change["table"]), change["action"], change["table"]
        schema, found = sheet.schema, sheet.matches(change)
        address = (name, change["id"], change.get("row", ""))
        named = " with ".join(quoted(part) for part in address[1:] if part)
        if action == "add":
            if address not in self.added:
                if found and (schema.unique or ("row" in change and name != "damage_functions")):
                    return "id", f"{name} already has {named}. Use set to change it, or another id."
                keys = {schema.key: change["id"]}
                if "row" in change:
                    keys[schema.second_key] = typed_value(schema.by_name[schema.second_key], change["row"])
                sheet.add(keys)
                self.added.add(address)
            found = sheet.matches(change)[-1:]
        elif not found:
            return "id", f"{name} has no {named} to {action}.{hint(change['id'], sheet.table.ids)}"

        if action == "remove":
            self._anew(sheet.table.take(np.delete(np.arange(len(sheet.table)), found)))
            self.added = {other for other in self.added if other[:2] != address[:2] or address[2] not in ("", other[2])}
            if name == "branches":
                switches = self.sheet("switches").table
                self._anew(switches.take(switches["branch"] != change["id"]))
        elif column := change.get("column"):
            sheet.set(found, column, typed_value(schema.by_name[column], change.get("value", "")))
            if column == schema.key:
                self._anew(sheet.table)
        return None


def changes_of(case: Case, alternative: str) -> Table:
    return case["changes"].take(case["changes"]["alternative"] == alternative)


def apply_alternative(case: Case, alternative: str) -> Case:
    """The case as it would be with an alternative built."""
    if alternative == EXISTING:
        return case
    if alternative not in case.alternatives:
        raise refusal(f"There is no alternative {quoted(alternative)}. Choose one of: {listed(case.alternatives)}.")
    changes = changes_of(case, alternative)
    editor, problems = _Editor(case, changes), []
    for row, change in zip(changes.rows.tolist(), changes.records(), strict=True):
        if fault := editor.apply(change):
            problems.append(Problem("changes", fault[1], row, fault[0]))
    if problems:
        raise CaseError(problems)
    built = case.replaced(*(sheet.table for sheet in editor.sheets.values()))
    # What is assumed of the existing system holds for its alternatives, whichever switches they add or remove.
    existing = {"assume_breakers": assumes_breakers(case), "islanding": runs_islands(case)}
    for key, value in assumptions_of(built).items():
        built = built if value == existing[key] else built.with_setting(key, existing[key])
    return built


def touched(case: Case, alternative: str, table: str) -> Array:
    """Which rows of a table the alternative adds or sets; the case is the one with it built."""
    changes = changes_of(case, alternative)
    return lookup(case[table][TABLES[table].key], changes["id"][changes["table"] == table]) >= 0


@dataclass(frozen=True)
class Step:
    """Changes that belong together, such as a tie's line and its switch."""

    places: range  # among the alternative's rows of `changes`
    text: str


def _address(change: Record) -> tuple[str, ...]:
    return change["action"], change["table"], change["id"], change.get("row", "")


def _continues(step: list[Record], change: Record, row: Record) -> bool:
    """Whether a change, which leaves its row as `row`, belongs to the step so far."""
    last, action, table = step[-1], change["action"], change["table"]
    if last["action"] == "add" and table == "branches":
        if last["table"] == "component_types":
            return last["id"] == row.get("type")
        if last["table"] == "sources":
            return last["id"] in (row.get("from_node"), row.get("to_node"))
    if (last["action"], last["table"], action, table) == ("add", "sources", "add", "component_types"):
        return True
    if (action, table, change.get("column")) == ("set", "switches", "node"):
        return any(_address(each)[:3] == ("set", "branches", row.get("branch")) for each in step)
    lines = [each["id"] for each in step if (each["action"], each["table"]) == ("add", "branches")]
    if lines and last["action"] == "add" and not any(each.get("column") == "open" for each in step):
        if (action, table) == ("add", "switches"):
            return row.get("branch") in lines
        return (action, table) == ("remove", "branches") or (table, change.get("column")) == ("switches", "open")
    return table == "events" and _address(last)[:3] == _address(change)[:3]


def steps_of(case: Case, alternative: str) -> list[Step]:
    """An alternative of a valid case as steps, each in words."""
    editor, step, place = _Editor(case, changes_of(case, alternative)), list[Record](), 0
    steps: list[Step] = []
    for (action, table, _, part), group in groupby(changes_of(case, alternative).records(), _address):
        changes = list(group)
        before = editor.addressed(changes[0])
        for change in changes:
            editor.apply(change)
        columns = list(dict.fromkeys(change["column"] for change in changes if "column" in change))
        after = editor.addressed(changes[0])
        if action == "set" and len(after) != len(before):  # it set the very key by which it is addressed
            after = before
            for change in changes:
                column = TABLES[table].by_name[change["column"]]
                after = after.assigned(np.arange(len(after)), column.name, typed_value(column, change.get("value", "")))
        if action == "add" and not len(after):
            after = editor.sheet(table).table.take(np.array([-1]))
        text, start = ". ".join(sentences(action, before, after, columns, part)), place
        if step and _continues(step, changes[0], after.record(len(after) - 1) if len(after) else {}):
            earlier = steps.pop()
            text, start, step = f"{earlier.text}. {text}", earlier.places.start, step + changes
        else:
            step = changes
        place += len(changes)
        steps.append(Step(range(start, place), text))
    return steps


def describe(case: Case, alternative: str) -> Iterator[str]:
    """An alternative's changes in words, a line for each step."""
    return (step.text for step in steps_of(case, alternative))
