"""The tables of a pandapower JSON file, as plain data. The modules and classes that it names are ignored."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Array, texts
from engine.case.printable import printable
from engine.case.problems import CaseError, quoted, refusal
from engine.files.sheets.limits import ReadLimits

ORIGIN = "place in the file"  # a column that names each row in messages
_SAVE = 'Save the network with pandapower.to_json(net, "net.json"), without encryption.'


@dataclass(frozen=True, eq=False)
class ElementTable:
    """One table. Its readers refuse a faulty cell by pandapower's own table, index and column."""

    kind: str
    index: Array
    columns: dict[str, Array]

    def __len__(self) -> int:
        return len(self.index)

    def take(self, which: Array) -> "ElementTable":
        return ElementTable(self.kind, self.index[which], {name: cells[which] for name, cells in self.columns.items()})

    def refuse(self, faulty: Array, column: str, fault: str) -> None:
        if faulty.any():
            first = int(np.argmax(faulty))
            value = self.columns[column][first]
            shown = "A blank" if value is None else quoted(value)
            more = f" So it is in {faulty.sum() - 1:,} more rows." if faulty.sum() > 1 else ""
            if ORIGIN in self.columns:  # of a network that was converted from another format
                place = f"{self.columns[ORIGIN][first]}, {column}"
                raise refusal(f"{shown} {fault}.{more} Correct it, and export the network again.", place)
            place = f"{self.kind}, index {self.index[first]}, {column}"
            raise refusal(f"{shown} {fault}.{more} Correct it in pandapower.", place)

    def _cells(self, column: str, default: Any) -> Array:
        if column not in self.columns and default is None and len(self):
            raise refusal(f"The column {column} is missing. Save the network with pandapower 2 or later.", self.kind)
        return self.columns.get(column, np.full(len(self), default, object))

    def numbers(self, column: str, default: float | None = None, least: float = -1e15) -> Array:
        cells = self._cells(column, default)
        values = np.array([cell if type(cell) in (int, float) and abs(cell) < 1e15 else np.nan for cell in cells])
        self.refuse(np.isnan(values), column, "is not a usable number")
        self.refuse(values < least, column, f"is below {least:g}")
        return values.astype(float)

    def optional(self, column: str, default: float = np.nan) -> Array:
        """A column of numbers that may be missing, blank or infinite, for which `default` stands."""
        cells = self._cells(column, np.nan)
        wrong = [cell is not None and type(cell) not in (int, float) for cell in cells]
        self.refuse(np.array(wrong, bool), column, "is not a number")
        return np.array([cell if cell is not None and abs(cell) < 1e15 else default for cell in cells], float)

    def marked(self, column: str) -> Array:
        """Where a column that may be missing or blank is true."""
        return np.array([cell is True for cell in self._cells(column, False)], bool)

    def flags(self, column: str, default: bool | None = None) -> Array:
        cells = self._cells(column, default)
        self.refuse(np.array([cell not in (True, False) for cell in cells], bool), column, "is not true or false")
        return cells.astype(bool)

    def words(self, column: str, default: str | None = "") -> Array:
        """A column as text on one line; a blank is ""."""
        shown = (str(cell) if type(cell) in (str, int) else "" for cell in self._cells(column, default))
        return texts([_one_line(text) for text in shown])

    def places(self, column: str, among: "ElementTable") -> Array:
        """The position in another table of the element that each row names."""
        found = pd.Index(among.index.astype(float)).get_indexer(self.numbers(column))
        self.refuse(found < 0, column, f"is not an index of the {among.kind} table")
        return found


def _one_line(text: str) -> str:
    return " ".join(printable(text).split())


@dataclass(frozen=True, eq=False)
class Saved:
    """A network as its file holds it. A table that the file lacks is empty."""

    name: str
    tables: dict[str, ElementTable]

    def __getitem__(self, kind: str) -> ElementTable:
        return self.tables.get(kind, ElementTable(kind, np.zeros(0, int), {}))


def unwrapped(value: Any) -> Any:
    """pandapower wraps an object as {"_class": …, "_object": …}, where the object may be JSON in a string."""
    if not isinstance(value, dict) or "_object" not in value:
        return value
    return json.loads(value["_object"]) if isinstance(value["_object"], str) else value["_object"]


def _elements(kind: str, frame: Any, limits: ReadLimits) -> ElementTable:
    columns, index, data = frame["columns"], frame["index"], frame["data"]
    if not all(isinstance(part, list) for part in (columns, index, data, *data)):
        raise TypeError
    limits.check_grid(len(data) + 1, len(columns), kind)
    if any(type(each) is not int for each in index) or not len(set(index)) == len(index) == len(data):
        raise refusal("Each row needs a whole number of its own as its index. Reindex it in pandapower.", kind)
    if any(len(row) != len(columns) for row in data):
        raise ValueError
    cells = {name: np.fromiter((row[at] for row in data), object, len(data)) for at, name in enumerate(columns)}
    return ElementTable(kind, np.array(index, np.int64), cells)


def read_saved(name: str, data: bytes, kinds: tuple[str, ...], limits: ReadLimits) -> Saved:
    """The tables of some kinds in a file; nothing else in it is looked at."""
    limits.check_upload(len(data), name)
    try:
        net = unwrapped(json.loads(data))
    except (ValueError, RecursionError):
        raise refusal(f"This is not JSON, or it is damaged. Pickles are never read. {_SAVE}", name) from None
    if not isinstance(net, dict) or "bus" not in net:
        raise refusal(f"This is not a pandapower network, as it has no bus table. {_SAVE}", name)
    tables = {}
    for kind in (kind for kind in kinds if kind in net):
        try:
            tables[kind] = _elements(kind, unwrapped(net[kind]), limits)
        except CaseError:
            raise
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            raise refusal(f"The {kind} table cannot be read. {_SAVE}", name) from None
    own = _one_line(net["name"]) if isinstance(net.get("name"), str) else ""
    return Saved(own or name.rpartition(".")[0] or name, tables)
