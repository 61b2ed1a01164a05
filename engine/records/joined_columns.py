"""Times that a file spreads over several columns, joined into one."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from engine.files.sheets.sheet import Cells
from engine.records.evidence import Evidence, header_words
from engine.records.times import ABBREVIATIONS

Columns = dict[str, Cells]

_DATE_PARTS = (r"^(year|yr|yyyy|år)$", r"^(month|mo|mm|måned)$", r"^(day|dd|dag|day of month)$")
_CLOCK_PARTS = (r"^(hour|hr|hh)$", r"^(minute|minutt|min|mi)$")
_SUFFIX = re.compile(rf"[ap]\.?m\.?|({'|'.join(ABBREVIATIONS)})([+-]\d\d?(:?\d\d)?)?|[+-]\d\d:\d\d", re.IGNORECASE)
_MOST_COLUMNS = 60  # that are searched; further ones are meters


def joined(*parts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(
        *(part if isinstance(part, str) else part.cast(pa.string()) for part in parts), ""
    )


def _named(columns: Columns, patterns: tuple[str, ...]) -> list[str]:
    headers = list(columns)[:_MOST_COLUMNS]
    found = [next((name for name in headers if re.search(part, header_words(name))), "") for part in patterns]
    return found if all(found) else []


def _without(columns: Columns, headers: list[str]) -> Columns:
    return {name: cells for name, cells in columns.items() if name not in headers}


def _with_date(columns: Columns) -> Columns:
    parts = _named(columns, _DATE_PARTS)
    if not parts or any(Evidence(name, cells).dated for name, cells in columns.items()):
        return columns
    year, month, day = (columns[name].text for name in parts)
    return {f"Date ({', '.join(parts)})": Cells.of(joined(year, "-", month, "-", day))} | _without(columns, parts)


def _with_clock(columns: Columns) -> Columns:
    parts = _named(columns, _CLOCK_PARTS)
    if not parts or not all(Evidence(name, columns[name]).mostly(r"^[0-5]?\d$") for name in parts):
        return columns
    hour, minute = (columns[name].text for name in parts)
    return _without(columns, parts) | {"Time of day, joined": Cells.of(joined(hour, ":", pc.utf8_lpad(minute, 2, "0")))}


def _with_suffixes(columns: Columns) -> Columns:
    """A column of AM or PM goes with the time before it, and one of time zones with every time."""
    evidence = [Evidence(name, cells) for name, cells in list(columns.items())[:_MOST_COLUMNS]]
    for place, column in enumerate(evidence):
        if not column.sample or not all(map(_SUFFIX.fullmatch, column.sample)):
            continue
        is_half = column.sample[0][0] in "aApP" and column.sample[0][-1] in "mM."
        if not is_half and not column.says(r"zone|\btz\b|offset|sone"):
            continue
        times = [each for each in evidence[: place if is_half else None] if each.clocked or (each.dated and each.timed)]
        for time in times[-1:] if is_half else times:
            text = columns[time.header].text
            is_bare_date = pc.match_substring_regex(text, r"^\d{4}-\d\d-\d\d$")
            whole = joined(pc.if_else(is_bare_date, joined(text, " 00:00"), text), " ", column.cells.text)
            columns = columns | {time.header: Cells.of(pc.if_else(pc.match_substring(whole, ":"), whole, text))}
    return columns


def with_times_joined(columns: Columns) -> Columns:
    return _with_suffixes(_with_clock(_with_date(columns)))
