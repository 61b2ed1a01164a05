"""The period for which a log was kept, as its own rows show it."""

import datetime as dt

import numpy as np
from scipy import special

from engine.arrays import Array
from engine.records.times import DAY, date_of

Period = tuple[dt.date, dt.date]  # the first and the last day

_UNLIKELY = 1e-3
_FEWEST_DAYS = 8  # with faults, below which no rate is known well enough to call a row a stray


def _month_edge(day: int, later: bool) -> int:
    """The first or last day of a day's month, in days since 1970."""
    month = np.datetime64(day, "D").astype("datetime64[M]")
    return int(
        (month + 1).astype("datetime64[D]").astype(int) - 1 if later else month.astype("datetime64[D]").astype(int)
    )


def _daily_rate(days: Array) -> float:
    """Faults a day in the middle of a log, where a storm counts as an ordinary day with faults."""
    active, counts = np.unique(days, return_counts=True)
    skipped = len(active) // 10
    active, counts = active[skipped : len(active) - skipped], counts[skipped : len(counts) - skipped]
    return (len(active) - 1) * float(np.median(counts)) / (active[-1] - active[0])


def _edge(days: Array, rate: float, later: bool) -> int:
    """The period's day at one end. `days` are sorted from that end inward."""
    few, kept = max(3, len(days) // 50), 0
    for count in range(1, min(few, len(days) // 3) + 1):
        inner, outer = _month_edge(int(days[count]), later), _month_edge(int(days[kept]), later)
        is_other_month = _month_edge(int(days[count - 1]), later) != inner
        if is_other_month and special.pdtr(count - kept, rate * abs(outer - inner)) < _UNLIKELY:
            kept = count
    edge = _month_edge(int(days[kept]), later)
    return int(days[kept]) if np.exp(-rate * abs(edge - days[kept])) < _UNLIKELY else edge


def usual_period(start: Array) -> Period:
    """Whole months from the first fault to the last, of times in seconds.

    Months at either end are dropped if they hold a few rows where the log's rate would give many. A month is cut at
    its last fault if the rest of it could hardly have had none.
    """
    days = np.sort(start // DAY).astype(int)
    if len(np.unique(days)) < _FEWEST_DAYS:
        first, last = _month_edge(int(days[0]), False), _month_edge(int(days[-1]), True)
    else:
        rate = _daily_rate(days)
        first, last = _edge(days, rate, False), _edge(days[::-1], rate, True)
    return date_of(first * DAY), date_of(last * DAY)


def period_of_part(start: Array, part: Array) -> Period:
    """That of the whole log, unless a mask over its rows plainly picks a stretch of time, such as one year."""
    own = start[part]
    within = np.mean((start >= own.min()) & (start <= own.max()))
    return usual_period(own if len(own) * within ** (len(own) - 1) < _UNLIKELY else start)
