"""The times of a meter file as an even series: its step, its clock changes, and which end of an interval it stamps."""

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, quoted, refusal
from engine.records.evidence import says_end
from engine.records.record_reader import RecordReader
from engine.records.stamps import places
from engine.records.times import DAY, HOUR, date_of

_STEPS_S = (60, 300, 600, 900, 1800, 3600)
_CHANGE_MONTHS = (2, 3, 8, 9, 10)  # from 0: clocks change in March, April and September to November


def step_of(reader: RecordReader, times: Array) -> int:
    """The commonest time between readings, in seconds."""
    ordered = np.unique(times[reader.good])
    gaps = np.diff(ordered).astype(int)
    sizes, counts = np.unique(gaps, return_counts=True)
    step = int(sizes[counts.argmax()]) if len(gaps) else 0
    if step not in _STEPS_S:
        message = "Readings must be 60, 30, 15, 10, 5 or 1 minutes apart. Check the columns of date and time of day."
        raise CaseError([reader.table.problem(message, reader.chosen["start"]), *reader.problems])
    for other in set(_STEPS_S) - {step}:
        if len(gaps) >= 12 and (runs := np.convolve(gaps == other, np.ones(12), "valid") == 12).any():
            raise refusal(
                f"Most readings are {step // 60} minutes apart, but those of {date_of(ordered[runs.argmax()])} are "
                f"{other // 60}. Export the whole period at one interval.",
                reader.table.name,
            )
    return step


def inferred_offsets(clock: Array, good: Array, step: int) -> Array:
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


def stamped_at(reader: RecordReader, clock: Array, step: int) -> str:
    """The start or the end: as answered, as the header says, or as a series of whole days shows."""
    if reader.answers.stamp not in ("", "start", "end"):
        raise reader.ask("stamp", f"{quoted(reader.answers.stamp)} is neither start nor end. Choose one.", "start")
    said = [says_end(reader.chosen.get(role, "")) for role in ("start_clock", "start")]
    whole_days = {(0, DAY - step): False, (step, 0): True}.get((clock.min() % DAY, clock.max() % DAY))
    at_end = next((each for each in (*said, whole_days) if each is not None), None)
    if at_end is None and not reader.answers.stamp:
        raise reader.ask("stamp", "Say whether a reading's time is the start or the end of its interval.", "start")
    return reader.answers.stamp or ("end" if at_end else "start")
