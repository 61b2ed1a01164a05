"""The loss-of-load indices of a network with units on its nodes, as `engine.outages.adequacy` has them for one bus."""

from typing import Any

from engine.outages.adequacy.margins import capacity_for_target, emergency_indices
from engine.outages.adequacy.timeline import Timeline, daily_peaks
from engine.outages.network.flow.flow_study import FlowStudy
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.losses import NetworkLosses
from engine.outages.outages import YEAR_H


class NetworkRisk:
    """Over the period of `hourly_load`, or else a year, at any margin. `annual` is the study by slot."""

    def __init__(self, annual: NetworkLosses, timeline: Timeline) -> None:
        study, self._hours = annual.study, timeline.hours
        self._case, self._scenario, self._grid = study.case, study.scenario, study.loads.grid
        self._loads = Loads.of(self._grid, timeline, hourly=True) if timeline.hourly else study.loads
        self._found = {} if timeline.hourly else {study.margin_kw: annual}

    def _at(self, margin_kw: float) -> NetworkLosses:
        if margin_kw not in self._found:
            study = FlowStudy(self._case, self._loads, self._scenario, margin_kw=margin_kw)
            self._found = {margin_kw: NetworkLosses(study)}
        return self._found[margin_kw]

    def lole_days(self, margin_kw: float) -> float:
        moment = self._loads.moment
        peaks = moment[daily_peaks(self._loads.system_kw[moment])]
        return float(self._at(margin_kw).chance[peaks].sum() * self._hours / len(moment))

    def lole_h(self, margin_kw: float) -> float:
        return self._at(margin_kw).short * self._hours

    def eens_kwh(self, margin_kw: float) -> float:
        return self._at(margin_kw).mean_kw * self._hours

    def energy_short_kwh(self, margin_kw: float) -> float:
        return self.eens_kwh(margin_kw)

    def frequency(self, margin_kw: float) -> float:
        return sum(part.begun for part in self._at(margin_kw).parts) * self._hours / YEAR_H

    def indices(self) -> dict[str, Any]:
        """By their keys in the JSON."""
        grid, margin_kw = self._grid, self._grid.margin_kw
        found = {name: getattr(self, name)(margin_kw) for name in ("lole_days", "lole_h", "eens_kwh", "frequency")}
        shortfall_kw = found["eens_kwh"] / found["lole_h"] if found["lole_h"] else None
        # Firm capacity is divided as the units are, and this much lets the least of them carry all the load.
        least = min(
            (mesh.unit_kw[mesh.unit_kw > 0].min() / mesh.unit_kw.sum() for mesh in grid.meshes if mesh.has_units),
            default=1,
        )
        ample_kw = float(2 * self._loads.system_kw.max() / least + max(margin_kw, 0))
        return found | {
            "period_h": self._hours,
            **emergency_indices(self._case, self),
            "capacity_needed": capacity_for_target(self._case, self._scenario, self, ample_kw, shortfall_kw),
        }
