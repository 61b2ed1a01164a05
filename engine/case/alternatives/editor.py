"""Making the rows of `changes`, one after another, in the tables of a case."""

from collections import defaultdict
from typing import Any

import numpy as np

from engine.arrays import Array, lookup, number
from engine.case.case import Case
from engine.case.problems import hint, quoted
from engine.case.schema import TABLES
from engine.case.table import Record, Table, typed_value


class _PendingTable:
    """A table whose edits wait until it is read, so that many cost little more than one. Only `ids` can be matched."""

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


class CaseEditor:
    """The tables of a case while one alternative's changes are made, in their order."""

    def __init__(self, case: Case, changes: Table) -> None:
        self._case, self._ids = case, number(changes["id"])[1]
        self._pending: dict[str, _PendingTable] = {}
        self._added: set[tuple[str, str, str]] = set()

    def pending(self, name: str) -> _PendingTable:
        return self._pending.get(name) or self._restart_from(self._case[name])

    def _restart_from(self, table: Table) -> _PendingTable:
        self._pending[table.name] = _PendingTable(table, self._ids)
        return self._pending[table.name]

    def tables(self) -> list[Table]:
        """The tables that the changes so far have named, as they now are."""
        return [pending.table for pending in self._pending.values()]

    def addressed(self, change: Record) -> Table:
        """The rows that a change names, as they now are."""
        pending = self.pending(change["table"])
        return pending.table.take(np.array(pending.matches(change), int))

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
        pending, action, name = self.pending(change["table"]), change["action"], change["table"]
        schema, found = pending.schema, pending.matches(change)
        address = (name, change["id"], change.get("row", ""))
        named = " with ".join(quoted(part) for part in address[1:] if part)
        if action == "add":
            if address not in self._added:
                if found and (schema.unique or ("row" in change and name != "damage_functions")):
                    return "id", f"{name} already has {named}. Use set to change it, or another id."
                keys = {schema.key: change["id"]}
                if "row" in change:
                    keys[schema.second_key] = typed_value(schema.by_name[schema.second_key], change["row"])
                pending.add(keys)
                self._added.add(address)
            found = pending.matches(change)[-1:]
        elif not found:
            return "id", f"{name} has no {named} to {action}.{hint(change['id'], pending.table.ids)}"

        if action == "remove":
            self._restart_from(pending.table.take(np.delete(np.arange(len(pending.table)), found)))
            self._added = {
                other for other in self._added if other[:2] != address[:2] or address[2] not in ("", other[2])
            }
            if name == "branches":
                switches = self.pending("switches").table
                self._restart_from(switches.take(switches["branch"] != change["id"]))
        elif column := change.get("column"):
            pending.set(found, column, typed_value(schema.by_name[column], change.get("value", "")))
            if column == schema.key:
                self._restart_from(pending.table)
        return None
