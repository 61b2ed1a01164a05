"""A column of dates, with any column of times of day beside it, as times on the network's clock."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, number
from engine.case.problems import quoted
from engine.files.numbers import CellError
from engine.records.evidence import NO_VALUE, split_span
from engine.records.record_reader import RecordReader
from engine.records.times import DAY, HOUR, TWO_WAY_DATE, date_first, moment, time_of_day
from engine.records.zones import on_local_clock

_SPAN_END = re.compile(r"(?<=:\d\d) *[-–] *(\d\d?:\d\d)(:00)?$")
_COUNT = re.compile(r"(?:H|HE|Hour|P|Time)? ?(\d{1,4})", re.IGNORECASE | re.ASCII)
_HOUR_SPAN = re.compile(r"(\d\d?)\s*[-–]\s*\d\d?", re.ASCII)


@dataclass(frozen=True)
class Stamps:
    """The times in a column. Each array is (rows,)."""

    clock: Array  # the local time in seconds, which decides the slot; NaN where it is blank or bad
    offset: Array  # seconds ahead of UTC, or NaN
    timed: Array  # whether the time of day was given
    bad: Array  # whether the row has been flagged
    spans: bool = False  # whether the cells name whole intervals, of which these are the starts


def _days(texts: list[str], first: str) -> Array:
    return np.unique([moment(text, first)[0] // DAY for text in texts])


def first_part(reader: RecordReader, roles: Iterable[str], daily: bool = False) -> str:
    """Whether the day or the month comes first: as answered, or as the dates prove.

    `daily` dates follow each other, so they prove the order that leaves no gaps. Dates with points have the day first.
    """
    proven, doubtful = set[str](), dict[str, tuple[str, int]]()
    for role in (role for role in roles if role in reader.chosen):
        for code, text in enumerate(reader.table.coded(reader.chosen[role])[1]):
            if found := TWO_WAY_DATE.match(date_first(text)):
                first, second = int(found["a"]), int(found["b"])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    proven.add("day" if first > 12 else "month")
                if first != second:
                    doubtful.setdefault(found[0], (role, code))
    if not doubtful:
        return reader.answers.dates
    if not proven and daily and len(doubtful) > 2 and not reader.answers.dates:
        try:
            proven = {first for first in ("day", "month") if np.median(np.diff(_days(list(doubtful), first))) == 1}
        except CellError:
            proven = set()
    if not proven and all("." in text for text in doubtful):
        proven = {"day"}
    if first_part := reader.answers.dates or (proven.pop() if len(proven) == 1 else ""):
        reader.facts.append(f"Dates have the {first_part} first.")
        return first_part
    text, (role, code) = next(iter(doubtful.items()))
    why = "Some dates have the day first and others the month" if proven else f"{quoted(text)} reads two ways"
    position = int(np.argmax(reader.table.coded(reader.chosen[role])[0] == code))
    raise reader.ask("dates", f"{why}. Say whether the day or the month comes first.", role, position)


def _span_cutter(reader: RecordReader, role: str) -> tuple[Callable[[str], str], bool]:
    """(what cuts a span down to its start, whether there are spans).

    13:00-14:00 looks like a time with an offset from UTC, but a column has only a few offsets.
    """
    texts = reader.table.coded(reader.chosen[role])[1]
    if any(len(split_span(text)) > 1 for text in texts[:50]):
        return lambda text: split_span(text)[0], True
    ends = {found[1] for text in texts[:2000] if (found := _SPAN_END.search(text))}
    if len(ends) > 6 or any(re.search(r":\d\d +[-–] +\d", text) for text in texts[:50]):
        return lambda text: _SPAN_END.sub("", text), True
    return str, False


def _clock_cell(text: str, native: bool) -> tuple[float, float]:
    if re.match(NO_VALUE, text) and text.lower() not in ("noon", "midday", "midnight"):
        return np.nan, np.nan
    if native and re.fullmatch(r"0|0\.\d+", text):
        return round(float(text) * DAY), np.nan
    if native and re.fullmatch(r"[\d.]+", text):
        raise CellError(f"{quoted(text)} is a number, not a time of day. Write one such as 14:30.")
    return time_of_day(text)


def _numbered_intervals(count: Array, days: Array, step: int) -> Array:
    """The seconds after midnight at which intervals 1, 2 … start. A day with a clock change has more or fewer."""
    day, distinct_days = number(np.nan_to_num(days))
    last = np.zeros(len(distinct_days))
    np.maximum.at(last, day, np.nan_to_num(count))
    extra = last * step - DAY
    has_third = np.bincount(day, count == 2 * HOUR // step + 1, len(last)) > 0
    shorter = (extra == -HOUR) & (places(distinct_days)["weekday"] == 6) & has_third
    shorter &= np.isin(places(distinct_days)["month"], (2, 3, 8, 9))
    seconds = (count - 1) * step
    seconds = seconds - HOUR * ((extra == HOUR)[day] & (seconds >= 3 * HOUR))
    return seconds + HOUR * (shorter[day] & (seconds >= 2 * HOUR))


def _counted_clock(reader: RecordReader, role: str, days: Array, series: bool) -> tuple[Array, bool] | None:
    """(seconds after midnight, whether they start whole intervals) if a column's times of day are whole numbers."""
    codes, texts = reader.table.coded(reader.chosen[role])
    used = np.bincount(codes[reader.good], minlength=len(texts)) > 0
    for pattern in (_HOUR_SPAN, _COUNT):
        found = [pattern.fullmatch(text) for text in texts]
        if any(found) and all(
            each or not text or not wanted for each, text, wanted in zip(found, texts, used, strict=True)
        ):
            break
    else:
        return None
    count = np.array([int(each[1]) if each else np.nan for each in found])[codes]
    least, most = np.nanmin(count), np.nanmax(count)
    if pattern is _HOUR_SPAN:
        return (count * HOUR, True) if most <= 23 else None
    if most > 100 or any(len(text) == 4 for text in texts):  # as 1430
        return (count // 100 * HOUR + count % 100 * 60, False) if most <= 2400 and np.nanmax(count % 100) < 60 else None
    if most <= 23 and (least == 0 or not series):
        reader.facts.append(f"{quoted(reader.chosen[role])} is the hour of the day, from 0 to 23.")
        return count * HOUR, False
    step = next((step for step in (HOUR, 1800, 900) if abs(most * step - DAY) <= HOUR), None)
    if step is None:
        return None
    reader.facts.append(
        f"{quoted(reader.chosen[role])} numbers the day's intervals of {step // 60} minutes from {least:.0f}."
    )
    return _numbered_intervals(count + (least == 0), days, step), True


def read_stamps(reader: RecordReader, role: str, days: Array | None = None, series: bool = False) -> Stamps:
    """The column `role`, with its time-of-day column if one is chosen. Cells that cannot be read are flagged.

    `days` serve where there is no column of dates. A `series` has a row for every interval, as a meter file has.
    """
    roles = [each for each in (role, f"{role}_clock") if each in reader.chosen]
    seconds = offset = np.full(len(reader.table), np.nan)
    bad, spans = np.zeros(len(seconds), bool), False
    if role in roles:
        first, (cut, spans) = first_part(reader, ("start", "end"), series), _span_cutter(reader, role)
        unknown = re.compile(NO_VALUE if role == "end" else "$^")
        (days, seconds, offset), bad = reader.parsed(
            role, lambda text, _: (np.nan,) * 3 if unknown.match(text) else moment(cut(text), first), 3
        )
    assert days is not None
    if (clock_role := roles[-1]) != role:
        if counted := _counted_clock(reader, clock_role, days, series):
            (apart, spans), apart_offset = counted, offset
        else:
            cut, spans = _span_cutter(reader, clock_role)
            (apart, apart_offset), unread = reader.parsed(
                clock_role, lambda text, native: _clock_cell(cut(text), native), 2
            )
            bad = bad | unread
        if role not in roles:
            days = np.where(np.isnan(apart), np.nan, days)
        differs = (seconds > 0) & (np.abs(apart - seconds) >= 60)
        message = "The date column gives another time of day. Correct one, or choose no time-of-day column."
        reader.flag(differs, clock_role, message)
        seconds, offset, bad = np.where(np.isnan(apart), seconds, apart), np.fmax(offset, apart_offset), bad | differs
    timed = ~np.isnan(seconds)
    clock, offset = on_local_clock(reader, roles, np.where(bad, np.nan, days + np.nan_to_num(seconds)), offset)
    if roles == [role] and (not reader.table.delimiter or reader.table.evidence[reader.chosen[role]].numeric):
        timed = ~np.isnan(clock)  # Excel gives midnight as a bare date
    return Stamps(clock, offset, timed & (np.nansum(seconds) > 0), bad, spans)


def places(clock: Array) -> dict[str, Array]:
    """The month, weekday (Monday first) and hour of some times in seconds, each from 0 and shaped as `clock`."""
    seconds = clock.astype("int64")
    month = seconds.astype("datetime64[s]").astype("datetime64[M]").astype("int64") % 12
    return {"month": month, "weekday": (seconds // DAY + 3) % 7, "hour": seconds // HOUR % 24}
