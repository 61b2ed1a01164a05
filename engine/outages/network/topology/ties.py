"""The ways in which closing open switches can join two supplied segments."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.outages.network.topology.segments import Segments
from engine.outages.network.topology.switching_times import Timing, all_of, timings_of

_MOST_PATHS = 6  # from one place to another through parts that have no supply


@dataclass(frozen=True)
class Route:
    """A way to supply the segment `near` from `far`. A tie that works both ways is two routes."""

    near: int
    far: int
    vertices: tuple[int, ...]  # of the network, from the near side to the far; those between have no supply
    switches: tuple[int, ...]  # to be closed

    def timings(self, segments: Segments) -> list[Timing]:
        return all_of(timings_of(segments.switches, switch) for switch in self.switches)


def _routes(segments: Segments) -> Iterator[Route]:
    network, switches, segment = segments.network, segments.switches, segments.of_vertex
    opened, links = defaultdict(list), defaultdict(list)
    for switch in np.flatnonzero(switches.is_open).tolist():
        opened[int(switches.end[switch])].append(switch)
    for end in np.flatnonzero(network.end_open | (segment[network.end_node] < 0)).tolist():
        node, branch = int(network.end_node[end]), int(network.end_branch[end])
        closing = float(switches.hours[opened[end]].max(initial=0)), tuple(opened[end])
        links[node].append((branch, *closing))
        links[branch].append((node, *closing))
    for start in (vertex for vertex in links if segment[vertex] >= 0):
        paths: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(0.0, (start,), ())]
        visits = Counter[int]()
        while paths:  # the quickest first
            hours, path, closed = heapq.heappop(paths)
            visits[last := path[-1]] += 1
            if last != start and segment[last] >= 0:
                if segment[last] != segment[start]:
                    yield Route(int(segment[start]), int(segment[last]), path, closed)
            elif visits[last] <= _MOST_PATHS:
                for other, closing_h, more in links[last]:
                    if other not in path and closing_h < np.inf:
                        heapq.heappush(paths, (max(hours, closing_h), (*path, other), closed + more))


def routes_of(segments: Segments) -> list[Route]:
    """Sorted by their near side."""
    return sorted(_routes(segments), key=lambda route: route.near)
