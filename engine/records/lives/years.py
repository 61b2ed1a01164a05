"""A year, month or day in a register, as the stretch of time that it names."""

import datetime as dt
import re

from engine.case.problems import quoted
from engine.files.numbers import CellError
from engine.records.times import date_of, moment

FIRST_YEAR = 1800
_PLACEHOLDER = re.compile(r"0+([.,]0+)?|9999|(1899-12-3[01]|1900-01-0[01]|0?1[./]0?1[./]1900|0000-00-00|0001-01-01).*")
_NEVER = re.compile(r"(9999-12-31|31.12.9999|12/31/9999).*")
_NOTHING = re.compile(
    r"[-–—. ]*|#?n/?a|nan|nat|null|none|nil|no|nei|never|not failed|(still )?in (service|use|operation)|active|i drift"
)


def is_blank(text: str) -> bool:
    """Whether a cell says that there is no such date. "Unknown" does not: there is one, and it is missing."""
    return any(pattern.fullmatch(text.casefold()) for pattern in (_NOTHING, _PLACEHOLDER, _NEVER))


def _day(date: dt.date) -> tuple[float, float]:
    place, days = date.timetuple().tm_yday, dt.date(date.year, 12, 31).timetuple().tm_yday
    return date.year + (place - 1) / days, date.year + place / days


def now() -> float:
    """The end of today, as a year with a fraction."""
    return _day(dt.date.today())[1]


def _stretch(text: str, first: str) -> tuple[float, float]:
    if found := re.fullmatch(r"([12])[,.'’\s]?([0-9]{3})([.,]0+)?", text):
        year = int(found[1] + found[2])
        return year, year + 1
    if found := re.fullmatch(r"(?P<y>[0-9]{4})[-/](?P<m>0[1-9]|1[0-2])", text) or re.fullmatch(
        r"(?P<m>0?[1-9]|1[0-2])[-/.](?P<y>[0-9]{4})", text
    ):
        return int(found["y"]) + (int(found["m"]) - 1) / 12, int(found["y"]) + int(found["m"]) / 12
    if re.fullmatch(r"[0-9]{4}[.,][0-9]+", text):
        exact = float(text.replace(",", "."))
        return exact, exact + 1e-6
    try:
        return _day(date_of(moment(text, first, (1, 9999))[0]))
    except CellError as error:
        if "calendar" in str(error):
            raise
        raise CellError(f"{quoted(text)} is not a year or a date. Write one such as 1987 or 1987-06-30.") from None


def stretch(text: str, first: str = "") -> tuple[float, float]:
    """(its start, its end) as years with fractions: 1987 is (1987, 1988). `first` is "day" or "month"."""
    start, end = _stretch(text, first)
    if start >= now():
        raise CellError(f"{quoted(text)} is in the future. Correct the year, and write it with four digits.")
    if start < FIRST_YEAR:
        raise CellError(f"{quoted(text)} is before {FIRST_YEAR}. Correct the year.")
    return start, min(end, now())


def is_time(text: str) -> bool:
    for first in ("day", "month"):
        try:
            return FIRST_YEAR <= _stretch(text, first)[0] < 2400
        except CellError:
            continue
    return False
