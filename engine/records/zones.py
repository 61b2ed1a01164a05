"""From the clock that a file was written on to the network's own."""

import datetime as dt
import re
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case.problems import quoted
from engine.records.evidence import header_words
from engine.records.record_reader import RecordReader
from engine.records.times import HOUR

_REGIONS = {
    "Europe/London": r"bst",
    "Europe/Lisbon": r"wet",
    "Europe/Berlin": r"ces?t|mes?z",
    "Europe/Helsinki": r"ees?t",
    "America/New_York": r"e[sdp]t|eastern",
    "America/Chicago": r"c[sdp]t",
    "America/Denver": r"m[sdp]t",
    "America/Los_Angeles": r"p[sdp]t|pacific",
    "Australia/Sydney": r"ae[sd]t",
    "Pacific/Auckland": r"nz[sd]t",
}


@cache
def zones() -> list[str]:
    return ["UTC", *sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc"))]


def _offsets(seconds: Array, zone: str, from_utc: bool) -> Array:
    """A zone's offset at some times; NaN where its clock shows that time twice or never."""
    times = pd.DatetimeIndex(np.nan_to_num(seconds).astype("int64").astype("datetime64[s]"))
    local = times.tz_localize("UTC").tz_convert(zone) if from_utc else times.tz_localize(zone, "NaT", "NaT")
    return (local.tz_localize(None) - local.tz_convert(None)).total_seconds().to_numpy()


def _standard_offset(zone: str) -> float:
    offsets = (dt.datetime(2024, month, 1, tzinfo=ZoneInfo(zone)).utcoffset() for month in (1, 7))
    return min(offset.total_seconds() for offset in offsets if offset is not None)


def named_in(header: str) -> str | float | None:
    """The zone that a header names, or its fixed offset from UTC in seconds."""
    if fixed := re.search(r"(?:utc|gmt) ?([-+−])(\d\d?)(?::?(\d\d))?", header, re.IGNORECASE):
        return (1 if fixed[1] == "+" else -1) * (int(fixed[2]) * HOUR + int(fixed[3] or 0) * 60.0)
    if (name := re.search(r"[A-Z]\w+/[A-Z]\w+", header)) and name[0] in zones():
        return name[0]
    words = header_words(header)
    region = next((zone for zone, pattern in _REGIONS.items() if re.search(rf"\b({pattern})\b", words)), None)
    return region or (0.0 if re.search(r"utc\b|\b(gmt|zulu|z)\b", words) else None)


def _in_region(clock: Array, region: str, zone: str) -> Array:
    """The offsets of times under a header such as CET; NaN if they are on the network's own clock.

    A clock that shows the hour which summer time skips keeps standard time all year.
    """
    own, standard = _offsets(clock, region, False), _standard_offset(region)
    unclear = clock[np.isnan(own) & ~np.isnan(clock)]
    skipped = _offsets(unclear + 3 * HOUR, region, False) > _offsets(unclear - 3 * HOUR, region, False)
    if skipped.any():
        night = clock[np.abs(clock - unclear[skipped][0]) < 3 * HOUR]
        if np.diff(np.unique(night)).max(initial=0) <= HOUR:
            return np.full(len(clock), standard)
    return np.full(len(clock), np.nan) if standard == _standard_offset(zone) else np.where(np.isnan(own), standard, own)


def on_local_clock(reader: RecordReader, roles: list[str], clock: Array, offset: Array) -> tuple[Array, Array]:
    """(the network's clock, its offset from UTC or NaN) for times with their own offsets or NaN. All are (rows,)."""
    zone, role = reader.answers.zone, roles[0]
    if zone and zone not in zones():
        raise reader.ask("zone", f"{quoted(zone)} is not a time zone. Choose one such as Europe/Oslo.", role)
    sides = (*roles, *(each for each in ("start", "start_clock") if each in reader.chosen))
    named = next((found for each in sides if (found := named_in(reader.header(each))) is not None), None)
    if named is None and re.search(r"\b(in|are|zone) (utc|gmt)\b(?! \d)", header_words(reader.table.title)):
        named = 0.0
    if isinstance(named, float):
        offset = np.where(np.isnan(offset), named, offset)
    elif named and zone:
        offset = np.where(np.isnan(offset), _in_region(clock, named, zone), offset)
    given = ~np.isnan(offset) & ~np.isnan(clock)
    if not zone:
        if given.any() and not offset[given].any():
            raise reader.ask(
                "zone", "These times are in UTC, and profiles follow the local clock. Choose the zone.", role
            )
        reader.facts.append("Times are taken as the local clock.")
        return clock, offset
    reader.facts.append(f"Times are {'moved to' if given.any() else 'taken as'} the clock of {zone}.")
    utc = clock - offset
    offset = np.where(given, _offsets(utc, zone, True), _offsets(clock, zone, False))
    return np.where(given, utc + offset, clock), offset
