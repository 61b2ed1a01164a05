"""Outages of a radial network: fail each branch in turn and record who waits how long (RELRAD)."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, distinct, expand, lookup, offsets
from engine.case.case import Case
from engine.outages.outages import Causes, Failures, Hits, Outages
from engine.outages.restoration import Runs, restoration, tie_claims
from engine.outages.segments import segments_of


@dataclass(frozen=True, eq=False)
class Trace:
    """Who waits for which switch after a fault. It depends on topology alone, not on rates or repair times."""

    order: Array  # the points, lined up
    branch_segment: Array  # −1 for a branch that is not supplied
    runs: Runs  # of `order`, sorted by their owner, the faulted segment
    first_run: Array  # segment s has the runs [first_run[s], first_run[s + 1])


def trace(case: Case) -> Trace:
    network, points = case.network, case["delivery_points"]
    segments = segments_of(network, network.switches["switching_h"])
    count, node = len(segments.parent), network.point_nodes(points)
    point_segment = np.where(node >= 0, segments.of_vertex[node], -1)
    backfeed = np.ones(len(node), bool)
    backfeed[points.numbered[0][~points["backfeed"]]] = False

    order, parts = np.zeros(0, int), []
    for may_use_ties in (True, False):
        members = np.flatnonzero((backfeed == may_use_ties) & (point_segment >= 0))
        if not len(members) and not may_use_ties:
            continue
        members = members[np.argsort(point_segment[members], kind="stable")]
        place = len(order) + offsets(point_segment[members], count)
        runs = restoration(
            segments, np.arange(1, count), segments.tripped[1:], tie_claims(segments) if may_use_ties else None
        )
        parts.append(Runs(runs.owner + 1, place[runs.start], place[runs.stop], runs.hours).merged())
        order = np.concatenate([order, members])
    runs = Runs.join(parts)
    runs = runs.take(np.argsort(runs.owner, kind="stable"))
    return Trace(order, segments.of_vertex[len(network.nodes) : network.size], runs, offsets(runs.owner, count))


def branch_rates(case: Case, columns: tuple[str, str] = ("rate_per_km_year", "rate_per_year")) -> tuple[Array, Array]:
    """(row in `component_types` or −1, failures per year) for each branch."""
    branches, types = case["branches"], case["component_types"]
    kind = lookup(branches["type"], types["id"])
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
