"""What is shed in one scenario: with nothing out, and in each state of each mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, Numbering
from engine.case.scenario import Scenario
from engine.outages.adequacy.risk import forecast_levels
from engine.outages.adequacy.timeline import YEAR_H
from engine.outages.network.flow.cells import Cells, Loads
from engine.outages.network.flow.mesh import Effects, Mesh
from engine.outages.network.flow.shedding import overloaded, ranked, under_one
from engine.outages.network.flow.simplex import TOLERANCE
from engine.outages.network.flow.states import Chances, States


@dataclass(frozen=True, eq=False)
class Shortage:
    """The shedding that one mesh stands for, or with no mesh, the bridges. No two shed the same load."""

    mesh: Mesh | None
    states: States
    chances: Chances
    forecast: tuple[Array, Array]  # the levels of the load, and their probabilities
    cells: slice
    outcome: Array  # by state and level, its place in `lost`
    lost: Array  # by outcome, cell and moment, the share lost of the load as forecast. The first is none
    carried: Array  # by cell and moment, the part of each outcome's share that is really the bridges'


class Study:
    """With nothing out, each limit sheds from what those below it have left. A mesh's states then start from what the
    other limits shed; outages in different meshes do not overlap.

    Only the limits that the peak load can reach are studied, unless `every_mesh` is set.
    """

    def __init__(
        self, loads: Loads, scenario: Scenario, every_mesh: bool = False, margin_kw: float | None = None
    ) -> None:
        grid, self.loads, self.scenario = loads.grid, loads, scenario
        self.margin_kw = grid.margin_kw if margin_kw is None else margin_kw
        self._forecast = forecast_levels(scenario.setting(grid.case, "forecast_spread"))
        self.bridges = np.flatnonzero(loads.peaks_kw(*grid.bridge_rows, grid.bridge_kw) > grid.bridge_kw)
        peak_kw = loads.peaks_kw(*grid.mesh_rows, grid.mesh_kw)
        self.at_risk = [grid.meshes[each] for each in np.flatnonzero(peak_kw > grid.mesh_kw)]
        self.meshes = [
            mesh
            for mesh, kw, least_kw in zip(grid.meshes, peak_kw, grid.mesh_kw, strict=True)
            if not mesh.too_large and (every_mesh or (kw > least_kw and self._can_be_short(mesh, kw)))
        ]
        marked = [grid.bridges[self.bridges], *(mesh.node_place[1:] for mesh in self.meshes)]
        marked += [np.array(list(mode.dead)) for mesh in self.meshes for mode in mesh.states.modes if mode.dead]
        self.cells = Cells(loads, np.concatenate(marked))

        self.lost = np.zeros(self.cells.load_kw.shape)  # by cell and moment, with nothing out
        self.on_bridges = np.zeros(self.lost.shape)  # the part of it that the bridges shed
        self.bridge_shed: dict[int, tuple[Array, Array]] = {}  # by bridge, (the moments short, the kW shed in them)
        self._around: dict[Mesh, tuple[Array, Array]] = {}  # `lost` in its cells before and after its own turn
        turns: list[tuple[int, Mesh | int]] = [(mesh.place, mesh) for mesh in self.meshes]
        turns += zip(grid.bridges[self.bridges].tolist(), self.bridges.tolist(), strict=True)
        for place, limit in sorted(turns, key=lambda turn: -turn[0]):
            if isinstance(limit, Mesh):
                self._shed_in_mesh(limit, self.cells.below(place))
            else:
                self._shed_on_bridge(limit, self.cells.below(place))

    def effects(self, mesh: Mesh) -> Effects:
        return mesh.effects(self.margin_kw).for_shedding

    def forecast(self, mesh: Mesh) -> tuple[Array, Array]:
        return self._forecast if mesh.has_units else forecast_levels(0)

    def _can_be_short(self, mesh: Mesh, peak_kw: float) -> bool:
        return bool(peak_kw * self.forecast(mesh)[0][-1] > self.effects(mesh).safe_kw.min())

    def _costs(self, cells: slice, short: Array, repair_rate: Array) -> Array:
        """By state and sector, at the mean time until a repair or a fall of the load ends the state's shortage."""
        ends = repair_rate + YEAR_H * self.loads.starts(short) / (short @ self.loads.time)
        return self.cells.costs(cells, YEAR_H / np.maximum(ends, 1))

    def _shed_on_bridge(self, bridge: int, cells: slice) -> None:
        load_kw, most = self.cells.load_kw[cells], 1 - self.lost[cells]
        weights, capacity_kw = np.ones(len(load_kw)), self.loads.grid.bridge_kw[[bridge]]
        short = overloaded(weights[None], capacity_kw, load_kw * most)[0]
        if short.any():
            cost = self._costs(cells, short, np.zeros(1))[0, self.cells.sector[cells]]
            load_kw, most, rank = (
                load_kw.compress(short, 1),
                most.compress(short, 1),
                ranked(self.cells.order[cells], cost),
            )
            shed = (most - under_one(weights, capacity_kw[0], load_kw, most, rank)) * (load_kw > 0)
            self.lost[cells, short] += shed
            self.on_bridges[cells, short] += shed
            self.bridge_shed[bridge] = short, (shed * load_kw).sum(axis=0)

    def _shed_in_mesh(self, mesh: Mesh, cells: slice) -> None:
        before = self.lost[cells].copy()
        if self.cells.load_kw[cells].sum(axis=0).max(initial=0) > self.effects(mesh).safe_kw[0]:
            for _, shed in self._shed(mesh, cells, 0, 1.0, before, np.zeros(1)):
                self.lost[cells] += shed
        self._around[mesh] = before, self.lost[cells].copy()

    def connected(self, cells: slice, dead: frozenset[int]) -> Array:
        """Which of some cells lie below none of the places `dead`."""
        connected = np.ones(cells.stop - cells.start, bool)
        for below in map(self.cells.below, dead):
            connected[below.start - cells.start : below.stop - cells.start] = False
        return connected

    def nodes(self, mesh: Mesh, cells: slice) -> Array:
        """By node of a mesh and cell, 1 where the cell hangs on the node."""
        node = mesh.node_place.searchsorted(self.cells.place[cells], "right") - 1
        return 1.0 * (np.arange(len(mesh.node_place))[:, None] == node)

    def _shed(
        self, mesh: Mesh, cells: slice, effect: int, level: float, lost: Array, repair_rate: Array
    ) -> list[tuple[Array, Array]]:
        """What some states with one effect shed beyond `lost`, as (which of the states, share by cell and moment)."""
        effects = self.effects(mesh)
        load_kw = self.cells.load_kw[cells] * (level * self.connected(cells, effects.dead[effect]))[:, None]
        limits, at, most = effects.limits(effect), self.nodes(mesh, cells), 1 - lost
        node_kw = at @ (load_kw * most)
        cuts = limits.cuts(node_kw)
        short = overloaded(*limits.summed(cuts), node_kw).sum(axis=0) > 0
        if not short.any():
            return []
        costs, kinds = self._costs(cells, short, repair_rate), Numbering[bytes]()
        # Without reactances only the order of the costs counts.
        alike = costs.round(12) if limits.is_dc else costs[:, :, None] > costs[:, None] * (1 + TOLERANCE)
        kind = np.array([kinds.number(each.tobytes()) for each in alike])
        load_kw, most, found = load_kw.compress(short, 1), most.compress(short, 1), []
        for states in np.arange(len(kinds.items))[:, None] == kind:
            shed, cost = np.zeros(lost.shape), costs[states.argmax(), self.cells.sector[cells]]
            shed[:, short] = (most - limits.served(cuts, at, load_kw, most, self.cells.order[cells], cost)) * (
                load_kw > 0
            )
            found.append((states, shed))
        return found

    def shed_by_others(self, mesh: Mesh) -> Array:
        """By cell below a mesh and moment, the share that other limits shed with nothing out."""
        before, after = self._around[mesh]
        return self.lost[self.cells.below(mesh.place)] - after + before

    def _in_states(self, mesh: Mesh, on_bridges: Array) -> Shortage:
        """Where the mesh sheds from a cell, it takes over what `on_bridges` has of it: both are one interruption."""
        cells, effects, forecast = self.cells.below(mesh.place), self.effects(mesh), self.forecast(mesh)
        chances, (before, after) = mesh.states.chances(self.scenario), self._around[mesh]
        # Where a limit above sheds too, it counts on all that the mesh sheds with nothing out.
        floor = np.where((self.lost[cells] > after).any(axis=0), self.lost[cells], before)
        peak_kw = self.cells.load_kw[cells].sum(axis=0).max()

        sheds, shed_of = [np.zeros(floor.shape)], np.zeros((len(effects.of_state), len(forecast[0])), int)
        for effect, level in zip(*np.nonzero(effects.safe_kw[:, None] < peak_kw * forecast[0]), strict=True):
            states = np.flatnonzero(effects.of_state == effect)
            for which, shed in self._shed(mesh, cells, effect, forecast[0][level], floor, chances.repair_rate[states]):
                shed_of[states[which], level] = len(sheds)
                sheds.append(shed)
        own = np.max([after - before, *sheds], axis=(0, 2)) > TOLERANCE
        carried = on_bridges[cells] * own[:, None]
        always = floor - self.shed_by_others(mesh) + carried
        on_bridges[cells][own] = 0

        lost, outcome, known = sheds[:1], np.zeros(shed_of.shape, int), {}
        for state, level in zip(*np.nonzero(shed_of + (always > TOLERANCE).any()), strict=True):
            key = shed_of[state, level], effects.dead[effects.of_state[state]], level
            if key not in known:
                share = (always + sheds[key[0]]) * self.connected(cells, key[1])[:, None]
                known[key] = len(lost)
                lost.append(np.where(share > TOLERANCE, share * forecast[0][level], 0))
            outcome[state, level] = known[key]
        return Shortage(mesh, mesh.states, chances, forecast, cells, outcome, np.array(lost), carried)

    @cached_property
    def shortages(self) -> list[Shortage]:
        on_bridges = np.where(self.on_bridges > TOLERANCE, self.on_bridges, 0)
        found = [self._in_states(mesh, on_bridges) for mesh in reversed(self.meshes)]
        if on_bridges.any():
            states, lost = States(), np.array([np.zeros(on_bridges.shape), on_bridges])
            chances, cells = states.chances(self.scenario), slice(0, len(on_bridges))
            found.append(
                Shortage(None, states, chances, forecast_levels(0), cells, np.ones((1, 1), int), lost, lost[1])
            )
        return found
