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
from engine.case.problems import refusal
from engine.files.numbers import PLAIN_NUMBER

Area = tuple[tuple[int, int], tuple[int, int]]  # the first and the last (row, column), from 0

MEGABYTE = 1_000_000
MOST_COLUMNS = 1000
_INVISIBLE = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u200b\u3000\ufeff"


@dataclass(frozen=True)
class ReadLimits:
    """How much a reader accepts. The defaults hold a case of 1,000,000 branches with room to spare."""

    upload_mb: int = 500
    unpacked_mb: int = 2000
    rows: int = 5_000_000  # in one table
    files: int = 500

    @property
    def cells(self) -> int:
        return self.rows * 10

    def check_upload(self, size: int, name: str = "") -> None:
        if size > self.upload_mb * MEGABYTE:
            raise refusal(
                f"This is {size / MEGABYTE:,.0f} MB, and the limit is {self.upload_mb:,} MB. "
                "Zip it, or split the case.",
                name,
            )

    def check_unpacked(self, size: int, name: str) -> None:
        if size > self.unpacked_mb * MEGABYTE:
            message = (
                f"This unpacks to {size / MEGABYTE:,.0f} MB, and the limit is {self.unpacked_mb:,} MB. Split the case."
            )
            raise refusal(message, name)

    def check_grid(self, rows: int, columns: int, name: str, filled: int | None = None) -> None:
        if rows > self.rows:
            raise refusal(f"This has {rows:,} rows, and the limit is {self.rows:,}. Split the case.", name)
        if filled is not None and rows * columns > max(1_000_000, 100 * filled):
            raise refusal(
                f"This spans {rows:,} rows and {columns:,} columns, but fills only {filled:,} cells. "
                "Delete stray cells far from the table.",
                name,
            )
        if columns > MOST_COLUMNS or rows * columns > self.cells:
            raise refusal(
                f"This spans {rows:,} rows and {columns:,} columns, and the limits are {MOST_COLUMNS:,} columns and "
                f"{self.cells:,} cells. Delete stray cells far from the table.",
                name,
            )


@dataclass(frozen=True)
class ReadOptions:
    """The limits, and the user's answers to what files leave open."""

    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    tables: Mapping[str, str] = field(default_factory=dict)  # sheet → table, or "" to leave it out
    headers: Mapping[tuple[str, str], str] = field(default_factory=dict)  # (table, header) → column, or ""
    price_factors: Mapping[str, float] = field(default_factory=dict)  # by sector
    limits: ReadLimits = ReadLimits()


@dataclass(frozen=True)
class Cells:
    """One column as trimmed text. `native` marks a workbook's own numbers, which no locale can confuse."""

    text: pa.Array
    native: Array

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
        return Cells(self.text.take(pa.array(positions, pa.int64())), self.native[positions])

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

    @classmethod
    def from_rows(cls, name: str, rows: Sequence[Sequence[str]], delimiter: str = "", note: str = "") -> "Sheet":
        return cls(name, [Cells.of(column) for column in zip_longest(*rows, fillvalue="")], delimiter, note)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, position: int) -> list[str]:
        return [column[position] for column in self.columns]

    @property
    def filled_rows(self) -> Array:
        return np.flatnonzero(np.any([column.filled for column in self.columns], axis=0))
