"""Reading one meter's series into hourly mean loads on the local clock."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, refusal
from engine.records.record_reader import Answers, RecordReader
from engine.records.record_table import RecordTable, header_words, says_end
from engine.records.stamps import DAY, HOUR, date_of, places, read_stamps

ROLES = ("start", "start_clock", "load")
UNITS = {"kW": 1.0, "MW": 1e3, "W": 1e-3, "kWh": 1.0, "MWh": 1e3, "Wh": 1e-3}
_STEPS_S = (60, 300, 600, 900, 1800, 3600)
_CHANGE_MONTHS = (2, 3, 8, 9, 10)  # from 0: clocks change in March, April and September to November


@dataclass(frozen=True, eq=False)
class Readings:
    """A meter's hourly loads. `clock`, `kw` and `whole` are (hours read,), in order of time."""

    clock: Array  # the start of each hour, in seconds; the hour that a clock change doubles is there twice
    kw: Array  # the mean load
    whole: Array  # whether all of the hour's readings are there
    step_s: int  # between readings
    stamp: str  # whether a reading's time is the "start" or the "end" of its interval
    unit: str  # the file's, one of `UNITS`
    missing_h: float
    clock_changes: int
    blank_rows: Array  # the rows with no reading, as a spreadsheet counts them
    left_out: tuple[Problem, ...] = ()


def meter_columns(guessed: Mapping[str, str]) -> dict[str, str]:
    """The guess for a meter's file, whose only time may be that of the interval's end."""
    side = "start" if "start" in guessed else "end"
    clock = guessed.get(f"{side}_clock", "")
    if not clock and "end" not in guessed:
        clock = guessed.get("end_clock", "")
    return {"start": guessed.get(side, ""), "start_clock": clock, "load": guessed.get("load", "")}


def _step(reader: RecordReader, times: Array) -> int:
    """The commonest time between readings, in seconds."""
    ordered = np.unique(times[reader.good])
    gaps = np.diff(ordered).astype(int)
    sizes, counts = np.unique(gaps, return_counts=True)
    step = int(sizes[counts.argmax()]) if len(gaps) else 0
    if step not in _STEPS_S:
        message = "Readings must be 60, 30, 15, 10, 5 or 1 minutes apart. Check the columns of date and time of day."
        raise CaseError([Problem(reader.table.name, message, column=reader.chosen["start"]), *reader.problems])
    for other in set(_STEPS_S) - {step}:
        if len(gaps) >= 12 and (runs := np.convolve(gaps == other, np.ones(12), "valid") == 12).any():
            raise refusal(
                f"Most readings are {step // 60} minutes apart, but those of {date_of(ordered[runs.argmax()])} are "
                f"{other // 60}. Export the whole period at one interval.",
                reader.table.name,
            )
    return step


def _inferred_offsets(clock: Array, good: Array, step: int) -> Array:
    """Offsets that make a local clock run evenly: an hour doubled or skipped on a Sunday night is a clock change."""
    rows, offset = np.flatnonzero(good), np.zeros(len(clock))
    rows = rows[::-1] if clock[rows[0]] > clock[rows[-1]] else rows
    rows = rows[np.argsort(clock[rows] // DAY, kind="stable")]
    times, at = clock[rows], places(clock[rows])
    night = (at["weekday"] == 6) & (at["hour"] <= 4) & np.isin(at["month"], _CHANGE_MONTHS)
    for day in np.unique(times[night] // DAY):
        here = rows[night & (times // DAY == day)]
        stamps, first, counts = np.unique(clock[here], return_index=True, return_counts=True)
        twice, skips = stamps[counts == 2], np.flatnonzero(np.diff(stamps) == HOUR + step)
        if len(twice) == HOUR // step and np.ptp(twice) < HOUR and counts.max() == 2:
            offset[clock > twice[-1]] -= HOUR
            offset[np.delete(here, first)] -= HOUR
        elif len(skips) == 1:
            offset[clock > stamps[skips[0]]] += HOUR
    # In a year with no doubled hour, a skipped one is a gap.
    return offset if (np.diff(offset[rows]) < 0).any() or np.ptp(times) < 300 * DAY else np.zeros(len(clock))


def _stamped_at(reader: RecordReader, clock: Array, step: int) -> str:
    said = [says_end(reader.chosen.get(role, "")) for role in ("start_clock", "start")]
    whole_days = {(0, DAY - step): False, (step, 0): True}.get((clock.min() % DAY, clock.max() % DAY))
    at_end = next((each for each in (*said, whole_days) if each is not None), None)
    if at_end is None and not reader.answers.stamp:
        raise reader.ask("stamp", "Say whether a reading's time is the start or the end of its interval.", "start")
    return reader.answers.stamp or ("end" if at_end else "start")


def _unit(reader: RecordReader) -> str:
    header = re.sub(r"wh h\b", "w", header_words(reader.chosen["load"])).split()  # kWh/h is kW
    named = [unit for unit in UNITS if unit.lower() in header]
    if len(named) != 1 and not reader.answers.unit:
        raise reader.ask("unit", "The header does not give the unit of these readings. Choose it.", "load")
    return reader.answers.unit or named[0]


def read_meter(table: RecordTable, columns: Mapping[str, str], answers: Answers) -> Readings:
    """`columns` gives a header for some of `ROLES`. A blank reading is a gap."""
    reader = RecordReader(table, {role: columns.get(role, "") for role in ROLES}, answers)
    if not {"start", "load"} <= set(reader.chosen):
        raise refusal("Choose the column of the time and that of the reading.", table.name)
    stamps, unit = read_stamps(reader, "start"), _unit(reader)
    clock, offset = stamps.clock, stamps.offset
    reader.reject(np.isnan(clock), "start", "The time is blank. Fill it in.")
    step = _step(reader, clock)
    message = f"This is off the {step // 60}-minute steps of the other readings. Correct the time."
    reader.reject(clock % step > 0, "start", message)
    if not reader.good.any():
        reader.finish()
    if np.isnan(offset[reader.good]).any():
        offset = _inferred_offsets(clock, reader.good, step)
    stamp, instant = _stamped_at(reader, clock[reader.good], step), clock - offset
    rows = np.flatnonzero(reader.good)
    rows = rows[np.argsort(instant[rows], kind="stable")]
    again = np.isin(np.arange(len(clock)), rows[1:][np.diff(instant[rows]) == 0])
    reader.reject(again, "start", "An earlier row has this time too. Remove one; a file holds one meter.")
    changes, span = np.count_nonzero(np.diff(offset[rows][np.argsort(instant[rows])])), np.ptp(instant[rows]) + step
    if stamp == "end":  # the interval began on the clock as it was at the reading before
        offset, follows = offset.copy(), np.diff(instant[rows]) == step
        offset[rows[1:][follows]] = offset[rows[:-1][follows]]
        instant = instant - step

    values = reader.parsed("load", lambda text, native: (reader.number(text, native, "kW"),))[0]
    reader.reject(values < 0, "load", "The reading is negative. Give the load drawn, without generation.")
    reader.reject(values > 1e12, "load", "The reading is too large. Correct it, or leave it blank.")
    left_out, blank = reader.finish(), reader.good & np.isnan(values)
    rows = rows[(reader.good & ~blank)[rows]]
    kw = values[rows] * UNITS[unit] * (HOUR / step if unit.endswith("h") else 1)
    if not (kw > 1e-9).any():
        raise refusal("No reading is above zero. Check the column of the reading.", table.name)
    if len(kw) > 24 and (np.diff(kw) >= 0).all() and (np.diff(kw) > 0).mean() > 0.5:
        raise refusal("The readings only rise, as a meter's register does. Give the use in each interval.", table.name)
    local = (instant + offset)[rows] // HOUR * HOUR
    hour = np.concatenate([[0], np.cumsum((np.diff(local) != 0) | (np.diff(offset[rows]) != 0))])
    counts = np.bincount(hour)
    return Readings(
        clock=local[np.cumsum(counts) - 1],
        kw=np.bincount(hour, kw) / counts,
        whole=counts == HOUR // step,
        step_s=step,
        stamp=stamp,
        unit=unit,
        missing_h=float(span - len(rows) * step) / HOUR,
        clock_changes=int(changes),
        blank_rows=table.rows[blank],
        left_out=left_out,
    )
