"""Gauges that say in which slots the ways over limited ties fit."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Array, Numbering, distinct, distinct_sets, items_of, matches, nested, number, offsets
from engine.outages.network.radial.waits import Traced
from engine.outages.network.topology.spans import Spans
from engine.outages.network.transfer.shared_limits import (
    Passages,
    SharedLimits,
    run_sums,
    running_totals,
    shared_limits_of,
)
from engine.outages.network.transfer.tie_limits import TieLimits
from engine.outages.outages import Gauges

_LEAST_KW = 1e-6  # stands for a capacity of zero


@dataclass(frozen=True, eq=False)
class TieMetering:
    """An option is a way, with any others that share its limits. A gauge is a choice of them."""

    point: Array  # those on the network, as are the next three
    place: Array  # in the tree of vertices
    segment: Array
    back_fed: Array
    base: csr_array  # by limit, the load that is there already
    capacity_kw: Array  # by limit
    passages: Passages
    carried: csr_array  # by passage, the load of its parts
    picked_up: csr_array  # by way, the load of its own part
    name_rank: Array  # by way
    shared_limits: SharedLimits
    term: Array  # by option, from `first_term`: a passage, an entry after all passages, or −1 for no limit
    first_term: Array
    options: Array
    first_option: Array

    def gauges(self, scale_kw: Array, mean_shape: Array) -> Gauges:
        load_kw, places = scale_kw[self.point], self.base.shape[1] // 2 - 1
        picked_kw, limit = load_kw * self.back_fed[:, None], self.passages.limit
        by_segment = running_totals(self.segment, picked_kw, self.carried.shape[1] - 1)
        base_kw = self.base @ np.vstack([running_totals(self.place, each, places) for each in (load_kw, picked_kw)])
        own = (base_kw[limit] + self.carried @ by_segment) / self.capacity_kw[limit, None]
        loading = np.zeros(len(self.name_rank))
        np.maximum.at(loading, self.passages.way, own @ mean_shape)
        keys = self.picked_up @ by_segment @ mean_shape, loading
        order = np.lexsort((self.name_rank, *(np.round(np.log(np.maximum(each, 1e-6)), 8) for each in keys)))
        limit = self.shared_limits.limit
        shared = (base_kw[limit] + self.shared_limits.loads_kw(np.argsort(order), by_segment)) / self.capacity_kw[
            limit, None
        ]
        terms = np.vstack([own, shared, np.zeros((1, len(mean_shape)))])
        return Gauges(terms[self.term], self.first_term, self.options, self.first_option)


def _passages(trace: Traced, limits: TieLimits) -> Passages:
    behind = np.array([each.behind for each in trace.ways])
    chains = [np.tile(np.unique(trace.usable[:, 1]), (2, 1))]  # each way, with itself and each way behind it
    while (further := behind[chains[-1][1]] >= 0).any():
        chains.append(np.array([chains[-1][0, further], behind[chains[-1][1, further]]]))
    way, fed = np.hstack(chains)
    order, parts = np.argsort(way, kind="stable"), Numbering[Spans]()
    fed, ways = number(fed[order])
    which, (limit, weight) = nested([limits.passed(trace.ways, each) for each in ways.tolist()], fed, 2)
    part = np.array([parts.number(trace.ways[each].part) for each in ways.tolist()])[fed[which]]
    way, limit = way[order][which], limit.astype(int)
    passage, first = distinct(way * len(limits.limits.items) + limit)
    order = np.argsort(passage, kind="stable")
    passage, part = np.array([passage[order], part[order]], np.int32)
    return Passages(way[first], limit[first], passage, part, weight[order], parts.items)


def _name_ranks(trace: Traced, limits: TieLimits) -> Array:
    """An order of the ways that the order of the case's rows does not change."""
    ids, found = limits.case["switches"]["id"], list[tuple[int, ...]]()
    names = [tuple(ids[list(route.switches)]) for route in limits.routes]
    rank = np.argsort(sorted(range(len(names)), key=names.__getitem__)).tolist()
    for way in trace.ways:
        found.append((*(found[way.behind] if way.behind >= 0 else ()), rank[way.route]))
    return np.argsort(sorted(range(len(found)), key=found.__getitem__))


def _base(limits: TieLimits) -> csr_array:
    """From running totals of all load, and after them those of the load that may be back-fed."""
    items, places = limits.limits.items, len(limits.tree.parent) + 1
    limit, (place, weight) = nested([each.below for each in items], np.arange(len(items)), 2)
    shift = places * np.array([each.back_fed for each in items], int)[limit]
    start = place.astype(int)
    return run_sums(limit, start + shift, limits.tree.stop[start] + shift, weight, (len(items), 2 * places))


def metering(trace: Traced, limits: TieLimits, point_node: Array, back_fed: Array) -> tuple[TieMetering, Array, Array]:
    """(the metering, and the gauges for the `over` and for the `within` of each of the trace's waits; −1 for none).

    A *setting* is the set of ways that some outcomes may use.
    """
    passages, (outcome, way), ways = _passages(trace, limits), trace.usable.T, len(trace.ways)
    setting, first = distinct_sets(outcome, way, outcome[-1] + 1)
    own, row = matches(outcome, first)
    way, count = way[row], limits.segments.count
    shared_limits, sharing, entry = shared_limits_of(passages, own, way, count)
    option, example = distinct(way, distinct_sets(sharing, entry, len(way))[0])

    waits = trace.waits
    some = [np.flatnonzero(each) for each in (waits.over, waits.within)]
    choice = np.append(waits.over[some[0]], waits.within[some[1]])
    asked, key = number(setting[waits.owner[np.append(*some)]] * len(trace.choices) + choice)
    which, chosen = items_of(trace.choices, key % len(trace.choices))
    chosen = option[np.searchsorted(own * ways + way, key[which] // len(trace.choices) * ways + chosen)]
    gauge, first = distinct_sets(which, chosen, len(key))
    over, within = np.full((2, len(waits.over)), -1, np.int32)
    over[some[0]], within[some[1]] = np.split(gauge[asked], [len(some[0])])
    of_gauge, row = matches(which, first)
    used, options = np.unique(chosen[row], return_inverse=True)

    (one, passage), (other, contested) = matches(passages.way, way[example[used]]), matches(sharing, example[used])
    free = np.setdiff1d(np.arange(len(used)), one)
    of_option = np.concatenate([one, other, free])
    term = np.concatenate([passage, len(passages.way) + entry[contested], np.full(len(free), -1)])
    part, (start, stop) = nested([each.part for each in trace.ways], np.arange(ways), 2)
    point = np.flatnonzero(point_node >= 0)
    found = TieMetering(
        point,
        limits.tree.place[point_node[point]],
        limits.segments.of_vertex[point_node[point]],
        back_fed[point],
        _base(limits),
        np.maximum([limit.capacity_kw for limit in limits.limits.items], _LEAST_KW),
        passages,
        run_sums(*passages.runs(np.arange(len(passages.way))), (len(passages.way), count + 1)),
        run_sums(part, start, stop, np.ones(len(part)), (ways, count + 1)),
        _name_ranks(trace, limits),
        shared_limits,
        term[np.argsort(of_option, kind="stable")].astype(np.int32),
        offsets(of_option, len(used)),
        options.astype(np.int32),
        offsets(of_gauge, len(first)),
    )
    return found, over, within
