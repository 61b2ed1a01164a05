"""One mesh with a limit: its states, and what limits it in each. No scenario changes any of it."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from engine.arrays import Array, Numbering
from engine.outages.network.flow.mesh_circuit import MeshCircuit
from engine.outages.network.flow.mesh_limits import MeshLimits
from engine.outages.network.flow.modes import Faults
from engine.outages.network.flow.routing import MOST_PARTS, Routing, routing
from engine.outages.network.flow.states import States

MOST_WORK = 250_000  # states × nodes and branches
_MOST_STATES = 10_000
_MOST_KEPT = 30_000_000  # states × the square of the nodes and branches, if their load flows are to be kept
_MOST_SHARED = 30  # nodes and branches in a mesh whose load flows serve for others of its layout


@lru_cache(2000)
def _shared_routing(layout: tuple[bytes, ...], out: frozenset[int]) -> Routing:
    """Stations are built alike, and an alternative leaves most as they are."""
    columns: Iterator[Array] = map(np.frombuffer, layout, (float, bool, bool, int, float))
    rank, feeds, holds, ends, reactance = columns
    parts = np.arange(len(rank))
    return routing(
        MeshCircuit(parts, parts, rank, feeds, holds, ends.reshape(-1, 2), reactance), np.isin(parts, [*out])
    )


@dataclass(frozen=True, eq=False)
class Mesh:
    """A mesh with a limit, or a node with units that is in no mesh. What costs time is found when first asked for."""

    place: int
    name: str  # of one of its nodes
    circuit: MeshCircuit
    loaded: Array  # by node but the entry, whether any point hangs at or below it
    unit_kw: Array  # by node, installed
    order: int  # as asked for
    margin_kw: float  # of supply to spare, at which the study sheds load
    faults: Callable[[], Faults]
    _routings: dict[frozenset[int], Routing] = field(default_factory=dict)

    @property
    def node_place(self) -> Array:
        return self.circuit.place[: self.circuit.nodes]

    @cached_property
    def has_units(self) -> bool:
        return bool(self.unit_kw.any())

    @property
    def too_large(self) -> bool:
        return len(self.circuit.place) > MOST_PARTS

    @cached_property
    def states(self) -> States:
        most = min(MOST_WORK / len(self.circuit.place), _MOST_STATES)
        states = States.up_to(self.faults().modes(self.circuit, self.loaded), self.order, most)
        return states if states.order else States()

    @cached_property
    def marked(self) -> Array:
        """The places of its nodes but the entry, and then those that each mode cuts off besides."""
        dead = [place for mode in self.states.modes for place in sorted(mode.dead)]
        return np.append(self.node_place[1:], np.array(dead, int))

    @cached_property
    def digest(self) -> bytes:
        """All that its states and their limits depend on, but for the places in `marked`."""
        circuit, modes = self.circuit, self.states.modes
        arrays = *circuit.content, self.loaded, self.unit_kw
        placeless = [(replace(mode, dead=frozenset()), len(mode.dead)) for mode in modes]
        content = [each.tobytes() for each in arrays], placeless, self.states.order, self.margin_kw
        return hashlib.sha256(repr(content).encode()).digest()

    @cached_property
    def is_kept(self) -> bool:
        return len(self.states.out) * len(self.circuit.place) ** 2 <= _MOST_KEPT

    @cached_property
    def _layout(self) -> tuple[bytes, ...]:
        """The circuit with only the order of its limits' sizes, which is all that a routing takes from them."""
        circuit = self.circuit
        rank = np.where(np.isinf(circuit.limit_kw), np.inf, 1 + np.unique(circuit.limit_kw, return_inverse=True)[1])
        return tuple(
            each.tobytes() for each in (rank, circuit.feeds, circuit.holds, circuit.ends.astype(int), circuit.reactance)
        )

    def routing(self, state: int) -> Routing:
        parts = frozenset().union(*(self.states.modes[mode].parts for mode in self.states.out[state]))
        if len(self.circuit.place) <= _MOST_SHARED:
            return _shared_routing(self._layout, parts)
        found = self._routings.get(parts) or routing(
            self.circuit, np.isin(np.arange(len(self.circuit.place)), [*parts])
        )
        if self.is_kept:
            self._routings[parts] = found
        return found

    def limits(self, state: int, margin_kw: float) -> MeshLimits:
        """With so much of the supply to spare. The last limits are those of that reserve, by island.

        A negative margin is emergency relief, and adds to the nodes with units in proportion to these.
        """
        found, limit_kw = self.routing(state), self.circuit.limit_kw.copy()
        supply_kw, weights, controls = limit_kw[: self.circuit.nodes], found.weights, found.controls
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
        return MeshLimits(found.reached, weights, controls, capacity_kw, self.circuit.is_dc)

    def limiting(self, state: int, cut: Array) -> Array:
        """The network's vertices that make up a cut: branches, and nodes with supply."""
        found = self.routing(state)
        edges, is_reserve = found.edge[cut[: len(found.edge)] > 0], cut[len(found.edge) :].any()
        parts = (found.edge_of[:, None] == edges[edges >= 0]).any(axis=1)
        parts[: self.circuit.nodes] |= is_reserve & (self.unit_kw > 0) & found.reached
        return self.circuit.vertex[parts]

    @cached_property
    def _effects(self) -> "Effects":
        return Effects.of(self, self.margin_kw)

    def effects(self, margin_kw: float) -> "Effects":
        return self._effects if margin_kw == self.margin_kw or not self.has_units else Effects.of(self, margin_kw)


@dataclass(frozen=True, eq=False)
class Effects:
    """The states of a mesh that have the same limits, and cut off the same, share an *effect*. The intact one is 0."""

    mesh: Mesh
    margin_kw: float
    of_state: Array
    state: list[int]  # by effect, its first state; the rest are by effect too
    dead: list[frozenset[int]]  # the places, with all below them, that are cut off
    safe_kw: Array  # a total load that fits wherever it is
    kept: list[MeshLimits]

    @classmethod
    def of(cls, mesh: Mesh, margin_kw: float) -> "Effects":
        modes, found = mesh.states.modes, Numbering[tuple]()
        of_state, dead, safe_kw, kept = [], [], [], []
        first: list[int] = []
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
                    if mesh.is_kept:
                        kept.append(limits)
            of_state.append(known[elements])
        return cls(mesh, margin_kw, np.array(of_state), first, dead, np.array(safe_kw), kept)

    def limits(self, effect: int) -> MeshLimits:
        return self.kept[effect] if self.kept else self.mesh.limits(self.state[effect], self.margin_kw)

    @cached_property
    def for_shedding(self) -> "Effects":
        """The same, or where all the load hangs on one node, fewer effects, whose limits are one number each."""
        loaded, found = 1.0 * self.mesh.loaded, Numbering[tuple[float, frozenset[int]]]()
        if loaded.sum() != 1:
            return self
        same = [found.number((self.limits(each).greatest_kw(loaded), dead)) for each, dead in enumerate(self.dead)]
        kept = [MeshLimits(loaded > 0, loaded[None], np.zeros((1, 0)), np.array([kw]), False) for kw, _ in found.items]
        state = [self.state[same.index(each)] for each in range(len(kept))]
        safe_kw, dead = np.array([kw for kw, _ in found.items]), [dead for _, dead in found.items]
        return Effects(self.mesh, self.margin_kw, np.array(same)[self.of_state], state, dead, safe_kw, kept)
