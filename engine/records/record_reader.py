"""Reading a record table's cells: the questions that it raises, and the rows that cannot be read."""

import contextlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, Question, capped, listed
from engine.files.numbers import AMBIGUOUS_NUMBER, AmbiguousNumberError, CellError, parse_number
from engine.files.sheets.sheet import Cells
from engine.records.answers import Answers
from engine.records.record_table import RecordTable


@dataclass(frozen=True)
class Reading:
    """How a file was read, to be said beside whatever comes of it."""

    source: str
    columns: Mapping[str, str]  # header by role
    facts: tuple[str, ...]  # units, clocks and the like, each as a sentence
    notes: tuple[str, ...]  # what to check
    answers: Answers
    left_out: tuple[Problem, ...] = ()


def _has(text: pa.Array, mark: str) -> bool:
    return bool(pc.any(pc.match_substring(text, mark)).as_py())


def _floats(text: pa.Array) -> Array:
    """NaN for a blank. Raises `ArrowInvalid` at anything but a plain number."""
    filled = pc.binary_length(text).to_numpy() > 0
    if filled.all():
        return text.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    values = np.full(len(text), np.nan)
    values[filled] = text.filter(filled).cast(pa.float64()).to_numpy()
    return values


@dataclass
class RecordReader:
    """Reads the chosen columns of a table, and marks in `good` the rows that are wanted and can be read."""

    table: RecordTable
    chosen: Mapping[str, str]  # header by role
    answers: Answers
    problems: list[Problem] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.good = np.ones(len(self.table), bool)

    def header(self, role: str) -> str:
        """A column with no role, such as one meter's, goes by its header."""
        return self.chosen.get(role, role)

    def cells(self, role: str) -> Cells:
        return self.table.columns[self.header(role)]

    def ask(self, topic: str, message: str, role: str, position: int | None = None) -> CaseError:
        """An error that the field `topic` of `Answers` settles."""
        return CaseError([self.table.problem(message, self.header(role), position, topic)])

    def flag(self, faulty: Array, role: str, message: str | Callable[[int], str]) -> None:
        """A problem for each good row of a mask."""

        def make(position: int) -> Problem:
            text = message if isinstance(message, str) else message(position)
            return self.table.problem(text, self.header(role), position)

        if faulty.any() and len(self.problems) < 500:
            self.problems += capped(np.flatnonzero(faulty & self.good).tolist(), make)

    def reject(self, faulty: Array, role: str, message: str | Callable[[int], str]) -> None:
        """Flag the rows of a mask, and leave them out."""
        self.flag(faulty, role, message)
        self.good &= ~faulty

    def rows_named(self, mask: Array) -> str:
        """The numbers of the first few rows of a mask."""
        table, some = self.table, np.flatnonzero(mask)[:9]
        if len(table.sheets) == 1:
            return listed(table.rows[some], 8)
        return listed((f"{table.rows[each]} of {table.sheets[table.sheet[each]]}" for each in some), 8)

    def leave_out_remarks(self, role: str) -> None:
        """Leave out repeated headers, and totals or remarks below the last date."""
        cells, header = self.cells(role), self.header(role)
        codes, texts = self.table.coded(header)
        undated = np.array([not re.search(r"\d\d\D\d|\d\D\d\d|\d{5}|\d\d.+\d\d", text) for text in texts])[codes]
        if undated.any() and not undated.all():
            remark = cells.among([header])
            ends = np.append(np.flatnonzero(np.diff(self.table.sheet)), len(codes) - 1)
            for end in ends:
                for position in range(end, max(end - 5, -1), -1):
                    first = next(filter(None, (cells[position] for cells in self.table.columns.values())), "")
                    alone = sum(bool(cells[position]) for cells in self.table.columns.values()) == 1
                    if not undated[position] or not (alone or re.match(r"(?i)(grand |sub)?(total|sum)", first)):
                        break
                    remark[position] = True
            if remark.any():
                self.notes.append(f"Left out as totals, remarks or repeated headers: row {self.rows_named(remark)}.")
                self.good &= ~remark

    def parsed(
        self, role: str, parse: Callable[[str, bool], tuple[float, ...]], width: int = 1, among: Array | None = None
    ) -> tuple[Array, Array]:
        """(a column's values as (width, rows), NaN where a cell is blank or bad; by row, whether it is bad).

        `parse` gets (text, native) for each distinct cell, of all rows or those `among` a mask. Bad rows are flagged.
        """
        cells = self.cells(role)
        rows = np.arange(len(cells)) if among is None else np.flatnonzero(among)
        coded = (cells.text if among is None else cells.take(rows).text).dictionary_encode()
        texts = coded.dictionary.to_pylist()
        kinds, kind = np.unique(2 * coded.indices.to_numpy() + cells.native[rows], return_inverse=True)
        known, faults = np.full((len(kinds), width), np.nan), dict[int, str]()
        for place, code in enumerate(kinds.tolist()):
            try:
                if texts[code // 2]:
                    known[place] = parse(texts[code // 2], bool(code % 2))
            except AmbiguousNumberError as error:
                for position in rows[(kind == place) & self.good[rows]][:1]:
                    raise self.ask("decimal", str(error), role, position) from None
            except CellError as error:
                faults[place] = str(error)
        values, bad = np.full((width, len(cells)), np.nan), np.zeros(len(cells), bool)
        values[:, rows], bad[rows] = known[kind].T, np.isin(kind, list(faults))
        self.flag(bad, role, lambda position: faults[kind[np.searchsorted(rows, position)]])
        return values, bad

    @property
    def decimal(self) -> str:
        return self.answers.decimal or self.table.decimal_mark

    def number(self, text: str, native: bool, unit: str = "kW") -> float:
        """In a file parted by commas, a point is a decimal point unless the user or the file says otherwise."""
        usual = "point" if self.table.delimiter == "," and "," not in text else None
        return parse_number(text, "point" if native else self.decimal or usual, unit)

    def numbers(self, role: str) -> Array:
        """By row; NaN where a cell is bad or has no digit, as in "n/a". Plain numbers are read in bulk."""
        cells, decimal = self.cells(role), self.decimal
        text, is_sure = cells.text, decimal == "point" or (not decimal and self.table.delimiter == ",")
        if not is_sure and not _has(text, "."):
            text, is_sure = pc.replace_substring(text, ",", ".") if decimal == "comma" else text, True
        if is_sure or cells.native.all():
            with contextlib.suppress(pa.ArrowInvalid):
                return _floats(text)
        tidy = Cells(text, cells.native)
        plain = tidy.plain if is_sure else tidy.plain & (cells.native | ~tidy.matches(AMBIGUOUS_NUMBER))

        def parse(text: str, native: bool) -> tuple[float]:
            return (self.number(text, native) if re.search(r"\d", text) else np.nan,)

        values = self.parsed(role, parse, among=~plain & cells.filled)[0][0]
        values[plain] = _floats(text.filter(plain))
        return values

    def finish(self) -> Reading:
        """Raises the problems found, unless the user has agreed to go on without those cells."""
        problems = sorted(self.problems, key=lambda problem: (problem.table, problem.row or 0))
        if problems and not self.good.any():
            raise CaseError(problems)
        if problems and not self.answers.skip_bad:
            raise CaseError(replace(problem, question=Question("skip_bad")) for problem in problems)
        facts = [*(f"Only rows with {condition}." for condition in self.answers.where), *self.facts]
        notes = tuple(dict.fromkeys([*self.table.notes, *self.notes]))
        return Reading(self.table.name, self.chosen, tuple(dict.fromkeys(facts)), notes, self.answers, tuple(problems))
