"""Reading a fault log: when each fault began, how long it lasted and what failed."""

import calendar
import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, texts
from engine.case.problems import Problem, quoted, refusal
from engine.files.numbers import CellError
from engine.records.record_reader import Answers, RecordReader
from engine.records.record_table import RecordTable, header_words
from engine.records.stamps import DAY, HOUR, Stamps, date_of, read_stamps

ROLES = ("start", "start_clock", "duration", "end", "end_clock", "type")
UNITS = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
NO_TYPE = "(no type)"
_UNIT_WORDS = {
    "hours": r"\b(h|hrs?|hours?|t|timer)\b",
    "minutes": r"\bmin(s|utes|utter)?\b",
    "seconds": r"\b(s|se[ck]\w*)$",
}
_LONGEST_H = 8760

Period = tuple[dt.date, dt.date]  # the first and the last day


@dataclass(frozen=True, eq=False)
class FaultLog:
    """`start`, `timed`, `hours` and `types` are (faults,), in the file's order."""

    start: Array  # in seconds since 1970, on the local clock
    timed: Array  # whether the time of day is known
    hours: Array  # the duration
    types: Array
    repeated: Array  # the rows that are the same as an earlier one in every cell
    left_out: tuple[Problem, ...] = ()

    @property
    def period(self) -> Period:
        """The whole months from the first fault to the last."""
        first, last = date_of(self.start.min()), date_of(self.start.max())
        return first.replace(day=1), last.replace(day=calendar.monthrange(last.year, last.month)[1])


def _durations(reader: RecordReader) -> Array:
    header = header_words(reader.chosen["duration"])
    named = [unit for unit, pattern in _UNIT_WORDS.items() if re.search(pattern, header)]
    unit = reader.answers.unit or (named[0] if len(named) == 1 else "")
    if not unit and reader.cells("duration").matches(r"^[\d .,]+$").any():
        raise reader.ask("unit", "The header does not give the unit of these durations. Choose it.", "duration")

    def parse(text: str, native: bool) -> tuple[float]:
        if ":" in text and (unit not in ("", "hours") or re.match("mm? ss", header.split(" ", 1)[-1])):
            raise CellError(f"{quoted(text)} may be h:mm or m:ss. Write a plain number, or choose hours as the unit.")
        return (reader.number(text, native, "h") * UNITS[unit or "hours"],)

    return reader.parsed("duration", parse)[0]


def _until_end(reader: RecordReader, start: Stamps, role: str) -> Array:
    end = read_stamps(reader, "end", start.clock // DAY * DAY)
    elapsed = end.clock - start.clock
    if role == "end_clock":
        elapsed = np.where(elapsed < 0, elapsed + DAY, elapsed)
    message = "A duration needs the time of day of both the start and the end. Fill them in."
    reader.reject(~np.isnan(elapsed) & ~(start.timed & end.timed), role, message)
    return (elapsed - np.nan_to_num(end.offset - start.offset)) / HOUR


def read_log(table: RecordTable, columns: Mapping[str, str], answers: Answers) -> FaultLog:
    """`columns` gives a header for some of `ROLES`. A duration column goes before an end time."""
    used = {role: columns.get(role, "") for role in ROLES if not (columns.get("duration") and role.startswith("end"))}
    reader = RecordReader(table, used, answers)
    length = next((role for role in ("duration", "end", "end_clock") if role in reader.chosen), "")
    if "start" not in reader.chosen or not length:
        raise refusal("Choose the column of the start, and that of the duration or the end.", table.name)
    start = read_stamps(reader, "start")
    reader.reject(np.isnan(start.clock), "start", "The start is blank. Fill it in.")
    hours = _durations(reader) if length == "duration" else _until_end(reader, start, length)
    reader.reject(np.isnan(hours), length, "This is blank, so the fault has no duration. Fill it in.")
    message = "The fault ends before it starts. Correct it; across a clock change, add the offsets from UTC."
    reader.reject(hours < 0, length, message)
    reader.reject(hours > _LONGEST_H, length, "The fault lasts more than a year. Check the value and its unit.")
    names = reader.cells("type").text.to_pylist() if "type" in reader.chosen else [""] * len(hours)
    spelling: dict[str, str] = {}
    types = texts([spelling.setdefault(name.casefold(), name or NO_TYPE) for name in names])
    left_out, good, first = reader.finish(), reader.good, dict[tuple, int]()
    records = zip(*(cells.text.to_pylist() for cells in table.columns.values()), strict=True)
    repeated = np.array([first.setdefault(record, place) != place for place, record in enumerate(records)])
    return FaultLog(
        start.clock[good], start.timed[good], hours[good], types[good], table.rows[repeated & good], left_out
    )
