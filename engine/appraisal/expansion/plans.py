"""The expansion plans, with each year's figures from a full solve of that year's system."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from engine.appraisal.expansion.search import Counts, Search, meets
from engine.appraisal.expansion.years import Candidate, Years
from engine.cache import Cache
from engine.case.case import EXISTING
from engine.case.problems import listed, refusal
from engine.methods.solver import Solver
from engine.outages.adequacy.margins import emergency_cost
from engine.outages.findings import subjects_of
from engine.outages.outages import YEAR_H

_TASK = "Planning the expansion"
_WORK_MB = 100


@dataclass(frozen=True)
class PlanYear:
    """`risk` and `eens_kwh` are over the period of the load, and the costs are for the year."""

    year: int
    added: dict[str, int]  # by candidate, as is the next
    in_service: dict[str, int]
    investment: float
    peak_kw: float
    capacity_kw: float
    risk: float
    meets_target: bool | None
    eens_kwh: float
    unit_cost: float  # annuities and running costs
    interruption_cost: float
    utility_cost: float  # emergency steps and lost sales


@dataclass(frozen=True)
class Plan:
    """Its costs are present values."""

    id: str
    present_cost: float
    unit_cost: float
    interruption_cost: float
    utility_cost: float
    years: list[PlanYear]

    @property
    def missed(self) -> list[int]:
        """The years in which the risk is above the target."""
        return [each.year for each in self.years if each.meets_target is False]


@dataclass(frozen=True)
class Expansion:
    currency: str
    load_growth: float
    discount_rate: float
    period_h: int
    risk_index: str
    risk_target: float | None
    plans: dict[str, Plan]  # "target", if there is one, and "least_cost"
    candidates: list[Candidate]
    warnings: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        candidates = [
            {"id": each.unit.id, "capacity_kw": each.unit.capacity_kw, "yearly_cost": each.yearly_cost}
            for each in self.candidates
        ]
        found = asdict(self)
        return found | {"plans": list(found["plans"].values()), "candidates": candidates}


def _solved(years: Years, load: float, counts: Counts) -> dict[str, float]:
    system = years.system(load, counts)
    risk, margin_kw = system.risk, system.margin_kw
    eens_kwh, in_a_year = float(system.shed[1].sum() * risk.timeline.step_h), YEAR_H / risk.timeline.hours
    sales = years.case.setting("lost_sales_per_kwh") * eens_kwh
    return {
        "peak_kw": float(risk.timeline.system_kw.max()),
        "capacity_kw": risk.fleet.capacity_kw,
        "risk": system.frequency if years.index == "frequency" else getattr(risk, years.index)(margin_kw),
        "eens_kwh": eens_kwh,
        "interruption_cost": system.ecost * in_a_year,
        "utility_cost": (emergency_cost(years.case, risk) + sales) * in_a_year,
    }


def _plan(years: Years, name: str, path: list[Counts], solved: list[dict[str, float]]) -> Plan:
    names, rows = [each.unit.id for each in years.candidates], []
    for year, (counts, added, found) in enumerate(zip(path, np.diff(path, axis=0, prepend=0), solved, strict=True)):
        rows.append(
            PlanYear(
                year=year + 1,
                added={name: int(count) for name, count in zip(names, added, strict=True) if count},
                in_service=dict(zip(names, counts, strict=True)),
                investment=float(added @ [each.investment for each in years.candidates]),
                meets_target=None if years.target is None else bool(meets(found["risk"], years.target)),
                unit_cost=float(np.dot(counts, [each.yearly_cost for each in years.candidates])),
                **found | {"interruption_cost": found["interruption_cost"] * float(years.escalation[year])},
            )
        )
    parts = ("unit_cost", "interruption_cost", "utility_cost")
    present = {part: float(years.discount @ [getattr(row, part) for row in rows]) for part in parts}
    return Plan(name, sum(present.values()), years=rows, **present)


def _warnings(years: Years, plans: dict[str, Plan], last: Counts, alternative: str) -> Iterator[str]:
    if "target" in plans and (missed := plans["target"].missed):
        yield (
            f"The expansion plan misses the risk target in year {listed(map(str, missed))}. "
            "Check start_year and max_count in unit_candidates, or add a type."
        )
    yield from years.system(years.loads[-1], last).model_warnings()
    if years.case["neighbours"]["tie_kw"].any() and years.loads[-1] > 1:
        yield "In the expansion plans the neighbours' loads grow too, and they build nothing, so their help shrinks."
    points = years.case["delivery_points"]
    if unused := [name for name in ("standby_kw", "local_generation_kw") if points[name].any()]:
        yield (
            f"The expansion plans share a shortage among all loads, and do not apply {listed(unused)} of "
            "delivery_points. Where those soften a shortage, its cost is overstated and least cost may build too much."
        )
    if alternative != EXISTING:
        yield "The expansion plans take the alternative as built from year 1, and leave out its own cost."


def _expansion(solver: Solver, alternative: str) -> Expansion:
    years = Years(solver.built(alternative), solver.scenario, Cache(_WORK_MB))
    paths = Search(years, lambda share: solver.progress(_TASK, share / 2)).paths()
    solve, solved = cache(partial(_solved, years)), dict[str, list[dict[str, float]]]()
    for year, load in enumerate(years.loads):
        solver.progress(_TASK, (1 + year / len(years.loads)) / 2)
        for name, path in paths.items():
            solved.setdefault(name, []).append(solve(load, path[year]))
    solver.progress(_TASK, 1)
    plans = {name: _plan(years, name, path, solved[name]) for name, path in paths.items()}
    # The search counts the shortages only nearly where the risk moves against the load.
    plans["least_cost"] = replace(min(reversed(plans.values()), key=lambda plan: plan.present_cost), id="least_cost")
    last = tuple(map(max, zip(*(path[-1] for path in paths.values()), strict=True)))
    return Expansion(
        years.case.currency,
        years.setting("load_growth"),
        years.setting("discount_rate"),
        years.system(1, last).risk.timeline.hours,
        years.index,
        years.target,
        plans,
        years.candidates,
        tuple(_warnings(years, plans, last, alternative)),
    )


def expansion(solver: Solver, alternative: str = EXISTING) -> Expansion:
    """The plans for a system's common bus, over the scenario's horizon and under its load growth."""
    case = solver.built(alternative)
    if "expansion" not in subjects_of(case):
        raise refusal(
            "An expansion plan needs generating units with no node, and the types that could be built. "
            "Fill in units and unit_candidates.",
            "unit_candidates",
        )
    key = "expansion", case.results_digest, solver.scenario, alternative == EXISTING
    return solver.cache.get(key, lambda: _expansion(solver, alternative))
