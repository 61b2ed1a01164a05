"""The network as a graph, and the tree along which it is normally supplied."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order

from engine.arrays import Array, first_of, follow
from engine.case.names import numbered, positions
from engine.case.table import Table


def subtree_stops(parent: Array) -> Array:
    """One past the last place of each subtree, (places,), from the parents of a tree numbered depth-first from 0."""
    last_child = np.arange(len(parent))
    last_child[parent[1:]] = np.arange(1, len(parent))
    return follow(last_child) + 1


@dataclass(frozen=True)
class SupplyTree:
    """All that the sources reach through closed switches, numbered depth-first.

    Place 0 is an imaginary root above the sources. A subtree occupies the places [p, stop[p]).
    """

    vertex: Array  # the vertex at each place
    place: Array  # the place of each vertex, or −1 if no source reaches it
    parent: Array  # the place above each place

    @cached_property
    def stop(self) -> Array:
        return subtree_stops(self.parent)

    def upward(self, place: int) -> list[int]:
        """The places from this one up to its source."""
        path = []
        while place > 0:
            path.append(place)
            place = int(self.parent[place])
        return path


class Network:
    """Nodes and branches are both vertices, and each *end* of a branch is an edge that may hold switches.

    Branch b is vertex len(nodes) + b. Its ends are 2b (`from_node`) and 2b + 1 (`to_node`).
    A node that holds generating units counts as a source.
    Faulty references come out as −1, so that validation can use the graph too.

    nodes: (nodes,) their names
    sources: the nodes that supply, ascending
    end_node, end_branch, end_open: (2·branches,) the two vertices of each end, and whether a switch there is open
    switch_branch, switch_end: (switches,) the row in `branches` and the end that each sits on
    unit_node: (units,) the node of each
    size: the number of vertices
    """

    TABLES = ("branches", "switches", "sources", "units")

    def __init__(self, branches: Table, switches: Table, sources: Table, units: Table) -> None:
        self.branches, self.switches = branches, switches
        count = len(branches)
        named = pa.concat_arrays([branches.text("from_node"), branches.text("to_node"), sources.text("node")])
        order = np.append(np.arange(2 * count).reshape(2, count).T, np.arange(2 * count, len(named)))
        codes, self._node_text = numbered(named.take(order))
        names = np.concatenate([branches["from_node"], branches["to_node"], sources["node"]])
        self.nodes = names[order[first_of(codes, len(self._node_text))]]
        self._last_found: tuple[pa.Array, Array] | None = None
        self.end_node = codes[: 2 * count]
        self.end_branch = len(self.nodes) + np.arange(2 * count) // 2
        self.unit_node = positions(units.text("node"), self._node_text)
        self.sources = np.union1d(codes[2 * count :], self.unit_node[self.unit_node >= 0])
        self.size = len(self.nodes) + len(branches)

        self.switch_branch = positions(switches.text("branch"), branches.text("id"))
        known, (at_from, at_to) = self.switch_branch >= 0, np.zeros((2, len(switches)), bool)
        at_from[known] = branches["from_node"][self.switch_branch[known]] == switches["node"][known]
        at_to[known] = branches["to_node"][self.switch_branch[known]] == switches["node"][known]
        self.switch_end = np.where(at_from | at_to, 2 * self.switch_branch + ~at_from, -1)
        self.end_open = np.zeros(2 * count, bool)
        self.end_open[self.switch_end[switches["open"] & (self.switch_end >= 0)]] = True

    def with_tables(self, branches: Table, switches: Table) -> "Network | None":
        """This graph under edited tables, or None if an edit may have changed it."""
        same_branches = branches.shares_columns(self.branches, ("id", "from_node", "to_node"))
        if not (same_branches and switches.shares_columns(self.switches, ("branch", "node", "open"))):
            return None
        if branches is self.branches and switches is self.switches:
            return self
        network = copy(self)
        network.branches, network.switches = branches, switches
        return network

    @cached_property
    def tree(self) -> SupplyTree:
        closed, root = ~self.end_open, self.size
        nodes, branches = self.end_node[closed], self.end_branch[closed]
        tails = np.concatenate([nodes, branches, np.full(len(self.sources), root)]).astype(np.int32)
        heads = np.concatenate([branches, nodes, self.sources]).astype(np.int32)
        graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(root + 1, root + 1))
        vertex, above = depth_first_order(graph, root, directed=True)
        place = np.full(root + 1, -1)
        place[vertex] = np.arange(len(vertex))
        above[root] = root
        return SupplyTree(vertex.astype(np.int64), place, place[above[vertex]])

    @cached_property
    def loop_ends(self) -> Array:
        """The closed, supplied ends that the tree leaves out; each closes a loop."""
        tree = self.tree
        node, branch = tree.place[self.end_node], tree.place[self.end_branch]
        in_tree = (tree.parent[node] == branch) | (tree.parent[branch] == node)
        return np.flatnonzero(~self.end_open & (node >= 0) & ~in_tree)

    @cached_property
    def joined_sources(self) -> Array:
        """The sources that another source reaches through closed switches."""
        return self.sources[self.tree.parent[self.tree.place[self.sources]] > 0]

    @property
    def has_loops(self) -> bool:
        """Whether any part is supplied along more than one closed path."""
        return bool(len(self.loop_ends) or len(self.joined_sources))

    def nodes_named(self, names: pa.Array) -> Array:
        """The node with each name, or −1. The last long answer is kept, as the points' nodes are asked for often."""
        last = self._last_found
        if last is None or last[0] is not names:
            found = positions(names, self._node_text)
            found.setflags(write=False)
            if last is None or 2 * len(names) > len(last[0]):
                self._last_found = names, found
            return found
        return last[1]

    def point_nodes(self, points: Table) -> Array:
        """The node of each of `points.ids`, or −1. With no `node`, it is the node named like the point."""
        codes, ids = points.numbered
        given, node = points.given("node"), np.full(len(ids), -1)
        if not given.all():
            node[codes] = positions(points.text("id"), self._node_text)
        node[codes[given]] = self.nodes_named(points.text("node"))[given]
        return node
