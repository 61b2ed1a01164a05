"""Dates and times as logs write them. A time is in seconds since 1970 on the clock that it was read from."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case.problems import quoted
from engine.files.numbers import CellError
from engine.files.tables.calendar_names import MONTH_NAMES
from engine.records.record_reader import RecordReader

HOUR, DAY = 3600, 86400
YEARS = (1950, 2099)
_EPOCH = dt.date(1970, 1, 1)
_EXCEL_EPOCH = 25569  # Excel's number for 1 January 1970
_MONTHS = {
    name[:length]: month for names in MONTH_NAMES for month, name in enumerate(names.split(), 1) for length in (3, 4, 9)
}
_FLAGS = re.ASCII | re.IGNORECASE
_ISO = re.compile(r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)(?!\d)", _FLAGS)
_LOCAL = re.compile(r"(?P<a>\d\d?)[-/.](?P<b>\d\d?)(?:[/.]|-(?=\d{4}))(?P<y>\d{4}|\d\d)(?!\d)", _FLAGS)
_DATES = (
    _ISO,
    _LOCAL,
    re.compile(r"(?P<d>\d\d?)[-. ]+(?P<m>[a-z]{3,9})[-., ]+(?P<y>\d{4}|\d\d)(?![\d:])", _FLAGS),
    re.compile(r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?),? (?P<y>\d{4})(?!\d)", _FLAGS),
    re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?!\d)", _FLAGS),
)
_TIME = re.compile(
    r"(?:kl\.? *)?(\d\d?)[:.]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]\d+)?)? *([ap]m)? *"
    r"(?:(z|utc|gmt)?(?:([+-])(0\d|1[0-4])(?::?([0-5]\d))?)?)",
    _FLAGS,
)
_RANGE = re.compile(r"(?<=:\d\d) ?[-–] ?(\d\d?:\d\d)$")


@dataclass(frozen=True)
class Stamps:
    """The times in a column. Each array is (rows,)."""

    clock: Array  # the local time in seconds, which decides the slot; NaN where it is blank or bad
    offset: Array  # seconds ahead of UTC, or NaN
    timed: Array  # whether the time of day was given


def zones() -> list[str]:
    return ["UTC", *sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc"))]


def _time(text: str) -> tuple[float, float]:
    """(seconds after midnight, offset from UTC)."""
    if found := _TIME.fullmatch(text):
        hour, minute, second, half, utc, sign, ahead, ahead_minutes = found.groups()
        hours = int(hour)
        if half:
            hours = hours % 12 + (12 if half.lower() == "pm" else 0)
        seconds = hours * HOUR + int(minute) * 60 + int(second or 0)
        offset = int(f"{sign}1") * (int(ahead) * HOUR + int(ahead_minutes or 0) * 60) if sign else 0 if utc else np.nan
        if seconds <= DAY and not (half and int(hour) > 12):
            return seconds, offset
    raise CellError(f"{quoted(text)} is not a time of day. Write one such as 14:30, or 14:30+01:00.")


def _time_cell(text: str, native: bool) -> tuple[float, float]:
    if native and re.fullmatch(r"0|0\.\d+", text):
        return round(float(text) * DAY), np.nan
    if native and re.fullmatch(r"[\d.]+", text):
        raise CellError(f"{quoted(text)} is a number, not a time of day. Write one such as 14:30.")
    return _time(text)


def _stamp(text: str, order: str) -> tuple[float, float, float]:
    """(midnight, seconds after it or NaN, offset from UTC or NaN)."""
    if re.fullmatch(r"[2-6][0-9]{4}([.,][0-9]+)?", text):
        days, seconds = divmod(round((float(text.replace(",", ".")) - _EXCEL_EPOCH) * DAY), DAY)
        return days * DAY, seconds or np.nan, np.nan
    found = next(filter(None, (pattern.match(text) for pattern in _DATES)), None)
    if not found:
        raise CellError(f"{quoted(text)} is not a date. Write one such as 2024-03-31 14:30.")
    parts = found.groupdict()
    if "a" in parts:
        first, second = parts["a"], parts["b"]
        parts["d"], parts["m"] = (second, first) if order == "month" else (first, second)
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 1900 if year >= 69 else 2000
    try:
        date = dt.date(year, _MONTHS.get(parts["m"].lower()) or int(parts["m"]), int(parts["d"]))
    except ValueError:
        read = f", read with the {order} first" if "a" in parts and order else ""
        raise CellError(f"{quoted(text)} is no day in the calendar{read}. Correct the day or month.") from None
    if not YEARS[0] <= year <= YEARS[1]:
        raise CellError(f"{quoted(text)} is outside the years {YEARS[0]} to {YEARS[1]}. Correct the year.")
    rest = text[found.end() :].lstrip("Tt ,")
    return (date - _EPOCH).days * DAY, *(_time(rest) if rest else (np.nan, np.nan))


def _order(reader: RecordReader) -> str:
    """Whether the day or the month comes first: as answered, or as every date that can tell says."""
    if reader.answers.order:
        return reader.answers.order
    proven, doubtful = set[str](), None
    for role in {"start", "end"} & set(reader.chosen):
        for position, text in enumerate(reader.cells(role).text.to_pylist()):
            if found := _LOCAL.match(text):
                first, second = int(found["a"]), int(found["b"])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    proven.add("day" if first > 12 else "month")
                if first != second and (doubtful is None or (role, -position) > (doubtful[0], -doubtful[1])):
                    doubtful = (role, position, text)
    if len(proven) == 1 or doubtful is None:
        return next(iter(proven), "")
    why = "Some dates have the day first and others the month" if proven else f"{quoted(doubtful[2])} reads two ways"
    raise reader.ask("order", f"{why}. Say whether the day or the month comes first.", *doubtful[:2])


def _zone_offsets(seconds: Array, zone: str, from_utc: bool) -> Array:
    """A zone's offset at some times; NaN where its clock shows that time twice or never."""
    times = pd.DatetimeIndex(np.nan_to_num(seconds).astype("int64").astype("datetime64[s]"))
    local = times.tz_localize("UTC").tz_convert(zone) if from_utc else times.tz_localize(zone, "NaT", "NaT")
    return (local.tz_localize(None) - local.tz_convert(None)).total_seconds().to_numpy()


def _without_ends(reader: RecordReader, role: str) -> Callable[[str], str]:
    """What cuts 13:00-14:00 down to 13:00. An offset from UTC looks the same, but a column has only a few of them."""
    ends = {found[1] for text in set(reader.cells(role).text.to_pylist()) if (found := _RANGE.search(text))}
    return (lambda text: _RANGE.sub("", text)) if len(ends) > 6 else str


def read_stamps(reader: RecordReader, role: str, days: Array | None = None) -> Stamps:
    """The column `role`, with its time-of-day column if one is chosen. `days` serve where it has no dates."""
    if role in reader.chosen:
        order, cut = _order(reader), _without_ends(reader, role)
        days, seconds, offset = reader.parsed(role, lambda text, _: _stamp(cut(text), order), 3)
    assert days is not None
    if f"{role}_clock" in reader.chosen:
        cut = _without_ends(reader, f"{role}_clock")
        apart, apart_offset = reader.parsed(f"{role}_clock", lambda text, native: _time_cell(cut(text), native), 2)
        if role not in reader.chosen:
            days, seconds, offset = np.where(np.isnan(apart), np.nan, days), apart, apart_offset
        message = "The date column gives another time of day. Correct one, or choose no time-of-day column."
        reader.reject((seconds > 0) & (np.abs(apart - seconds) >= 60), f"{role}_clock", message)
        seconds, offset = np.where(np.isnan(apart), seconds, apart), np.fmax(offset, apart_offset)
    clock, zone, given = days + np.nan_to_num(seconds), reader.answers.zone, ~np.isnan(offset)
    column = role if role in reader.chosen else f"{role}_clock"
    if zone and zone not in zones():
        raise reader.ask("zone", f"{quoted(zone)} is not a time zone. Choose one such as Europe/Oslo.", column)
    if not zone and given.any() and not offset[given].any():
        raise reader.ask(
            "zone", "These times are in UTC, and profiles follow the local clock. Choose the zone.", column
        )
    if zone:
        utc = clock - offset
        offset = np.where(given, _zone_offsets(utc, zone, True), _zone_offsets(clock, zone, False))
        clock = np.where(given, utc + offset, clock)
    timed = ~np.isnan(seconds)
    if reader.table.workbook and f"{role}_clock" not in reader.chosen and timed.any():
        timed = ~np.isnan(clock)  # a workbook gives midnight as a bare date
    return Stamps(clock, offset, timed & (np.nansum(seconds) > 0))


def places(clock: Array) -> dict[str, Array]:
    """The month, weekday (Monday first) and hour of some times in seconds, each from 0 and shaped as `clock`."""
    seconds = clock.astype("int64")
    month = seconds.astype("datetime64[s]").astype("datetime64[M]").astype("int64") % 12
    return {"month": month, "weekday": (seconds // DAY + 3) % 7, "hour": seconds // HOUR % 24}


def date_of(clock: float) -> dt.date:
    return _EPOCH + dt.timedelta(days=int(clock // DAY))


def midnight(date: dt.date) -> int:
    return (date - _EPOCH).days * DAY
