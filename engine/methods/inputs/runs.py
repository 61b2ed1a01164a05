"""The two ways in which hits reach points: as runs that running totals sum, or one point at a time."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Array, distinct, expand, prefix, sums
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.standby import start_outcomes
from engine.outages.outages import Outages


class Runs:
    """Some hits, as they act on some of the points. A *cell* is the hits of one kind, gauges, shape and share.

    `hit_kind` and `hit_rate` are by hit of the outages, `hit` lists those that are taken, and `points` says by point
    whether it is.
    """

    def __init__(self, outages: Outages, hit_kind: Array, hit_rate: Array, hit: Array, points: Array) -> None:
        hits, self.order, self.points, self.hit = outages.hits, outages.order, points, hit
        columns = [column[hit] for column in (hits.over, hits.within, hits.shape, hits.share)]
        self.hit_cell, first = distinct(hit_kind[hit], *(each for each in columns if (each != each[:1]).any()))
        self.kind = hit_kind[hit[first]]
        self.over, self.within, self.shape = (column[first].astype(int) for column in columns[:3])
        self.share, self.gauged = columns[3][first], (self.over >= 0) | (self.within >= 0)
        self._start, self._stop, self._rate = hits.start[hit], hits.stop[hit], hit_rate[hit]
        cell, edges = np.tile(self.hit_cell.astype(np.int32), 2), np.append(self._stop, self._start).astype(np.int32)
        self._steps = csr_array(
            (np.concatenate([self._rate, -self._rate]), (cell, edges)), shape=(len(first), len(self.order) + 1)
        )

    def _running(self, weight: Array) -> Array:
        return prefix((weight * self.points)[self.order])

    def by_cell(self, weight: Array) -> Array:
        """Σ rate × the weight of the points hit, for each cell. `weight` is by point."""
        return np.maximum(self._steps @ self._running(weight), 0)

    def by_hit(self, weight: Array, some: Array) -> Array:
        """The weight of the points hit, for some of the hits."""
        running = self._running(weight)
        return running.take(self._stop.take(some)) - running.take(self._start.take(some))

    def reached(self, cells: Array) -> Array:
        """By place in the order, whether any hit of the cells that are marked covers it."""
        live, size = cells[self.hit_cell] & (self._rate > 0), len(self.order) + 1
        opens, closes = (np.bincount(edge[live], minlength=size) for edge in (self._start, self._stop))
        return np.cumsum(opens - closes)[:-1] > 0

    def by_point(self, value: Array, reached: Array) -> Array:
        """Σ rate × the value of the cell, over the hits on each point. Places not `reached` get exactly 0."""
        placed = np.maximum(-np.cumsum(value @ self._steps)[:-1], 0) * reached
        return sums(self.order, placed, len(self.points)) * self.points


class Shortages:
    """Hits on single points that keep some supply. A *shortage* is those of one kind, gauges and site.

    A *site* is a point, the supply that it has left, the share of its standby that has `started`, a shape and a share.
    Each of `chosen` marks some hits, and the points on which they are taken.
    """

    def __init__(
        self, outages: Outages, hit_kind: Array, hit_rate: Array, demand: Demand, chosen: Iterable[tuple[Array, Array]]
    ) -> None:
        hits, found = outages.hits, [np.zeros((2, 0), int)]
        for marked, points in chosen:
            if marked.any() and points.any():
                hit, is_taken = np.flatnonzero(marked), points[outages.order]
                before = prefix(is_taken).astype(int)
                owner, which = expand(before[hits.start[hit]], before[hits.stop[hit]])
                found.append(np.array([hit[owner], outages.order[is_taken][which]]))
        hit, point = np.hstack(found)
        outcome, started, self.hit_chance = start_outcomes(demand, point)
        self.hit, point = hit[outcome], point[outcome]  # a hit occurs for each point and way its standby can start
        supply_kw = hits.capacity_kw[self.hit] + demand.local_generation_kw[point]
        site, _ = distinct(point, supply_kw, hits.shape[self.hit], hits.share[self.hit], started)
        self.hit_shortage, first = distinct(site, hit_kind[self.hit], hits.over[self.hit], hits.within[self.hit])
        own = self.hit[first]
        self.site, self.point, self.supply_kw, self.kind = site[first], point[first], supply_kw[first], hit_kind[own]
        self.over, self.within, self.shape = (each[own].astype(int) for each in (hits.over, hits.within, hits.shape))
        self.share, self.started = hits.share[own], started[first]
        self.rate = sums(self.hit_shortage, hit_rate[self.hit] * self.hit_chance, len(first))

    @cached_property
    def gauged(self) -> Array:
        return (self.over >= 0) | (self.within >= 0)
