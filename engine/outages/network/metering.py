"""Gauges that say in which slots the ways over limited ties fit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from engine.arrays import Array, Numbering, expand, groups, nested, number, offsets
from engine.outages.network.limits import Limits, Loads
from engine.outages.network.spans import Spans, joined, without
from engine.outages.network.trace import Trace
from engine.outages.outages import Gauges

_LEAST_KW = 1e-6  # stands for a capacity of zero


def _running(place: Array, load_kw: Array, places: int) -> Array:
    """By place and sector, the load at all earlier places."""
    found = np.zeros((places + 1, load_kw.shape[1]))
    for sector, column in enumerate(load_kw.T):
        found[1:, sector] = np.bincount(place, column, places)
    return np.cumsum(found, axis=0)


def _matrix(cells: ArrayLike, rows: int, columns: int) -> csr_array:
    """From (row, start, stop, weight): what turns running totals into weighted sums over runs."""
    row, start, stop, weight = np.array(cells, float).reshape(-1, 4).T
    places = np.tile(row, 2).astype(int), np.append(stop, start).astype(int)
    return csr_array((np.append(weight, -weight), places), shape=(rows, columns))


def _flat(lists: Sequence[Sequence[int]]) -> tuple[Array, Array]:
    """(all their items, where each list starts and the last one stops)."""
    return np.array([item for each in lists for item in each], int), np.cumsum([0, *map(len, lists)])


@dataclass(frozen=True, eq=False)
class _Rivalry:
    """The limits on which separate parts draw after one fault. An *entry* is one way's claim on one of them."""

    contest: Array  # by entry, sorted; as are the next two
    way: Array
    limit: Array
    pieces: csr_array  # the weighted load of each piece into which a contest's parts cut each other
    piece: Array  # pairs of a piece and an entry that feeds it
    entry: Array

    def loads_kw(self, rank: Array, running: Array) -> Array:
        """By entry and sector, the load of its parts and of all that come before it."""
        order = np.lexsort((rank[self.way], self.contest))
        turn = np.argsort(order)
        first = np.full(self.pieces.shape[0], len(order))
        np.minimum.at(first, self.piece, turn[self.entry])
        total = _running(first, self.pieces @ running, len(order))
        return total[turn + 1] - total[np.searchsorted(self.contest, self.contest)]


@dataclass(frozen=True, eq=False)
class TieMetering:
    """An option is a way, among its rivals if it has any. A gauge is a choice of them."""

    point: Array  # those on the network, as are the next three
    place: Array  # in the tree of vertices
    segment: Array
    back_fed: Array
    sizes: tuple[int, int]  # of the two trees
    base: csr_array  # by limit, the load that is there already
    capacity_kw: Array  # by limit
    own_way: Array  # by pair of a way and a limit, sorted; as are the next two
    own_limit: Array
    own: csr_array
    parts: csr_array  # by way, the load that it picks up
    name_rank: Array  # by way
    rivalry: _Rivalry
    term: Array  # by option, from `first_term`: a pair, or an entry after all pairs, or last of all no limit
    first_term: Array
    options: Array
    first_option: Array

    def gauges(self, scale_kw: Array, mean_shape: Array) -> Gauges:
        load_kw, (places, segments) = scale_kw[self.point], self.sizes
        picked_kw = load_kw * self.back_fed[:, None]
        by_segment = _running(self.segment, picked_kw, segments)
        base_kw = self.base @ np.vstack([_running(self.place, each, places) for each in (load_kw, picked_kw)])
        own = (base_kw[self.own_limit] + self.own @ by_segment) / self.capacity_kw[self.own_limit, None]
        loading = np.zeros(len(self.name_rank))
        np.maximum.at(loading, self.own_way, own @ mean_shape)
        keys = [self.parts @ by_segment @ mean_shape, loading]
        order = np.lexsort((self.name_rank, *(np.round(np.log(np.maximum(each, 1e-9)), 8) for each in keys)))
        limit = self.rivalry.limit
        shared = (base_kw[limit] + self.rivalry.loads_kw(np.argsort(order), by_segment)) / self.capacity_kw[limit, None]
        terms = np.vstack([own, shared, np.zeros((1, len(mean_shape)))])
        return Gauges(terms[self.term], self.first_term, self.options, self.first_option)


Contest = tuple[int, tuple[int, ...]]  # a limit, and the ways that compete for it


class _Contests:
    def __init__(self, loads: dict[int, Loads]) -> None:
        self.loads = loads
        self.contests: Numbering[Contest] = Numbering()
        self._is_contest: dict[Contest, bool] = {}
        self._footprint = cache(self._footprint_)

    def _footprint_(self, way: int, limit: int) -> tuple[int, Spans]:
        spans = joined(run for part in self.loads[way][limit] for run in part)
        return sum(stop - start for start, stop in spans), spans

    def _competes(self, contest: Contest) -> bool:
        """Ways do not compete if each feeds all that the next smaller does."""
        if contest not in self._is_contest:
            limit, ways = contest
            fed = sorted({self._footprint(way, limit) for way in ways})
            self._is_contest[contest] = any(without(smaller, larger) for (_, smaller), (_, larger) in pairwise(fed))
        return self._is_contest[contest]

    def among(self, ways: tuple[int, ...]) -> dict[int, tuple[int, ...]]:
        """By way, its contests with some others."""
        users, found = defaultdict(list), defaultdict[int, tuple[int, ...]](tuple)
        for way in ways:
            for limit in self.loads[way]:
                users[limit].append(way)
        for limit, rivals in users.items():
            if len(rivals) > 1 and self._competes(contest := (limit, tuple(rivals))):
                number = self.contests.number(contest)
                for way in rivals:
                    found[way] += (number,)
        return found

    def rivalry(self, segments: int) -> _Rivalry:
        items, size = self.contests.items, segments + 1
        way, first = _flat([ways for _, ways in items])
        contest = np.repeat(np.arange(len(items)), np.diff(first))
        limit, pairs = np.array([each for each, _ in items], int)[contest], Numbering[tuple[int, int]]()
        pair = pairs.numbers(lambda *each: each, way, limit)
        fed = [
            [(*run, weight) for part, weight in self.loads[each][on].items() for run in part if weight > 0]
            for each, on in pairs.items
        ]
        entry, (start, stop, weight) = nested(fed, pair, 3)
        edges, place = np.unique(
            np.tile(contest[entry] * size, 2) + np.append(start, stop).astype(int), return_inverse=True
        )
        run, edge = expand(*np.split(place, 2))
        piece, edge_of = number(edge)
        heaviest = np.zeros(len(edge_of))
        np.maximum.at(heaviest, piece, weight[run])
        cells = np.column_stack([np.arange(len(edge_of)), edges[edge_of] % size, edges[edge_of + 1] % size, heaviest])
        return _Rivalry(contest, way, limit, _matrix(cells, len(edge_of), size), piece, entry[run])


def _picked_up(trace: Trace, loads: dict[int, Loads], count: int) -> tuple[Array, Array, csr_array, csr_array]:
    """(way, limit, the parts' load) for each pair of a way and a limit on it, and each way's own load."""
    pairs = [(way, limit) for way in sorted(loads) for limit in loads[way]]
    cells = [
        (row, *run, weight)
        for row, (way, limit) in enumerate(pairs)
        for part, weight in loads[way][limit].items()
        for run in part
    ]
    parts = [(number, *run, 1.0) for number, way in enumerate(trace.ways) for run in way.part]
    way, limit = np.array(pairs, int).reshape(-1, 2).T
    return way, limit, _matrix(cells, len(pairs), count + 1), _matrix(parts, len(trace.ways), count + 1)


def _name_ranks(trace: Trace, limits: Limits) -> Array:
    """An order of the ways that the order of the case's rows does not change."""
    ids, names = limits.case["switches"]["id"], dict[int, tuple[tuple[str, ...], ...]]()
    for number, way in enumerate(trace.ways):
        names[number] = (*names.get(way.behind, ()), tuple(ids[list(limits.routes[way.route].switches)]))
    return np.argsort(sorted(names, key=names.__getitem__))


def metering(trace: Trace, limits: Limits, point_node: Array, back_fed: Array) -> tuple[TieMetering, Array, Array]:
    """(the metering, and the gauges for the `over` and for the `within` of each of the trace's waits; −1 for none)."""
    loads = {way: limits.loads(trace.ways, way) for way in np.unique(trace.usable[:, 1]).tolist()}
    contests, settings = _Contests(loads), Numbering[tuple[int, ...]]([()])
    setting = np.zeros(len(trace.endings.mode), int)
    for rows in groups(trace.usable[:, 0]):
        setting[trace.usable[rows[0], 0]] = settings.number(tuple(trace.usable[rows, 1].tolist()))
    rivals = [contests.among(ways) for ways in settings.items]

    options, gauges = Numbering[tuple[int, tuple[int, ...]]](), Numbering[tuple[int, ...]]()

    def gauge(among: int, choice: int) -> tuple[int, ...]:
        return tuple(sorted(options.number((way, rivals[among].get(way, ()))) for way in trace.choices[choice]))

    waits, columns = trace.waits, []
    for choice in (waits.over, waits.within):
        columns.append(np.full(len(choice), -1))
        columns[-1][choice > 0] = gauges.numbers(gauge, setting[waits.owner[choice > 0]], choice[choice > 0])

    count, rivalry = limits.segments.count, contests.rivalry(limits.segments.count)
    own_way, own_limit, own, parts = _picked_up(trace, loads, count)
    first_pair, places = offsets(own_way, len(trace.ways)).tolist(), len(limits.tree.parent) + 1
    entry = {
        pair: len(own_way) + row
        for row, pair in enumerate(zip(rivalry.contest.tolist(), rivalry.way.tolist(), strict=True))
    }
    terms = [
        [*range(first_pair[way], first_pair[way + 1]), *(entry[each, way] for each in among)] or [-1]
        for way, among in options.items
    ]
    base = [
        (row, place + places * limit.back_fed, limits.tree.stop[place] + places * limit.back_fed, weight)
        for row, limit in enumerate(limits.limits.items)
        for place, weight in limit.below
    ]
    point = np.flatnonzero(point_node >= 0)
    found = TieMetering(
        point,
        limits.tree.place[point_node[point]],
        limits.segments.of_vertex[point_node[point]],
        back_fed[point],
        (places - 1, count),
        _matrix(base, len(limits.limits.items), 2 * places),
        np.maximum([limit.capacity_kw for limit in limits.limits.items], _LEAST_KW),
        own_way,
        own_limit,
        own,
        parts,
        _name_ranks(trace, limits),
        rivalry,
        *_flat(terms),
        *_flat(gauges.items),
    )
    return found, *columns
