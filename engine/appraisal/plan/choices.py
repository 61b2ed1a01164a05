"""How a plan changes with the budget and with the scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.appraisal.plan.outcome import outcome_of
from engine.appraisal.plan.projects import Project
from engine.appraisal.plan.result import Plan
from engine.appraisal.plan.search import plan
from engine.appraisal.plan.settings import Settings
from engine.appraisal.plan.valuation import valuation_of
from engine.appraisal.suggest.suggestion import Measure
from engine.appraisal.wear import horizon
from engine.case.problems import CaseError
from engine.case.scenario import BASE, Scenario, all_scenarios
from engine.case.schema.plan import PLAN_KEYS
from engine.methods.solver import Solver

_SHARES = (0.25, 0.5, 0.75, 1.5, 2)


def _staged(solver: Solver, task: str, done: int, stages: int) -> Solver:
    return replace(solver, progress=lambda _, share: solver.progress(task, (done + share / 2) / stages))


def usual_budget(solver: Solver) -> float:
    """A yearly budget around which others are worth trying, with no solve: the case's own, or its dearest project."""
    case, ageing = solver.case, solver.ageing()
    given = [case.setting("budget") or 0, *case["budgets"]["budget"]]
    prices = [*case["alternatives"]["investment"], *case["measures"]["investment"]]
    if ageing:
        prices += [np.nanmax(ageing.assets.price, initial=0), np.nansum(ageing.assets.price) / 100]
    return float(max(given) or max(prices, default=0) or 1e6)


def by_budget(solver: Solver, method: str, measures: Sequence[Measure] = ()) -> dict[float, Plan]:
    """The plans for some yearly budgets around the one that is set, by rising budget; infinite is no limit.

    The plan as it is asked for stands at the mean of its budgets, or nowhere if only some years have one. A budget too
    small for what is fixed is left out.
    """
    own = plan(solver, method, measures)
    mean = float(np.mean(own.settings.budgets))
    middle = mean if 0 < mean < np.inf else max(each.spent for each in own.years) / 2 or usual_budget(solver)
    is_mixed = min(own.settings.budgets) < mean == np.inf
    found, shares = ({}, (*_SHARES, np.inf)) if is_mixed else ({mean: own}, _SHARES)
    for done, share in enumerate(shares):
        other = solver.in_scenario(solver.scenario.set("budget", share * middle))
        try:
            found[share * middle] = plan(
                _staged(other, "Planning for other budgets", done, len(shares)), method, measures
            )
        except CaseError:
            continue
    return dict(sorted(found.items()))


@dataclass(frozen=True)
class InScenario:
    probability: float | None
    best: Plan | None  # made for this scenario; None if what is fixed does not fit its budget
    npv: float  # of the plan that is shown, if this scenario comes true
    fits: bool  # whether that plan stays within this scenario's budgets


@dataclass(frozen=True)
class Spread:
    """A plan in each of the case's scenarios."""

    plan: Plan
    scenarios: dict[str, InScenario]

    @property
    def expected_npv(self) -> float | None:
        """Of the plan that is shown. None if no scenario has a probability."""
        own = self.scenarios.values()
        if all(each.probability is None for each in own):
            return None
        return sum((each.probability or 0) * each.npv for each in own)

    @property
    def always_chosen(self) -> list[Project]:
        """The projects that each scenario's own plan builds, in whichever year."""
        plans = [each.best for each in self.scenarios.values() if each.best]
        common = set.intersection(*({project.id for _, project in each.built} for each in plans)) if plans else set()
        return [project for each in plans[:1] for _, project in each.built if project.id in common]

    def to_json(self) -> dict[str, object]:
        scenarios = [
            {"id": name, "probability": own.probability, "npv": own.npv, "within_budget": own.fits}
            | {"best_npv": own.best.npv if own.best else None}
            for name, own in self.scenarios.items()
        ]
        chosen = [each.id for each in self.always_chosen]
        return {"expected_npv": self.expected_npv, "always_chosen": chosen, "scenarios": scenarios}


def probabilities(scenarios: Mapping[str, Scenario]) -> dict[str, float | None]:
    """The base case has what the others leave. With none given, all are None."""
    given = {name: each.get("probability") for name, each in scenarios.items()}
    if all(each is None for each in given.values()):
        return given
    return {name: each or 0.0 for name, each in given.items()} | {BASE: max(1 - sum(filter(None, given.values())), 0.0)}


def across_scenarios(solver: Solver, method: str, measures: Sequence[Measure] = ()) -> Spread:
    """A scenario keeps what the solver's asks of a plan, such as the budget, unless it sets that itself."""
    own, scenarios, found = plan(solver, method, measures), all_scenarios(solver.case), {}
    chance, asked = probabilities(scenarios), solver.scenario.only(key.name for key in PLAN_KEYS)
    for done, (name, scenario) in enumerate(scenarios.items()):
        there = solver.in_scenario(Scenario(tuple(sorted((asked.values | scenario.values).items()))))
        there = _staged(there, "Planning for each scenario", done, len(scenarios))
        try:
            best = plan(there, method, measures)
        except CaseError:
            best = None
        settings = Settings.of(there)
        last = min(max(own.settings.years, settings.years), horizon(there))
        valuation = valuation_of(there, own.method, replace(settings, years=last), measures)
        schedule = {at: year for at, year in own.schedule.items() if year <= last}
        spent = np.zeros(last)
        for at, year in schedule.items():
            spent[year - 1] += valuation.projects[at].outlay.investment
        budgets = Settings.of(there.in_scenario(there.scenario.set("plan_years", last))).budgets
        fits = bool((spent <= np.array(budgets) * (1 + 1e-9)).all())
        found[name] = InScenario(chance[name], best, outcome_of(there, valuation, schedule).npv, fits)
    return Spread(own, found)
