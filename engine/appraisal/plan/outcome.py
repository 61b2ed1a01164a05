"""What a schedule does, from a solve of each year's network at that year's load and ages."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.appraisal.failure_costs import money_weights
from engine.appraisal.growth import yearly_saving
from engine.appraisal.lifetime import emergency_saving, repair_cost
from engine.appraisal.plan.projects import REPLACEMENT
from engine.appraisal.plan.systems import Schedule, solver_with
from engine.appraisal.plan.valuation import Valuation, assumptions
from engine.appraisal.point_limits import Breach, exceeds, limits_of
from engine.arrays import Array
from engine.case.alternatives.combining import TRIAL
from engine.case.case import EXISTING
from engine.methods.result import system_indices
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY

TASK = "Solving each year of the plan"


@dataclass(frozen=True)
class State:
    """A system in one year, whose prices `eic` has."""

    eic: float
    eens_kwh: float
    saifi: float | None
    saidi_h: float | None
    breaches: tuple[Breach, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Outcome:
    npv: float
    years: list[State]  # of the plan
    without: list[State]
    saved: Array  # by year of the horizon: interruptions, repairs, lost sales and emergency steps


def _state(solver: Solver, method: str, alternative: str, year: int) -> State:
    tally, points = solver.in_year(year).expectation(alternative, method), solver.built(alternative)["delivery_points"]
    found, (point, name, quantity, allowed) = system_indices(tally.model, tally.total), limits_of(points)
    values = tally.by_point[quantity, point] if len(point) else np.zeros(0)
    breaches = tuple(
        Breach(str(points.ids[point[at]]), name[at], float(allowed[at]), float(values[at]), year)
        for at in np.flatnonzero(exceeds(values, allowed))
    )
    eic = float(tally.total[COST] * money_weights(solver)[COST, year - 1])
    return State(eic, float(tally.total[ENERGY]), found["saifi"], found["saidi_h"], breaches, tally.supply_warnings)


def _systems(solver: Solver, valuation: Valuation, schedule: Schedule) -> Iterator[tuple[Solver, str]]:
    """By year of the plan. A network serves until a year that builds more than replacements."""
    projects, system = valuation.projects, (solver, EXISTING)
    changes = {year for at, year in schedule.items() if projects[at].kind != REPLACEMENT}
    for year in range(1, valuation.gauges.years + 1):
        if year in changes or year == min(schedule.values(), default=0):
            system = solver_with(solver, projects, schedule, year), TRIAL
        yield system


def _solved(solver: Solver, valuation: Valuation, schedule: Schedule, sales: float) -> Outcome:
    method, years, saved = valuation.gauges.method, valuation.gauges.years, np.zeros(len(valuation.discount))
    repairs, states, without = repair_cost(solver, method, EXISTING), [], []
    for at, (system, alternative) in enumerate(_systems(solver, valuation, schedule)):
        solver.progress(TASK, at / (years + 1))
        key = "year without a plan", solver.case.results_digest, solver.scenario, method, at
        without.append(before := solver.cache.get(key, lambda at=at: _state(solver, method, EXISTING, at + 1)))  # type: ignore[misc]
        states.append(after := before if alternative == EXISTING else _state(system, method, alternative, at + 1))
        utility = repairs - repair_cost(system, method, alternative) + emergency_saving(system, method, alternative)
        saved[at:] = utility[at:]
        saved[at] += before.eic - after.eic + sales * (before.eens_kwh - after.eens_kwh)
    if years < len(saved):
        solver.progress(TASK, years / (years + 1))
        saved[years:] += (yearly_saving(system, method, alternative) * money_weights(solver)[COST])[years:]
        if sales:
            saved[years:] += sales * yearly_saving(system, method, alternative, energy=True)[years:]
    return Outcome(float(saved @ valuation.discount) - valuation.charge(schedule), states, without, saved)


def outcome_of(solver: Solver, valuation: Valuation, schedule: Schedule) -> Outcome:
    """The valuation is of the solver's case and scenario. It gives the projects and what they cost."""
    solver = solver.in_scenario(assumptions(solver.scenario))
    built = repr([(valuation.projects[at], year) for at, year in sorted(schedule.items())])
    key = "outcome", solver.case.results_digest, solver.scenario, valuation.gauges.method, valuation.gauges.years, built
    sales = solver.case.setting("lost_sales_per_kwh")
    return solver.cache.get(key, lambda: _solved(solver, valuation, schedule, sales), lasting=True)
