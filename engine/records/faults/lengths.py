"""How long each row of a log lasted: by a column of durations, or from its start to its end."""

import re

import numpy as np

from engine.arrays import Array
from engine.case.problems import quoted
from engine.files.numbers import CellError
from engine.records.evidence import Evidence
from engine.records.record_reader import RecordReader
from engine.records.stamps import Stamps, read_stamps
from engine.records.times import DAY, DURATION_UNITS, HOUR, spelt_hours

_UNIT_WORDS = {
    "hours": r"\b(h|hh|hrs?|hours?|t|timer|kundetimer|chi|chl)\b",
    "minutes": r"\b(m|mins?|minutes?|minutter|kundeminutter|cmi|cml)\b",
    "seconds": r"\b(s|se[ck]\w*)$",
    "days": r"\b(d|days|dager|døgn)$",
}


def unit_in_header(column: Evidence) -> str:
    named = [unit for unit, pattern in _UNIT_WORDS.items() if column.says(pattern)]
    return named[0] if len(named) == 1 else ""


def written_hours(reader: RecordReader, role: str, unit: str) -> Array:
    """By row; NaN where a cell is blank, bad or has no digit. `unit` is that of plain numbers."""
    column = reader.table.evidence[reader.header(role)]
    in_minutes = column.says(r"\bmm? ss\b") and not column.says(r"\bhh?\b")
    from_days = column.says(r"\bdd? hh? mm?$")
    is_dotted_clock = bool(re.search(r"(?i)\b(hh?|tt?)[.,]mm\b", column.header))

    def parse(text: str, native: bool) -> tuple[float]:
        if not re.search(r"\d", text):
            return (np.nan,)
        if past_a_day := re.fullmatch(r"1900-01-(\d\d)(?:[ T](\d\d:\d\d:\d\d).*)?", text):  # Excel's h:mm from 24:00
            text = f"{past_a_day[1]}:{past_a_day[2] or '00:00:00'}"
        elif re.fullmatch(r"9{4,}(\.[09]+)?", text):
            raise CellError(f"{quoted(text)} looks like a mark for no value. Leave the cell blank if so.")
        elif from_days and text.count(":") == 2:
            text += ":00"
        elif is_dotted_clock and (dotted := re.fullmatch(r"(\d+)[.,]([0-5]\d?)", text)):
            text = f"{dotted[1]}:{dotted[2]:0<2}"
        if (spelt := spelt_hours(text, lambda part: reader.number(part, False))) is not None:
            return (spelt,)
        if ":" in text and in_minutes:
            return (reader.number(text, native, "h") / 60,)
        if ":" in text and unit not in ("", "hours"):
            raise CellError(f"{quoted(text)} may be h:mm or m:ss. Write a plain number, or choose hours as the unit.")
        if ":" not in text and not unit:
            raise CellError(f"{quoted(text)} has no unit. Write one such as 90 min, or choose the unit.")
        return (reader.number(text, native, "h") * DURATION_UNITS[unit or "hours"],)

    return reader.parsed(role, parse)[0][0]


def elapsed_hours(reader: RecordReader, start: Stamps) -> Array:
    """By row, the end less the start; NaN where either lacks its time of day."""
    end = read_stamps(reader, "end", start.clock // DAY * DAY)
    elapsed = end.clock - start.clock
    if "end" not in reader.chosen:
        elapsed = np.where(elapsed < 0, elapsed + DAY, elapsed)
    return np.where(start.timed & end.timed, (elapsed - np.nan_to_num(end.offset - start.offset)) / HOUR, np.nan)


def agree(hours: Array, elapsed: Array, unit: str) -> Array:
    """By row, whether a written duration is the elapsed time, as far as rounding allows."""
    size = DURATION_UNITS[unit or "minutes"]
    rounding_h = 0.5 if unit == "hours" and not (np.nan_to_num(hours) % 1).any() else 0.05 * min(size, 1)
    return np.abs(hours - elapsed) <= np.maximum(0.02 * elapsed, max(1 / 60, rounding_h) + 1e-6)
