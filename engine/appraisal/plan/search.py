"""From a case to its plan: value the candidates, choose among them, and check the choice by true solves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.appraisal.plan.gauges import LIMITS, MONEY, SAIDI, SAIFI
from engine.appraisal.plan.outcome import Outcome, outcome_of
from engine.appraisal.plan.programme import Choice, Problem, Target, Unsolved, choose
from engine.appraisal.plan.projects import ALTERNATIVE, MEASURE, REPLACEMENT, Group, Rules
from engine.appraisal.plan.result import Plan, Targets, Year
from engine.appraisal.plan.savings import unsound_note
from engine.appraisal.plan.settings import Settings
from engine.appraisal.plan.systems import unsound_part
from engine.appraisal.plan.valuation import Valuation, assumptions, valuation_of
from engine.appraisal.point_limits import MOST_BREACHES, Breach, exceeds
from engine.appraisal.suggest.prices import price_warnings
from engine.appraisal.suggest.search import suggest, suggestion_key
from engine.appraisal.suggest.suggestion import Measure
from engine.appraisal.utility_costs import unusable_entries
from engine.appraisal.wear import horizon
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.case.problems import CaseError, listed, quoted, refusal
from engine.case.problems import Problem as Fault
from engine.case.rules.ageing import ages_apply
from engine.case.rules.caveats import placeholder_prices
from engine.methods.inputs.demand import POINT_LIMITS
from engine.methods.names import DEFAULT_METHOD, METHODS, expected_method
from engine.methods.not_applied import not_applied_warnings
from engine.methods.solver import Solver
from engine.methods.warnings import added

TASK = "Choosing projects and years"
_MOST_CORRECTIONS, _NOTABLE = 4, 0.03
_INDICES = {SAIFI: "saifi", SAIDI: "saidi_h"}

_Corrections = dict[tuple[int, int], float]  # by gauge and year, what the terms were found to overstate


def suggested_measures(solver: Solver) -> list[Measure]:
    """Those of the best set that a search finds, at their prices as listed.

    Larger sets on its frontier add only rivals to these, which a valuation with rationed solves would overrate.
    """
    solver = solver.in_scenario(assumptions(solver.scenario).set("investment", None))
    found = solver.cache.get(suggestion_key(solver, None), lambda: suggest(solver), lasting=True)
    return list(found.best.measures)


class _Search:
    def __init__(self, solver: Solver, settings: Settings, valuation: Valuation) -> None:
        self.solver, self.settings, self.valuation, self.rules = solver, settings, valuation, valuation.rules
        allowed = {SAIFI: settings.saifi, SAIDI: settings.saidi_h}
        allowed |= dict(enumerate(valuation.gauges.allowed.tolist(), LIMITS))
        self.allowed = {gauge: value for gauge, value in allowed.items() if value is not None}

    def _targets(self, corrections: _Corrections) -> list[Target]:
        own = self.valuation
        return [
            Target(
                year,
                own.saves(gauge, year),
                {group: values[gauge, year - 1] for group, values in own.terms.items()},
                own.existing[gauge, year - 1] - allowed * (1 + 1e-9) + corrections.get((gauge, year), 0.0),
                allowed,
            )
            for gauge, allowed in self.allowed.items()
            for year in self.settings.target_years.tolist()
        ]

    def _problem(self, targets: Sequence[Target]) -> Problem:
        own, years = self.valuation, self.settings.years
        earliest = np.array([each.outlay.start for each in own.projects]).reshape(-1, 1)
        npv = np.where(np.arange(1, years + 1) >= earliest, own.npv - own.worth_later[:, None], -np.inf)
        terms: dict[Group, Array] = {}
        for group, values in own.terms.items():
            present = values[MONEY] * own.discount
            terms[group] = np.append(present[: years - 1], present[years - 1 :].sum())
        # A project that loses money by itself is no candidate unless something can make up for that.
        hope = np.zeros(len(npv))
        for group, values in terms.items():
            hope[list(group)] += np.maximum(values, 0).sum()
        hope[list(self.rules.asked_for)] = np.inf
        helps = np.any([np.zeros(npv.shape, bool), *(target.alone > 0 for target in targets)], axis=0)
        for target in targets:
            helps[[each for group, value in target.terms.items() if value > 0 for each in group]] = True
        npv = np.where(helps | (npv > -hope[:, None]), npv, -np.inf)
        investment = np.array([each.outlay.investment for each in own.projects])
        return Problem(npv, investment, self.settings.budgets, terms, self.rules, targets)

    def _chosen(self, targets: Sequence[Target] = (), nearest: bool = False) -> Choice | None:
        """A choice in which each year's projects make a sound network."""
        projects = self.valuation.projects
        while True:
            self.solver.progress(TASK, 0.5)
            try:
                found = choose(self._problem(targets), nearest)
            except Unsolved as error:
                advice = "Plan for fewer years, or with fewer targets."
                raise refusal(f"The solver found no plan in its time ({error}). {advice}") from None
            schedule = found.schedule if found and not nearest else {}
            years = {year for at, year in schedule.items() if projects[at].kind != REPLACEMENT}
            standing = (frozenset(at for at in schedule if schedule[at] <= year) for year in sorted(years))
            if not (
                unsound := next(filter(None, (unsound_part(self.solver, projects, each) for each in standing)), None)
            ):
                return found and self._without_waiting(found)
            self.rules = self.rules.with_apart([unsound[0]], [unsound_note(projects, *unsound)])

    def _forgone(self, choice: Choice) -> float:
        """What the replacements that are brought forward would be worth in their own time."""
        return float(self.valuation.worth_later[list(choice.schedule)].sum())

    def _without_waiting(self, choice: Choice) -> Choice:
        """The choice with its NPV against building nothing, as it is reported."""
        return replace(choice, npv=choice.npv + self._forgone(choice), bound=choice.bound + self._forgone(choice))

    def _refusal(self) -> CaseError:
        """For fixed projects that cannot be built."""
        fixed, projects = self.rules.fixed, self.valuation.projects
        for year, budget in enumerate(self.settings.budgets, 1):
            own = [at for at, (when, _) in fixed.items() if when == year]
            if (cost := sum(projects[at].outlay.investment for at in own)) > budget * (1 + 1e-9):
                names = listed([projects[at].name for at in own])
                message = f"What is fixed to year {year} ({names}) costs {cost:,.0f}, and the budget is {budget:,.0f}. "
                return CaseError([Fault("plan_rules", message + "Raise it, or move one.", fixed[own[-1]][1], "year")])
        for count in range(1, len(fixed) + 1):
            at, (year, row) = list(fixed.items())[count - 1]
            if not choose(
                replace(self._problem(()), rules=replace(self.rules, fixed=dict(list(fixed.items())[:count])))
            ):
                break
        message = (
            f"{quoted(projects[at].name)} cannot be built in year {year}: what it needs does not fit the budgets by "
            "then, or it cannot stand beside what else is fixed. Change a rule, or raise the budget."
        )
        return CaseError([Fault("plan_rules", " ".join([message, *self.rules.notes]), row, "year")])

    def _outcome(self, choice: Choice) -> Outcome:
        return outcome_of(self.solver, self.valuation, choice.schedule)

    def free(self) -> tuple[Choice, Outcome]:
        """With no regard to targets."""
        if not (choice := self._chosen()):
            raise self._refusal()
        if self._outcome(choice).npv < 0 and not self.rules.fixed:
            choice = Choice({}, 0.0, choice.bound)
        return choice, self._outcome(choice)

    def missed(self, outcome: Outcome) -> list[Breach]:
        found: list[Breach] = []
        for year in self.settings.target_years.tolist():
            state = outcome.years[year - 1]
            found += state.breaches if self.settings.keeps_limits else ()
            for gauge, name in _INDICES.items():
                if gauge in self.allowed and exceeds(getattr(state, name), self.allowed[gauge]):
                    found.append(Breach("", name, self.allowed[gauge], getattr(state, name), year))
        return sorted(found, key=lambda each: each.allowed / each.value)

    def _corrections(self, choice: Choice, missed: Sequence[Breach], known: _Corrections) -> _Corrections:
        own, gauges, found = self.valuation, self.valuation.gauges, dict(known)
        number = {("", name): gauge for gauge, name in _INDICES.items()}
        names = {quantity: name for name, quantity in POINT_LIMITS.items()}
        number |= {
            (point, names[each]): at
            for at, (point, each) in enumerate(zip(gauges.point, gauges.quantity, strict=True), LIMITS)
        }
        for each in (each for each in missed if (each.point, each.limit) in number):
            gauge, year = number[each.point, each.limit], each.year
            standing, saves = {at for at, when in choice.schedule.items() if when <= year}, own.saves(gauge, year)
            saved = sum(saves[at, when - 1] for at, when in choice.schedule.items())
            saved += sum(values[gauge, year - 1] for group, values in own.terms.items() if group <= standing)
            found[gauge, year] = each.value - (own.existing[gauge, year - 1] - saved) + 1e-5 * each.allowed
        return found

    def with_targets(self) -> tuple[Choice, Outcome, Targets]:
        """The best plan that meets them; or, if none is found, the best with no regard to them."""
        free, free_outcome = self.free()
        if not (missed := self.missed(free_outcome)):
            return free, free_outcome, Targets(True, 0.0)
        corrections: _Corrections = {}
        for _ in range(_MOST_CORRECTIONS):
            if not (choice := self._chosen(self._targets(corrections))):
                break
            if not (still := self.missed(outcome := self._outcome(choice))):
                cost = free_outcome.npv - outcome.npv + self._forgone(choice) - self._forgone(free)
                return choice, outcome, Targets(True, max(cost, 0.0))
            corrections = self._corrections(choice, still, corrections)
        has_share = all(self.allowed.values())  # none can be given of a target of 0
        nearest = None if choice or not has_share else self._chosen(self._targets(corrections), nearest=True)
        return (
            free,
            free_outcome,
            Targets(False, None, tuple(missed[:MOST_BREACHES]), nearest.shortfall if nearest else None),
        )


def _warnings(
    solver: Solver, asked: str, valuation: Valuation, rules: Rules, choice: Choice, found: Outcome
) -> list[str]:
    case, method, projects = solver.case, valuation.gauges.method, valuation.projects
    said = [*not_applied_warnings(solver.idle(method, EXISTING, "plan"), method)]
    if asked != method:
        said.append(f"A plan is made for expected costs, so this one is {method} and not {asked}.")
    own = solver.model_warnings(method)
    for state in found.years:
        own = added(own, state.warnings)
    said += [*own, *map(str, (*unusable_entries(case, horizon(solver)), *ages_apply(case))), *rules.notes]
    kinds = {projects[at].kind for at in choice.schedule}
    said += [*map(str, placeholder_prices(case))] if ALTERNATIVE in kinds else []
    said += price_warnings(case) if any(each.kind == MEASURE for each in projects) else []
    if valuation.assets and (unpriced := valuation.assets.name[np.isnan(valuation.assets.price)]).size:
        said.append(
            f"{len(unpriced):,} of the branches that age, such as {quoted(unpriced[0])}, have no price of replacement "
            "and are no candidates. Give their types a replacement_cost or replacement_cost_per_km."
        )
    if waiting := [
        projects[at].name for at in np.flatnonzero(valuation.worth_later).tolist() if at not in choice.schedule
    ]:
        said.append(
            f"{len(waiting):,} of the replacements, such as {quoted(waiting[0])}, are worth most after the plan's last "
            "year, and wait for a later plan. Plan for more years to take them in."
        )
    if abs(found.npv - choice.npv) > _NOTABLE * max(abs(found.npv), 0.1 * valuation.charge(choice.schedule), 1e-9):
        said.append(
            f"The choice reckoned with a net present value of {choice.npv:,.0f}, and solving each year gives "
            f"{found.npv:,.0f}. The figures shown are the solved ones, and a better plan may exist."
        )
    return said


def plan(solver: Solver, method: str = DEFAULT_METHOD, measures: Sequence[Measure] = ()) -> Plan:
    """The projects and years with the highest NPV, within the budgets and targets of the study or the scenario."""
    if method not in METHODS:
        raise refusal(f"There is no method {quoted(method)}. Choose one of: {listed(METHODS)}.")
    key = "plan", solver.case.results_digest, solver.scenario, method, repr(tuple(measures))
    return solver.cache.get(key, lambda: _plan(solver, method, measures))


def _plan(solver: Solver, method: str, measures: Sequence[Measure]) -> Plan:
    settings, case = Settings.of(solver), solver.case
    if (settings.saifi, settings.saidi_h) != (None, None) and not solver.model().demand.customers.sum():
        message = "SAIFI and SAIDI are per customer, and no point has any. Fill them in, or clear the plan's targets."
        raise CaseError([Fault("delivery_points", message, column="customers")])
    valuation = valuation_of(solver, expected_method(method), settings, measures)
    search = _Search(solver, settings, valuation)
    choice, found, targets = search.with_targets() if settings.has_targets else (*search.free(), None)
    first, years = case.setting("study_year"), []
    for at, budget in enumerate(settings.budgets):
        built = (valuation.projects[each] for each, year in choice.schedule.items() if year == at + 1)
        projects = tuple(sorted(built, key=lambda each: -each.outlay.investment))
        calendar_year, most = int(first) + at if first else None, budget if budget < np.inf else None
        years.append(
            Year(at + 1, calendar_year, most, projects, found.years[at], found.without[at], float(found.saved[at]))
        )
    gap = (choice.bound - choice.npv) / max(abs(choice.bound), abs(choice.npv)) if choice.bound > choice.npv else 0.0
    said = [*settings.warnings, *_warnings(solver, method, valuation, search.rules, choice, found)]
    if gap > 0.01 and choice.schedule:
        said.append(f"The solver ran out of time. A plan worth up to {gap:.0%} more may exist.")
    return Plan(
        valuation.gauges.method,
        case.currency,
        settings,
        found.npv,
        tuple(years),
        choice.schedule,
        len(valuation.projects),
        choice.npv,
        gap,
        targets,
        tuple(dict.fromkeys(said)),
    )
