"""Reading a record table's cells: the questions that it raises, and the rows that cannot be read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, Question, capped
from engine.files.numbers import AmbiguousNumberError, CellError, parse_number
from engine.files.sheets.sheet import Cells
from engine.records.record_table import RecordTable


@dataclass(frozen=True)
class Answers:
    """What the user has said about a file. A blank is settled by the file, or else asked."""

    order: str = ""  # "day" or "month" first
    decimal: str = ""  # "point" or "comma"
    unit: str = ""
    stamp: str = ""  # a reading is stamped at the "start" or the "end" of its interval
    zone: str = ""  # the network's time zone, such as Europe/Oslo
    skip_bad: bool = False


@dataclass
class RecordReader:
    """Reads the chosen columns of a table, and marks in `good` the rows that it can read."""

    table: RecordTable
    chosen: Mapping[str, str]  # header by role
    answers: Answers
    problems: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.chosen = {role: header for role, header in self.chosen.items() if header}
        self.good = np.ones(len(self.table.rows), bool)

    def cells(self, role: str) -> Cells:
        return self.table.columns[self.chosen[role]]

    def ask(self, topic: str, message: str, role: str, position: int | None = None) -> CaseError:
        """An error that the field `topic` of `Answers` settles."""
        row = None if position is None else int(self.table.rows[position])
        return CaseError([Problem(self.table.name, message, row, self.chosen[role], question=Question(topic))])

    def reject(self, faulty: Array, role: str, message: str | Callable[[int], str]) -> None:
        """Leave out the rows of a mask, with a problem for each that was good until now."""

        def make(position: int) -> Problem:
            text = message if isinstance(message, str) else message(position)
            return Problem(self.table.name, text, int(self.table.rows[position]), self.chosen[role])

        self.problems += capped(np.flatnonzero(faulty & self.good).tolist(), make)
        self.good &= ~faulty

    def parsed(self, role: str, parse: Callable[[str, bool], tuple[float, ...]], width: int = 1) -> Array:
        """A column's values as (width, rows), NaN where a cell is blank or bad. `parse` gets (text, native)."""
        cells, faults = self.cells(role), dict[int, str]()
        values, known = np.full((len(cells), width), np.nan), dict[tuple[str, bool], tuple[float, ...]]()
        for position, cell in enumerate(zip(cells.text.to_pylist(), cells.native.tolist(), strict=True)):
            try:
                if cell[0]:
                    values[position] = known[cell] if cell in known else known.setdefault(cell, parse(*cell))
            except AmbiguousNumberError as error:
                raise self.ask("decimal", str(error), role, position) from None
            except CellError as error:
                faults[position] = str(error)
        self.reject(np.isin(np.arange(len(cells)), list(faults)), role, faults.__getitem__)
        return values.T

    def number(self, text: str, native: bool, unit: str) -> float:
        proven = next(iter(self.table.decimal_marks)) if len(self.table.decimal_marks) == 1 else None
        return parse_number(text, "point" if native else self.answers.decimal or proven, unit)

    def finish(self) -> tuple[Problem, ...]:
        """The problems of the rows left out. Raises them, unless the user has agreed to that."""
        problems = sorted(self.problems, key=lambda problem: problem.row or 0)
        if problems and not self.good.any():
            raise CaseError(problems)
        if problems and not self.answers.skip_bad:
            raise CaseError(replace(problem, question=Question("skip_bad")) for problem in problems)
        return tuple(problems)
