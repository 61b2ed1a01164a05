"""The loads of a rated network over the year, in one scenario."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, hashed, sums
from engine.case.demand.damage import Damage
from engine.case.demand.profiles import SLOTS
from engine.outages.adequacy.timeline import Timeline, previous_steps
from engine.outages.network.flow.rated_network import RatedNetwork

_AT_ONCE = 1000  # loads whose whole year is held in memory


@dataclass(frozen=True, eq=False)
class Loads:
    """Each of a grid's `rows` draws `kw[row] * shapes[shape[row]]`. A *moment* is the steps with the same loads."""

    grid: RatedNetwork
    kw: Array  # by row, as are the next two
    shape: Array
    sector: Array
    shapes: Array  # by shape and moment
    moment: Array  # by step
    previous: Array  # by step, the one before it
    damage: tuple[Damage, ...]  # by sector

    @classmethod
    def of(cls, grid: RatedNetwork, timeline: Timeline, hourly: bool = False) -> "Loads":
        """The steps are the year's slots, or else the timeline's own."""
        shape, shapes, previous = timeline.shape, timeline.shapes, timeline.previous
        if not hourly:
            shape, shapes = timeline.sector, timeline.slot_shapes
            previous = previous_steps(SLOTS, hourly=False)
        (moment, first), rows = distinct(hashed(*shapes)), grid.rows
        kw, sector = timeline.load_kw[rows], timeline.sector[rows]
        return cls(grid, kw, shape[rows], sector, shapes[:, first], moment, previous, timeline.damage)

    def at_peak(self) -> "Loads":
        """The same, held all year at the moment of the system's peak."""
        shapes, only = self.shapes[:, [self.system_kw.argmax()]], np.zeros(1, int)
        return Loads(self.grid, self.kw, self.shape, self.sector, shapes, only, only, self.damage)

    @cached_property
    def time(self) -> Array:
        """By moment, its share of all the time."""
        return np.bincount(self.moment) / len(self.moment)

    @cached_property
    def _running_kw(self) -> Array:
        running = np.zeros((len(self.kw) + 1, len(self.shapes)))
        running[np.arange(1, len(running)), self.shape] = self.kw
        return running.cumsum(axis=0)

    @property
    def system_kw(self) -> Array:
        """By moment."""
        return self._running_kw[-1] @ self.shapes

    def between(self, start: Array, stop: Array) -> Array:
        """By range of rows and shape, what multiplies the shape, in kW."""
        return self._running_kw[stop] - self._running_kw[start]

    def peaks_kw(self, start: Array, stop: Array, above_kw: Array | float = 0.0) -> Array:
        """The peak of each range of rows. Where it is not above `above_kw`, a bound that is not above it either."""
        scale_kw = self.between(start, stop)
        peak_kw = scale_kw @ self.shapes.max(axis=1)
        unsure = np.flatnonzero(peak_kw > above_kw)
        for first in range(0, len(unsure), _AT_ONCE):
            some = unsure[first : first + _AT_ONCE]
            peak_kw[some] = (scale_kw[some] @ self.shapes).max(axis=1)
        return peak_kw

    @cached_property
    def _changes(self) -> tuple[Array, Array, Array]:
        """(moment, the moment before it, the share of all steps) for each way in which one follows another."""
        pair, count = np.unique(self.moment * len(self.time) + self.moment[self.previous], return_counts=True)
        return pair // len(self.time), pair % len(self.time), count / len(self.moment)

    def starts(self, short: Array) -> Array:
        """How often in an hour a rise of the load starts a shortage; `short` has the moments as its last axis."""
        now, before, share = self._changes
        return (short.take(now, axis=-1) > short.take(before, axis=-1)) @ share

    @cached_property
    def hour_cost(self) -> Array:
        """By row, the mean cost of an outage of an hour."""
        per_kw = np.maximum([each(1.0) for each in self.damage], 1e-30)
        return self.kw * (self.shapes @ self.time)[self.shape] * per_kw[self.sector]

    def by_shape(self, rows: slice, group: Array, count: int) -> Array:
        """By group and shape, the kW of some rows in each group from 0 to `count` − 1. Group −1 is none."""
        width = len(self.shapes)
        return sums((group + 1) * width + self.shape[rows], self.kw[rows], (count + 1) * width).reshape(-1, width)[1:]
