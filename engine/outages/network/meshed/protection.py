"""What a fault trips where it can be fed from several sides."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from engine.cache import remembered
from engine.outages.network.meshed.graph import NOTHING, Core, Graph, Zone
from engine.outages.network.topology.spans import holds
from engine.outages.network.topology.switching_times import CUT_OFF


class Opened(NamedTuple):
    edge: int
    behind: int  # the segment with supply
    reset_h: float  # after a temporary fault; infinite for a source that the fault reached past no stuck device
    recloses: bool = False


class Clearing(NamedTuple):
    """One way in which a fault is cleared."""

    fault: Zone
    zone: Zone  # all that is tripped
    opened: tuple[Opened, ...] = ()
    stuck: tuple[int, ...] = ()  # the devices that failed to open
    chance: float = 1.0


# (the switching time of the stuck device past which the fault enters a segment, that segment)
_Entry = tuple[float, int]


class _Device(NamedTuple):
    switch: int
    clearing_failure: float
    reset_h: float  # infinite for an assumed breaker, as for a source
    recloses: bool
    manual_h: float


class Protection:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @remembered
    def devices(self, edge: int) -> list[_Device]:
        """The breakers and fuses on an edge, in the order in which they try to clear."""
        switches = self.graph.segments.switches
        columns = switches.clearing_failure, switches.reset_h, switches.recloses, switches.manual_h
        own = [each for each in self.graph.switches_on(edge) if switches.protects[each]]
        found = [_Device(each, *(column.item(each) for column in columns)) for each in own]
        return sorted(found, key=lambda each: (each.reset_h, not each.recloses))

    def _spread(self, core: Core, clearing: Clearing, entries: list[_Entry]) -> tuple[Zone, list[Opened]]:
        """(the zone with all that the fault reaches from some more segments, the edges that must now open)."""
        found, border = set(clearing.zone), []
        for reset_h, start in sorted(entries):
            queue = [] if start in found else [start]
            found.add(start)
            for segment in queue:
                for edge, other in core.links(segment):
                    if edge < 0 or self.devices(edge):
                        border.append(Opened(edge, other, reset_h))
                    elif other not in found:
                        found.add(other)
                        queue.append(other)
        dark = self.graph.dark(zone := frozenset(found))
        return zone, [each for each in border if not holds(dark, each.behind)]

    def _tried(self, clearing: Clearing, border: list[Opened], fails: bool) -> Iterator[tuple[Clearing, list[_Entry]]]:
        """Each way in which the devices on some edges open or stick, with where the fault then enters."""
        sources = tuple(each for each in border if each.edge < 0)
        ways = [(clearing.opened + sources, clearing.stuck, clearing.chance, list[_Entry]())]
        for edge, behind, past_h, _ in (each for each in border if each.edge >= 0):
            earlier, ways = ways, []
            for opened, stuck, left, entries in earlier:
                for device in self.devices(edge):
                    sticks = left * device.clearing_failure if fails else 0.0
                    sticks = sticks if sticks >= CUT_OFF else 0.0
                    if sticks < left:
                        now = Opened(edge, behind, device.reset_h if device.reset_h < inf else past_h, device.recloses)
                        ways.append(((*opened, now), stuck, left - sticks, entries))
                    stuck, left = (*stuck, device.switch), sticks
                    if not left:
                        break
                else:
                    ways.append((opened, stuck, left, [*entries, (device.manual_h, behind)]))
        for opened, stuck, chance, entries in ways:
            yield Clearing(clearing.fault, clearing.zone, opened, stuck, chance), entries

    def _cleared(self, fault: Zone, chance: float, reset_h: float, fails: bool) -> Iterator[Clearing]:
        core = Core(self.graph, fault)
        waiting = [(Clearing(fault, NOTHING, chance=chance), [(reset_h, each) for each in fault])]
        for clearing, entries in waiting:
            if entries:
                zone, border = self._spread(core, clearing, entries)
                waiting += self._tried(Clearing(fault, zone, *clearing[2:]), border, fails)
            else:
                yield clearing

    @remembered
    def sound(self, fault: Zone) -> Clearing:
        """The fault cleared as it should be."""
        return next(self._cleared(fault, 1.0, inf, False))

    @remembered
    def clearings(self, fault: Zone, chance: float = 1.0, reset_h: float = inf) -> list[Clearing]:
        """Every way to clear it. It got there with `chance`, past a stuck device that takes `reset_h` to switch."""
        return list(self._cleared(fault, chance, reset_h, True))

    def reset(self, clearing: Clearing, out: Zone = NOTHING) -> tuple[float, bool]:
        """After a temporary fault, (the hours until an edge with supply behind it is closed, whether it recloses)."""
        dark = self.graph.dark(clearing.zone | out)
        times = [(each.reset_h, each.recloses) for each in clearing.opened if not holds(dark, each.behind)]
        return min(times, key=lambda time: (time[0], not time[1]), default=(inf, False))
