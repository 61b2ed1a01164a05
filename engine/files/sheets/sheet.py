"""A grid of cells as a file holds it, before anything is known about its meaning."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Array
from engine.files.mapping import Target
from engine.files.numbers import PLAIN_NUMBER
from engine.files.sheets.limits import ReadLimits

Area = tuple[tuple[int, int], tuple[int, int]]  # the first and the last (row, column), from 0

_INVISIBLE = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u200b\u3000\ufeff"


@dataclass(frozen=True)
class ReadOptions:
    """The limits, and the user's answers to what files leave open."""

    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    tables: Mapping[str, str] = field(default_factory=dict)  # sheet → table, or "" to leave it out
    headers: Mapping[tuple[str, str], Target | str] = field(default_factory=dict)  # by (table, header)
    price_factors: Mapping[str, float] = field(default_factory=dict)  # by sector
    limits: ReadLimits = field(default_factory=ReadLimits)
    sectors: Mapping[str, str] = field(default_factory=dict)  # the planner's name → the library's sector

    def targets(self, table: str) -> dict[str, Target]:
        """The answers for one table's headers. A text is a column's name, or "" to leave the header out."""
        return {
            header: Target(answer) if isinstance(answer, str) else answer
            for (name, header), answer in self.headers.items()
            if name == table
        }


@dataclass(frozen=True)
class Cells:
    """One column as trimmed text. `native` marks a workbook's own numbers, which no locale can confuse."""

    text: pa.Array
    native: Array
    shown: Array | None = None  # the unit that each cell's number format writes, or ""; None if none does

    @classmethod
    def of(cls, text: pa.Array | Sequence[str], native: Array | None = None) -> "Cells":
        array = text if isinstance(text, pa.Array) else pa.array(text, pa.string())
        return cls(pc.utf8_trim(array, _INVISIBLE), np.zeros(len(array), bool) if native is None else native)

    @property
    def filled(self) -> Array:
        return pc.binary_length(self.text).to_numpy() > 0

    @cached_property
    def plain(self) -> Array:
        """Which cells hold a number as a program writes it."""
        return self.matches(PLAIN_NUMBER)

    def matches(self, pattern: str) -> Array:
        return pc.match_substring_regex(self.text, pattern).to_numpy(zero_copy_only=False)

    def among(self, texts: Iterable[str]) -> Array:
        return pc.is_in(self.text, pa.array(list(texts), self.text.type)).to_numpy(zero_copy_only=False)

    def take(self, positions: Array) -> "Cells":
        shown = None if self.shown is None else self.shown[positions]
        return Cells(self.text.take(pa.array(positions, pa.int64())), self.native[positions], shown)

    def __getitem__(self, position: int) -> str:
        return self.text[int(position)].as_py()

    def __len__(self) -> int:
        return len(self.native)


@dataclass(frozen=True)
class Sheet:
    """A CSV file or a workbook's sheet. `delimiter` is "" for a workbook."""

    name: str
    columns: list[Cells]
    delimiter: str = ""
    note: str = ""  # what had to be assumed to read it
    merged: tuple[Area, ...] = ()
    dates: frozenset[str] = frozenset()  # the texts of a workbook's date cells
    faults: frozenset[str] = frozenset()  # the texts of its cells in error, such as #N/A
    percent: tuple[Area, ...] | None = ()  # its cells formatted as per cent; None if that cannot be known

    @classmethod
    def from_rows(cls, name: str, rows: Sequence[Sequence[str]], delimiter: str = "", note: str = "") -> "Sheet":
        return cls(name, [Cells.of(column) for column in zip_longest(*rows, fillvalue="")], delimiter, note)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, position: int) -> list[str]:
        return [column[position] for column in self.columns]

    @cached_property
    def filled_rows(self) -> Array:
        return np.flatnonzero(np.any([column.filled for column in self.columns], axis=0))
