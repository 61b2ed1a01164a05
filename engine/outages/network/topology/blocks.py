"""A graph as the tree of its bridges and meshes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, depth_first_order

from engine.arrays import Array, first_of, follow, offsets
from engine.case.supply.network import Network, subtree_stops


@dataclass(frozen=True, eq=False)
class BlockTree:
    """All that the root reaches, numbered depth-first into *places*. The root is place 0.

    Below each place lies all that reaches the root only through it. A mesh (a biconnected block) has a place of its
    own: its parent is its *entry*, the vertex through which it is supplied, and its children are its other vertices,
    its *members*.
    """

    vertex: Array  # by place; −1 for a mesh
    place: Array  # by vertex; −1 if the root does not reach it
    parent: Array  # by place

    @cached_property
    def stop(self) -> Array:
        """The places at and below p are [p, stop[p])."""
        return subtree_stops(self.parent)

    @cached_property
    def is_mesh(self) -> Array:
        return self.vertex < 0

    @cached_property
    def in_mesh(self) -> Array:
        """Which places are members of a mesh."""
        return self.is_mesh[self.parent]

    @cached_property
    def depth(self) -> Array:
        count = len(self.parent)
        return np.arange(count) - np.cumsum(np.bincount(self.stop, minlength=count + 1))[:count]

    @cached_property
    def _by_depth(self) -> Array:
        return np.sort(self.depth * len(self.parent) + np.arange(len(self.parent)))

    def ancestor(self, place: Array, depth: Array) -> Array:
        """The place at a given depth on the way from each place to the root."""
        count = len(self.parent)
        return self._by_depth[np.searchsorted(self._by_depth, depth * count + place, "right") - 1] % count


def connected_parts(one: Array, other: Array, size: int) -> tuple[int, Array]:
    """(their number, the part of each of `size` vertices), with an edge from each of `one` to that of `other`."""
    graph = coo_array((np.ones(len(one)), (one.astype(np.int32), other.astype(np.int32))), shape=(size, size))
    return connected_components(graph, directed=False)


def _depth_first(tails: Array, heads: Array, size: int, root: int) -> tuple[Array, Array, Array]:
    """(vertex by place, place by vertex, parent by place) along the arcs from tails to heads."""
    graph = csr_array((np.ones(len(tails)), (tails.astype(np.int32), heads.astype(np.int32))), shape=(size, size))
    vertex, above = depth_first_order(graph, root, directed=True)
    place = np.full(size, -1)
    place[vertex] = np.arange(len(vertex))
    above[root] = root
    return vertex.astype(np.int64), place, place[above[vertex]]


def _lowest_reached(parent: Array, upper: Array, lower: Array) -> Array:
    """By place, the lowest place that an edge outside the tree leads to from its subtree (Hopcroft and Tarjan)."""
    count = len(parent)
    low = np.arange(count)
    np.minimum.at(low, lower, upper)
    running = offsets(lower, count) - offsets(upper, count)
    for place in np.flatnonzero(running[subtree_stops(parent)] > running[:-1])[::-1].tolist():
        low[parent[place]] = min(low[parent[place]], low[place])
    return low


def block_tree(one: Array, other: Array, root: int) -> BlockTree:
    """The tree of the graph with the vertices 0 … `root` and an edge from each of `one` to that of `other`."""
    vertex, place, parent = _depth_first(np.append(one, other), np.append(other, one), root + 1, root)
    upper, lower = np.minimum(place[one], place[other]), np.maximum(place[one], place[other])
    joins = (upper >= 0) & (upper < lower)
    if joins.sum() < len(vertex):
        return BlockTree(vertex, place, parent)
    upper, lower = upper[joins], lower[joins]
    along = np.flatnonzero(parent[lower] == upper)
    closes_loop = np.ones(len(upper), bool)
    closes_loop[along[first_of(lower[along], len(vertex))[1:]]] = False
    low, places = _lowest_reached(parent, upper[closes_loop], lower[closes_loop]), np.arange(len(vertex))

    is_first = (low == parent) & (places > 0)  # the member at which the search entered its mesh
    first = follow(np.where(low < parent, parent, places))
    mesh = len(vertex) - 1 + np.cumsum(is_first)
    above = np.append(np.where(is_first[first], mesh[first], parent), parent[is_first])
    old, new, parent = _depth_first(above[1:], np.arange(1, len(above)), len(above), 0)
    return BlockTree(np.append(vertex, np.full(is_first.sum(), -1))[old], np.append(new, -1)[place], parent)


def vertex_tree(network: Network) -> BlockTree:
    """The tree of a network's nodes and branches through closed switches. Its root joins the sources."""
    closed, sources = ~network.end_open, network.sources
    return block_tree(
        np.append(network.end_node[closed], sources),
        np.append(network.end_branch[closed], np.full(len(sources), network.size)),
        network.size,
    )
