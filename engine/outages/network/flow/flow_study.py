"""What is shed in one scenario: with nothing out, and in each state of each mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, Numbering, offsets
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.outages.adequacy.bus_risk import forecast_levels
from engine.outages.network.flow.load_cells import LoadCells
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.lost_shares import LostShares
from engine.outages.network.flow.mesh import Effects, Mesh
from engine.outages.network.flow.shedder import Shedder
from engine.outages.network.flow.shedding import overloaded, ranked, under_one
from engine.outages.network.flow.simplex import TOLERANCE
from engine.outages.network.flow.states import Chances, States
from engine.outages.network.flow.subsystems import Subsystem


@dataclass(frozen=True, eq=False)
class Shortage:
    """The shedding that one mesh stands for, or with no mesh, the bridges. No two shed the same load."""

    mesh: Mesh | None
    states: States
    chances: Chances
    forecast: tuple[Array, Array]  # the levels of the load, and their probabilities
    cells: slice
    outcome: Array  # by state and level, its place in `lost`
    lost: Array  # by outcome and cell, the number in `LostShares` of the share of forecast load lost. First, none
    own: Array  # the same without what it has taken over from the bridges


class FlowStudy:
    """With nothing out, each limit sheds from what those below it have left. A mesh's states then start from what the
    other limits shed; outages in different meshes do not overlap.

    The `subsystem` is by default the whole grid.
    """

    def __init__(
        self,
        case: Case,
        loads: Loads,
        scenario: Scenario,
        subsystem: Subsystem | None = None,
        margin_kw: float | None = None,
    ) -> None:
        grid, self.case, self.loads, self.scenario = loads.grid, case, loads, scenario
        self.margin_kw, subsystem = (
            grid.margin_kw if margin_kw is None else margin_kw,
            subsystem or Subsystem.whole(loads),
        )
        self._forecast = forecast_levels(scenario.setting(case, "forecast_spread"))
        self.bridges, self.meshes = subsystem.bridges, subsystem.meshes
        self.cells, self.shares = LoadCells(loads, subsystem.marked), LostShares(len(loads.time))

        self.lost = np.zeros(self.cells.load_kw.shape)  # by cell and moment, with nothing out
        self.on_bridges = np.zeros(self.lost.shape)  # the part of it that the bridges shed
        self.bridge_shed: dict[int, tuple[Array, Array]] = {}  # by bridge, (the moments short, the kW shed in them)
        self._around: dict[Mesh, tuple[Array, Array]] = {}  # `lost` in its cells before and after its own turn
        turns: list[tuple[int, Mesh | int]] = [(mesh.place, mesh) for mesh in self.meshes]
        others = self._shed_on_lone_bridges(np.sort(subsystem.places))
        turns += zip(grid.bridges[others].tolist(), others.tolist(), strict=True)
        for place, limit in sorted(turns, key=lambda turn: -turn[0]):
            if isinstance(limit, Mesh):
                self._shed_in_mesh(limit, self.cells.below(place))
            else:
                self._shed_on_bridge(limit, self.cells.below(place))

    def effects(self, mesh: Mesh) -> Effects:
        return mesh.effects(self.margin_kw).for_shedding

    def forecast(self, mesh: Mesh) -> tuple[Array, Array]:
        return self._forecast if mesh.has_units else forecast_levels(0)

    def _shed_on_lone_bridges(self, limited: Array) -> Array:
        """Shed at once below all that carry one cell and none of the other places `limited`. Returns the rest."""
        grid = self.loads.grid
        ends = grid.bridges[self.bridges], grid.tree.stop[grid.bridges[self.bridges]]
        first, stop = self.cells.place.searchsorted(ends)
        is_lone = (stop - first == 1) & (np.diff(limited.searchsorted(ends), axis=0)[0] == 1)
        lone, cell = self.bridges[is_lone], first[is_lone]
        capacity_kw, most_kw = grid.bridge_kw[lone], np.full(len(self.lost), np.inf)
        most_kw[cell] = capacity_kw / (1 - 2 * TOLERANCE)  # as in `overloaded`
        short = (self.cells.load_kw > most_kw[:, None])[cell]
        own, moment = np.divmod(np.flatnonzero(short), short.shape[1])
        short_kw = self.cells.load_kw[cell[own], moment]
        self.lost[cell[own], moment] = self.on_bridges[cell[own], moment] = shed = 1 - capacity_kw[own] / short_kw
        shed_kw, edges = shed * short_kw, offsets(own, len(lone)).tolist()
        for each, bridge in enumerate(lone.tolist()):
            self.bridge_shed[bridge] = short[each], shed_kw[edges[each] : edges[each + 1]]
        return self.bridges[~is_lone]

    def _shed_on_bridge(self, bridge: int, cells: slice) -> None:
        load_kw, most = self.cells.load_kw[cells], 1 - self.lost[cells]
        weights, capacity_kw = np.ones(len(load_kw)), self.loads.grid.bridge_kw[[bridge]]
        short = overloaded(weights[None], capacity_kw, load_kw * most)[0]
        if short.any():
            cost = self.cells.costs(cells, short, np.zeros(1))[0, self.cells.sector[cells]]
            load_kw, most = load_kw.compress(short, 1), most.compress(short, 1)
            rank = ranked(self.cells.order[cells], cost)
            shed = (most - under_one(weights, capacity_kw[0], load_kw, most, rank)) * (load_kw > 0)
            self.lost[cells, short] += shed
            self.on_bridges[cells, short] += shed
            self.bridge_shed[bridge] = short, (shed * load_kw).sum(axis=0)

    def _shed_in_mesh(self, mesh: Mesh, cells: slice) -> None:
        before = after = self.lost[cells].copy()
        if self.cells.load_kw[cells].sum(axis=0).max(initial=0) > self.effects(mesh).safe_kw[0]:
            shed = Shedder(self.cells, self.shares, self.effects(mesh), 1.0, before).shed(0, np.zeros(1))[0]
            if shed.any():
                self.lost[cells] = after = before + self.shares[shed]
        self._around[mesh] = before, after

    def shed_by_others(self, mesh: Mesh) -> Array:
        """By cell below a mesh and moment, the share that other limits shed with nothing out."""
        before, after = self._around[mesh]
        return self.lost[self.cells.below(mesh.place)] - after + before

    def _in_states(self, mesh: Mesh, on_bridges: Array) -> Shortage:
        """Where the mesh sheds from a cell, it takes over what `on_bridges` has of it: both are one interruption."""
        cells, effects, forecast = self.cells.below(mesh.place), self.effects(mesh), self.forecast(mesh)
        chances, (before, after) = mesh.states.chances(self.scenario), self._around[mesh]
        # Where a limit above sheds too, it counts on all that the mesh sheds with nothing out.
        above = np.flatnonzero((self.lost[cells] > after).any(axis=0))
        floor, intact = before, np.zeros(len(before), int)
        if len(above):
            floor = before.copy()
            floor[:, above] = self.lost[cells].take(above, 1)
            intact = self.shares.numbers(after.take(above, 1) - before.take(above, 1), above)
        peak_kw = self.cells.load_kw[cells].sum(axis=0).max()

        shed = np.zeros((len(effects.of_state), len(forecast[0]), len(floor)), int)  # by state, level and cell
        for place, level in enumerate(forecast[0].tolist()):
            shedder = Shedder(self.cells, self.shares, effects, level, floor)
            for effect in np.flatnonzero(effects.safe_kw < peak_kw * level).tolist():
                states = effects.of_state == effect
                shed[states, place] = shedder.shed(effect, chances.repair_rate[states])
        carried = on_bridges[cells] * (shed.any(axis=(0, 1)) | (intact > 0))
        on_bridges[cells] -= carried

        none, outcome, known = np.zeros(len(floor), int), np.zeros(shed.shape[:2], int), Numbering[tuple]([()])
        lost, own, always = [none], [none], bool(intact.any() or carried.any())
        for state, place in zip(*np.nonzero(shed.any(axis=2) | always), strict=True):
            dead, level = effects.dead[effects.of_state[state]] if always else frozenset(), forecast[0][place]
            outcome[state, place] = known.number((shed[state, place].tobytes(), dead, place))
            if outcome[state, place] == len(lost):
                connected = self.cells.connected(cells, dead)
                in_mesh = self.shares.summed(shed[state, place], intact * connected)
                own.append(self.shares.summed(in_mesh, none, level))
                lost.append(self.shares.summed(in_mesh, carried * connected, level))
        return Shortage(mesh, mesh.states, chances, forecast, cells, outcome, np.array(lost), np.array(own))

    @cached_property
    def shortages(self) -> list[Shortage]:
        on_bridges = self.shares.numbers(self.on_bridges)
        found = [self._in_states(mesh, on_bridges) for mesh in reversed(self.meshes)]
        if on_bridges.any():
            states, lost = States(), np.array([np.zeros_like(on_bridges), on_bridges])
            chances, cells = states.chances(self.scenario), slice(0, len(on_bridges))
            found.append(Shortage(None, states, chances, forecast_levels(0), cells, np.ones((1, 1), int), lost, lost))
        return found
