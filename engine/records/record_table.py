"""A table of records in a file: its header, and what its columns hold."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, refusal
from engine.files.numbers import AMBIGUOUS_NUMBER, marks_shown
from engine.files.sheets.containers import File, read_sheets
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet

_TITLE_ROWS = 50
_DATED = r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[-. ]+[A-Za-z]{3,9}[-., ]+\d{2,4}|[A-Za-z]{3,9} \d\d?, \d{4}"
_CLOCK = r"^(kl\.? *)?\d\d?[:.]\d\d(:\d\d)?( ?[AaPp][Mm])?$"
_END = r"\b(end|ended|to|til|until|stop|finish)\b|^end|slutt|restor|innkob|gjenoppr|tilbake"
_START = r"start|begin|\b(from|fra)\b|utkob|inntr|occur|\btrip"
_WHEN = r"time|date|dato|\btid\b|tidspunkt|klokke|\bkl\b|when|period"
_DURATION = (
    r"duration|varighet|(repair|down|outage) ?time|(reparasjons|utetid|avbruddstid)|\b(ttr|minutes|hours|timer)\b"
)
_HOLDS = {
    "type": r"type|component|komponent|anleggsdel|equipment|asset|categor|kategori",
    "load": r"\b[km]?wh?\b|load|power|demand|consum|energ|forbruk|effekt|\blast\b|volum|value|verdi|reading|mengde",
}


@dataclass(frozen=True, eq=False)
class RecordTable:
    """The filled rows below a header. `rows` counts as a spreadsheet does."""

    name: str
    columns: dict[str, Cells]
    rows: Array
    workbook: bool

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that the table's numbers prove. 12.30 may be a time of day, and proves nothing."""
        shown: set[str] = set()
        for header, cells in self.columns.items():
            if not re.search(f"{_WHEN}|{_START}|{_END}", header_words(header)) or re.search(
                _DURATION, header_words(header)
            ):
                marked = cells.matches(r"^[-+]?[\d ]*[.,][\d.,]+$") & ~cells.matches(AMBIGUOUS_NUMBER) & ~cells.native
                shown |= marks_shown(cells.take(np.flatnonzero(marked)[:2000]).text.to_pylist())
        return shown


def header_words(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", header.casefold()))


def says_end(header: str) -> bool | None:
    """Whether a header names an end or a start; None if it names neither."""
    if re.search(f"{_END}|ending", header_words(header)):
        return True
    return False if re.search(_START, header_words(header)) else None


def _record_table(sheet: Sheet) -> RecordTable | None:
    filled = sheet.filled_rows if len(sheet) else np.array([], int)
    top = filled[:_TITLE_ROWS].tolist()
    known = "|".join((_END, _START, _WHEN, _DURATION, *_HOLDS.values()))

    def score(position: int) -> tuple[int, int]:
        cells = [cell for cell in sheet.row(position) if cell]
        if any(re.match(_DATED, cell) or re.fullmatch(r"[\d.,:]+", cell) for cell in cells):
            return 0, 0
        return len(cells), sum(bool(re.search(known, header_words(cell))) for cell in cells)

    header = max(top, key=lambda row: (score(row), -row), default=None)
    if header is None or not score(header)[0]:
        return None
    body, columns = filled[filled > header], dict[str, Cells]()
    for place, cells in enumerate(sheet.columns, 1):
        name = cells[header] or f"Column {place}"
        if cells[header] or cells.filled[body].any():
            columns[f"{name} (column {place})" if name in columns else name] = cells.take(body)
    return RecordTable(sheet.name, columns, body + 1, not sheet.delimiter) if len(body) else None


def read_record_tables(file: File, limits: ReadLimits | None = None) -> list[RecordTable]:
    """Each table in a file, the longest first."""
    options = ReadOptions(limits=limits or ReadLimits())
    options.limits.check_upload(len(file[1]), file[0])
    found = list(read_sheets([file], options))
    if problems := [each for each in found if isinstance(each, Problem) and not each.warning]:
        raise CaseError(problems)
    tables = [table for each in found if isinstance(each, Sheet) and (table := _record_table(each))]
    if not tables:
        raise refusal(
            "This holds no table of records. Give it a row of headers, with a record on each row below.", file[0]
        )
    return sorted(tables, key=lambda table: -len(table.rows))


def _mostly(cells: Cells, pattern: str) -> bool:
    return bool(cells.matches(pattern).sum() * 2 > cells.filled.sum())


def guess_columns(table: RecordTable) -> dict[str, str]:
    """The header for each of start, start_clock, end, end_clock, duration, type and load that seems to be there."""
    found: dict[str, str] = {}
    for header, cells in table.columns.items():
        name, side = header_words(header), "end" if says_end(header) else "start"
        if _mostly(cells, _DATED):
            role = side
        elif re.search(_DURATION, name) or (name.endswith(" min") and cells.filled.any()):
            role = "duration"
        elif holds := [role for role, pattern in _HOLDS.items() if re.search(pattern, name)]:
            role = holds[0]
        elif re.search(f"{_WHEN}|{_START}|{_END}|hour", name):
            role = side if _mostly(cells, r"^\d{5}(\.\d+)?$") else f"{side}_clock"
        elif _mostly(cells, _CLOCK) and _mostly(cells, ":"):
            role = f"{side}_clock"
        else:
            continue
        if role not in found or (
            role == "load" and re.search(r"\b[km]wh?\b", name) and "w" not in header_words(found[role])
        ):
            found[role] = header
    for side in ("start", "end"):
        if side in found and _mostly(table.columns[found[side]], r"\d:\d\d") and not table.workbook:
            timed = not _mostly(table.columns[found[side]], r"[ T]0?0:00(:00)?$")
            found = {role: header for role, header in found.items() if not timed or role != f"{side}_clock"}
    return found
