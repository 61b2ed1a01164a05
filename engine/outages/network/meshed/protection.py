"""What a fault trips, and when switching brings each point back."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.outages.network.meshed.graph import NOTHING, Graph, Points, Zone

Waits = list[tuple[Points, float]]  # who is back after how many hours; infinity is after the repair


@dataclass(frozen=True)
class Clearing:
    """One way in which a fault is cleared."""

    fault: Zone
    zone: Zone  # all that is tripped
    opened: frozenset[int]  # the ends whose breakers or fuses opened
    share: float = 1.0
    stuck: str = ""  # the switch that failed to open


class Protection:
    """The switches of a network by edge. A branch on a loop that has none has ideal breakers at its ends."""

    def __init__(self, graph: Graph, stuck_chance: Array) -> None:
        network, edges = graph.network, len(graph.one)
        switches, ends = network.switches, network.switch_end
        trips = switches["kind"] != "disconnector"
        hours, protects, chance = np.full(edges, np.inf), np.zeros(edges, bool), np.ones(edges)
        np.minimum.at(hours, ends, switches["switching_h"])
        protects[ends[trips]] = True
        np.multiply.at(chance, ends[trips], stuck_chance[trips])
        self.on_loop = graph.labels() != 0
        bare = np.flatnonzero(~np.isin(np.arange(len(network.end_node)) // 2, network.switch_branch))
        ideal = bare[self.on_loop[bare]]
        hours[ideal], protects[ideal], chance[ideal] = 0.0, True, 0.0
        self.graph, self._hours, self._protects, self._chance = (
            graph,
            hours.tolist(),
            protects.tolist(),
            chance.tolist(),
        )
        self._names = dict(zip(ends[trips].tolist(), switches["id"][trips], strict=True))

    def block(self, fault: Zone) -> Zone:
        """What stays out with some vertices, once the nearest switches are open."""
        return self.graph.spread(fault, lambda edge: self._hours[edge] < math.inf)

    def _tripped(self, fault: Zone, stuck: int = -1) -> tuple[Zone, frozenset[int]]:
        """Only a breaker or fuse with a source behind it carries fault current."""
        zone = self.graph.spread(fault, lambda edge: self._protects[edge] and edge != stuck)
        live = self.graph.live(zone)
        return zone, frozenset(edge for edge, far in self.graph.border(zone) if self._protects[edge] and live[far])

    def clearings(self, fault: Zone) -> list[Clearing]:
        """The fault cleared as it should be, and then with each breaker or fuse stuck in turn."""
        zone, opened = self._tripped(fault)
        chances = {edge: self._chance[edge] for edge in sorted(opened) if self._chance[edge]}
        sound, total = math.prod(1 - each for each in chances.values()), sum(chances.values())
        return [Clearing(fault, zone, opened, sound)] + [
            Clearing(fault, *self._tripped(fault, edge), (1 - sound) * chance / total, self._names[edge])
            for edge, chance in chances.items()
        ]

    def waits(self, clearing: Clearing, points: Points, out: Zone = NOTHING) -> Waits:
        """When each of some interrupted points is back, while `out` is out too."""
        if not points:
            return []
        graph, found = self.graph, []
        widest = graph.spread(clearing.fault, clearing.opened.__contains__)
        times = {self._hours[edge] for vertex in widest for edge, _ in graph.links[vertex]}
        for hours in sorted({*times, *graph.tie_times} - {math.inf}):
            still = points & graph.lost(self._faulted(clearing, hours) | out, hours)
            found.append((points & ~still, hours))
            if not (points := still):
                break
        return [wait for wait in (*found, (points, math.inf)) if wait[0]]

    def _faulted(self, clearing: Clearing, hours: float) -> Zone:
        return self.graph.spread(clearing.fault, lambda edge: edge in clearing.opened or self._hours[edge] <= hours)

    def waits_of_cut(self, zone: Zone, points: Points) -> Waits:
        """Only a tie brings back the points behind a cut before a repair does."""
        if not self.graph.tie_times:
            return [(points, math.inf)]
        return self.waits(Clearing(zone, *self._tripped(zone)), points)
