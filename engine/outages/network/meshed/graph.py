"""Who is connected to a source when some vertices of a network are out."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, depth_first_order

from engine.arrays import Array, offsets
from engine.case.case import Case
from engine.case.network import subtree_stops

Zone = frozenset[int]  # vertices that are out together
Points = int  # a set of delivery points: bit i is the point `order[i]`

NOTHING: Zone = frozenset()
NO_TIES = -1.0


def _bits(chosen: Array) -> Points:
    return int.from_bytes(np.packbits(chosen, bitorder="little").tobytes(), "little")


def runs_of(points: Points) -> list[tuple[int, int]]:
    """The set bits as runs [start, stop)."""
    edges, found = points ^ (points << 1), []
    while edges:
        found.append((edges & -edges).bit_length() - 1)
        edges &= edges - 1
    return list(zip(found[::2], found[1::2], strict=True))


class Graph:
    """The vertices of `Network` and a root. The edges are the branch ends, then one from the root to each source."""

    def __init__(self, case: Case) -> None:
        network, points = case.network, case["delivery_points"]
        self.network, self.root = network, network.size
        self.one = np.concatenate([network.end_node, network.sources])
        self.other = np.concatenate([network.end_branch, np.full(len(network.sources), self.root)])
        is_open = network.switches["open"]
        self.closing_h = np.full(len(self.one), NO_TIES)
        np.maximum.at(self.closing_h, network.switch_end[is_open], network.switches["switching_h"][is_open])
        self.tie_times: list[float] = np.unique(self.closing_h[self.closing_h >= 0]).tolist()

        self.links: list[list[tuple[int, int]]] = [[] for _ in range(self.root + 1)]  # (closed edge, neighbour)
        for edge in np.flatnonzero(self.closing_h < 0).tolist():
            one, other = int(self.one[edge]), int(self.other[edge])
            self.links[one].append((edge, other))
            self.links[other].append((edge, one))

        tails = np.concatenate([self.one, self.other])
        arcs = np.argsort(tails, kind="stable")
        self._heads = np.concatenate([self.other, self.one])[arcs].astype(np.int32)
        self._arc_closing_h = np.tile(self.closing_h, 2)[arcs]
        self._matrix = csr_array(
            (np.ones(len(arcs)), self._heads.copy(), offsets(tails[arcs], self.root + 1).astype(np.int32)),
            shape=(self.root + 1, self.root + 1),
        )
        self._random = np.random.default_rng(0).integers(1, 2**63, len(self.one))

        node = network.point_nodes(points)
        placed = np.flatnonzero(node >= 0)
        self.order = placed[np.argsort(network.tree.place[node[placed]], kind="stable")]
        self._point_node = node[self.order]
        self._no_backfeed = _bits(np.isin(self.order, points.numbered[0][~points["backfeed"]]))
        self._lost: dict[tuple[Zone, float], Points] = {}

    def _without(self, out: Zone, hours: float) -> csr_array:
        """Arcs that cannot be used lead back to the root, so that one matrix serves every search."""
        blocked = np.zeros(self.root + 1, bool)
        blocked[list(out)] = True
        self._matrix.indices[:] = np.where(blocked[self._heads] | (self._arc_closing_h > hours), self.root, self._heads)
        return self._matrix

    def live(self, out: Zone, hours: float = NO_TIES) -> Array:
        """Which vertices a source reaches, with the ties that can be closed by a time."""
        reached = np.zeros(self.root + 1, bool)
        reached[breadth_first_order(self._without(out, hours), self.root, True, False)] = True
        return reached

    def lost(self, out: Zone, hours: float = NO_TIES) -> Points:
        """The points that no source reaches, with the ties that can be closed by a time."""
        hours = max((each for each in self.tie_times if each <= hours), default=NO_TIES)
        if (out, hours) not in self._lost:
            found = _bits(~self.live(out, hours)[self._point_node])
            if hours != NO_TIES and self._no_backfeed:
                found |= self.lost(out) & self._no_backfeed
            self._lost[out, hours] = found
        return self._lost[out, hours]

    def spread(self, start: Zone, stops: Callable[[int], bool]) -> Zone:
        """All that is joined to some vertices by closed edges, up to those that stop it."""
        found, queue = set(start), list(start)
        while queue:
            for edge, neighbour in self.links[queue.pop()]:
                if neighbour not in found and neighbour != self.root and not stops(edge):
                    found.add(neighbour)
                    queue.append(neighbour)
        return frozenset(found)

    def border(self, zone: Zone) -> list[tuple[int, int]]:
        """(edge, vertex outside) for each closed edge that leaves a zone."""
        return [link for vertex in zone for link in self.links[vertex] if link[1] not in zone]

    def labels(self, out: Zone = NOTHING) -> Array:
        """For each edge, a hash of the loops through it. The labels of a cut XOR to 0, so a bridge has 0.

        Each edge outside a spanning tree gets 63 random bits, and a tree edge the XOR of those that span it.
        """
        vertex, above = depth_first_order(self._without(out, NO_TIES), self.root, True)
        place = np.full(self.root + 1, -1)
        place[vertex] = np.arange(len(vertex))
        above[self.root] = self.root
        parent, one, other = place[above[vertex]], place[self.one], place[self.other]
        upper, lower = np.minimum(one, other), np.maximum(one, other)
        used = (self.closing_h < 0) & (upper >= 0)
        in_tree = used & (parent[lower] == upper)
        labels = np.where(used & ~in_tree, self._random, 0)
        running = np.zeros(len(vertex) + 1, np.int64)
        for ends in (upper, lower):
            np.bitwise_xor.at(running, ends + 1, labels)
        running = np.bitwise_xor.accumulate(running)
        labels[in_tree] = running[subtree_stops(parent)[lower[in_tree]]] ^ running[lower[in_tree]]
        return labels
