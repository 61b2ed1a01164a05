"""The study's reserve, emergency steps and risk target, for units on the common bus and on nodes alike."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.outages.adequacy.sizing import capacity_needed, estimated_need


class RiskAtMargin(Protocol):
    """Indices over the period of the load, for the times with less than a margin to spare."""

    def lole_days(self, margin_kw: float) -> float: ...
    def lole_h(self, margin_kw: float) -> float: ...
    def eens_kwh(self, margin_kw: float) -> float: ...
    def energy_short_kwh(self, margin_kw: float) -> float: ...
    def frequency(self, margin_kw: float) -> float: ...


def margins_kw(case: Case) -> Array:
    """The margin at which each emergency step is taken, and last that at which load is shed (Eq. 3-69)."""
    return case.setting("operating_reserve_kw") - np.append(0, np.cumsum(case["emergency_steps"]["relief_kw"]))


def shedding_margin_kw(case: Case) -> float:
    """The spare capacity below which load is shed: the operating reserve less the relief of all emergency steps."""
    return float(margins_kw(case)[-1])


def _emergency_steps(case: Case, risk: RiskAtMargin) -> Iterator[dict[str, Any]]:
    steps, margins = case["emergency_steps"], margins_kw(case).tolist()
    short = [risk.energy_short_kwh(margin) for margin in margins] if len(steps) else []
    for place, (name, price) in enumerate(zip(steps["id"], steps["cost_per_kwh"].tolist(), strict=True)):
        energy_kwh = max(short[place] - short[place + 1], 0)
        yield {
            "id": name,
            "margin_kw": margins[place],
            "frequency": risk.frequency(margins[place]),
            "hours": risk.lole_h(margins[place]),
            "energy_kwh": energy_kwh,
            "cost": energy_kwh * price,
        }


def emergency_indices(case: Case, risk: RiskAtMargin) -> dict[str, Any]:
    """How much each emergency step is used over the period, and the cost of all, by their keys in the JSON."""
    steps = list(_emergency_steps(case, risk))
    return {"emergency_steps": steps, "emergency_cost": sum(step["cost"] for step in steps)}


def emergency_cost(case: Case, risk: RiskAtMargin) -> float:
    """That of `emergency_indices`, without the rest."""
    prices = case["emergency_steps"]["cost_per_kwh"]
    if not prices.any():
        return 0.0
    return float(prices @ np.maximum(-np.diff([risk.energy_short_kwh(each) for each in margins_kw(case)]), 0))


def capacity_for_target(
    case: Case, scenario: Scenario, risk: RiskAtMargin, ample_kw: float, mean_shortfall_kw: float | None
) -> dict[str, Any] | None:
    """None if there is no target. More firm capacity than `ample_kw` cannot lower the risk."""
    index, target = scenario.setting(case, "risk_index") or "lole_days", scenario.setting(case, "risk_target")
    if target is None:
        return None
    measure, margin_kw = getattr(risk, index), shedding_margin_kw(case)
    found = capacity_needed(lambda added_kw: measure(margin_kw - added_kw), target, ample_kw)
    estimate_kw = estimated_need(found["now"], target, mean_shortfall_kw or 0) if found["now"] > target else 0.0
    return {"index": index, **found, "estimate_kw": estimate_kw}
