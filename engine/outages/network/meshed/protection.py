"""What a fault trips where it can be fed from several sides."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf

from engine.outages.network.meshed.graph import NOTHING, Core, Graph, Link, Zone
from engine.outages.network.spans import holds
from engine.outages.network.timing import CUT_OFF


@dataclass(frozen=True)
class Clearing:
    """One way in which a fault is cleared."""

    fault: Zone
    zone: Zone  # all that is tripped
    opened: tuple[tuple[int, int, int], ...] = ()  # (edge, the live segment behind it, its device or −1 for a source)
    stuck: tuple[int, ...] = ()  # the devices that failed to open, in turn
    chance: float = 1.0


class Protection:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.switches = graph, graph.segments.switches
        self._devices: dict[int, list[int]] = {}
        self._clearings: dict[tuple[Zone, float], list[Clearing]] = {}

    def devices(self, edge: int) -> list[int]:
        """The breakers and fuses on an edge, in the order in which they try to clear."""
        if edge not in self._devices:
            found = [each for each in self.graph.switches_on(edge) if self.switches.protects[each]]
            self._devices[edge] = sorted(found, key=lambda each: self.switches.reset_h[each])
        return self._devices[edge]

    def _spread(self, core: Core, zone: Zone, start: Iterable[int], tried: set[int]) -> tuple[Zone, list[Link]]:
        """(the zone with all that the fault reaches from some more segments, the links that must now open)."""
        queue = [each for each in start if each not in zone]
        found = {*zone, *queue}
        for segment in queue:
            for edge, other in core.links(segment):
                if other not in found and edge >= 0 and not self.devices(edge):
                    found.add(other)
                    queue.append(other)
        dark = self.graph.dark(zone := frozenset(found))
        border = (link for segment in queue for link in core.links(segment))
        return zone, [(edge, other) for edge, other in border if edge not in tried and not holds(dark, other)]

    def _tried(self, clearing: Clearing, links: list[Link], fails: bool) -> Iterator[tuple[Clearing, list[int]]]:
        """Each way in which the devices of some links open or stick, with the segments that the fault then enters."""
        ways = [(clearing.opened, clearing.stuck, clearing.chance, list[int]())]
        for edge, other in links:
            earlier, ways = ways, []
            for opened, stuck, left, entered in earlier:
                for device in self.devices(edge) if edge >= 0 else [-1]:
                    sticks = left * float(self.switches.clearing_failure[device]) if fails and device >= 0 else 0.0
                    sticks = sticks if sticks >= CUT_OFF else 0.0
                    if sticks < left:
                        ways.append(((*opened, (edge, other, device)), stuck, left - sticks, entered))
                    stuck, left = (*stuck, device), sticks
                    if not left:
                        break
                else:
                    ways.append((opened, stuck, left, [*entered, other]))
        for opened, stuck, chance, entered in ways:
            yield Clearing(clearing.fault, clearing.zone, opened, stuck, chance), entered

    def _cleared(self, fault: Zone, chance: float, fails: bool) -> Iterator[Clearing]:
        core, waiting = Core(self.graph, fault), [(Clearing(fault, NOTHING, chance=chance), list(fault))]
        for clearing, entered in waiting:
            if not entered:
                yield clearing
                continue
            zone, links = self._spread(core, clearing.zone, entered, {edge for edge, _, _ in clearing.opened})
            waiting += self._tried(
                Clearing(fault, zone, clearing.opened, clearing.stuck, clearing.chance), links, fails
            )

    def sound(self, fault: Zone) -> Clearing:
        """The fault cleared as it should be."""
        return next(self._cleared(fault, 1.0, False))

    def clearings(self, fault: Zone, chance: float = 1.0) -> list[Clearing]:
        """Every way to clear it. Their chances sum to `chance`, that of the fault's getting there."""
        if (fault, chance) not in self._clearings:
            self._clearings[fault, chance] = list(self._cleared(fault, chance, True))
        return self._clearings[fault, chance]

    def reset(self, clearing: Clearing, out: Zone = NOTHING) -> tuple[float, bool]:
        """After a temporary fault, (the hours until a device with supply behind it is closed, whether it recloses).

        Infinity means that only a source cleared the fault, and that no device was stuck.
        """
        switches, dark = self.switches, self.graph.dark(clearing.zone | out)
        by_source = max((float(switches.manual_h[each]) for each in clearing.stuck[-1:]), default=inf)
        times = [
            (by_source, False) if device < 0 else (float(switches.reset_h[device]), bool(switches.recloses[device]))
            for _, behind, device in clearing.opened
            if not holds(dark, behind)
        ]
        return min(times, key=lambda time: (time[0], not time[1]), default=(inf, False))
