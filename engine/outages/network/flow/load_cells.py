"""A scenario's loads, gathered into the groups that are shed alike."""

from functools import cached_property

import numpy as np

from engine.arrays import Array, follow, groups, offsets, ratio, sums
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.lost_shares import LostShares
from engine.outages.network.flow.mesh import Mesh
from engine.outages.outages import YEAR_H

_LEAST_COST = 1e-4  # of the dearest; even load that costs nothing is served where it can be


class LoadCells:
    """A *cell* is the load of one `shed_order` and sector whose nearest marked place is the same. Sorted by place.

    A tier with several sectors counts as the one that stands for most of its cost in an outage of an hour.
    A *lot* is points that lose the same share: those with one tier in a cell, or one point with several tiers.
    """

    def __init__(self, loads: Loads, marked: Array) -> None:
        grid, self.loads, sectors = loads.grid, loads, len(loads.damage)
        start, stop = marked.min(initial=len(grid.tree.parent)), grid.tree.stop[marked].max(initial=0)
        rows = self._rows = slice(*grid.row_place.searchsorted([start, max(start, stop)]).tolist())
        own, self._row_tier = np.unique(grid.row_tier[rows], return_inverse=True)  # tiers are counted among these
        above = np.append(0, np.maximum(grid.tree.parent[start:stop] - start + 1, 0))  # from 1; 0 is all above them
        above[marked - start + 1] = marked - start + 1
        zone, tiers = follow(above)[grid.tier_place[own] - start + 1], len(own)

        cost = sums(self._row_tier * sectors + loads.sector[rows], loads.hour_cost[rows], tiers * sectors)
        cost = cost.reshape(tiers, sectors)
        dearest = cost.max(axis=1)
        leading = (cost[:, grid.sectors_by_name] >= dearest[:, None] * (1 - 1e-9)).argmax(axis=1)

        tier, orders = np.flatnonzero((zone > 0) & (dearest > 0)), grid.tier_order.max(initial=0) + 1
        codes = (((zone + start - 1) * orders + grid.tier_order[own]) * sectors + leading)[tier]
        codes, cell = np.unique(codes, return_inverse=True)
        self.place, self.order = codes // sectors // orders, codes // sectors % orders
        self.sector = grid.sectors_by_name[codes % sectors]
        self._tier_cell = np.full(tiers, -1)
        self._tier_cell[tier] = cell
        self.load_kw = loads.by_shape(rows, self._tier_cell[self._row_tier], len(codes)) @ loads.shapes  # by moment

        point = grid.tier_point[own[tier]]
        alone = np.bincount(point)[point] == 1
        self._split = [tier[~alone][each] for each in groups(point[~alone])]  # the tiers of each point with several
        first = np.array([each[0] for each in self._split], int)
        self._split_cell = self._tier_cell[first]
        self.points = np.append(point[alone][np.argsort(cell[alone], kind="stable")], grid.tier_point[own[first]])
        lot = np.append(cell[alone], len(codes) + np.arange(len(first)))
        self.first_point = offsets(lot, len(codes) + len(first))  # lot i is points[first_point[i] : first_point[i + 1]]

    def below(self, place: int) -> slice:
        """The cells at and below a marked place."""
        return slice(*self.place.searchsorted([place, self.loads.grid.tree.stop[place]]).tolist())

    def connected(self, cells: slice, dead: frozenset[int]) -> Array:
        """Which of some cells lie below none of the places `dead`."""
        connected = np.ones(cells.stop - cells.start, bool)
        for below in map(self.below, dead):
            connected[below.start - cells.start : below.stop - cells.start] = False
        return connected

    def on_nodes(self, mesh: Mesh) -> Array:
        """By node of a mesh and cell below it, 1 where the cell hangs on the node."""
        node = mesh.node_place.searchsorted(self.place[self.below(mesh.place)], "right") - 1
        return 1.0 * (np.arange(len(mesh.node_place))[:, None] == node)

    def costs(self, cells: slice, short: Array, repair_rate: Array) -> Array:
        """By state and sector, the cost of a kW lost, relative to the dearest of some cells'.

        It is that of the mean time until a repair, or a fall of the load out of the moments `short`, ends a shortage.
        """
        ends = repair_rate + YEAR_H * self.loads.starts(short) / (short @ self.loads.time)
        duration_h = YEAR_H / np.maximum(ends, 1)
        cost = np.array([each(duration_h) for each in self.loads.damage]).T
        return np.maximum(
            cost / np.maximum(cost[:, self.sector[cells]].max(axis=1, keepdims=True), 1e-300), _LEAST_COST
        )

    @cached_property
    def _tier_kw(self) -> Array:
        return self.loads.by_shape(self._rows, self._row_tier, len(self._tier_cell))

    def lots(self, cells: slice, lost: Array, shares: LostShares) -> tuple[Array, Array]:
        """(the lots in some cells, their shares lost by outcome and lot), from those by outcome and cell."""
        whole = np.flatnonzero(np.diff(self.first_point[cells.start : cells.stop + 1]))
        split = np.flatnonzero((cells.start <= self._split_cell) & (self._split_cell < cells.stop))
        found = [lost[:, whole]]
        for tiers in (self._split[each] for each in split):
            load_kw = self._tier_kw[tiers] @ self.loads.shapes
            lost_kw = shares.lost_kw(lost[:, self._tier_cell[tiers] - cells.start], load_kw)
            found.append(shares.numbers(ratio(lost_kw, load_kw.sum(axis=0)))[:, None])
        return np.concatenate([cells.start + whole, len(self.place) + split]), np.hstack(found)
