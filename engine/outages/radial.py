"""Outages of a radial network: fail each branch in turn and record who waits how long (RELRAD)."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, distinct, expand, offsets
from engine.cache import Cache
from engine.case.case import Case
from engine.case.names import positions
from engine.outages.outages import Causes, Failures, Hits, Outages
from engine.outages.restoration import Runs
from engine.outages.tracing import Restored, restored, topology_key


@dataclass(frozen=True, eq=False)
class Trace:
    """Who waits for which switch after a fault. It depends on topology alone, not on rates or repair times."""

    order: Array  # the points, lined up
    branch_segment: Array  # −1 for a branch that is not supplied
    runs: Runs  # of `order`, sorted by their owner, the faulted segment
    first_run: Array  # segment s has the runs [first_run[s], first_run[s + 1])


def _restored(case: Case, use_ties: bool, cache: Cache, like: Case | None) -> Restored:
    network = case.network

    def compute() -> Restored:
        known = None if like is None else _restored(like, use_ties, cache, None)
        return restored(network, use_ties, known)

    return cache.get(("trace", topology_key(network), use_ties), compute, 50 * network.size)


def trace(case: Case, cache: Cache | None = None, like: Case | None = None) -> Trace:
    """A topology is traced once for a cache, and then only in the feeders that differ from those of `like`."""
    network, points, cache = case.network, case["delivery_points"], cache or Cache()
    with_ties = _restored(case, True, cache, like)
    segments, node = with_ties.feeders.segments, network.point_nodes(points)
    count, point_segment = len(segments.parent), np.where(node >= 0, segments.of_vertex[node], -1)
    backfeed = np.ones(len(node), bool)
    backfeed[points.numbered[0][~points["backfeed"]]] = False

    order, parts = np.zeros(0, int), []
    for may_use_ties in (True, False):
        members = np.flatnonzero((backfeed == may_use_ties) & (point_segment >= 0))
        if not len(members) and not may_use_ties:
            continue
        members = members[np.argsort(point_segment[members], kind="stable")]
        place = len(order) + offsets(point_segment[members], count)
        runs = (with_ties if may_use_ties else _restored(case, False, cache, like)).runs
        parts.append(Runs(runs.owner, place[runs.start], place[runs.stop], runs.hours).merged())
        order = np.concatenate([order, members])
    runs = Runs.join(parts)
    runs = runs.take(np.argsort(runs.owner, kind="stable"))
    return Trace(order, with_ties.feeders.branch_segment, runs, offsets(runs.owner, count))


def branch_rates(case: Case, columns: tuple[str, str] = ("rate_per_km_year", "rate_per_year")) -> tuple[Array, Array]:
    """(row in `component_types` or −1, failures per year) for each branch."""
    branches, types = case["branches"], case["component_types"]
    kind = positions(branches.text("type"), types.text("id"))
    per_km, fixed = (np.append(types[name], 0.0)[kind] for name in columns)
    return kind, per_km * np.nan_to_num(branches["length_km"]) + fixed


def radial_outages(case: Case, traced: Trace) -> Outages:
    types = case["component_types"]
    kind, rate = branch_rates(case)
    failing = np.flatnonzero((rate > 0) & (traced.branch_segment >= 0))
    failure, first = distinct(traced.branch_segment[failing] * len(types) + kind[failing])
    segment, kind = traced.branch_segment[failing[first]], kind[failing[first]]
    owner, run = expand(traced.first_run[segment], traced.first_run[segment + 1])
    runs = traced.runs.take(run)
    runs = replace(runs, owner=owner, hours=np.minimum(runs.hours, types["repair_h"][kind][owner])).merged()
    return Outages(
        traced.order,
        Causes(case["branches"]["id"][failing], failure, rate[failing]),
        Failures(types["id"][kind], types["failure_profile"][kind]),
        Hits(
            runs.owner,
            runs.start,
            runs.stop,
            runs.hours,
            np.zeros(len(runs.owner)),
            types["duration_profile"][kind][runs.owner],
        ),
    )
