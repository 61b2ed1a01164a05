"""Every way in which a fault or planned work in each segment can end. It depends on no rate or repair time."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, expand, offsets
from engine.outages.outages import stacked
from engine.outages.restoration import restoration, tie_claims
from engine.outages.segments import Segments, segments_of
from engine.outages.switchgear import Switchgear
from engine.outages.switching import Lineup, Loading, Switching


@dataclass(frozen=True, eq=False)
class Waits:
    """Points [start, stop) wait `hours`, or only `fed_h` while the load below the segment `gauge` fits the capacity."""

    outcome: Array
    start: Array
    stop: Array
    hours: Array
    fed_h: Array
    gauge: Array
    capacity_kw: Array

    @staticmethod
    def plain(outcome: Array, start: Array, stop: Array, hours: Array) -> "Waits":
        never = np.full(len(outcome), np.inf)
        return Waits(outcome, start, stop, hours, never, np.full(len(outcome), -1), never)

    def take(self, which: Array) -> "Waits":
        return Waits(*(column[which] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Outcomes:
    segment: Array
    chance: Array  # they sum to one for each segment
    recloses: Array
    waits: Waits


def _clearings(gear: Switchgear, faults: Array) -> tuple[Array, ...]:
    """(segment, head that opens, chance, reset hours, whether it recloses) for each way to clear each fault."""
    heads, first_head = np.unique(gear.segments.tripped[faults], return_inverse=True)
    rows = np.array([(place, *way) for place, head in enumerate(heads.tolist()) for way in gear.clearings(head)], float)
    first = offsets(rows[:, 0].astype(int), len(heads))
    fault, way = expand(first[first_head], first[first_head + 1])
    return faults[fault], rows[way, 1].astype(int), rows[way, 2], rows[way, 3], rows[way, 4].astype(bool)


def _restored(switching: Switching, segments: Segments, fault: Array, head: Array, chance: Array) -> Outcomes:
    """Faults that the plain rule covers are traced together, and the others one by one."""
    intricate = switching.intricate()[head]
    plain, parts = np.flatnonzero(~intricate), []
    for block, place in enumerate(switching.lineup.place):
        if len(plain) and place[-1] > place[0]:
            runs = restoration(segments, fault[plain], head[plain], None if block else tie_claims(segments))
            runs = replace(runs, start=place[runs.start], stop=place[runs.stop]).merged()
            parts.append(Waits.plain(runs.owner, runs.start, runs.stop, runs.hours))
    which, shares, rows = plain.tolist(), [1.0] * len(plain), []
    for each in np.flatnonzero(intricate).tolist():
        for waits, share in switching.outcomes(int(fault[each]), int(head[each])).items():
            rows += [(len(which), *wait) for wait in waits]
            which.append(each)
            shares.append(share)
    outcome, start, stop, hours, fed_h, gauge, capacity = np.array(rows, float).reshape(-1, 7).T
    parts.append(
        Waits(outcome.astype(int), start.astype(int), stop.astype(int), hours, fed_h, gauge.astype(int), capacity)
    )
    return Outcomes(fault[which], chance[which] * shares, np.zeros(len(which), bool), stacked(parts))


def permanent(gear: Switchgear, lineup: Lineup, loading: Loading, faults: Array) -> Outcomes:
    return _restored(Switching(gear, lineup, loading), gear.segments, *_clearings(gear, faults)[:3])


def temporary(gear: Switchgear, lineup: Lineup, loading: Loading, faults: Array) -> Outcomes:
    """All below the device that trips wait until it is closed again."""
    fault, head, chance, reset_h, recloses = _clearings(gear, faults)
    outcome, stop = np.arange(len(fault)), gear.segments.stop[head]
    waits = stacked([Waits.plain(outcome, place[head], place[stop], reset_h) for place in lineup.place])
    return Outcomes(fault, chance, recloses, waits.take(waits.stop > waits.start))


def planned(gear: Switchgear, lineup: Lineup, loading: Loading, faults: Array) -> Outcomes:
    """Nothing trips, and whoever switching can supply is never off."""
    segments = segments_of(gear.network, np.zeros(len(gear.hours)))
    found = _restored(Switching(gear, lineup, loading, beforehand=True), segments, faults, faults, np.ones(len(faults)))
    return replace(found, waits=found.waits.take(found.waits.hours > 0))
