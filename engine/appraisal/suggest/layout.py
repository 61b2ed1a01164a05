"""A network as a planner sees it: its feeders, its loops and fuses, and the load below each place."""

from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, follow, hashed, prefix
from engine.cache import Cache, remembered
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.outages.adequacy.timeline import Timeline
from engine.outages.network.topology.blocks import BlockTree, vertex_tree
from engine.outages.network.transfer.shared_limits import running_totals


class NetworkLayout:
    """Arrays are by place in the network's `tree`. An end or a switch has the lower of the two places that it joins."""

    def __init__(self, case: Case, scenario: Scenario) -> None:
        self.case, self._scenario, network = case, scenario, case.network
        self.tree = network.tree
        node_place, self.branch_place = np.split(self.tree.place[: network.size], [len(network.nodes)])
        self.sides = np.column_stack([node_place[network.end_node], np.repeat(self.branch_place, 2)])  # by end
        self.end_place = self.sides.max(axis=1)
        self.point_place = np.append(node_place, -1)[network.point_nodes(case["delivery_points"])]
        self.switch_place = self.end_place[network.switch_end]
        self.is_closed = ~network.end_open[network.switch_end] & (self.switch_place > 0)  # by switch

    def _marked(self, places: Array) -> Array:
        return np.bincount(places[places > 0], minlength=len(self.tree.parent))

    def has_below(self, places: Array) -> Array:
        """Whether any of some places is at or below each."""
        running = prefix(self._marked(places))
        return running[self.tree.stop] > running[:-1]

    def has_above(self, places: Array) -> Array:
        """Whether any of some places is at or above each."""
        count = len(self.tree.parent)
        return np.cumsum(self._marked(places) - np.bincount(self.tree.stop[places], minlength=count + 1)[:count]) > 0

    def closed(self, kind: str) -> Array:
        """The places of the closed switches of a kind."""
        return self.switch_place[self.is_closed & (self.case["switches"]["kind"] == kind)]

    @cached_property
    def blocks(self) -> BlockTree:
        return vertex_tree(self.case.network)

    @cached_property
    def on_loop(self) -> Array:
        if not self.case.network.has_loops:
            return np.zeros(len(self.tree.parent), bool)
        return self.blocks.in_mesh[self.blocks.place[self.tree.vertex]]

    @cached_property
    def bars_a_fuse(self) -> Array:
        """Whether a fuse, a loop or a tie is in line with each place."""
        fuses, ties = self.closed("fuse"), self.sides[self.case.network.end_open].ravel()
        return self.has_above(fuses) | self.has_below(np.concatenate([fuses, ties, np.flatnonzero(self.on_loop)]))

    @cached_property
    def heads(self) -> Array:
        """Of the feeders: the highest breakers with no loop and no busbar below. A busbar has several breakers."""
        breakers, parent = np.unique(self.closed("breaker")), self.tree.parent
        busbars = np.flatnonzero((self._marked(parent[breakers]) > 1) | self.on_loop)
        breakers = breakers[~self.has_below(busbars)[breakers]]
        return breakers[~self.has_above(breakers)[parent[breakers]]]

    @cached_property
    def area(self) -> Array:
        """A number for each feeder and each place that is in none, which rises with the place."""
        return np.cumsum(~self.has_above(self.heads) | (self._marked(self.heads) > 0)) - 1

    @cached_property
    def top(self) -> Array:
        """The head of its feeder, or else its source. What is built at a place acts on the points below that."""
        is_top = (self.tree.parent == 0) | (self._marked(self.heads) > 0)
        return follow(np.where(is_top, np.arange(len(is_top)), self.tree.parent))

    def areas(self, *places: int) -> frozenset[int]:
        """Those on which something built at some places acts."""
        tops = {int(self.top[each]) for each in places if each > 0}
        return frozenset(area for top in tops for area in range(self.area[top], self.area[self.tree.stop[top] - 1] + 1))

    @cached_property
    def _loads(self) -> Timeline:
        return Timeline.of(self.case, self._scenario, Cache())

    @remembered
    def _running(self, in_blocks: bool) -> Array:
        """Totals of kW by place and sector."""
        loads, tree = self._loads, self.blocks if in_blocks else self.tree
        place = self.point_place[loads.point]
        by_sector = (loads.sector[:, None] == np.arange(len(loads.slot_shapes))) * loads.load_kw[:, None]
        return running_totals(tree.place[self.tree.vertex[place[place > 0]]], by_sector[place > 0], len(tree.parent))

    def load_below(self, places: Array | int, in_blocks: bool = False) -> Array:
        """kW by place and sector, which multiply the sectors' load shapes. The places may be those of `blocks`."""
        running, tree = self._running(in_blocks), self.blocks if in_blocks else self.tree
        return running[tree.stop[places]] - running[places]

    @cached_property
    def _shapes(self) -> Array:
        """By sector and distinct hour."""
        return self._loads.slot_shapes[:, distinct(hashed(*self._loads.slot_shapes))[1]]

    def peak_kw(self, loads: Array, above_kw: Array | float = 0.0) -> Array:
        """The peak of each line of `loads`, which is kW by line and sector.

        Where it is not above `above_kw`, it is only a bound that is not above it either.
        """
        shapes = self._shapes
        found = np.maximum(loads, 0) @ shapes.max(axis=1)
        for some in np.array_split(unsure := np.flatnonzero(found > above_kw), len(unsure) // 2000 + 1):
            found[some] = (loads[some] @ shapes).max(axis=1)
        return found
