"""A table of records in a file: its header, what its columns hold, and the rows that cannot be read."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, Question, capped, refusal
from engine.files.numbers import AMBIGUOUS_NUMBER, AmbiguousNumberError, CellError, marks_shown, parse_number
from engine.files.sheets.containers import File, read_sheets
from engine.files.sheets.sheet import Cells, ReadLimits, ReadOptions, Sheet

_TITLE_ROWS = 50
_DATED = r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[-. ]+[A-Za-z]{3,9}[-., ]+\d{2,4}|[A-Za-z]{3,9} \d\d?, \d{4}"
_CLOCK = r"^(kl\.? *)?\d\d?[:.]\d\d(:\d\d)?( ?[AaPp][Mm])?$"
_END = r"\b(end|ended|to|til|until|stop|finish)\b|^end|slutt|restor|innkob|gjenoppr|tilbake"
_START = r"start|begin|\b(from|fra)\b|utkob|inntr|occur|\btrip"
_WHEN = r"time|date|dato|\btid\b|tidspunkt|klokke|\bkl\b|when|period"
_LASTING = (
    r"duration|varighet|(repair|down|outage) ?time|(reparasjons|utetid|avbruddstid)|\b(ttr|minutes|hours|timer)\b"
)
_HOLDS = {
    "type": r"type|component|komponent|anleggsdel|equipment|asset|categor|kategori",
    "load": r"\b[km]?wh?\b|load|power|demand|consum|energ|forbruk|effekt|\blast\b|volum|value|verdi|reading|mengde",
}


@dataclass(frozen=True)
class Answers:
    """What the user has said about a file. A blank is settled by the file, or else asked."""

    order: str = ""  # "day" or "month" first
    decimal: str = ""  # "point" or "comma"
    unit: str = ""
    stamp: str = ""  # a reading is stamped at the "start" or the "end" of its interval
    zone: str = ""  # the network's time zone, such as Europe/Oslo
    skip_bad: bool = False


def asking(topic: str, message: str, place: str, row: int | None = None, column: str = "") -> CaseError:
    """An error that the field `topic` of `Answers` settles."""
    return CaseError([Problem(place, message, row, column, question=Question(topic))])


@dataclass(frozen=True, eq=False)
class RecordTable:
    """The filled rows below a header. `rows` counts as a spreadsheet does."""

    name: str
    columns: dict[str, Cells]
    rows: Array
    workbook: bool

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the table's numbers prove. 12.30 may be a time of day, and proves nothing."""
        shown: set[str] = set()
        for header, cells in self.columns.items():
            if not re.search(f"{_WHEN}|{_START}|{_END}", words(header)) or re.search(_LASTING, words(header)):
                marked = cells.matches(r"^[-+]?[\d ]*[.,][\d.,]+$") & ~cells.matches(AMBIGUOUS_NUMBER) & ~cells.native
                shown |= marks_shown(cells.take(np.flatnonzero(marked)[:2000]).text.to_pylist())
        return shown


def words(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", header.casefold()))


def says_end(header: str) -> bool | None:
    """Whether a header names an end or a start; None if it names neither."""
    if re.search(f"{_END}|ending", words(header)):
        return True
    return False if re.search(_START, words(header)) else None


def _grid(sheet: Sheet) -> RecordTable | None:
    filled = sheet.filled_rows if len(sheet) else np.array([], int)
    top = filled[:_TITLE_ROWS].tolist()
    known = "|".join((_END, _START, _WHEN, _LASTING, *_HOLDS.values()))

    def score(position: int) -> tuple[int, int]:
        cells = [cell for cell in sheet.row(position) if cell]
        if any(re.match(_DATED, cell) or re.fullmatch(r"[\d.,:]+", cell) for cell in cells):
            return 0, 0
        return len(cells), sum(bool(re.search(known, words(cell))) for cell in cells)

    header = max(top, key=lambda row: (score(row), -row), default=None)
    if header is None or not score(header)[0]:
        return None
    body, columns = filled[filled > header], dict[str, Cells]()
    for place, cells in enumerate(sheet.columns, 1):
        name = cells[header] or f"Column {place}"
        if cells[header] or cells.filled[body].any():
            columns[f"{name} (column {place})" if name in columns else name] = cells.take(body)
    return RecordTable(sheet.name, columns, body + 1, not sheet.delimiter) if len(body) else None


def read_grids(file: File, limits: ReadLimits | None = None) -> list[RecordTable]:
    """Each table in a file, the longest first."""
    options = ReadOptions(limits=limits or ReadLimits())
    options.limits.check_upload(len(file[1]), file[0])
    found = list(read_sheets([file], options))
    if problems := [each for each in found if isinstance(each, Problem) and not each.warning]:
        raise CaseError(problems)
    grids = [grid for each in found if isinstance(each, Sheet) and (grid := _grid(each))]
    if not grids:
        raise refusal(
            "This holds no table of records. Give it a row of headers, with a record on each row below.", file[0]
        )
    return sorted(grids, key=lambda grid: -len(grid.rows))


def _mostly(cells: Cells, pattern: str) -> bool:
    return bool(cells.matches(pattern).sum() * 2 > cells.filled.sum())


def guess_columns(grid: RecordTable) -> dict[str, str]:
    """The header for each of start, start_clock, end, end_clock, duration, type and load that seems to be there."""
    found: dict[str, str] = {}
    for header, cells in grid.columns.items():
        name, side = words(header), "end" if says_end(header) else "start"
        if _mostly(cells, _DATED):
            role = side
        elif re.search(_LASTING, name) or (name.endswith(" min") and cells.filled.any()):
            role = "duration"
        elif holds := [role for role, pattern in _HOLDS.items() if re.search(pattern, name)]:
            role = holds[0]
        elif re.search(f"{_WHEN}|{_START}|{_END}|hour", name):
            role = side if _mostly(cells, r"^\d{5}(\.\d+)?$") else f"{side}_clock"
        elif _mostly(cells, _CLOCK) and _mostly(cells, ":"):
            role = f"{side}_clock"
        else:
            continue
        if role not in found or (role == "load" and re.search(r"\b[km]wh?\b", name) and "w" not in words(found[role])):
            found[role] = header
    for side in ("start", "end"):
        if side in found and _mostly(grid.columns[found[side]], r"\d:\d\d") and not grid.workbook:
            timed = not _mostly(grid.columns[found[side]], r"[ T]0?0:00(:00)?$")
            found = {role: header for role, header in found.items() if not timed or role != f"{side}_clock"}
    return found


@dataclass
class Reader:
    """Reads the chosen columns of a grid, and keeps count of the rows that it cannot read."""

    grid: RecordTable
    chosen: Mapping[str, str]  # header by role
    answers: Answers
    problems: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.chosen = {role: header for role, header in self.chosen.items() if header}
        self.good = np.ones(len(self.grid.rows), bool)

    def cells(self, role: str) -> Cells:
        return self.grid.columns[self.chosen[role]]

    def ask(self, topic: str, message: str, role: str, position: int | None = None) -> CaseError:
        row = None if position is None else int(self.grid.rows[position])
        return asking(topic, message, self.grid.name, row, self.chosen[role])

    def reject(self, faulty: Array, role: str, message: str | Callable[[int], str]) -> None:
        def make(position: int) -> Problem:
            text = message if isinstance(message, str) else message(position)
            return Problem(self.grid.name, text, int(self.grid.rows[position]), self.chosen[role])

        self.problems += capped(np.flatnonzero(faulty & self.good).tolist(), make)
        self.good &= ~faulty

    def parsed(self, role: str, parse: Callable[[str, bool], tuple[float, ...]], width: int = 1) -> Array:
        """`width` rows of values for a column, NaN where a cell is blank or bad. `parse` gets (text, native)."""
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
        proven = next(iter(self.grid.marks)) if len(self.grid.marks) == 1 else None
        return parse_number(text, "point" if native else self.answers.decimal or proven, unit)

    def finish(self) -> tuple[Problem, ...]:
        """The problems of the rows left out. Raises them, unless the user has agreed to that."""
        problems = sorted(self.problems, key=lambda problem: problem.row or 0)
        if problems and not self.good.any():
            raise CaseError(problems)
        if problems and not self.answers.skip_bad:
            raise CaseError(replace(problem, question=Question("skip_bad")) for problem in problems)
        return tuple(problems)
