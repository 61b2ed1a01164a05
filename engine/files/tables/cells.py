"""From a column of text to a column of typed values, with a problem for each cell that will not go."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Array, texts
from engine.case.problems import Problem, Question, capped, hint, listed, quoted
from engine.case.schema import choices_of
from engine.case.schema.columns import Column
from engine.files.headers import Header, keyword
from engine.files.numbers import AMBIGUOUS_NUMBER, AmbiguousNumberError, CellError, marks_shown
from engine.files.quantities import own_unit, parse_quantity, scaled, split_unit
from engine.files.sheets.sheet import Cells, Sheet
from engine.files.tables.calendar_names import axis_named
from engine.files.tables.currencies import written_currency
from engine.files.tables.format_units import judged, units_shown, with_units_written
from engine.files.units import Unit, as_ours

_FLAGS = dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "1,0", "ja", "j", "sann", "x"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "0,0", "nei", "usann"), False)

FORMULA = r"^'*[=+\-@]"  # text that a spreadsheet would run, or that looks like such text escaped
_ESCAPED = r"^'('*[=+\-@])"
_WHOLE = r"^(0|[1-9][0-9]*)[.,]0$"  # a spreadsheet's 1.0 is the id 1
_LONGEST_TEXT = 10_000


def saved_id(text: str) -> str:
    """What an id is read as, so two that differ only here cannot be kept apart in a file."""
    return re.sub(_WHOLE, r"\1", text)


def decimal_mark(columns: Iterable[Cells], delimiter: str) -> str | None:
    """The decimal mark that a table's own numbers prove. "" is no proof, and None is a contradiction."""
    shown: set[str] = set()
    for cells in columns:
        written = cells.filled & ~cells.native
        plain = cells.plain
        for part in np.split(np.flatnonzero(written & plain), [100]):  # the first few usually settle it
            if (
                "point" not in shown
                and ((some := cells.take(part)).matches(r"\.") & ~some.matches(AMBIGUOUS_NUMBER)).any()
            ):
                shown.add("point")
        others = cells.take(np.flatnonzero(written & ~plain)).text.unique().to_pylist()[:1000]
        shown |= marks_shown(split_unit(text)[0] for text in others)
    if len(shown) == 1:
        return shown.pop()
    return None if shown or delimiter == ";" else ""


def _strings(text: pa.Array) -> Array:
    """As Python strings. A column of few names, such as the types, shares one string for each."""
    if len(text[:1000].unique()) > 100:
        return text.to_numpy(zero_copy_only=False).copy()
    encoded = text.dictionary_encode()
    return encoded.dictionary.to_numpy(zero_copy_only=False)[encoded.indices.to_numpy()]


@dataclass
class CellReader:
    """Reads the cells of one table and gathers their problems.

    `decimal` is the table's decimal mark. If it is "", a point is taken as one, as in any plain
    CSV file, but a comma is not assumed; if it is None, neither is.
    """

    table: str
    rows: Array  # of each cell, as a spreadsheet counts them
    decimal: str | None
    escaped: bool = False  # whether an apostrophe guards text that looks like a formula
    dates: frozenset[str] = frozenset()
    faults: frozenset[str] = frozenset()
    formats_known: bool = True  # whether a workbook's cells formatted as per cent could be told from the others
    problems: list[Problem] = field(default_factory=list)
    verbatim: dict[str, pa.Array] = field(default_factory=dict)  # the text columns that needed no change

    @classmethod
    def of(cls, sheet: Sheet, table: str, rows: Array, decimal: str | None) -> "CellReader":
        return cls(table, rows, decimal, bool(sheet.delimiter), sheet.dates, sheet.faults, sheet.percent is not None)

    def _in_doubt(self, header: Header) -> bool:
        return not self.formats_known and "share" in header.unit.kinds and header.factor != 1

    def _number(self, header: Header, text: str, native: bool) -> float:
        if native and self._in_doubt(header):
            raise CellError(
                "It cannot be told whether this cell is formatted as per cent. Save the workbook from a spreadsheet "
                "program, or as CSV."
            )
        written = split_unit(text)[1]
        typed_by_hand = written not in ("", "%") and not self.escaped
        unsure = "point" if self.decimal == "" and "," not in text and not typed_by_hand else None
        value = parse_quantity(text, "point" if native else self.decimal or unsure, header)
        if header.factor != 1 and value > header.column.maximum:  # the rules would give advice in our unit
            most = f"{header.column.maximum * 100:g} %" if header.column.unit == "share" else ""
            most = most or f"{header.column.maximum / header.factor:g} in the unit given"
            raise CellError(f"{quoted(text)} is too large. Write at most {most}.")
        return value

    def note_currency(self, name: str, header: Header, text: str, index: int) -> None:
        """Keep the currency of a cell, to be held against the case's."""
        if header.column.unit.startswith("money"):
            codes = as_ours(own_unit(text) or Unit(), header.column.unit).currency
            if name == "value":
                codes = codes or as_ours(header.unit, header.column.unit).currency
            if codes:
                self.problems.append(written_currency(self.table, int(self.rows[index]), name, text, codes))

    def value(self, header: Header, text: str, native: bool = False) -> Any:
        """One filled cell. Raises `CellError`."""
        column = header.column
        if text in self.faults:
            raise CellError(
                f"{quoted(text)} is a formula with no result. Repair it and save the workbook from a spreadsheet "
                "program, or type the value."
            )
        if column.kind == "flag":
            if text.casefold() not in _FLAGS:
                raise CellError(f"{quoted(text)} is neither yes nor no. Write one of them.")
            return _FLAGS[text.casefold()]
        if column.numeric:
            return self._number(header, text, native)
        if column.kind == "choice":
            choices = choices_of(self.table, column)
            if column.name == "axis":
                text = axis_named(text) or text
            if found := keyword(text, choices):
                return found
            raise CellError(f"{quoted(text)} is not known. Write one of: {listed(choices, 40)}.{hint(text, choices)}")
        text = re.sub(_ESCAPED, r"\1", text) if self.escaped else text
        return saved_id(text) if column.kind == "id" else text

    def report(self, name: str, errors: dict[int, CellError]) -> None:
        def problem(index: int) -> Problem:
            question = Question("decimal") if isinstance(errors[index], AmbiguousNumberError) else None
            return Problem(self.table, str(errors[index]), int(self.rows[index]), name, question=question)

        self.problems.extend(capped(list(errors), problem))

    def _one_by_one(self, header: Header, cells: Cells, which: Array, values: Array) -> None:
        known: dict[tuple[str, bool], Any] = {}
        errors = {}
        chosen = cells.take(which)
        for index, cell in zip(
            which.tolist(), zip(chosen.text.to_pylist(), chosen.native.tolist(), strict=True), strict=True
        ):
            if cell not in known:
                try:
                    known[cell] = self.value(header, *cell)
                except CellError as error:
                    known[cell] = error
            if isinstance(known[cell], CellError):
                errors[index] = known[cell]
            else:
                values[index] = known[cell]
                self.note_currency(header.column.name, header, cell[0], index)
        self.report(header.column.name, errors)

    def warn(self, name: str, index: int, message: str) -> None:
        self.problems.append(Problem(self.table, message, int(self.rows[index]), name, warning=True))

    def takes_format(self, name: str, header: Header, shown: str, index: int) -> bool:
        """Whether the unit that a number format shows is to be read as part of the cell."""
        takes, warning = judged(header, shown)
        if warning:
            self.warn(name, index, warning)
        return takes

    def _numbers(self, header: Header, cells: Cells) -> Array:
        shown = units_shown(cells).items()
        taken = [unit for unit, index in shown if self.takes_format(header.column.name, header, unit, index)]
        cells = with_units_written(cells, taken)
        column, factor, plain = header.column, header.factor, cells.plain.copy()
        if header.open or self._in_doubt(header):
            plain[:] = False
        if self.decimal not in ("point", ""):
            plain &= cells.native | ~cells.matches(AMBIGUOUS_NUMBER)
        values = np.full(len(cells), np.nan)
        values[plain] = pc.cast(cells.text.filter(pa.array(plain)), pa.float64()).to_numpy()
        plain &= np.abs(values) < 1e100
        values = np.where(plain, values, np.nan)
        if factor != 1:
            values = scaled(values, factor)
            plain &= values <= column.maximum
            values[~plain] = np.nan
        rest = np.flatnonzero(cells.filled & ~plain)
        self._one_by_one(header, cells, rest, values)
        for index in rest[cells.take(rest).matches(AMBIGUOUS_NUMBER) & (np.abs(values[rest]) >= scaled(1000, factor))][
            :1
        ]:
            read = scaled(values[index], 1 / factor)
            message = f"{quoted(cells[index])} was read as {read:g}, as the table has a decimal {self.decimal}."
            self.problems.append(Problem(self.table, message, int(self.rows[index]), column.name, warning=True))
        return values

    def _keywords(self, column: Column, cells: Cells) -> Array:
        encoded = cells.text.dictionary_encode()
        codes, blank = encoded.indices.to_numpy(), np.nan if column.numeric else ""
        meanings, failed = [], {}
        for code, text in enumerate(encoded.dictionary.to_pylist()):
            try:
                meanings.append(self.value(Header(column), text) if text else blank)
            except CellError as error:
                meanings.append(blank)
                failed[code] = error
        self.report(
            column.name,
            {index: failed[codes[index]] for index in np.flatnonzero(np.isin(codes, list(failed))).tolist()},
        )
        return (np.array(meanings, float) if column.numeric else texts(meanings))[codes]

    def _text(self, column: Column, cells: Cells) -> Array:
        values = _strings(cells.text)
        special = cells.matches(f"{_ESCAPED}|{_WHOLE}")
        if self.faults:
            special |= cells.among(self.faults)
        if column.kind == "id" and self.dates and (dated := cells.among(self.dates)).any():
            index = int(dated.argmax())
            message = f"{quoted(cells[index])} is a date. If you typed a name, format the cell as text and retype it."
            self.problems.append(Problem(self.table, message, int(self.rows[index]), column.name, warning=True))
        self._one_by_one(Header(column), cells, np.flatnonzero(special), values)
        if not special.any():
            self.verbatim[column.name] = cells.text.cast(pa.large_string())
        too_long = CellError(f"This text has more than {_LONGEST_TEXT:,} characters. Shorten it.")
        self.report(
            column.name, dict.fromkeys(np.flatnonzero(pc.utf8_length(cells.text).to_numpy() > _LONGEST_TEXT), too_long)
        )
        return values

    def column(self, header: Header, cells: Cells) -> Array:
        """A value for each cell, in our unit, with NaN or "" for a blank."""
        column = header.column
        if column.kind in ("flag", "choice"):
            return self._keywords(column, cells)
        return self._numbers(header, cells) if column.numeric else self._text(column, cells)
