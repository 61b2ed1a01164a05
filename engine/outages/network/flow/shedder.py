"""The shedding below one mesh, effect by effect."""

import numpy as np

from engine.arrays import Array
from engine.outages.network.flow.load_cells import LoadCells
from engine.outages.network.flow.lost_shares import LostShares
from engine.outages.network.flow.mesh import Effects
from engine.outages.network.flow.mesh_limits import MeshLimits
from engine.outages.network.flow.shedding import overloaded
from engine.outages.network.flow.simplex import TOLERANCE

_AT_ONCE = 16  # cells, which keeps their moments in the processor's cache


class Shedder:
    """At one level of the forecast, and beyond the shares `lost`, by cell below the mesh and moment."""

    def __init__(self, cells: LoadCells, shares: LostShares, effects: Effects, level: float, lost: Array) -> None:
        self._cells, self._shares, self._effects, mesh = cells, shares, effects, effects.mesh
        self._below, self._members = cells.below(mesh.place), frozenset(mesh.node_place.tolist())
        self._at, self._load_kw, self._lost = cells.on_nodes(mesh), cells.load_kw[self._below], lost
        if level != 1:
            self._load_kw = level * self._load_kw
        self._node_kw = self._on_nodes(self._load_kw)
        self._under_cuts: dict[tuple, tuple[Array, Array]] = {}

    def _on_nodes(self, load_kw: Array) -> Array:
        """By node and moment, what is left of some loads by cell."""
        node_kw = np.zeros((len(self._at), load_kw.shape[1]))
        for first in range(0, len(load_kw), _AT_ONCE):
            some = slice(first, first + _AT_ONCE)
            node_kw += self._at[:, some] @ (load_kw[some] * (1 - self._lost[some]))
        return node_kw

    def _solve(self, limits: MeshLimits, cuts: Array, load_kw: Array, short: Array, cost: Array) -> tuple[Array, Array]:
        """(the numbers of the shares shed, by cell; the kW served, by node and moment that is short)."""
        short_kw, most = load_kw.compress(short, 1), 1 - self._lost.compress(short, 1)
        order, cost = self._cells.order[self._below], cost[self._cells.sector[self._below]]
        served = limits.served(cuts, self._at, short_kw, most, order, cost)
        numbers = self._shares.numbers((most - served) * (short_kw > 0), np.flatnonzero(short))
        return numbers, self._at @ (short_kw * served)

    def shed(self, effect: int, repair_rate: Array) -> Array:
        """By state and cell, the numbers of the shares that some states with one effect shed, from their rates."""
        limits, load_kw, node_kw = self._effects.limits(effect), self._load_kw, self._node_kw
        if also_dead := self._effects.dead[effect] - self._members:  # a node that is cut off has no weight anyway
            load_kw = load_kw * self._cells.connected(self._below, also_dead)[:, None]
            node_kw = self._on_nodes(load_kw)
        cuts = limits.cuts(node_kw)
        weights, capacity_kw = limits.summed(cuts)
        short = overloaded(weights, capacity_kw, node_kw).sum(axis=0) > 0
        if not short.any():
            return np.zeros((len(repair_rate), len(load_kw)), int)

        def solve(cost: Array, ranking: bytes) -> Array:
            if limits.is_dc:
                return self._solve(limits, cuts, load_kw, short, cost)[0]
            # Many effects pass the same cuts, and what is shed for those is mostly enough.
            key = weights.tobytes(), capacity_kw.tobytes(), also_dead, ranking
            if key not in self._under_cuts:
                alone = MeshLimits(limits.reached, weights, weights[:, :0], capacity_kw, False)
                self._under_cuts[key] = self._solve(alone, np.eye(len(weights)), load_kw, short, cost)
            numbers, served_kw = self._under_cuts[key]
            if limits.controls.any() and len(limits.cuts(served_kw)):
                return self._solve(limits, cuts, load_kw, short, cost)[0]
            return numbers

        costs = self._cells.costs(self._below, short, repair_rate)
        # Without reactances only the order of the costs counts.
        alike = costs.round(12) if limits.is_dc else costs[:, :, None] > costs[:, None] * (1 + TOLERANCE)
        rankings = [each.tobytes() for each in alike]
        found = {ranking: solve(cost, ranking) for ranking, cost in dict(zip(rankings, costs, strict=True)).items()}
        return np.array([found[ranking] for ranking in rankings])
