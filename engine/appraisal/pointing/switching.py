"""The names of the switches that one traced outcome opens and closes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Numbering
from engine.outages.network.meshed.protection import Protection
from engine.outages.network.radial.backfeed import Backfeed
from engine.outages.network.radial.resupply import ClearedFaults, Resupplies
from engine.outages.network.radial.switching_model import Way, chain
from engine.outages.network.topology.spans import Spans
from engine.outages.network.traced_network import TracedNetwork
from engine.outages.outages import stacked, taken

SOURCE = -1  # in place of a route: supply comes back the normal way


@dataclass(frozen=True)
class Device:
    kind: str  # that of a switch, "recloser", "assumed" for an assumed breaker, or "source"
    name: str  # of the switch, of the branch with the assumed breaker, or of the source's node


@dataclass(frozen=True)
class Restoration:
    """One way to bring some points back. With nothing to close, it is from their own source."""

    opens: tuple[Device, ...]
    closes: tuple[Device, ...] = ()
    limited: bool = False  # whether it works only while the load fits


class Switching:
    """The tracer's answer to one outcome, asked again so that its resupplies are kept."""

    def __init__(self, network: TracedNetwork, outcome: int) -> None:
        trace, self._case = network.trace, network.case
        self._model = trace.layouts.switching.afresh(Numbering[Way]())
        cleared = taken(trace.outcomes.cleared, np.array([outcome]))
        self._faults = ClearedFaults(self._model, cleared, trace.layouts.incidents)
        self._segments = self._model.segments

    def _device(self, switch: int) -> Device:
        table = self._case["switches"]
        if switch >= len(table):
            return Device("assumed", self._case["branches"]["id"][self._segments.switches.end[switch] // 2])
        recloses = self._segments.switches.recloses[switch]
        return Device("recloser" if recloses else table["kind"][switch], table["id"][switch])

    @cached_property
    def _tripped_edges(self) -> list[int]:
        if self._faults.incidents:
            return sorted(self._faults.incidents[0].opened)
        return [self._model.graph.head(int(self._faults.cleared.top[0]))[0]]

    @property
    def tripped(self) -> tuple[Device, ...]:
        network, protection, found = self._case.network, Protection(self._model.graph), list[Device]()
        for edge in self._tripped_edges:
            if edge >= 0:
                devices = sorted(protection.devices(edge), key=lambda each: each.clearing_failure == 1)
                found.append(self._device(devices[0].switch))
            else:
                sources = network.sources[self._segments.of_vertex[network.sources] == -edge]
                found += [Device("source", name) for name in network.nodes[sources]]
        return tuple(dict.fromkeys(found))

    @cached_property
    def _resupplies(self) -> Resupplies:
        through_ties = Backfeed(self._faults).resupplies() if self._model.routes else ()
        return stacked([self._faults.from_sources, *through_ties])

    def _size(self, way: int) -> int:
        return sum(stop - start for start, stop in self._model.ways.items[way].part)

    def ways_to(self, segment: int, hours: float) -> dict[int, int]:
        """By route, the way that has a segment back at some time: the source if it can, or else ties with no limit.

        Under a limit it is the smallest part, which fits if any does.
        """
        own = self._resupplies
        found = set(own.way[(own.start <= segment) & (segment < own.stop) & (own.hours == hours)].tolist())
        if -1 in found:
            return {SOURCE: -1}
        ways = self._model.ways.items
        free = [way for way in found if not ways[way].limited]
        direct = [way for way in free or found if ways[way].behind < 0]
        ranked = sorted(direct or free or found, key=lambda way: (self._size(way) * (1 if free else -1), way))
        return {ways[way].route: way for way in ranked}

    def _around(self, spans: Spans) -> list[Device]:
        """The quickest switch on each closed edge that leaves some segments, but for those that have tripped."""
        segments, inside = self._segments, np.zeros(self._segments.count + 1, bool)
        for start, stop in spans:
            inside[start:stop] = True
        (upper, lower), switches = segments.sides, segments.switches
        found = np.flatnonzero((inside[upper] != inside[lower]) & ~np.isin(switches.end, self._tripped_edges))
        found = found[np.argsort(switches.hours[found], kind="stable")]
        return [self._device(each) for each in found[np.unique(switches.end[found], return_index=True)[1]].tolist()]

    def _isolating(self, hours: float) -> list[Device]:
        """What parts the fault from all that its sources have back at some time."""
        own = taken(self._resupplies, (self._resupplies.way < 0) & (self._resupplies.hours == hours))
        return self._around(tuple(zip(own.start.tolist(), own.stop.tolist(), strict=True)))

    def restoration(self, ways: list[int], hours: float) -> Restoration:
        """The switching for the largest of some ways over one route. A tie's far side may first need supply."""
        if ways[0] < 0:
            return Restoration(tuple(self._isolating(hours)))
        series, own = list(chain(self._model.ways.items, max(ways, key=self._size)))[::-1], self._resupplies
        far = self._model.routes[series[0].route].far
        fed_h = own.hours[(own.way < 0) & (own.start <= far) & (far < own.stop)].min()
        opens = (*self._isolating(fed_h), *(device for way in series for device in self._around(way.part)))
        closes = (self._device(switch) for way in series for switch in self._model.routes[way.route].switches)
        return Restoration(tuple(dict.fromkeys(opens)), tuple(closes), series[-1].limited)
