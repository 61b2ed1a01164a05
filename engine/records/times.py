"""One date, time of day or length of time, as people and programs write them.

A time is in seconds since 1970 on the clock that it was read from.
"""

import datetime as dt
import re
from collections.abc import Callable
from functools import lru_cache
from math import nan

from engine.case.problems import quoted
from engine.files.numbers import CellError
from engine.files.tables.calendar_names import MONTH_NAMES

HOUR, DAY = 3600, 86400
YEARS = (1950, 2099)
DURATION_UNITS = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600, "days": 24.0}
# Hours ahead of UTC. CST and MST are North America's.
ABBREVIATIONS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
ABBREVIATIONS |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
ABBREVIATIONS |= {"aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}

_EPOCH = dt.date(1970, 1, 1)
_EXCEL_EPOCH = 25569  # Excel's number for 1 January 1970
_OTHER_MONTHS = (
    "januari februari mars april maj juni juli augusti september oktober november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
)
_MONTHS = {
    name[:length]: month
    for names in (*MONTH_NAMES, *_OTHER_MONTHS)
    for month, name in enumerate(names.split(), 1)
    for length in (3, 4, 9)
}
_FLAGS = re.ASCII | re.IGNORECASE
_NAME, _DAY = r"(?P<m>[a-zä]{3,9})", r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
TWO_WAY_DATE = re.compile(r"(?P<a>\d\d?)[-/.](?P<b>\d\d?)(?:[/.]|-(?=\d{4}))(?P<y>\d{4}|\d\d)(?!\d)", _FLAGS)
_DATES = (
    re.compile(r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)(?!\d)", _FLAGS),
    TWO_WAY_DATE,
    re.compile(rf"{_DAY}(?: of)?[-./ ]*{_NAME}[-./, ]*(?P<y>\d{{4}}(?!\d)|\d\d(?![\d:]))", _FLAGS),
    re.compile(rf"{_NAME}[-./ ]+{_DAY}[-/, ]+(?P<y>\d{{4}})(?!\d)", _FLAGS),
    re.compile(rf"(?P<y>\d{{4}})[-./ ]{_NAME}[-./ ]{_DAY}(?!\d)", _FLAGS),
    re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?=\D|$|\d{4}$|\d{6}$)", _FLAGS),
)
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun|man|tir|ons|tor|fre|lør|søn)[a-z]*[., ]+", _FLAGS)
_TIME_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\.?)?),? +(\d{1,4}[-/. ].*\d)", _FLAGS)
_CLOCK = r"(\d\d?)[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]\d+)?)?|(\d\d)([0-5]\d)([0-5]\d)?|(\d\d?)(?= *[ap]\.? ?m)"
_TIME = re.compile(
    rf"(?:kl\.? *|at +)?(?:{_CLOCK}) *(?:([ap])\.? ?m\.?|h|hrs|uhr|dst)? *"
    rf"\(?({'|'.join(ABBREVIATIONS)})? ?(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?\)?",
    _FLAGS,
)
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "12:00 noon": "12:00", "midnight": "00:00"}
_UNIT_SPELLINGS = {
    "days": r"d|days?|dag|dager|døgn",
    "hours": r"h|hrs?|hours?|t|timer?",
    "minutes": r"m|mins?|minutes?|minutt(?:er)?",
    "seconds": r"s|se[ck]s?|seconds?|sekunder",
}
_PART = re.compile(rf"([\d.,]+) *({'|'.join(_UNIT_SPELLINGS.values())})(?![a-zø])\.?(?:,| and| og)? *", re.IGNORECASE)


def time_of_day(text: str) -> tuple[float, float]:
    """(seconds after midnight, seconds ahead of UTC or NaN)."""
    if found := _TIME.fullmatch(_NAMED_TIMES.get(text.lower(), " ".join(text.split()))):
        *clock, half, zone, sign, ahead, ahead_minutes = found.groups()
        hour, minute, second = [*(int(part) for part in clock if part), 0, 0][:3]
        seconds = (hour % 12 + (12 if half.lower() == "p" else 0) if half else hour) * HOUR + minute * 60 + second
        offset = ABBREVIATIONS[zone.lower()] * HOUR if zone else nan
        if sign:
            offset = int(f"{sign}1") * (int(ahead) * HOUR + int(ahead_minutes or 0) * 60)
        if seconds <= DAY and not (half and hour > 12):
            return seconds, offset
    raise CellError(f"{quoted(text)} is not a time of day. Write one such as 14:30, or 14:30+01:00.")


def date_first(text: str) -> str:
    """A date and time without a weekday's name, and with the time last."""
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    return f"{found[2]} {found[1]}" if (found := _TIME_FIRST.fullmatch(text)) else text


def moment(text: str, first: str, years: tuple[int, int] = YEARS) -> tuple[float, float, float]:
    """(midnight, seconds after it or NaN, seconds ahead of UTC or NaN). `first` is "day" or "month"."""
    if re.fullmatch(r"[2-6][0-9]{4}([.,][0-9]+)?", text):
        days, seconds = divmod(round((float(text.replace(",", ".")) - _EXCEL_EPOCH) * DAY), DAY)
        return days * DAY, seconds or nan, nan
    if re.fullmatch(r"1[0-8][0-9]{8}([0-9]{3})?", text):  # Unix time; 19 and 20 begin a year
        days, seconds = divmod(int(text[:10]), DAY)
        return days * DAY, seconds, 0
    ordered = date_first(text)
    found = next(filter(None, (pattern.match(ordered) for pattern in _DATES)), None)
    if not found:
        raise CellError(f"{quoted(text)} is not a date. Write one such as 2024-03-31 14:30.")
    parts = found.groupdict()
    if "a" in parts:
        parts["d"], parts["m"] = (parts["b"], parts["a"]) if first == "month" else (parts["a"], parts["b"])
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 1900 if year >= 69 else 2000
    try:
        date = dt.date(year, _MONTHS.get(parts["m"].lower()) or int(parts["m"]), int(parts["d"]))
    except ValueError:
        read = f", read with the {first} first" if "a" in parts and first else ""
        raise CellError(f"{quoted(text)} is no day in the calendar{read}. Correct the day or month.") from None
    if not years[0] <= year <= years[1]:
        raise CellError(f"{quoted(text)} is outside the years {years[0]} to {years[1]}. Correct the year.")
    rest = ordered[found.end() :].lstrip("Tt ,:_-\u00a0")
    return midnight(date), *(_known_time(rest) if rest else (nan, nan))


_known_time = lru_cache(maxsize=4096)(time_of_day)


def spelt_hours(text: str, number: Callable[[str], float]) -> float | None:
    """A length that names its own units, in hours: 2 h 30 min, 1 day 02:30:00, PT2H30M. None if it names none."""
    rest = re.sub(r"^P(?:(\d+D)T?|T)", r"\1", text)
    hours, units = 0.0, list(_UNIT_SPELLINGS)
    while part := _PART.match(rest):
        unit = next((unit for unit in units if re.fullmatch(_UNIT_SPELLINGS[unit], part[2].lower())), None)
        if unit is None:
            return None
        hours, rest = hours + number(part[1]) * DURATION_UNITS[unit], rest[part.end() :]
        units = units[units.index(unit) + 1 :]
    if units[:1] == ["minutes"] and re.fullmatch("[0-5][0-9]", rest):  # 2h30
        return hours + int(rest) / 60
    if len(units) == 4:  # only a clock of three or four parts cannot be misread
        clock = re.fullmatch(r"(?:([0-9]{1,3})[:.])?([0-9]{1,4}):([0-5][0-9]):([0-5][0-9])(?:\.[0-9]+)?", rest)
    elif not rest:
        return hours
    else:
        clock = re.fullmatch(r"()([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?", rest) if len(units) == 3 else None
    if not clock:
        return None
    return hours + sum(
        int(part or 0) * size for part, size in zip(clock.groups(), (24, 1, 1 / 60, 1 / 3600), strict=True)
    )


def date_of(clock: float) -> dt.date:
    return _EPOCH + dt.timedelta(days=int(clock // DAY))


def midnight(date: dt.date) -> int:
    return (date - _EPOCH).days * DAY
