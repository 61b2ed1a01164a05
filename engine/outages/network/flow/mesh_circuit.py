"""One mesh as a load flow sees it: nodes, the branches between them, and where supply enters."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.supply.components import limits_kw
from engine.case.supply.defaults import live_sources
from engine.outages.network.topology.blocks import BlockTree


@dataclass(frozen=True, eq=False)
class MeshCircuit:
    """Node 0 is the mesh's entry. Its *parts* are its nodes and then its branches."""

    place: Array  # by part, in the tree
    vertex: Array  # by part, in the network
    limit_kw: Array  # by part: what a node can supply, or a branch carry; infinite is no limit
    feeds: Array  # by node, whether supply enters there
    holds: Array  # by node, whether that supply stays up with no other in reach
    ends: Array  # by branch, its two nodes
    reactance: Array  # by branch; NaN is blank

    @property
    def nodes(self) -> int:
        return len(self.feeds)

    @property
    def content(self) -> tuple[Array, ...]:
        """All that its load flows depend on."""
        return self.limit_kw, self.feeds, self.holds, self.ends, self.reactance

    @property
    def is_dc(self) -> bool:
        """Whether the flow divides by reactance. Otherwise it takes any route with room."""
        return len(self.ends) > 0 and not np.isnan(self.reactance).any()

    @property
    def least_limit_kw(self) -> float:
        """No part carries more than the whole load, so a load up to this always fits while all units run."""
        return float(self.limit_kw[np.append(self.feeds, np.ones(len(self.ends), bool))].min())


class MeshCircuits:
    """The circuit of any mesh of a case, by its place in `tree`. A source in no mesh is a circuit of one node."""

    def __init__(self, case: Case, tree: BlockTree) -> None:
        self.network, self.tree, self._reactance = case.network, tree, case["branches"]["reactance"]
        self.limit_kw = np.append(limits_kw(case), np.inf)  # by vertex, and last the root
        self.is_source = np.zeros(len(self.limit_kw), bool)
        self.is_source[self.network.sources] = True
        self._follows = self.is_source.copy()
        self._follows[live_sources(case)] = False
        members = np.flatnonzero(tree.in_mesh)
        self._members = members[np.argsort(tree.parent[members], kind="stable")]
        self._mesh = tree.parent[self._members]

    def __getitem__(self, mesh: int) -> MeshCircuit:
        tree, nodes = self.tree, len(self.network.nodes)
        start, stop = np.searchsorted(self._mesh, [mesh, mesh + 1])
        members = self._members[start:stop] if stop > start else np.array([mesh])
        is_node = tree.vertex[members] < nodes
        node_place = np.append(tree.parent[mesh], members[is_node])
        place = np.append(node_place, members[~is_node])
        vertex = tree.vertex[place]
        branch, feeds = vertex[len(node_place) :] - nodes, self.is_source[vertex[: len(node_place)]]
        feeds[0] = place[0] > 0
        limit_kw = self.limit_kw[vertex]
        limit_kw[0] = np.inf
        limit_kw[: len(feeds)][~feeds] = 0
        ends = np.searchsorted(node_place, tree.place[self.network.end_node.reshape(-1, 2)[branch]])
        holds = feeds & np.append(True, ~self._follows[vertex[1 : len(feeds)]])
        return MeshCircuit(place, vertex, limit_kw, feeds, holds, ends, self._reactance[branch])
