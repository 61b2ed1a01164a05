"""What a load-flow study finds: which limits bind, in which outage, and the indices of the whole network."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Array, ratio
from engine.cache import Cache
from engine.case.case import Case
from engine.case.demand.profiles import read_profiles
from engine.case.scenario import Scenario
from engine.case.supply.common_bus import bus_units
from engine.outages.adequacy.timeline import Timeline
from engine.outages.network.flow.bulk_indices import bulk_indices, left_out
from engine.outages.network.flow.flow_study import FlowStudy
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.losses import Losses, NetworkLosses, cut_off_kw
from engine.outages.network.flow.mesh import Mesh
from engine.outages.network.flow.network_risk import NetworkRisk
from engine.outages.network.flow.rated_network import RatedNetwork
from engine.outages.outages import YEAR_H

_MOST_LISTED = 20  # limits in the JSON
_FULLEST_BRIDGES = 20  # that are listed although they shed nothing


class Loading(NamedTuple):
    """A mesh in one state, or a bridge. Powers are those of the points below it that are still connected."""

    limit: str  # what stops the load from growing; "" if nothing does
    out: str
    outages: int  # how many are out
    hours: float  # a year in this state
    peak_kw: float
    capability_kw: float
    shed_h: float  # a year, as are the next two
    shed_kwh: float
    cut_off_kwh: float


@dataclass(frozen=True, eq=False)
class Capability:
    """By state of a mesh, with the loads in their shares of the mesh's own peak."""

    peak_kw: float
    connected_kw: Array
    multiple: Array  # of the connected load, that can be supplied
    limit: list[str]

    @classmethod
    def of(cls, study: FlowStudy, mesh: Mesh) -> "Capability":
        cells, effects = study.cells.below(mesh.place), mesh.effects(study.margin_kw)
        load_kw, at = study.cells.load_kw[cells], study.cells.on_nodes(mesh)
        peak_kw = load_kw[:, load_kw.sum(axis=0).argmax()]
        connected_kw, multiples, cuts = [], [], []
        for effect, dead in enumerate(effects.dead):
            own_kw = peak_kw * study.cells.connected(cells, dead)
            multiple, cut = effects.limits(effect).capability(at @ own_kw)
            connected_kw.append(own_kw.sum())
            multiples.append(multiple)
            cuts.append(cut)
        state = effects.of_state
        limiting = (mesh.limiting(number, cuts[effect]) for number, effect in enumerate(state.tolist()))
        limit = [" + ".join(sorted(study.loads.grid.label(each))) for each in limiting]
        return cls(float(peak_kw.sum()), np.array(connected_kw)[state], np.array(multiples)[state], limit)

    @cached_property
    def in_full(self) -> Array:
        """The multiple of the whole load that can be supplied: 0 where any is cut off."""
        return np.where(self.connected_kw < self.peak_kw * (1 - 1e-12), 0, self.multiple)

    @property
    def kw(self) -> Array:
        return self.in_full * (self.peak_kw or 1)


class BulkFindings:
    """The findings for one case in one scenario."""

    def __init__(self, case: Case, cache: Cache, scenario: Scenario) -> None:
        self.grid, self._timeline = RatedNetwork.of(case, cache), Timeline.of(case, scenario, cache)
        self.study = FlowStudy(case, Loads.of(self.grid, self._timeline), scenario)
        self.annual, profiles = NetworkLosses(self.study), read_profiles(case["profiles"])
        self._shed = NetworkLosses(
            self.study, (Losses.shed(self.study, each, profiles) for each in self.study.shortages)
        )
        self.annualised = NetworkLosses(FlowStudy(case, self.study.loads.at_peak(), scenario))
        self.capability = {mesh: Capability.of(self.study, mesh) for mesh in self.study.meshes}
        self._bridge_peak_kw = self.study.loads.peaks_kw(*self.grid.bridge_rows)
        self._bridge_multiple = ratio(self.grid.bridge_kw, self._bridge_peak_kw, np.inf)

    def _in_mesh(self, mesh: Mesh, shed: Losses) -> Iterator[Loading]:
        shortage, found, states = shed.shortage, self.capability[mesh], mesh.states
        hours = YEAR_H * shortage.chances.probability
        own_kw = self.study.shares.lost_kw(shortage.own, self.study.cells.load_kw[shortage.cells])
        row, dead_kw = cut_off_kw(self.study, shortage)
        lost = shed.by_state(own_kw > 0), shed.by_state(own_kw), (dead_kw @ self.study.loads.time)[row]
        capability_kw = found.multiple * np.where(found.connected_kw > 0, found.connected_kw, 1)
        columns = states.size, hours, found.connected_kw, capability_kw, *(hours * each for each in lost)
        return map(Loading._make, zip(found.limit, states.names, *(each.tolist() for each in columns), strict=True))

    def _on_bridges(self) -> Iterator[Loading]:
        grid, study, time = self.grid, self.study, self.study.loads.time
        fullest = np.argsort(self._bridge_multiple, kind="stable")[:_FULLEST_BRIDGES]
        bridges = np.union1d(fullest, study.bridges)
        for bridge, name in zip(bridges.tolist(), grid.label(grid.tree.vertex[grid.bridges[bridges]]), strict=True):
            short, shed_kw = study.bridge_shed.get(bridge, (np.zeros(len(time), bool), np.zeros(0)))
            powers = float(self._bridge_peak_kw[bridge]), float(grid.bridge_kw[bridge])
            shed = YEAR_H * float(time[short].sum()), YEAR_H * float(time[short] @ shed_kw)
            yield Loading(name, "Nothing out", 0, float(YEAR_H), *powers, *shed, 0.0)

    @cached_property
    def loadings(self) -> list[Loading]:
        """Every state of every mesh, and the fullest bridges. Those that shed most come first, and then the fullest."""
        found = list(self._on_bridges())
        for shed in self._shed.parts:
            if shed.shortage.mesh:
                found += self._in_mesh(shed.shortage.mesh, shed)
        return sorted(found, key=lambda each: (-each.shed_kwh, -each.peak_kw / (each.capability_kw or 1e-9), each[:2]))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """By their keys in the JSON."""
        study, grid, peak_kw = self.study, self.grid, float(self.study.loads.system_kw.max())
        on_bridges, meshes = self._bridge_multiple.min(initial=np.inf), self.capability.values()
        intact = min([on_bridges, *(each.in_full[0] for each in meshes)])
        least = min([on_bridges, *(each.in_full.min() for each in meshes)])
        capability_kw = {mesh: each.kw for mesh, each in self.capability.items()}
        listed = [each for each in self.loadings if each.shed_kwh and each.limit][:_MOST_LISTED]
        found = {
            "order": min((mesh.states.order for mesh in study.meshes), default=grid.order),
            "states": 1 + sum(len(mesh.states.out) - 1 for mesh in study.meshes),
            "probability_left_out": left_out(self.annual),
            "peak_kw": peak_kw,
            "capability_kw": float(intact * peak_kw) if np.isfinite(intact) else None,
            "least_capability_kw": float(least * peak_kw) if np.isfinite(least) else None,
            "annual": bulk_indices(self.annual, capability_kw),
            "annualised": bulk_indices(self.annualised, capability_kw),
            "meshes": len(study.meshes),
            "radial_limits": len(grid.bridges),
            "shed_h": YEAR_H * self._shed.short,
            "shed_kwh": YEAR_H * self._shed.mean_kw,
            "cut_off_kwh": float(sum(each.cut_off_kwh for each in self.loadings)),
            "binding": [each._asdict() for each in listed],
        }
        if (study.case.network.unit_node >= 0).any():
            found["adequacy"] = NetworkRisk(self.annual, self._timeline).indices()
        return found


def bulk_findings(case: Case, cache: Cache, scenario: Scenario) -> dict[str, Any]:
    """The key "adequacy" is left to the units on the common bus, if there are any."""
    found = BulkFindings(case, cache, scenario).summary
    if "adequacy" in found and not len(bus_units(case)):
        return {"bulk": found, "adequacy": found["adequacy"]}
    return {"bulk": found}
