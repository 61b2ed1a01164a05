"""The limits on which separate parts draw after one fault."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from engine.arrays import Array, Numbering, ascending, distinct_sets, expand, matches, nested, number
from engine.outages.network.topology.spans import Spans, joined, without


def running_totals(place: Array, load_kw: Array, places: int) -> Array:
    """By place and sector, the load at all earlier places; `load_kw` has a line for each of `place`."""
    found = np.zeros((places + 1, load_kw.shape[1]))
    for sector, column in enumerate(load_kw.T):
        found[1:, sector] = np.bincount(place, column, places)
    return np.cumsum(found, axis=0)


def run_sums(row: ArrayLike, start: ArrayLike, stop: ArrayLike, weight: ArrayLike, shape: tuple[int, int]) -> csr_array:
    """The matrix that turns running totals into each row's weighted sum over its runs [start, stop)."""
    places = np.tile(row, 2).astype(np.int32), np.append(stop, start).astype(np.int32)
    return csr_array((np.append(weight, np.negative(weight)), places), shape=shape)


@dataclass(frozen=True, eq=False)
class Passages:
    """Each pair of a way and a limit on it, sorted by way, and the parts that it then carries."""

    way: Array
    limit: Array
    passage: Array  # by load, sorted; as are the next two
    part: Array
    weight: Array
    parts: list[Spans]

    def runs(self, passages: Array) -> tuple[Array, Array, Array, Array]:
        """(position among some passages, start, stop, weight) for each run of segments that they carry."""
        which, load = matches(self.passage, passages)
        own, runs = nested(self.parts, self.part[load], 2)
        start, stop = runs.astype(int)
        return which[own], start, stop, self.weight[load[own]]

    def footprints(self) -> tuple[Array, list[Spans]]:
        """(a number for all that each passage carries, those by their numbers, which rise with their sizes)."""
        alike, first = distinct_sets(self.passage, self.part, len(self.way))
        which, load = matches(self.passage, first)
        runs: list[list[tuple[int, int]]] = [[] for _ in first]
        for each, part in zip(which.tolist(), self.part[load].tolist(), strict=True):
            runs[each] += self.parts[part]
        spans = [joined(each) for each in runs]
        order = np.argsort([sum(stop - start for start, stop in each) for each in spans], kind="stable")
        return np.argsort(order)[alike], [spans[each] for each in order.tolist()]


@dataclass(frozen=True, eq=False)
class SharedLimits:
    """A *contest* is a limit and the ways that compete for it. An *entry* is one way's place in one."""

    contest: Array  # by entry, sorted; as are the next two
    way: Array
    limit: Array
    pieces: csr_array  # the weighted load of each piece into which a contest's parts cut each other
    piece: Array  # pairs of a piece and an entry that feeds it
    entry: Array

    def loads_kw(self, rank: Array, running: Array) -> Array:
        """By entry and sector, the load of its parts and of all that come before it. `rank` is by way."""
        order = np.lexsort((rank[self.way], self.contest))
        turn = np.argsort(order)
        first = np.full(self.pieces.shape[0], len(order))
        np.minimum.at(first, self.piece, turn[self.entry])
        total = running_totals(first, self.pieces @ running, len(order))
        return total[turn + 1] - total[np.searchsorted(self.contest, self.contest)]


def _competing(passages: Passages, contest: Array, passage: Array) -> Array:
    """Which entries are in a true contest. Ways do not compete if each feeds all that the next smaller does."""
    footprint, spans = passages.footprints()
    steps, footprint = np.divmod(ascending(contest * len(spans) + footprint[passage]), len(spans))
    pair = np.flatnonzero(steps[1:] == steps[:-1])
    apart = Numbering([False, True]).numbers(
        lambda smaller, larger: bool(without(spans[smaller], spans[larger])), footprint[pair], footprint[pair + 1]
    )
    return np.isin(contest, steps[pair[apart > 0]])


def shared_limits_of(
    passages: Passages, setting: Array, way: Array, segments: int
) -> tuple[SharedLimits, Array, Array]:
    """The contests among the ways of each setting, which are sorted rows of the two.

    Returns them, and sorted pairs of a row and an entry that it has.
    """
    row, passage = matches(passages.way, way)
    group, groups = number(setting[row] * (passages.limit.max(initial=0) + 1) + passages.limit[passage])
    alike, first = distinct_sets(group, passage, len(groups))
    contest, shown = alike[group], first[alike[group]] == group
    kept = np.isin(contest, contest[shown][_competing(passages, contest[shown], passage[shown])])
    entries, entry = np.unique(contest[kept] * len(passages.way) + passage[kept], return_inverse=True)
    contest, passage = np.divmod(entries, max(len(passages.way), 1))

    (own, start, stop, weight), size = passages.runs(passage), segments + 1
    edges, place = np.unique(np.tile(contest[own] * size, 2) + np.append(start, stop), return_inverse=True)
    run, edge = expand(*np.split(place, 2))
    run, edge = run[weight[run] > 0], edge[weight[run] > 0]
    piece, edge = number(edge)
    heaviest = np.zeros(len(edge))
    np.maximum.at(heaviest, piece, weight[run])
    pieces = run_sums(np.arange(len(edge)), edges[edge] % size, edges[edge + 1] % size, heaviest, (len(edge), size))
    feeding = np.array([piece, own[run]], np.int32)
    return SharedLimits(contest, passages.way[passage], passages.limit[passage], pieces, *feeding), row[kept], entry
