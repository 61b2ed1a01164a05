"""Outages of a radial network with temporary faults, planned work, switching that fails or limited ties."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.arrays import Array, distinct, expand, offsets, prefix, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.case.loads import slot_loads
from engine.case.network import Network
from engine.case.problems import listed
from engine.case.scenario import Scenario
from engine.outages import outcomes
from engine.outages.outages import Causes, Failures, Hits, Outages, stacked
from engine.outages.outcomes import Outcomes
from engine.outages.radial import branch_rates
from engine.outages.switchgear import Switchgear
from engine.outages.switching import Lineup, Loading


@dataclass(frozen=True)
class _Mode:
    """A way for a branch to be out, with its columns in `component_types`."""

    rates: tuple[str, str]
    duration: str
    outcomes: Callable[[Switchgear, Lineup, Loading, Array], Outcomes]


_PERMANENT = _Mode(("rate_per_km_year", "rate_per_year"), "repair_h", outcomes.permanent)
_TEMPORARY = _Mode(("temporary_per_km_year", "temporary_per_year"), "repair_h", outcomes.temporary)
_PLANNED = _Mode(("planned_per_km_year", "planned_per_year"), "planned_h", outcomes.planned)


def has_limited_ties(case: Case) -> bool:
    return bool(case["switches"].given("capacity_kw").any())


def has_feeder_details(case: Case) -> bool:
    """Whether the case needs more than the plain radial model."""
    types, switches = case["component_types"], case["switches"]
    return (
        any(types[name].any() for name in (*_TEMPORARY.rates, *_PLANNED.rates))
        or any(switches[name].any() for name in ("clearing_failure", "transfer_failure"))
        or any(switches.given(name).any() for name in ("remote_h", "capacity_kw"))
    )


def _layout(case: Case) -> tuple[Switchgear, Lineup]:
    gear, points = Switchgear(case.network), case["delivery_points"]
    node = case.network.point_nodes(points)
    segment = np.where(node >= 0, gear.segments.of_vertex[node], -1)
    block = np.zeros(len(node), int)
    block[points.numbered[0][~points["backfeed"]]] = 1
    count, members = len(gear.segments.parent), np.flatnonzero(segment >= 0)
    key = (block * count + segment)[members]
    edges = offsets(key, 2 * count)
    return gear, Lineup(members[np.argsort(key, kind="stable")], np.array([edges[: count + 1], edges[count:]]))


def _loading(case: Case, scenario: Scenario, gear: Switchgear, lineup: Lineup) -> Loading:
    points, segments, depths = case["delivery_points"], gear.segments, [0] * len(gear.routes)
    start, stop = lineup.place[0, :-1], lineup.place[0, segments.stop]
    given = np.where(points.given("peak_kw"), points["peak_kw"], points["average_kw"])
    nominal = prefix(sums(points.numbered[0], given, len(points.ids))[lineup.order])
    if has_limited_ties(case):
        loads = slot_loads(case, scenario)
        running = np.cumsum(np.vstack([np.zeros(len(loads.shapes)), loads.scale_kw[lineup.order]]), axis=0)
        for place, route in enumerate(gear.routes):
            if route.capacity_kw < np.inf:
                depth = np.arange(1, segments.depth[route.near] + 1)
                path = segments.ancestor(np.full(len(depth), route.near), depth)
                peak = ((running[stop[path]] - running[start[path]]) @ loads.shapes).max(axis=1)
                depths[place] = 1 + int(np.sum(peak > route.capacity_kw * (1 + 1e-12)))
    return Loading(nominal[stop] - nominal[start], tuple(depths))


def _part(case: Case, mode: _Mode, found: Outcomes, branch: Array, segment: Array, kind: Array, rate: Array) -> Outages:
    """The outages of some branches in one mode. A hit's gauge is still a segment, and `order` is left out."""
    types, by_segment = case["component_types"], np.argsort(found.segment, kind="stable")
    sorted_segments = found.segment[by_segment]
    cause, outcome = expand(np.searchsorted(sorted_segments, segment), np.searchsorted(sorted_segments, segment + 1))
    outcome = by_segment[outcome]
    failure, first = distinct(outcome * len(types) + kind[cause])
    causes = Causes(case["branches"]["id"][branch[cause]], failure, rate[cause] * found.chance[outcome])
    outcome, kind = outcome[first], kind[cause[first]]

    waits = found.waits.take(np.argsort(found.waits.outcome, kind="stable"))
    edges = offsets(waits.outcome, len(found.segment))
    owner, row = expand(edges[outcome], edges[outcome + 1])
    waits, longest = waits.take(row), types[mode.duration][kind][owner]
    hours, warnings = np.minimum(waits.hours, longest), []
    if mode is _TEMPORARY:
        hours = np.where(np.isinf(waits.hours), longest, waits.hours)
        if len(bare := causes.name[np.isin(failure, owner[np.isinf(waits.hours)])]):
            warnings.append(
                f"No breaker or fuse protects {listed(bare)}, so a temporary fault there lasts the repair time. "
                "Add the feeder's breaker to switches."
            )
    gauged = waits.fed_h < hours
    fed = np.flatnonzero(gauged & (mode is not _PLANNED))
    row = np.concatenate([np.arange(len(owner)), fed])
    by_failure = np.argsort(owner[row], kind="stable")
    row, fits = row[by_failure], by_failure >= len(owner)
    is_planned = np.full(len(kind), mode is _PLANNED)
    hits = Hits(
        owner[row],
        waits.start[row],
        waits.stop[row],
        np.where(fits, waits.fed_h[row], hours[row]),
        np.zeros(len(row)),
        np.where(is_planned | found.recloses[outcome], "", types["duration_profile"][kind])[owner[row]],
        gauge=np.where(gauged, waits.gauge, -1)[row],
        low_kw=np.where(gauged[row] & ~fits, waits.capacity_kw[row], 0.0),
        high_kw=np.where(fits, waits.capacity_kw[row], np.inf),
    )
    failures = Failures(
        types["id"][kind],
        types["planned_profile" if mode is _PLANNED else "failure_profile"][kind],
        cost_factor=np.where(is_planned, types["planned_cost_factor"][kind], 1.0),
        planned=is_planned,
    )
    return Outages(np.zeros(0, int), causes, failures, hits, warnings=tuple(warnings))


def feeder_outages(case: Case, cache: Cache, scenario: Scenario, size: int) -> Outages:
    """`size` is roughly the bytes of one trace. The scenario decides only which loads always fit a tie."""
    network, topology = case.network, case.digest_of("delivery_points", *Network.TABLES)
    gear, lineup = cache.get(("switchgear", topology), lambda: _layout(case), size)
    loading, segment = (
        _loading(case, scenario, gear, lineup),
        gear.segments.of_vertex[len(network.nodes) : network.size],
    )
    parts, count = [], 0
    for mode in (_PERMANENT, _TEMPORARY, _PLANNED):
        kind, rate = branch_rates(case, mode.rates)
        branch = np.flatnonzero((rate > 0) & (segment >= 0))
        if not len(branch) and mode is not _PERMANENT:
            continue
        faults = np.union1d(segment[branch], [1])  # segment 1 keeps it from being empty
        key = ("outcomes", topology, mode.rates, loading.sure_depth, faults.tobytes())
        found = cache.get(key, partial(mode.outcomes, gear, lineup, loading, faults), 4 * size)
        part = _part(case, mode, found, branch, segment[branch], kind[branch], rate[branch])
        causes = replace(part.causes, failure=part.causes.failure + count)
        parts.append(replace(part, causes=causes, hits=replace(part.hits, failure=part.hits.failure + count)))
        count += len(part.failures.target)
    hits = stacked([part.hits for part in parts])
    measured = np.unique(hits.gauge[hits.gauge >= 0])
    return Outages(
        lineup.order,
        stacked([part.causes for part in parts]),
        stacked([part.failures for part in parts]),
        replace(hits, gauge=np.where(hits.gauge < 0, -1, np.searchsorted(measured, hits.gauge))),
        Gauges(lineup.place[0, measured], lineup.place[0, gear.segments.stop[measured]]),
        warnings=tuple(warning for part in parts for warning in part.warnings),
    )
