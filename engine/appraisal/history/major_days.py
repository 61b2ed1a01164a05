"""Major event days by the 2.5 beta method (IEEE 1366-2012, Annex B.2)."""

from typing import Literal, NamedTuple

import numpy as np

from engine.appraisal.history.log import Log, Span
from engine.arrays import Array, sums
from engine.case.history import DAY

LEAST_DAYS = 10  # with a long interruption, for a threshold to be worth anything
_YEARS = 5


class Threshold(NamedTuple):
    saidi_h: float  # a day above it is major; infinite where there is none
    basis: Literal["preceding", "borrowed", "none"]


def major_threshold(daily: Array) -> float:
    """exp(α + 2.5 β) in the unit of `daily`, where α and β are the mean and sample deviation of the logarithms.

    Days of zero are left out, and at least two others are needed.
    """
    logarithms = np.log(daily[daily > 0])
    return float(np.exp(logarithms.mean() + 2.5 * logarithms.std(ddof=1)))


def daily_saidi(log: Log) -> Array:
    """(days of the period,): hours per customer served, of the unplanned incidents that began on each."""
    day, days = ((log.day - log.first) / DAY).astype(int), int((log.last - log.first) / DAY) + 1
    return sums(day, log.entries.hours * ~log.entries.planned, days) / log.served


def thresholds_of(daily: Array, spans: list[Span]) -> list[Threshold]:
    """By span, from up to five years before it. One with less than a year before it borrows the log's first five."""
    edges, found = np.cumsum([0, *(span.days for span in spans)]), []
    for place in range(len(spans)):
        before, first_years = daily[edges[max(place - _YEARS, 0)] : edges[place]], daily[: round(_YEARS * 365.25)]
        if len(before) >= 365 and np.count_nonzero(before) >= LEAST_DAYS:
            found.append(Threshold(major_threshold(before), "preceding"))
        elif np.count_nonzero(first_years) >= LEAST_DAYS:
            found.append(Threshold(major_threshold(first_years), "borrowed"))
        else:
            found.append(Threshold(np.inf, "none"))
    return found


def is_major(saidi_h: Array, threshold_h: Array | float) -> Array:
    """Above the threshold by more than rounding, which alone decides where all days are alike."""
    return saidi_h > threshold_h * (1 + 1e-9)
