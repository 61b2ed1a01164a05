"""Which segments lose their sources when some are out."""

from collections import defaultdict, deque
from collections.abc import Iterable

import numpy as np

from engine.outages.network.topology.segments import Segments
from engine.outages.network.topology.spans import Spans, joined

Zone = frozenset[int]  # segments that are out together
Link = tuple[int, int]  # (edge, the segment beyond it). An edge is a branch's end, or −s from the root to source s

NOTHING: Zone = frozenset()
_MOST_KEPT = 50_000  # zones whose answer is remembered


class Graph:
    """The edges between the segments, for work on one zone at a time."""

    def __init__(self, segments: Segments) -> None:
        tree, (upper, lower) = segments.tree, segments.sides
        self.segments = segments
        self.parent: list[int] = tree.parent.tolist()
        self.stop: list[int] = tree.stop.tolist()
        self.in_mesh: list[bool] = tree.in_mesh.tolist()

        closed = np.flatnonzero(lower >= 0)
        self._by_end = closed[np.argsort(segments.switches.end[closed], kind="stable")]
        self._ends = segments.switches.end[self._by_end]
        self._head_edge = -np.arange(segments.count)
        self._head_edge[lower[closed]] = segments.switches.end[closed]

        meshed = closed[tree.in_mesh[lower[closed]]]
        columns = segments.switches.end[meshed], upper[meshed], lower[meshed]
        edges = dict.fromkeys(zip(*(column.tolist() for column in columns), strict=True))
        edges |= dict.fromkeys((-source, 0, source) for source in segments.sources.tolist() if self.in_mesh[source])
        self.meshes: dict[int, dict[int, list[Link]]] = defaultdict(lambda: defaultdict(list))
        for edge, one, other in edges:
            links = self.meshes[self.parent[other]]
            links[one].append((edge, other))
            links[other].append((edge, one))
        self.meshes = dict(self.meshes)
        self._dark: dict[Zone, Spans] = {}

    def switches_on(self, edge: int) -> list[int]:
        return self._by_end[self._ends.searchsorted(edge) : self._ends.searchsorted(edge, "right")].tolist()

    def head(self, segment: int) -> Link:
        """The link toward the sources of a segment that is no member of a mesh."""
        return int(self._head_edge[segment]), self.parent[segment]

    def cut_off(self, mesh: int, out: Zone) -> Iterable[int]:
        """The members of a mesh that some others part from its entry.

        A search starts beside each one that is out, and searches join where they meet. The work stays near the
        zone, since the last search need not end unless the entry has turned up in another.
        """
        links, entry = self.meshes[mesh], self.parent[mesh]
        search = {other: other for each in out for _, other in links[each] if other not in out}
        found, waiting = {each: [each] for each in search}, {each: deque([each]) for each in search}
        while len(waiting) > 1 or (waiting and entry in search and search[entry] not in waiting):
            for own in list(waiting):
                if own not in waiting:
                    continue
                for _, other in links[waiting[own].popleft()]:
                    if other in out:
                        continue
                    if other not in search:
                        search[other] = own
                        found[own].append(other)
                        waiting[own].append(other)
                    elif (met := search[other]) != own:
                        own, met = (own, met) if len(found[own]) >= len(found[met]) else (met, own)
                        search.update(dict.fromkeys(found[met], own))
                        found[own] += found.pop(met)
                        waiting[own] += waiting.pop(met)
                if not waiting[own]:
                    del waiting[own]
        return [each for own in found if own not in waiting and own != search.get(entry) for each in found[own]]

    def dark(self, out: Zone) -> Spans:
        """All that no source reaches through closed switches, the zone included."""
        if (found := self._dark.get(out)) is None:
            by_mesh, tops = defaultdict(list), list(out)
            for segment in out:
                if self.in_mesh[segment]:
                    by_mesh[self.parent[segment]].append(segment)
            for mesh, members in by_mesh.items():
                tops += self.cut_off(mesh, frozenset(members))
            if len(self._dark) > _MOST_KEPT:
                self._dark = {}
            found = self._dark[out] = joined([(top, self.stop[top]) for top in tops])
        return found


class Core:
    """All that lies between some segments and the sources: the only part in which a fault zone's extent matters."""

    def __init__(self, graph: Graph, zone: Iterable[int], top: int = 0) -> None:
        """With `top`, it goes no higher than that segment."""
        self.graph, self.top = graph, top
        self.below: dict[int, list[int]] = defaultdict(list)  # the children that lead to the zone
        for segment in zone:
            while segment != top and segment not in self.below[graph.parent[segment]]:
                self.below[graph.parent[segment]].append(segment)
                segment = graph.parent[segment]

    @property
    def extent(self) -> Zone:
        """Equal for cores with the same links. A mesh is in it whole, whichever members lead to the zone."""
        return frozenset([each for some in self.below.values() for each in some if not self.graph.in_mesh[each]])

    def links(self, segment: int) -> list[Link]:
        graph, found = self.graph, []
        if segment != self.top:
            found += graph.meshes[graph.parent[segment]][segment] if graph.in_mesh[segment] else [graph.head(segment)]
        for child in self.below.get(segment, ()):
            found += graph.meshes[child][segment] if child in graph.meshes else [(graph.head(child)[0], child)]
        return found
