"""The adequacy of one case in one scenario."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from engine.arrays import Array, ratio
from engine.cache import Cache
from engine.case.case import Case
from engine.case.problems import quoted
from engine.case.scenario import Scenario
from engine.outages.adequacy.bus_risk import BusRisk, forecast_levels
from engine.outages.adequacy.fleet import Fleet
from engine.outages.adequacy.margins import capacity_for_target, emergency_indices, shedding_margin_kw
from engine.outages.adequacy.neighbours import neighbours_of
from engine.outages.adequacy.outage_table import UnitGroup
from engine.outages.adequacy.timeline import Timeline
from engine.outages.outages import YEAR_H


def _over(top: float, bottom: float) -> float | None:
    return top / bottom if bottom else None


@dataclass(frozen=True, eq=False)
class Adequacy:
    """Totals are over the timeline's period, which is a year unless `hourly_load` has another length."""

    case: Case
    scenario: Scenario
    cache: Cache
    added: tuple[UnitGroup, ...] = ()  # beside the case's own units

    @cached_property
    def risk(self) -> BusRisk:
        case, scenario, cache = self.case, self.scenario, self.cache
        timeline, forecast = (
            Timeline.of(case, scenario, cache),
            forecast_levels(scenario.setting(case, "forecast_spread")),
        )
        neighbours = tuple(neighbours_of(case, scenario, timeline, cache))
        return BusRisk(Fleet.of(case, scenario, self.added), timeline, forecast, cache, neighbours)

    @cached_property
    def margin_kw(self) -> float:
        return shedding_margin_kw(self.case)

    @cached_property
    def shed(self) -> tuple[Array, Array]:
        """By step, (the probability that load is shed, the expected kW)."""
        return self.risk.deeper_than(0, self.margin_kw)

    @cached_property
    def lole_h(self) -> float:
        return float(self.shed[0].sum() * self.risk.timeline.step_h)

    @cached_property
    def frequency(self) -> float:
        """A shortage that never ends counts once a year."""
        return max(self.risk.frequency(self.margin_kw), self.lole_h / YEAR_H) if self.lole_h else 0.0

    @cached_property
    def ecost(self) -> float:
        """Every shortage is priced at the mean duration, and shared pro rata among the loads of its hour."""
        if not self.lole_h:
            return 0.0
        timeline, duration_h = self.risk.timeline, self.lole_h / self.frequency
        return timeline.cost(ratio(self.shed[1], timeline.system_kw) * timeline.step_h / duration_h, duration_h)

    def _capacity_needed(self, mean_shortfall_kw: float | None) -> dict[str, Any] | None:
        risk = self.risk
        ample_kw = risk.timeline.system_kw.max() * risk.forecast[0].max() + max(self.margin_kw, 0) + risk.fleet.step_kw
        return capacity_for_target(self.case, self.scenario, risk, ample_kw, mean_shortfall_kw)

    def _help(self) -> dict[str, Any]:
        if not self.risk.neighbours:
            return {}
        alone = replace(self.risk, neighbours=())
        risks = {name: getattr(alone, name)(self.margin_kw) for name in ("lole_days", "lole_h", "eens_kwh")}
        return {"tie_kw": sum(each.tie_kw for each in self.risk.neighbours), "without_help": risks}

    @cached_property
    def indices(self) -> dict[str, Any]:
        """The indices over the period, by their keys in the JSON."""
        risk, timeline = self.risk, self.risk.timeline
        eens_kwh, peak_kw = float(self.shed[1].sum() * timeline.step_h), float(timeline.system_kw.max())
        one_peak = risk.frequency_one_peak(self.margin_kw)
        return {
            "period_h": timeline.hours,
            "lole_days": risk.lole_days(self.margin_kw),
            "lole_h": self.lole_h,
            "lolp": self.lole_h / timeline.hours,
            "eens_kwh": eens_kwh,
            "frequency": self.frequency,
            "duration_h": _over(self.lole_h, self.frequency),
            "frequency_one_peak": one_peak,
            "duration_one_peak_h": _over(self.lole_h, one_peak),
            "ecost": self.ecost,
            "mean_shortfall_kw": _over(eens_kwh, self.lole_h),
            "energy_per_shortage_kwh": _over(eens_kwh, self.frequency),
            "energy_share_lost": _over(eens_kwh, float(timeline.system_kw.sum() * timeline.step_h)),
            "system_minutes": _over(60 * eens_kwh, peak_kw),
            "capacity_kw": risk.fleet.capacity_kw,
            "peak_kw": peak_kw,
            "reserve_margin": _over(risk.fleet.capacity_kw - peak_kw, peak_kw),
            "step_kw": risk.fleet.step_kw,
            **emergency_indices(self.case, risk),
            "capacity_needed": self._capacity_needed(_over(eens_kwh, self.lole_h)),
            **self._help(),
        }

    def model_warnings(self) -> Iterator[str]:
        """Those on the units and the neighbours, which need no index."""
        yield from self.risk.fleet.warnings()
        for each in self.risk.neighbours:
            if each.load_kw.min() >= each.fleet.capacity_kw:
                yield (
                    f"The neighbour {quoted(each.id)} never has anything to spare: its load is always above the "
                    f"{each.fleet.capacity_kw:,.0f} kW of its units. Check neighbour_units, and that both are in kW."
                )
        if not all(part.help.exact for part in self.risk.parts):
            yield (
                "The neighbours' help has too many levels to count each, so those that are close are merged at their "
                "mean. The indices can differ a little from the exact ones."
            )

    def warnings(self) -> Iterator[str]:
        found = self.indices
        yield from self.model_warnings()
        if found["peak_kw"] > (found["capacity_kw"] + found.get("tie_kw", 0)) * (1 + 1e-9):
            yield (
                f"The peak load of {found['peak_kw']:,.0f} kW is above the {found['capacity_kw']:,.0f} kW of all units "
                "together. Check that both are in kW, and enter any import as a unit."
            )
        if found["period_h"] < 364 * 24:
            yield (
                f"hourly_load covers {found['period_h']:,} hours, and so do the adequacy indices. "
                "The yearly values assume that the whole year is like those hours."
            )
