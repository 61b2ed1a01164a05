"""One table of records, from any number of files and sheets."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, Question, hint, listed, quoted, refusal
from engine.files.numbers import marks_shown
from engine.files.sheets.containers import File, read_sheets
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet
from engine.records.evidence import END, START, WHEN, Evidence, header_words
from engine.records.joined_columns import with_times_joined

SHEET = "Sheet or file"  # a column that is added where several are joined
RECORD_LIMITS = ReadLimits(upload_mb=1000, rows=20_000_000, columns=5000)  # on the user's own computer
_TITLE_ROWS = 50
_DATED = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[-. ]+[A-Za-z]{3,9}[-., ]+\d{2,4}|[A-Za-z]{3,9} \d\d?, \d{4}")
_KNOWN = re.compile(
    rf"{WHEN}|{START}|{END}|duration|varighet|type|custom|meter|måler|point|\b[km]wh?\b|load|year|valeur"
    r"|\binstall|\bcommission|\bage\b|bygge"
)
_UNIT = re.compile(
    r"[(\[]?([kmg]?(wh?|varh?|va)|h|hours|min|minutes|s|%|[€$£]|([a-z]{3}|[€$£])/[km]wh|°c|utc|[-/.:dmyhs ]+)[)\]]?",
    re.I,
)


@dataclass(frozen=True, eq=False)
class RecordTable:
    """The filled rows below a header."""

    sheets: tuple[str, ...]
    columns: dict[str, Cells]
    rows: Array  # by row: its number, as a spreadsheet counts
    sheet: Array  # by row: its place in `sheets`
    delimiter: str  # "" for a workbook
    title: str = ""  # the text above the header
    notes: tuple[str, ...] = ()  # what was assumed or left out
    _coded: dict[str, tuple[Array, list[str]]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return listed(self.sheets, 3)

    @cached_property
    def evidence(self) -> dict[str, Evidence]:
        return {header: Evidence(header, cells) for header, cells in self.columns.items()}

    def coded(self, header: str) -> tuple[Array, list[str]]:
        """(by row, the number of its text; the column's distinct texts in order of appearance)."""
        if header not in self._coded:
            found = self.columns[header].text.dictionary_encode()
            self._coded[header] = found.indices.to_numpy(), found.dictionary.to_pylist()
        return self._coded[header]

    def take(self, positions: Array, headers: Iterable[str] | None = None) -> "RecordTable":
        columns = {header: self.columns[header].take(positions) for header in headers or self.columns}
        return replace(self, columns=columns, rows=self.rows[positions], sheet=self.sheet[positions])

    def noting(self, *notes: str) -> "RecordTable":
        return replace(self, notes=(*self.notes, *notes))

    def problem(self, message: str, header: str = "", position: int | None = None, topic: str = "") -> Problem:
        """`topic` is the field of `Answers` that would settle it."""
        question = Question(topic) if topic else None
        if position is None:
            return Problem(self.name, message, column=header, question=question)
        return Problem(self.sheets[self.sheet[position]], message, int(self.rows[position]), header, question=question)

    def header_named(self, name: str) -> str:
        alike = [header for header in self.columns if header.casefold() == name.casefold()]
        if name not in alike and len(alike) != 1:
            advice = hint(name, self.columns) or f" The columns are: {listed(self.columns)}."
            raise refusal(f"There is no column {quoted(name)}.{advice}", self.name)
        return name if name in alike else alike[0]

    @cached_property
    def decimal_mark(self) -> str:
        """The mark that the table's numbers prove, or "". 12.30 may be a time of day, and proves nothing."""
        shown: set[str] = set()
        for column in list(self.evidence.values())[:30]:
            is_time = column.says(f"{WHEN}|{START}|{END}") and not column.says(r"duration|hours|timer|varighet|wh?\b")
            if column.numeric and not is_time and not column.cells.native.any():
                shown |= marks_shown(set(column.valued))
        return shown.pop() if len(shown) == 1 else ""


def _header_rank(cells: list[str]) -> tuple[bool, int, int]:
    """Higher for a row that looks more like a header. Numbers may head meters or hours, but never twice."""
    cells = list(filter(None, cells))
    if any(_DATED.match(cell) for cell in cells[:20]):
        return False, 0, 0
    numbers = [cell for cell in cells if re.fullmatch(r"[-\d.,:]+", cell)]
    known = sum(bool(_KNOWN.search(header_words(cell))) for cell in cells[:20])
    if numbers and not (known and len(set(numbers)) >= len(numbers) - 4 and cells[0] not in numbers):
        return False, 0, 0
    return known > 0 and len(cells) > 1, len(cells), known


def _below(cells: Cells, body: Array) -> Cells:
    if body[-1] - body[0] >= len(body):
        return cells.take(body)
    return Cells(cells.text.slice(body[0], len(body)), cells.native[body[0] : body[-1] + 1])  # copies nothing


def _header_place(top: list[list[str]]) -> int | None:
    """The row most like a header, unless a narrower one below it heads the bulk of the rows."""
    ranks = list(map(_header_rank, top))
    best = max(range(len(top)), key=lambda row: (ranks[row], -row), default=None)
    if best is None or not ranks[best][1]:
        return None
    widths = [sum(map(bool, row)) for row in top]
    for row in range(best + 2, len(top) - 10):
        if (
            ranks[row][0]
            and max(widths[row:]) == widths[row] < widths[best]
            and not re.search(r"\d", "".join(top[row]))
        ):
            return row
    return best


def _table_of(sheet: Sheet) -> RecordTable | None:
    filled = sheet.filled_rows if len(sheet) else np.zeros(0, int)
    top = list(
        map(list, zip(*(cells.take(filled[:_TITLE_ROWS]).text.to_pylist() for cells in sheet.columns), strict=True))
    )
    if (place := _header_place(top)) is None:
        return None
    headers, body = top[place], filled[place + 1 :]
    if place + 1 < len(top) and all(_UNIT.fullmatch(cell) for cell in top[place + 1] if cell):
        units, body = top[place + 1], body[1:]
        headers = [
            f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(headers, units, strict=True)
        ]
    if not len(body):
        return None
    columns: dict[str, Cells] = {}
    for number, (header, cells) in enumerate(zip(headers, sheet.columns, strict=True), 1):
        if header or cells.filled[body].any():
            name = header or f"Column {number}"
            columns[f"{name} (column {number})" if name in columns else name] = _below(cells, body)
    return RecordTable(
        (sheet.name,),
        with_times_joined(columns),
        (body + 1).astype(np.int32),
        np.zeros(len(body), np.int16),
        sheet.delimiter,
        " ".join(cell for row in top[:place] for cell in row if cell),
        (f"{sheet.name}: {sheet.note}",) if sheet.note else (),
    )


def read_tables(
    files: Sequence[File], limits: ReadLimits | None = None, encoding: str | None = None
) -> list[RecordTable]:
    """Each table in some files, under a name of its own."""
    options = ReadOptions(encoding=encoding, limits=limits or RECORD_LIMITS)
    options.limits.check_upload(sum(len(data) for _, data in files), listed(name for name, _ in files))
    tables: dict[str, RecordTable] = {}
    for each in read_sheets(files, options):
        if isinstance(each, Problem) and not each.warning:
            raise CaseError([each])
        if isinstance(each, Sheet) and (table := _table_of(each)):
            name = f"{each.name} ({len(tables) + 1})" if each.name in tables else each.name
            tables[name] = replace(table, sheets=(name,))
    if not tables:
        message = "This holds no table of records. Give it a row of headers, with a record on each row below."
        raise refusal(message, listed(name for name, _ in files))
    return list(tables.values())


def _alike(one: RecordTable, other: RecordTable) -> bool:
    """Whether two tables hold the same kind of record: most headers are shared, and all those of dates."""
    own, others = ({header.casefold() for header in table.columns} for table in (one, other))
    dated = {name.casefold() for name, column in list(one.evidence.items())[:30] if column.dated}
    return own == others or (dated <= others and len(own & others) >= 0.66 * max(len(own), len(others)))


def usual_sheets(tables: Sequence[RecordTable]) -> list[str]:
    """The longest table with dates, and those like it."""
    dated = [table for table in tables if any(column.dated for column in table.evidence.values())]
    longest = max(dated or tables, key=len)
    return [table.name for table in tables if _alike(longest, table)]


def _stacked(tables: Sequence[RecordTable]) -> RecordTable:
    headers: dict[str, str] = {}
    for table in tables:
        headers |= {header.casefold(): header for header in table.columns if header.casefold() not in headers}
    folded = [{header.casefold(): cells for header, cells in table.columns.items()} for table in tables]
    blanks, columns = [Cells.of(pa.repeat("", len(table))) for table in tables], {}
    for key, header in headers.items():
        parts = [own.get(key, blank) for own, blank in zip(folded, blanks, strict=True)]
        text = pa.concat_arrays([part.text.cast(pa.string()) for part in parts])
        columns[header] = Cells(text, np.concatenate([part.native for part in parts]))
    names = tuple(table.name for table in tables)
    sheet = np.repeat(np.arange(len(tables), dtype=np.int16), [len(table) for table in tables])
    columns[SHEET] = Cells(pa.array([re.sub(r"\.\w{3}$", "", name) for name in names]).take(sheet), sheet < 0)
    rows, notes = np.concatenate([table.rows for table in tables]), [note for table in tables for note in table.notes]
    title = " ".join(dict.fromkeys(table.title for table in tables))
    return RecordTable(names, columns, rows, sheet, tables[0].delimiter, title, tuple(notes[:3]))


def joined_table(tables: Sequence[RecordTable], sheets: Sequence[str] = ()) -> RecordTable:
    """The tables with some names, or else the usual ones, as one. Columns are matched by their headers."""
    names = [table.name for table in tables]
    for name in set(sheets) - set(names):
        raise refusal(f"There is no sheet or file {quoted(name)}. Choose among: {listed(names)}.")
    wanted = sheets or (usual_sheets(tables) if len(tables) > 1 else names)
    chosen = [table for table in tables if table.name in wanted]
    found = _stacked(chosen) if len(chosen) > 1 else chosen[0]
    if not sheets and (others := [name for name in names if name not in wanted]):
        return found.noting(f"Not read, as the columns differ from those of {chosen[0].name}: {listed(others)}.")
    return found
