"""A radial network reduced to its segments: the parts that no switch divides."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, follow
from engine.case.network import Network, subtree_stops


@dataclass(frozen=True, eq=False)
class Ties:
    """Each way in which an open point can supply a segment; a tie that works both ways has two rows."""

    near: Array  # the segment supplied
    far: Array  # the segment that it draws on
    closing_h: Array


@dataclass(frozen=True, eq=False)
class Segments:
    """The tree of segments, numbered depth-first from an imaginary root 0 above the sources."""

    parent: Array
    switching_h: Array  # when the switch above each can be open; infinite above a source
    protected: Array  # whether a breaker, a fuse or a source heads it
    of_vertex: Array  # the segment of each vertex of the network, or −1 if it is not supplied
    ties: Ties

    @cached_property
    def stop(self) -> Array:
        """The segments at and below s are [s, stop[s])."""
        return subtree_stops(self.parent)

    @cached_property
    def depth(self) -> Array:
        count = len(self.parent)
        return np.arange(count) - np.cumsum(np.bincount(self.stop, minlength=count + 1))[:count]

    @cached_property
    def tripped(self) -> Array:
        """For a fault in each segment, the segment whose head opens."""
        return follow(np.where(self.protected, np.arange(len(self.parent)), self.parent))

    @cached_property
    def _by_depth(self) -> Array:
        return np.sort(self.depth * len(self.parent) + np.arange(len(self.parent)))

    def ancestor(self, segment: Array, depth: Array) -> Array:
        """The segment at a given depth on the way from each segment to its source."""
        count = len(self.parent)
        return self._by_depth[np.searchsorted(self._by_depth, depth * count + segment, "right") - 1] % count


def _through_dead_parts(links: list[tuple[int, int, float]], segment: Array) -> list[tuple[int, int, float]]:
    """Ties that lead through unsupplied vertices, each at the earliest time that a whole path can be closed."""
    neighbours = defaultdict(list)
    for one, other, hours in links:
        neighbours[one].append((other, hours))
        neighbours[other].append((one, hours))
    found = []
    for start in (vertex for vertex in list(neighbours) if segment[vertex] >= 0):
        queue, seen = [(0.0, start)], set()
        while queue:
            time, vertex = heapq.heappop(queue)
            if vertex in seen:
                continue
            seen.add(vertex)
            if vertex != start and segment[vertex] >= 0:
                found.append((segment[start], segment[vertex], time))
            else:
                for other, hours in neighbours[vertex]:
                    heapq.heappush(queue, (max(time, hours), other))
    return found


def _ties(network: Network, segment: Array, switching_h: Array) -> Ties:
    is_open = network.switches["open"]
    closing = np.zeros(len(network.end_node))
    np.maximum.at(closing, network.switch_end[is_open], switching_h[is_open])
    node, branch = segment[network.end_node], segment[network.end_branch]
    dead = (node < 0) | (branch < 0)
    direct = network.end_open & ~dead
    links = zip(network.end_node[dead].tolist(), network.end_branch[dead].tolist(), closing[dead].tolist(), strict=True)
    more = np.array(_through_dead_parts(list(links), segment)).reshape(-1, 3)
    return Ties(
        near=np.concatenate([node[direct], branch[direct], more[:, 0].astype(int)]),
        far=np.concatenate([branch[direct], node[direct], more[:, 1].astype(int)]),
        closing_h=np.concatenate([closing[direct], closing[direct], more[:, 2]]),
    )


def segments_of(network: Network, switching_h: Array) -> Segments:
    """The segments of a network whose switches take the given times."""
    tree, ends = network.tree, network.switch_end
    # In a tree, the lower vertex of an end is the one that is numbered later.
    below = np.maximum(tree.place[network.end_node[ends]], tree.place[network.end_branch[ends]])
    closed = ~network.end_open[ends] & (below >= 0)
    fastest = np.full(len(tree.vertex), np.inf)
    np.minimum.at(fastest, below[closed], switching_h[closed])
    protected = tree.parent == 0
    protected[below[closed & (network.switches["kind"] != "disconnector")]] = True

    is_head = protected | np.isfinite(fastest)
    heads = np.flatnonzero(is_head)
    of_place = (np.cumsum(is_head) - 1)[follow(np.where(is_head, np.arange(len(is_head)), tree.parent))]
    of_vertex = np.append(of_place, -1)[tree.place]
    ties = _ties(network, of_vertex, switching_h)
    return Segments(of_place[tree.parent[heads]], fastest[heads], protected[heads], of_vertex, ties)
