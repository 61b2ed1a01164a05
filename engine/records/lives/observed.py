"""The stretch of each asset's life that records saw, and what follows from it without any law."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array


@dataclass(frozen=True, eq=False)
class Lives:
    """Each array is (rows,). Ages are in years, and a row leaves later than it enters."""

    entry: Array  # the age when records began; 0 if it was installed later
    exit: Array  # the age at failure, at removal or when records ended
    failed: Array
    count: Array  # the assets that the row stands for

    def take(self, rows: Array) -> "Lives":
        return Lives(self.entry[rows], self.exit[rows], self.failed[rows], self.count[rows])

    @property
    def assets(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def exposure(self) -> float:
        """In asset-years."""
        return float(self.count @ (self.exit - self.entry))

    @cached_property
    def failure_ages(self) -> tuple[Array, Array]:
        """(the distinct ages at failure, rising; the failures at each)."""
        ages, place = np.unique(self.exit[self.failed], return_inverse=True)
        return ages, np.bincount(place, self.count[self.failed], len(ages))

    @cached_property
    def at_risk(self) -> tuple[Array, Array]:
        """(the distinct ages of entry and exit, rising; the assets watched between each and the next, one fewer)."""
        ages, place = np.unique(np.concatenate([self.entry, self.exit]), return_inverse=True)
        return ages, np.bincount(place, np.concatenate([self.count, -self.count])).cumsum()[:-1]


def kaplan_meier(lives: Lives) -> tuple[Array, Array]:
    """(ages; the share that survives each, of those that reach the first). At risk at x are rows with entry < x ≤ exit.

    It starts at the youngest entry. Where all at risk fail before older assets enter, it would stay at zero and hide
    those, so it starts at their entry instead.
    """
    (ages, failures), (edges, watched) = lives.failure_ages, lives.at_risk
    surviving = 1 - failures / watched[np.searchsorted(edges, ages) - 1]
    emptied = ages[(surviving == 0) & (ages < edges[-1])]
    start = lives.entry[lives.entry >= emptied.max(initial=0)].min()
    later = ages > start
    shares = np.cumprod([1, *surviving[later], 1])
    return np.array([start, *ages[later], edges[-1]]), shares
