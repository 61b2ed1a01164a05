"""The capacity outage table, with frequencies (EPRI EL-1773, appendix A)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array

_TIE = 1e-9  # capacity equal to the load is enough, whatever the rounding


@dataclass(frozen=True)
class UnitGroup:
    """Like units. Each outage state is entered from full capacity and left for it."""

    id: str
    capacity_kw: float
    count: int
    states: tuple[tuple[float, float, float], ...]  # (kW lost, probability, entries per hour)


@dataclass(frozen=True, eq=False)
class OutageTable:
    """Row k is about outages of k steps or more. The last row is beyond every outage.

    A reading takes `need_kw`, the load and any margin, in any shape, and returns that shape.
    """

    capacity_kw: float
    step_kw: float
    probability: Array  # by row, as is the next
    frequency: Array  # per hour

    @classmethod
    def of(cls, units: Iterable[UnitGroup], step_kw: float) -> "OutageTable":
        """Units are added one at a time (Eq. A-3 and A-14)."""
        probability, frequency, capacity_kw = np.array([1.0, 0.0]), np.zeros(2), 0.0
        for unit in units:
            capacity_kw += unit.count * unit.capacity_kw
            states = [(int(lost / step_kw + 0.5), share, entries) for lost, share, entries in unit.states]
            widest, up = max(state[0] for state in states), 1 - sum(state[1] for state in states)
            for _ in range(unit.count):
                size = len(probability) + widest
                p = np.concatenate([np.ones(widest), probability, np.zeros(widest)])
                f = np.concatenate([np.zeros(widest), frequency, np.zeros(widest)])
                probability, frequency = up * p[widest:], up * f[widest:]
                for steps, share, entries in states:
                    moved = slice(widest - steps, widest - steps + size)
                    probability += share * p[moved]
                    frequency += share * f[moved] + entries * (p[moved] - p[widest:])
        return cls(capacity_kw, step_kw, probability, frequency)

    @cached_property
    def tail(self) -> Array:
        """The sum of the probabilities from each row on."""
        return np.cumsum(self.probability[::-1])[::-1]

    def place(self, need_kw: Array) -> Array:
        """As `row`, in floats, for a table that goes on at both ends."""
        return np.floor((self.capacity_kw - need_kw) / self.step_kw + (1 + _TIE))

    def row(self, need_kw: Array) -> Array:
        """The first row that leaves less than each need."""
        return np.clip(self.place(need_kw), 0, len(self.probability) - 1).astype(np.intp)

    def chance(self, need_kw: Array) -> Array:
        """The probability of a shortage."""
        return self.probability[self.row(need_kw)]

    def entries(self, need_kw: Array) -> Array:
        """How often in an hour a failure starts a shortage."""
        return self.frequency[self.row(need_kw)]

    def shortfall(self, need_kw: Array) -> Array:
        """The expected shortfall in kW (Eq. 3-37 and 3-38)."""
        row = self.row(need_kw)
        spare = self.capacity_kw - need_kw - (row - 1) * self.step_kw
        return np.maximum(self.step_kw * self.tail[row] - spare * self.probability[row], 0)
