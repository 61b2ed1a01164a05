"""How a fault zone shrinks where it has several sides, and which islands it leaves for the ties."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple, TypeVar

from engine.cache import remembered
from engine.outages.network.meshed.graph import NOTHING, Core, Graph, Zone
from engine.outages.network.topology.segments import Switches
from engine.outages.network.topology.spans import Spans, holds, joined, without
from engine.outages.network.topology.switching_times import CUT_OFF, NO_NEEDS, Needs, Timing, any_of, timings_of

T = TypeVar("T")


class Stage(NamedTuple):
    """After some hours no more than the zone is out, if the needs work."""

    zone: Zone
    hours: float
    needs: Needs
    spare_h: float  # from when it is as small with fewer needs


class Island(NamedTuple):
    """Segments with no source that hang together, and are clear of the fault after some hours if the needs work."""

    spans: Spans
    hours: float
    needs: Needs
    spare_h: float  # from when it is as large with fewer needs


def _unbeaten(found: dict[T, list[Timing]], beats: Callable[[T, T], bool]) -> Iterator[tuple[T, float, Needs, float]]:
    """Each timing of each extent, with the time from which one that is as good or better needs no more."""
    rows = [(extent, *timing) for extent, timings in found.items() for timing in any_of(timings)]
    for extent, hours, needs in rows:
        spare_h = inf
        for other, at, fewer in rows:
            if at < spare_h and fewer <= needs and (other is not extent or fewer != needs) and beats(other, extent):
                spare_h = at
        if hours < spare_h:
            yield extent, hours, needs, spare_h


class Incident(NamedTuple):
    """A fault that has been cleared, in a mesh or at several places at once."""

    fault: Zone
    tripped: Zone
    opened: frozenset[int]  # edges
    counted: Spans  # the segments whose waits are wanted
    out: Zone = NOTHING  # what was out already
    dead: frozenset[int] = frozenset()  # vertices with no supply that it takes out too


class Isolation(NamedTuple):
    stages: list[Stage]
    islands: list[Island]


class Isolator:
    def __init__(self, graph: Graph, switches: Switches) -> None:
        self.graph, self.switches = graph, switches
        self._shrinking: dict[tuple[Zone, Zone, frozenset[int]], dict[Zone, list[Timing]]] = {}

    @remembered
    def opening(self, edge: int) -> list[Timing]:
        """When some switch on an edge can be open."""
        return any_of(timing for each in self.graph.switches_on(edge) for timing in timings_of(self.switches, each))

    def _zones_at(
        self, core: Core, fault: Zone, opened: frozenset[int], hours: float, later: set[float]
    ) -> Iterator[tuple[Zone, Needs]]:
        """Each extent that the zone can have at a time, with what must work for it. `later` gains when that changes."""
        ways = [(NO_NEEDS, 1.0)]  # (what has failed, its chance)
        tried = {NO_NEEDS}
        for failed, chance in ways:
            queue, found, stops = list(fault), set(fault), []
            for segment in queue:
                for edge, other in core.links(segment):
                    if other in found or edge in opened or edge < 0:
                        continue
                    timings = self.opening(edge)
                    later.update(at for at, _ in timings if at > hours)
                    ready = [needs for at, needs in timings if at <= hours and not needs & failed]
                    if ready:
                        stops.append((other, ready[-1]))
                    else:
                        found.add(other)
                        queue.append(other)
            needs = NO_NEEDS.union(*(each for other, each in stops if other not in found))
            yield frozenset(found), needs
            for need in needs:
                rarer = chance * float(self.switches.remote_failure[need // 2])
                if rarer >= CUT_OFF and failed | {need} not in tried:
                    tried.add(failed | {need})
                    ways.append((failed | {need}, rarer))

    def _zones(self, core: Core, fault: Zone, opened: frozenset[int]) -> dict[Zone, list[Timing]]:
        found, later = defaultdict(list), {0.0}
        while (hours := min(later, default=inf)) < inf:
            later = set()
            for zone, needs in self._zones_at(core, fault, opened, hours, later):
                found[zone].append((hours, needs))
        return {zone: any_of(timings) for zone, timings in found.items()}

    def _islands(self, core: Core, zones: dict[Zone, list[Timing]]) -> list[Island]:
        graph, found = self.graph, defaultdict[Spans, list[Timing]](list)
        for zone, timings in zones.items():
            dark, seen = graph.dark(zone), set(zone)
            for start in (other for segment in zone for _, other in core.links(segment)):
                if start in seen or not holds(dark, start):
                    continue
                island = [start]
                seen.add(start)
                for segment in island:
                    beside = {other for _, other in core.links(segment) if other not in seen and holds(dark, other)}
                    seen |= beside
                    island += beside
                runs = (
                    run
                    for each in island
                    for run in without(
                        ((each, graph.stop[each]),), joined((top, graph.stop[top]) for top in core.below.get(each, ()))
                    )
                )
                found[joined(runs)] += timings
        return [Island(*row) for row in _unbeaten(found, lambda larger, spans: not without(spans, larger))]

    def isolation(self, incident: Incident, with_islands: bool) -> Isolation:
        core = Core(self.graph, incident.fault | incident.out)
        zones = defaultdict[Zone, list[Timing]](list, {incident.tripped | incident.out: [(0.0, NO_NEEDS)]})
        key = core.extent, incident.fault, incident.opened
        if (shrinking := self._shrinking.get(key)) is None:
            shrinking = self._shrinking[key] = self._zones(core, incident.fault, incident.opened)
        isolated = defaultdict[Zone, list[Timing]](list)
        for zone, timings in shrinking.items():
            zones[zone | incident.out] += timings
            isolated[zone | incident.out] += timings
        islands = self._islands(core, isolated) if with_islands else []
        return Isolation([Stage(*row) for row in _unbeaten(zones, frozenset.issubset)], islands)

    @remembered
    def islands_of_mesh(self, mesh: int) -> list[Island]:
        """What can be cut loose in a mesh when the fault is at its entry or above."""
        entry = self.graph.parent[mesh]
        core = Core(self.graph, [mesh], entry)
        return self._islands(core, self._zones(core, frozenset([entry]), frozenset()))
