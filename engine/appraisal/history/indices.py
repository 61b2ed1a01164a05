"""The indices of IEEE 1366, summed alike from logged and from simulated entries."""

import numpy as np

from engine.appraisal.history.entries import Entries
from engine.arrays import Array, ratio, sums

# Per customer and year. The first eight are of unplanned interruptions; all but MAIFI are of long ones.
KEYS = (
    *("saifi", "saidi_h", "caidi_h", "maifi"),
    *("saifi_normal", "saidi_normal_h", "caidi_normal_h", "maifi_normal"),
    *("saifi_planned", "saidi_planned_h"),
)


def totals(entries: Entries, major: Array, group: Array, groups: int) -> Array:
    """(8, groups): the customers and hours behind every index but CAIDI. Entries of group −1 are left out."""
    kind = np.where(entries.planned, 2, major) + 3 * (group + 1)
    long, hours, short = (
        sums(kind, values, 3 * (groups + 1)).reshape(-1, 3)[1:].T
        for values in (entries.long, entries.hours, entries.short)
    )
    whole = [each[0] + each[1] for each in (long, hours, short)]
    return np.array([*whole, long[0], hours[0], short[0], long[2], hours[2]])


def indices(per_customer: Array) -> Array:
    """By `KEYS`, from `totals` over the customers served; further axes stay. CAIDI is NaN with no interruption."""
    caidi = [ratio(per_customer[first + 1], per_customer[first], np.nan) for first in (0, 3)]
    return np.array([*per_customer[:2], caidi[0], *per_customer[2:5], caidi[1], *per_customer[5:]])
