"""Premium contracts: a point pays a yearly fee, and is paid for each interruption beyond an agreed number."""

from dataclasses import dataclass

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array
from engine.case.demand.by_point import highest
from engine.case.table import Table


@dataclass(frozen=True, eq=False)
class Contracts:
    """The arrays are by point, and 0 where it has no contract."""

    after: Array  # the interruptions in a year that earn nothing
    payment: Array  # money for each further one
    fee: Array  # money a year

    @classmethod
    def of(cls, points: Table) -> "Contracts":
        return cls(*(highest(points, f"premium_{name}") for name in ("after", "payment", "fee")))

    @property
    def held(self) -> Array:
        """By point, whether it has a contract."""
        return (self.payment > 0) | (self.fee > 0)

    def paid(self, point: Array, interruptions: Array) -> Array:
        """Money, for years in which some points have so many interruptions."""
        return self.payment[point] * np.maximum(interruptions - self.after[point], 0)

    def expected(self, rate: Array) -> Array:
        """Money a year by point, for Poisson interruptions X at a `rate` λ a year by point:

        m·E[max(X − n, 0)] = m·(λ·P(X ≥ n) − n·P(X > n))
        """
        at_least = np.where(self.after > 0, scipy.special.pdtrc(np.maximum(self.after - 1, 0), rate), 1.0)
        return self.payment * np.maximum(rate * at_least - self.after * scipy.special.pdtrc(self.after, rate), 0)
