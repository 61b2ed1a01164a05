"""The simulated calendar: years of 8760 hours in twelve equal months, through which the weeks run on.

Times are hours from a Monday, 1 January, 00:00. The weekdays repeat after seven years.
"""

import numpy as np

from engine.arrays import Array, expand
from engine.outages.outages import YEAR_H

MONTH_H, WEEK_H = YEAR_H // 12, 168
CYCLE_H = 7 * YEAR_H


def year_start(year: Array) -> Array:
    return year % 7 * YEAR_H


def slot_at(hour: Array) -> Array:
    """The slot of each whole hour."""
    return hour // MONTH_H % 12 * WEEK_H + hour % WEEK_H


def time_in_slot(year: Array, slot: Array, share: Array) -> Array:
    """A time in one of the year's four or five hours that are this slot, spread evenly by a share from 0 to 1."""
    month_start = year_start(year) + slot // WEEK_H * MONTH_H
    first = (slot - month_start) % WEEK_H
    week, within = np.divmod(share * -((first - MONTH_H) // WEEK_H), 1)
    return month_start + first + week * WEEK_H + within * (1 - 1e-9)


def hourly_pieces(start_h: Array, hours: Array) -> tuple[Array, Array, Array, Array]:
    """Stretches cut at the clock hours: (which stretch, slot, from, to), the last two in hours from its start."""
    first = start_h.astype(np.int64)
    owner, hour = expand(first, np.maximum(np.ceil(start_h + hours).astype(np.int64), first + 1))
    since = hour - start_h.take(owner)
    return owner, slot_at(hour), np.maximum(since, 0), np.minimum(since + 1, hours.take(owner))
