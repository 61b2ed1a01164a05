"""A network's limits, each by its shape: on a bridge, or in a mesh. No scenario changes any of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, Numbering, distinct, number, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.outages.adequacy.margins import margins_kw
from engine.outages.network.blocks import vertex_tree
from engine.outages.network.flow.limits import Limits
from engine.outages.network.flow.modes import Faults
from engine.outages.network.flow.routing import MOST_PARTS, Routing, routing
from engine.outages.network.flow.states import States
from engine.outages.network.flow.wiring import Wirings

MOST_WORK = 250_000  # a mesh's states × its nodes and branches
_MOST_STATES = 10_000
_MOST_KEPT = 10_000_000  # a mesh's states × the square of its nodes and branches, if their load flows are to be kept
_TABLES = ("branches", "sources", "units", "component_types", "busbars", "common_modes", "delivery_points")


class Mesh:
    """A mesh with a limit, or a node with units that is in no mesh. What costs time is found when first asked for."""

    def __init__(self, grid: "Grid", place: int) -> None:
        self.grid, self.place, self.wiring = grid, place, grid.wirings[place]
        self.node_place = self.wiring.place[: self.wiring.nodes]
        self.unit_kw = grid.unit_kw[self.wiring.vertex[: self.wiring.nodes]]  # installed, by node
        self.unit_kw[0] = 0
        self.has_units = bool(self.unit_kw.any())
        self.too_large = len(self.wiring.place) > MOST_PARTS
        self._routings: dict[frozenset[int], Routing] = {}

    @property
    def name(self) -> str:
        """That of one of its nodes."""
        return min(self.grid.names[self.wiring.vertex[1 : self.wiring.nodes]], default="")

    @cached_property
    def states(self) -> States:
        start, stop = self.grid.rows_below(self.node_place)
        modes = self.grid.faults.modes(self.wiring, stop > start)
        order, most = int(self.grid.case.setting("outage_order")), MOST_WORK / len(self.wiring.place)
        states = States.up_to(modes, order, min(most, _MOST_STATES))
        return states if states.order else States()

    @cached_property
    def is_kept(self) -> bool:
        return len(self.states.out) * len(self.wiring.place) ** 2 <= _MOST_KEPT

    def routing(self, state: int) -> Routing:
        parts = frozenset().union(*(self.states.modes[mode].parts for mode in self.states.out[state]))
        if parts in self._routings:
            return self._routings[parts]
        out = np.zeros(len(self.wiring.place), bool)
        out[list(parts)] = True
        found = routing(self.wiring, out)
        if self.is_kept:
            self._routings[parts] = found
        return found

    def limits(self, state: int, margin_kw: float) -> Limits:
        """With so much of the supply to spare. The last limits are those of that reserve, by island.

        A negative margin is emergency relief, and adds to the nodes with units in proportion to these.
        """
        found, limit_kw = self.routing(state), self.wiring.limit_kw.copy()
        supply_kw, weights, controls = limit_kw[: self.wiring.nodes], found.weights, found.controls
        for mode in (self.states.modes[each] for each in self.states.out[state]):
            if mode.unit_node >= 0:
                supply_kw[mode.unit_node] = max(supply_kw[mode.unit_node] - mode.unit_kw, 0)
        held_kw = margin_kw * self.unit_kw / (self.unit_kw.sum() or 1)
        supply_kw -= np.minimum(held_kw, 0)
        capacity_kw = found.capacity_kw(limit_kw)
        if held_kw.any() and margin_kw > 0:
            inside = np.unique(found.island[found.reached & (held_kw > 0)])[:, None] == found.island
            spare_kw = np.maximum(np.where(inside, supply_kw - held_kw, 0).sum(axis=1), 0)
            weights = np.vstack([weights, inside[np.isfinite(spare_kw)]])
            controls = np.vstack([controls, np.zeros((len(weights) - len(controls), controls.shape[1]))])
            capacity_kw = np.append(capacity_kw, spare_kw[np.isfinite(spare_kw)])
        return Limits(found.reached, weights, controls, capacity_kw, self.wiring.is_dc)

    def limiting(self, state: int, cut: Array) -> list[str]:
        """The names of the branches and of the nodes with supply that make up a cut."""
        found = self.routing(state)
        edges, is_reserve = found.edge[cut[: len(found.edge)] > 0], cut[len(found.edge) :].any()
        parts = np.isin(found.edge_of, edges[edges >= 0])
        parts[: self.wiring.nodes] |= is_reserve & (self.unit_kw > 0) & found.reached
        return sorted(self.grid.label(self.wiring.vertex[parts]))

    @cached_property
    def _effects(self) -> "Effects":
        return Effects.of(self, self.grid.margin_kw)

    def effects(self, margin_kw: float) -> "Effects":
        return self._effects if margin_kw == self.grid.margin_kw or not self.has_units else Effects.of(self, margin_kw)


@dataclass(frozen=True, eq=False)
class Effects:
    """The states of a mesh that have the same limits, and cut off the same, share an *effect*. The intact one is 0."""

    mesh: Mesh
    margin_kw: float
    of_state: Array
    state: list[int]  # by effect, its first state; the rest are by effect too
    dead: list[frozenset[int]]  # the places, with all below them, that are cut off
    safe_kw: Array  # a total load that fits wherever it is
    kept: list[Limits]

    @classmethod
    def of(cls, mesh: Mesh, margin_kw: float) -> "Effects":
        modes, found = mesh.states.modes, Numbering[tuple]()
        of_state, first, dead, safe_kw, kept = [], [], [], [], []
        known: dict[tuple, int] = {}
        for state, out in enumerate(mesh.states.out):
            elements = tuple(sorted(modes[mode].element for mode in out))
            if elements not in known:
                limits = mesh.limits(state, margin_kw)
                cut = frozenset(mesh.node_place[1:][~limits.reached[1:]].tolist()).union(*(modes[m].dead for m in out))
                arrays = (limits.weights, limits.controls, limits.capacity_kw)
                known[elements] = found.number(
                    (cut, *(each.tobytes() for each in arrays)) if mesh.is_kept else elements
                )
                if known[elements] == len(first):
                    first.append(state)
                    dead.append(cut)
                    safe_kw.append(limits.safe_kw)
                    kept += [limits] if mesh.is_kept else []
            of_state.append(known[elements])
        return cls(mesh, margin_kw, np.array(of_state), first, dead, np.array(safe_kw), kept)

    def limits(self, effect: int) -> Limits:
        return self.kept[effect] if self.kept else self.mesh.limits(self.state[effect], self.margin_kw)


class Grid:
    """`rows` are those of `delivery_points` that the network supplies, by rising place in `tree`.

    A *tier* is the rows of one point that have one `shed_order`.
    """

    def __init__(self, case: Case) -> None:
        network, points, units = case.network, case["delivery_points"], case["units"]
        self.case, self.tree, self.margin_kw = case, vertex_tree(network), float(margins_kw(case)[-1])
        tree, self.wirings = self.tree, Wirings(case, self.tree)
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

        limit_kw, has_units = self.wirings.limit_kw[tree.vertex], self.unit_kw[tree.vertex] > 0
        limited = np.isfinite(limit_kw) | has_units
        self.bridges = np.flatnonzero(limited & ~tree.in_mesh & ~has_units)  # places, as are the meshes'
        self.bridge_kw, self.bridge_rows = limit_kw[self.bridges], self.rows_below(self.bridges)
        meshes = np.union1d(tree.parent[limited & tree.in_mesh], np.flatnonzero(has_units & ~tree.in_mesh))
        self.meshes = [Mesh(self, each) for each in meshes.tolist()]
        self.mesh_rows = self.rows_below(meshes)
        self.mesh_kw = np.array([0 if each.has_units else each.wiring.least_limit_kw for each in self.meshes])

    @staticmethod
    def key(case: Case) -> tuple:
        """All that a case's grid depends on. How fast and how surely its switches work is no part of it."""
        network = case.network
        switches = hash((np.unique(network.switch_end).tobytes(), network.end_open.tobytes()))
        settings = (case.setting(name) for name in ("outage_order", "assume_breakers"))
        margins = tuple(margins_kw(case).tolist()) if (network.unit_node >= 0).any() else ()
        return case.digest_of(*_TABLES), switches, *settings, margins

    @classmethod
    def of(cls, case: Case, cache: Cache) -> "Grid":
        return cache.get(("grid", cls.key(case)), lambda: cls(case), 5_000_000 + 500 * len(case["branches"]))

    @cached_property
    def faults(self) -> Faults:
        return Faults(self.case, self.tree)

    def rows_below(self, places: Array) -> tuple[Array, Array]:
        """Where the `rows` at and below each place start and stop."""
        return np.searchsorted(self.row_place, places), np.searchsorted(self.row_place, self.tree.stop[places])

    def label(self, vertices: Array) -> list[str]:
        """A branch's name, or "Supply at" a node's."""
        nodes = len(self.case.network.nodes)
        return [self.names[each] if each >= nodes else f"Supply at {self.names[each]}" for each in vertices.tolist()]
