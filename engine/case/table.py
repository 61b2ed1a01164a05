"""One table of a case: read-only columns that keep their blanks."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Array, first_of, number, texts
from engine.case.names import numbered, raw_buffers, to_arrow
from engine.case.problems import Problem, capped
from engine.case.schema import TABLES
from engine.case.schema.columns import Column

Record = dict[str, Any]


def value_text(value: Any) -> str:
    """The canonical spelling of a value; `typed_value` reads it back exactly."""
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0")
    return str(value)


def typed_value(column: Column, text: str) -> Any:
    """The value that a canonical text stands for; None for a blank."""
    if text == "":
        return None
    if column.kind == "flag":
        return text == "yes"
    return float(text) if column.numeric else text


def _stored(column: Column, values: list[Any]) -> Array:
    if column.numeric:
        return np.array([np.nan if value is None else value for value in values], dtype=float)
    return texts([value_text(value) for value in values])


class Table:
    """`table[name]` is a column with defaults filled in; `table.raw(name)` has NaN or "" for blanks."""

    def __init__(
        self,
        name: str,
        columns: Mapping[str, Array],
        rows: Array | None = None,
        text: Mapping[str, pa.Array] | None = None,
    ) -> None:
        """`text` holds what `Table.text` would give for some of the columns, if that is at hand."""
        self.name = name
        self.schema = TABLES[name]
        self._raw, self._text = dict(columns), dict(text or {})
        self._length = len(next(iter(columns.values()), ()))
        self.rows = np.arange(2, self._length + 2) if rows is None else rows  # for messages
        for values in self._raw.values():
            values.setflags(write=False)

    @classmethod
    def from_records(cls, name: str, records: Iterable[Record]) -> "Table":
        rows = list(records)
        used = dict.fromkeys(column for row in rows for column in row)
        by_name = TABLES[name].by_name
        return cls(name, {column: _stored(by_name[column], [row.get(column) for row in rows]) for column in used})

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, name: str) -> Array:
        column, values = self.schema.by_name[name], self.raw(name)
        if column.default is None:
            return values
        filled = np.where(self.given(name), values, column.default)
        return filled.astype(bool) if column.kind == "flag" else filled

    def raw(self, name: str) -> Array:
        if name in self._raw:
            return self._raw[name]
        blank = np.array(np.nan) if self.schema.by_name[name].numeric else texts("")
        return np.broadcast_to(blank, self._length)

    def text(self, name: str) -> pa.Array:
        """A text column, with "" for blanks, in the form that `engine.case.names` works on."""
        if name not in self._text:
            self._text[name] = to_arrow(self.raw(name))
        return self._text[name]

    def shares_columns(self, other: "Table", names: Iterable[str]) -> bool:
        """Whether some columns are the very ones of another table, as after an edit to its other columns."""
        return len(self) == len(other) and all(self._raw.get(name) is other._raw.get(name) for name in names)

    def given(self, name: str) -> Array:
        """Which cells of a column are filled."""
        if name not in self._raw:
            return np.zeros(self._length, bool)
        if name in self._text:
            return pc.binary_length(self._text[name]).to_numpy() > 0
        values = self._raw[name]
        return ~np.isnan(values) if self.schema.by_name[name].numeric else values.astype(bool)

    @cached_property
    def numbered(self) -> tuple[Array, Array]:
        """(number of each row's id, the distinct ids in order of appearance)."""
        keys = self.raw(self.schema.key)
        if self.schema.key not in self._text:
            return number(keys)
        codes, ids = numbered(self._text[self.schema.key])
        return codes, keys if len(ids) == len(keys) else keys[first_of(codes, len(ids))]

    @property
    def ids(self) -> Array:
        return self.numbered[1]

    @cached_property
    def used_columns(self) -> list[str]:
        """The columns that are required or hold anything, in the schema's order."""
        return [column.name for column in self.schema.columns if column.required or self.given(column.name).any()]

    @cached_property
    def digest(self) -> str:
        """A hash of the content."""
        return self.digest_of(self.used_columns)

    def digest_of(self, columns: Iterable[str]) -> str:
        state = hashlib.sha256(f"{self.name}:{self._length}".encode())
        for name in columns if self._length else ():
            state.update(name.encode())
            values = self.raw(name)
            if values.dtype == object:
                for buffer in raw_buffers(self.text(name)):
                    state.update(buffer)
            else:
                state.update(np.where(np.isnan(values), np.nan, values + 0.0).tobytes())
        return state.hexdigest()

    def record(self, index: int) -> Record:
        """One row's filled cells as Python values."""
        found: Record = {}
        for name, values in self._raw.items():
            value, column = values[index], self.schema.by_name[name]
            if not column.numeric:
                if value:
                    found[name] = value
            elif value == value:
                found[name] = bool(value) if column.kind == "flag" else float(value)
        return found

    def records(self) -> list[Record]:
        return [self.record(index) for index in range(self._length)]

    def take(self, which: Array) -> "Table":
        """The rows chosen by a mask or by positions."""
        return Table(self.name, {name: values[which] for name, values in self._raw.items()}, self.rows[which])

    def without(self, identifier: str) -> "Table":
        return self.take(self.raw(self.schema.key) != identifier)

    def extended(self, more: "Table | Iterable[Record]") -> "Table":
        """This table with more rows at its end."""
        other = more if isinstance(more, Table) else Table.from_records(self.name, more)
        if not len(other):
            return self
        names = {**self._raw, **other._raw}
        columns = {name: np.concatenate([self.raw(name), other.raw(name)]) for name in names}
        rows = np.concatenate([self.rows, self.rows.max(initial=1) + 1 + np.arange(len(other))])
        return Table(self.name, columns, rows)

    def assigned(self, which: Array | int, name: str, value: Any) -> "Table":
        """This table with one value in the chosen rows of a column."""
        return self.with_values(which, name, _stored(self.schema.by_name[name], [value])[0])

    def with_cells(self, name: str, cells: Mapping[int, Any]) -> "Table":
        """This table with some values of a column, given by their rows' positions."""
        stored = _stored(self.schema.by_name[name], list(cells.values()))
        return self.with_values(np.array(list(cells), int), name, stored)

    def with_values(self, which: Array | int, name: str, stored: Any) -> "Table":
        """This table with values in the chosen rows of a column, in the form that `raw` gives."""
        values = self.raw(name).copy()
        values[which] = stored
        unchanged = {other: text for other, text in self._text.copy().items() if other != name}
        return Table(self.name, {**self._raw, name: values}, self.rows, unchanged)

    def scaled(self, names: Iterable[str], factors: Array) -> "Table":
        """This table with those of some columns that it has multiplied by a factor for each row."""
        changed = {name: self._raw[name] * factors for name in names if name in self._raw}
        return Table(self.name, self._raw | changed, self.rows, self._text.copy()) if changed else self

    def frame(self, columns: Iterable[str] | None = None) -> pd.DataFrame:
        """A copy for display and export, with flags as yes and no."""
        data = {}
        for name in self.used_columns if columns is None else columns:
            values = self.raw(name)
            if self.schema.by_name[name].kind == "flag":
                values = texts(["", "no", "yes"])[np.nan_to_num(values + 1).astype(int)]
            data[name] = pd.Series(values.copy(), dtype=values.dtype)
        return pd.DataFrame(data)

    def problems(
        self, faulty: Array, column: str, message: str | Callable[[int], str], warning: bool = False
    ) -> Iterator[Problem]:
        """A problem for each row that a mask marks. A callable message gets the row's position."""

        def make(index: int) -> Problem:
            text = message if isinstance(message, str) else message(index)
            return Problem(self.name, text, int(self.rows[index]), column, warning)

        return capped(np.flatnonzero(faulty).tolist(), make)
