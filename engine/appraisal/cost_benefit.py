"""Each alternative against the existing system (Kjølle 1996, sections 5.1 and 8.4.3)."""

from collections.abc import Hashable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, Literal

from engine.appraisal.growth import growth_warnings
from engine.appraisal.lifetime import Outlay, lifetime, unmet_limits, utility_cost
from engine.appraisal.point_limits import Breach, breaches, feasible_starts
from engine.appraisal.utility_costs import unusable_entries
from engine.appraisal.wear import horizon
from engine.case.case import EXISTING
from engine.case.rules.ageing import ages_apply
from engine.case.rules.caveats import placeholder_prices
from engine.case.rules.plan import rules_left_out
from engine.case.scenario import Scenario
from engine.methods.fuzzy import CornerSearch, FuzzyNumber, Search, fuzzy_inputs
from engine.methods.names import DEFAULT_METHOD, SIMULATIONS
from engine.methods.not_applied import NotApplied, not_applied_warnings
from engine.methods.result import Result
from engine.methods.simulation.run import run_of
from engine.methods.simulation.statistics import chance_above
from engine.methods.solver import Solver
from engine.methods.tally import COST
from engine.methods.warnings import added, of_systems

Applied = Literal["wholly", "partly", "not"]

_QUICK_SIZE = 500_000  # `Stages.size` times the systems


@dataclass(frozen=True)
class Appraisal:
    """One alternative. Money is per year, as if it were built now, but for `investment` and the NPVs."""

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
    other_cost: float = 0.0  # maintenance, losses, repairs, lost sales and emergency steps
    start_year: int = 1
    benefit_cost_ratio: float | None = None
    irr: float | None = None
    payback_years: float | None = None
    best_year: int | None = None
    best_year_npv: float | None = None
    feasible: bool = True
    breaches: tuple[Breach, ...] = ()  # the earliest and worst of them


@dataclass(frozen=True)
class Comparison:
    """The appraisal of every alternative, the existing system first."""

    method: str
    currency: str
    alternatives: tuple[Appraisal, ...]
    warnings: tuple[str, ...] = ()
    applied: Applied = "wholly"  # how far the method applies the scenario

    def __getitem__(self, alternative: str) -> Appraisal:
        return {each.id: each for each in self.alternatives}[alternative]

    @property
    def candidates(self) -> tuple[Appraisal, ...]:
        """The alternatives that keep the limits. If none does, the existing system stays."""
        return tuple(each for each in self.alternatives if each.feasible) or self.alternatives[:1]

    @property
    def best(self) -> Appraisal:
        """The feasible alternative with the highest NPV; the existing system if none is feasible."""
        return max(self.candidates, key=lambda each: each.npv)

    @property
    def risk_averse_best(self) -> Appraisal:
        """In a simulation, the alternative whose worst years cost least (Alvehag 2011, Eq. 4.4)."""
        return max(self.candidates, key=lambda each: each.risk_averse_benefit or 0.0)

    def to_json(self) -> dict[str, Any]:
        """What `gridworth compare --json` prints."""
        choices = {"best": self.best}
        if self.method in SIMULATIONS:
            choices["risk_averse_best"] = self.risk_averse_best
        return {
            "currency": self.currency or None,
            "method": self.method,
            **{key: each.id if each.feasible else None for key, each in choices.items()},
            "alternatives": [vars(each) | {"breaches": list(map(asdict, each.breaches))} for each in self.alternatives],
            "warnings": list(self.warnings),
        }


def _risk(existing: Result, result: Result, charge: float) -> dict[str, Any]:
    """An alternative's fields from a simulation, in which both systems meet the same years."""
    saving = run_of(existing).yearly - run_of(result).yearly
    before, after = (each.details["annual_cost"]["cvar95"] for each in (existing, result))
    return {
        "net_benefit_error": run_of(existing).saving_error(run_of(result)),
        "chance_pays": None if run_of(result) is run_of(existing) and not charge else chance_above(saving, charge),
        "cvar95": after,
        "risk_averse_benefit": before - after - charge,
    }


def fuzzy_net_benefit(solver: Solver, alternative: str, independent: bool = False) -> FuzzyNumber:
    """The range of an alternative's net benefit.

    Both systems face the same unknown inputs, so this is the range of their difference. With
    `independent`, their costs are subtracted as unrelated numbers, as the thesis does.
    """
    inputs = fuzzy_inputs(solver.case, solver.scenario)

    def saving() -> FuzzyNumber:
        pair = (EXISTING, alternative)
        search: Search | CornerSearch
        if all(map(solver.scalable, pair)):
            search = grid = Search(inputs, [solver.model(each) for each in pair])
            before, after = (solver.expectation(each).surface_of(COST, grid.durations, grid.loads) for each in pair)
        else:
            search = vertices = CornerSearch(inputs)
            before, after = (vertices.totals(partial(solver.solved_at, each))[COST] for each in pair)
        return (
            search.cost_range(before) - search.cost_range(after) if independent else search.cost_range(before - after)
        )

    corners = tuple(tuple(number.corners) for number in inputs.values())
    key = ("fuzzy saving", solver.key(EXISTING), solver.key(alternative), corners, independent)
    outlay = Outlay.of(solver, alternative, solver.scenario.get("investment"))
    rate = solver.scenario.setting(solver.case, "discount_rate")
    utility = utility_cost(solver, "fuzzy", alternative) - utility_cost(solver, "fuzzy", EXISTING)
    running = outlay.running + outlay.upkeep(rate) + utility
    return solver.cache.get(key, saving) - inputs["investment"] * outlay.annuity(rate) - running


def _in_turn(solver: Solver, method: str) -> Iterator[tuple[str, str]]:
    """The alternatives' ids and names. Between them the work can be shown, queued or given up."""
    for place, each in enumerate(solver.case.alternatives.items()):
        if method not in SIMULATIONS:  # which tell of their own progress
            solver.progress("Comparing alternatives", place / len(solver.case.alternatives))
        yield each


def winner(solver: Solver, method: str) -> str:
    """The id of `compare(solver, method).best`, without the figures that the choice does not need."""
    feasible = (each for each, _ in _in_turn(solver, method) if not unmet_limits(solver, method, each))
    return max(feasible, key=lambda each: lifetime(solver, method, each).npv, default=EXISTING)


def comparison_key(solver: Solver, method: str, independent: bool = False, ranges: bool = True) -> Hashable:
    fuzzy = (independent, ranges) if method == "fuzzy" else None
    return "comparison", solver.case.results_digest, solver.scenario, method, fuzzy, solver.effort_key(method)


def takes_a_while(solver: Solver, method: str) -> bool:
    """Whether `compare` is still to be made, and for a case so large or by a method so slow that one waits for it."""
    is_slow = method in SIMULATIONS or solver.size * len(solver.case.alternatives) > _QUICK_SIZE
    return is_slow and comparison_key(solver, method) not in solver.cache


def compare(solver: Solver, method: str = DEFAULT_METHOD, independent: bool = False, ranges: bool = True) -> Comparison:
    """Without `ranges`, a fuzzy comparison has its crisp values only, which is quicker."""
    key = comparison_key(solver, method, independent, ranges)
    return solver.cache.get(key, lambda: _compare(solver, method, independent, ranges))


def _not_applied(solver: Solver, method: str, ranges: bool) -> list[NotApplied]:
    """The scenario's settings that are applied to no system, or to some in part only."""
    purpose = "appraisal" if ranges else "crisp appraisal"
    found: dict[tuple[str, str], list[NotApplied]] = {}  # by parameter and target
    for alternative in solver.case.alternatives:
        for each in solver.idle(method, alternative, purpose):
            found.setdefault(each[:2], []).append(each)
    least = (min(own, key=lambda each: each.reason.wholly) for own in found.values())
    return [each for each in least if not each.reason.wholly or len(found[each[:2]]) == len(solver.case.alternatives)]


def _applied(scenario: Scenario, idle: list[NotApplied]) -> Applied:
    if not (own := [each.reason.wholly for each in idle if each.owner == "scenario"]):
        return "wholly"
    return "not" if sum(own) == len(scenario.set("description", None).entries) else "partly"


def _compare(solver: Solver, method: str, independent: bool, ranges: bool) -> Comparison:
    case, existing = solver.case, solver.run(method)
    existing_utility, urgent = utility_cost(solver, method, EXISTING), bool(breaches(solver, method))
    found, by_system = [], {}
    for alternative, name in _in_turn(solver, method):
        result = solver.run(method, alternative)
        life, unmet = lifetime(solver, method, alternative), unmet_limits(solver, method, alternative)
        outlay, saved_kwh = life.outlay, existing.eens_kwh - result.eens_kwh
        yearly = outlay.annuity(life.rate)
        other = outlay.upkeep(life.rate) + utility_cost(solver, method, alternative)
        charge = yearly + outlay.running + (other - existing_utility)
        best_year = life.best_year(feasible_starts(solver, method, alternative), urgent)
        spread = (
            fuzzy_net_benefit(solver, alternative, independent)
            if method == "fuzzy" and ranges and alternative != EXISTING
            else None
        )
        found.append(
            Appraisal(
                id=alternative,
                name=name,
                investment=outlay.investment,
                eic=result.eic,
                eens_kwh=result.eens_kwh,
                annuity=yearly,
                annual_cost=outlay.running,
                total_cost=result.eic + charge + existing_utility,
                net_benefit=existing.eic - result.eic - charge,
                break_even_iear=charge / saved_kwh if saved_kwh > 1e-9 * existing.eens_kwh else None,
                npv=life.npv,
                other_cost=other,
                start_year=outlay.start,
                benefit_cost_ratio=life.benefit_cost_ratio,
                irr=life.irr,
                payback_years=life.payback_years,
                best_year=best_year,
                best_year_npv=float(life.npv_by_start[best_year - 1]) if best_year else None,
                feasible=not unmet,
                breaches=unmet,
                net_benefit_corners=spread.corners if spread else None,
                certainty=spread.certainty if spread else None,
                **(_risk(existing, result, charge) if method in SIMULATIONS else {}),
            )
        )
        by_system[f"{name} ({alternative})" if name in by_system else name] = added(
            solver.model_warnings(method, alternative), growth_warnings(solver, method, alternative)
        )
    unused = map(str, unusable_entries(case, horizon(solver)))
    placeholders = map(str, placeholder_prices(case))
    idle, ages = _not_applied(solver, method, ranges), map(str, (*ages_apply(case), *rules_left_out(case)))
    said = *not_applied_warnings(idle, method), *of_systems(by_system), *unused, *ages, *placeholders
    warnings = dict.fromkeys(said)
    return Comparison(method, case.currency, tuple(found), tuple(warnings), _applied(solver.scenario, idle))
