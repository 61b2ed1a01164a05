"""Each alternative against the existing system (Kjølle 1996, sections 5.1 and 8.4.3)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from engine.appraisal.finance import annuity, discount_factors
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.fuzzy import FuzzyNumber, Search, fuzzy_inputs
from engine.methods.result import Result
from engine.methods.simulation.run import Effort, run_of
from engine.methods.simulation.statistics import chance_above
from engine.methods.solver import DEFAULT_METHOD, SIMULATIONS, Solver


@dataclass(frozen=True)
class Appraisal:
    """One alternative. Money is per year, but for `investment` and `npv`."""

    id: str
    name: str
    investment: float
    eic: float
    eens_kwh: float
    annuity: float
    annual_cost: float
    total_cost: float
    net_benefit: float
    break_even_iear: float | None
    npv: float
    net_benefit_corners: list[float] | None = None
    certainty: float | None = None
    net_benefit_error: float | None = None  # this and the rest are from simulations
    chance_pays: float | None = None  # that a year's saving is more than the year's annuity and annual cost
    cvar95: float | None = None  # of the interruption cost
    risk_averse_benefit: float | None = None  # the fall in the CVaR of the total cost


@dataclass(frozen=True)
class Comparison:
    """The appraisal of every alternative, the existing system first."""

    method: str
    currency: str
    alternatives: tuple[Appraisal, ...]
    warnings: tuple[str, ...] = ()

    def __getitem__(self, alternative: str) -> Appraisal:
        return {each.id: each for each in self.alternatives}[alternative]

    @property
    def best(self) -> Appraisal:
        """The alternative with the highest NPV; the existing system if none pays."""
        return max(self.alternatives, key=lambda each: each.npv)

    @property
    def risk_averse_best(self) -> Appraisal:
        """In a simulation, the alternative whose worst years cost least (Alvehag 2011, Eq. 4.4)."""
        return max(self.alternatives, key=lambda each: each.risk_averse_benefit or 0.0)

    def to_json(self) -> dict[str, Any]:
        """What `gridworth compare --json` prints."""
        return {
            "currency": self.currency or None,
            "method": self.method,
            "best": self.best.id,
            **({"risk_averse_best": self.risk_averse_best.id} if self.method in SIMULATIONS else {}),
            "alternatives": [dict(vars(each)) for each in self.alternatives],
            "warnings": list(self.warnings),
        }


def _outlay(solver: Solver, alternative: str) -> tuple[float, float, float]:
    """(investment, its annuity, annual cost) in the solver's scenario."""
    if alternative == EXISTING:
        return 0.0, 0.0, 0.0
    table, scenario = solver.case["alternatives"], solver.scenario
    row = table.take(table["id"] == alternative).record(0)
    investment = row["investment"] * scenario.multiplier("investment", alternative)
    rate = scenario.setting(solver.case, "discount_rate")
    return investment, annuity(investment, rate, row["lifetime_years"]), row.get("annual_cost", 0.0)


def _simulated_at(solver: Solver, method: str, alternative: str, loads: Array) -> Array:
    """The cost at some multipliers on the load: the same years simulated at a few, and a smooth curve between."""
    if not len(solver.model(alternative).exposure.shortage_point) or len(loads) == 1:
        return solver.run(method, alternative).eic * loads  # a whole loss is linear in the load
    marks = np.unique(np.linspace(1, loads[-1], min(len(loads), 7)))
    same_years = replace(solver, effort=Effort(solver.run(method).details["years"], solver.effort.seed))
    costs = [same_years.in_scenario(solver.scenario.times("load", at)).run(method, alternative).eic for at in marks]
    return PchipInterpolator(marks, costs)(loads)


def _risk(existing: Result, result: Result, charge: float) -> dict[str, Any]:
    """An alternative's fields from a simulation, in which both systems meet the same years."""
    saving = run_of(existing).yearly - run_of(result).yearly
    before, after = (each.details["annual_cost"]["cvar95"] for each in (existing, result))
    return {
        "net_benefit_error": run_of(existing).saving_error(run_of(result)),
        "chance_pays": None if result is existing and not charge else chance_above(saving, charge),
        "cvar95": after,
        "risk_averse_benefit": before - after - charge,
    }


def yearly_cost(solver: Solver, method: str, alternative: str) -> Array:
    """The interruption cost in each year of the horizon.

    It is evaluated at each year's load, since growth changes *when* a capacity is exceeded.
    """
    case, scenario = solver.case, solver.scenario
    years, growth = int(scenario.setting(case, "horizon_years")), scenario.setting(case, "load_growth")
    first_year = solver.run(method, alternative).eic
    if not growth:
        return np.full(years, first_year)
    loads = (1 + growth) ** np.arange(years)
    if method in SIMULATIONS:
        return _simulated_at(solver, method, alternative, loads)
    if method != "fuzzy":
        return solver.expectation(alternative, method).surface(np.ones(1), loads)[1][0]
    inputs, tally, found = fuzzy_inputs(case, scenario), solver.expectation(alternative), np.zeros(years)
    for corner in (1, 2):
        at = {name: number.corners[corner] for name, number in inputs.items()}
        found += (
            at["failure_rate"] * at["cost"] * tally.surface(np.array([at["duration"]]), at["load"] * loads)[1][0] / 2
        )
    return found


def fuzzy_net_benefit(solver: Solver, alternative: str, independent: bool = False) -> FuzzyNumber:
    """The range of an alternative's net benefit.

    Both systems face the same unknown inputs, so this is the range of their difference. With
    `independent`, their costs are subtracted as unrelated numbers, as the thesis does.
    """
    inputs = fuzzy_inputs(solver.case, solver.scenario)

    def saving() -> FuzzyNumber:
        tallies = [solver.expectation(each) for each in (EXISTING, alternative)]
        search = Search(inputs, [tally.model for tally in tallies])
        before, after = (tally.surface(search.durations, search.loads)[1] for tally in tallies)
        return (
            search.cost_range(before) - search.cost_range(after) if independent else search.cost_range(before - after)
        )

    corners = tuple(tuple(number.corners) for number in inputs.values())
    key = ("fuzzy saving", solver.key(EXISTING), solver.key(alternative), corners, independent)
    _, yearly, running = _outlay(solver, alternative)
    return solver.cache.get(key, saving) - inputs["investment"] * yearly - running


def compare(solver: Solver, method: str = DEFAULT_METHOD, independent: bool = False, ranges: bool = True) -> Comparison:
    """Without `ranges`, a fuzzy comparison has its crisp values only, which is quicker."""
    fuzzy = (independent, ranges) if method == "fuzzy" else None
    key = ("comparison", solver.case.digest, solver.scenario, method, fuzzy, method in SIMULATIONS and solver.effort)
    return solver.cache.get(key, lambda: _compare(solver, method, independent, ranges))


def _compare(solver: Solver, method: str, independent: bool, ranges: bool) -> Comparison:
    case, scenario = solver.case, solver.scenario
    existing, existing_yearly = solver.run(method), yearly_cost(solver, method, EXISTING)
    discount = discount_factors(scenario.setting(case, "discount_rate"), len(existing_yearly))
    crisp = fuzzy_inputs(case, scenario)["investment"].crisp if method == "fuzzy" else 1.0
    found, warnings = [], dict.fromkeys(existing.warnings)
    for alternative, name in case.alternatives.items():
        result = solver.run(method, alternative)
        investment, yearly, running = _outlay(solver, alternative)
        charge, saved_kwh = yearly * crisp + running, existing.eens_kwh - result.eens_kwh
        spread = (
            fuzzy_net_benefit(solver, alternative, independent)
            if method == "fuzzy" and ranges and alternative != EXISTING
            else None
        )
        found.append(
            Appraisal(
                id=alternative,
                name=name,
                investment=investment * crisp,
                eic=result.eic,
                eens_kwh=result.eens_kwh,
                annuity=yearly * crisp,
                annual_cost=running,
                total_cost=result.eic + charge,
                net_benefit=existing.eic - result.eic - charge,
                break_even_iear=charge / saved_kwh if saved_kwh > 1e-9 * existing.eens_kwh else None,
                npv=float(discount @ (existing_yearly - yearly_cost(solver, method, alternative) - charge)),
                net_benefit_corners=spread.corners if spread else None,
                certainty=spread.certainty if spread else None,
                **(_risk(existing, result, charge) if method in SIMULATIONS else {}),
            )
        )
        warnings |= dict.fromkeys(() if existing.warnings else result.warnings)
    return Comparison(method, case.currency, tuple(found), tuple(warnings))
