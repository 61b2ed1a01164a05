"""A network's limits, each by its shape: on a bridge, or in a mesh. No scenario changes any of it."""

from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, number, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.case.supply.defaults import assumptions_of
from engine.outages.adequacy.margins import margins_kw, shedding_margin_kw
from engine.outages.network.flow.mesh import Mesh
from engine.outages.network.flow.mesh_circuit import MeshCircuits
from engine.outages.network.flow.modes import Faults
from engine.outages.network.topology.blocks import vertex_tree

_TABLES = ("branches", "sources", "units", "component_types", "busbars", "common_modes", "delivery_points")


class RatedNetwork:
    """`rows` are those of `delivery_points` that the network supplies, by rising place in `tree`.

    A *tier* is the rows of one point that have one `shed_order`. All cases with the same `key` share a grid.
    """

    def __init__(self, case: Case) -> None:
        network, points, units = case.network, case["delivery_points"], case["units"]
        self._case, self.tree, self.margin_kw = case, vertex_tree(network), shedding_margin_kw(case)
        tree, self.circuits = self.tree, MeshCircuits(case, self.tree)
        self.order = int(case.setting("outage_order"))
        self.names = np.concatenate([network.nodes, case["branches"]["id"]])  # by vertex
        placed = network.unit_node >= 0
        self.unit_kw = sums(
            network.unit_node[placed], (units["capacity_kw"] * units["count"])[placed], network.size + 1
        )

        place = np.append(tree.place, -1)[network.point_nodes(points)][points.numbered[0]]
        self.rows = np.argsort(place, kind="stable")[(place < 0).sum() :]
        self.row_place = place[self.rows]
        order = np.unique(np.nan_to_num(points["shed_order"], nan=np.inf), return_inverse=True)[1][self.rows]
        self.row_tier, first = distinct(points.numbered[0][self.rows], order)
        self.tier_point, self.tier_place = points.numbered[0][self.rows[first]], self.row_place[first]
        self.tier_order = order[first]  # from 0
        self.sectors_by_name = np.argsort(number(points["sector"])[1])

        limit_kw, has_units = self.circuits.limit_kw[tree.vertex], self.unit_kw[tree.vertex] > 0
        limited = np.isfinite(limit_kw) | has_units
        self.bridges = np.flatnonzero(limited & ~tree.in_mesh & ~has_units)  # places, as are the meshes'
        self.bridge_kw, self.bridge_rows = limit_kw[self.bridges], self.rows_below(self.bridges)
        meshes = np.union1d(tree.parent[limited & tree.in_mesh], np.flatnonzero(has_units & ~tree.in_mesh))
        self.meshes = [self._mesh(each) for each in meshes.tolist()]
        self.mesh_rows = self.rows_below(meshes)
        self.mesh_kw = np.array([0 if each.has_units else each.circuit.least_limit_kw for each in self.meshes])

    def _mesh(self, place: int) -> Mesh:
        circuit = self.circuits[place]
        start, stop = self.rows_below(circuit.place[: circuit.nodes])
        loaded, unit_kw = stop > start, self.unit_kw[circuit.vertex[: circuit.nodes]]
        loaded[0], unit_kw[0] = False, 0
        name = min(self.names[circuit.vertex[1 : circuit.nodes]], default="")
        return Mesh(place, name, circuit, loaded, unit_kw, self.order, self.margin_kw, lambda: self._faults)

    @staticmethod
    def key(case: Case) -> tuple:
        """All that a case's grid depends on. How fast and how surely its switches work is no part of it."""
        network = case.network
        has_switch = np.bincount(network.switch_end, minlength=len(network.end_open)) > 0
        switches = np.packbits([has_switch, network.end_open]).tobytes()
        settings = case.setting("outage_order"), *assumptions_of(case).values()
        margins = tuple(margins_kw(case).tolist()) if (network.unit_node >= 0).any() else ()
        return case.digest_of(*_TABLES), switches, *settings, margins

    @classmethod
    def of(cls, case: Case, cache: Cache) -> "RatedNetwork":
        return cache.get(("grid", cls.key(case)), lambda: cls(case), 5_000_000 + 500 * len(case["branches"]))

    @cached_property
    def _faults(self) -> Faults:
        return Faults(self._case, self.tree)

    def rows_below(self, places: Array) -> tuple[Array, Array]:
        """Where the `rows` at and below each place start and stop."""
        return np.searchsorted(self.row_place, places), np.searchsorted(self.row_place, self.tree.stop[places])

    def label(self, vertices: Array) -> list[str]:
        """A branch's name, or "Supply at" a node's."""
        nodes = len(self._case.network.nodes)
        return [self.names[each] if each >= nodes else f"Supply at {self.names[each]}" for each in vertices.tolist()]
