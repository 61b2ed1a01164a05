"""The winners and costs across scenarios, in words."""

from collections.abc import Iterable, Mapping

from engine.appraisal.robustness import Sweep
from engine.case.case import EXISTING
from engine.case.scenario import Scenario
from engine.methods.result import Result
from engine.methods.solver import Solver
from engine.views.common.formats import joined, money, named, opening
from engine.views.common.terms import method_name
from engine.views.costs.sentences import yearly_cost
from engine.views.investments.sentences import choice


def robustness(sweep: Sweep) -> tuple[str, str]:
    """Whether the scenarios pick the same alternative, and the exceptions."""
    wins: dict[str, list[str]] = {}
    ignored = [name for name, found in sweep.comparisons.items() if found.applied == "not"]
    for scenario, winner in sweep.winners.items():
        if scenario not in ignored or len(ignored) == len(sweep.winners):
            wins.setdefault(choice(winner), []).append(named(scenario))
    left_out = f"This method cannot apply {joined(map(named, ignored))}." if ignored else ""
    (leader, won), *others = sorted(wins.items(), key=lambda item: -len(item[1]))
    total = sum(map(len, wins.values()))
    if not others:
        every = {1: "the only scenario", 2: "both scenarios"}.get(total, f"all {total} scenarios")
        return f"{opening(leader)} wins in {every}{' applied' if ignored else ''}.", left_out
    rest = "; ".join(
        f"{winner} wins in {joined(names) if len(names) < 3 else f'{len(names)} others'}" for winner, names in others
    )
    headline = f"The winner depends on the scenario: {leader} wins {len(won)} of {total}."
    return headline, f"{opening(rest)}. {left_out}".strip()


def least_regret(sweep: Sweep, currency: str) -> str:
    place = sweep.alternatives.index(sweep.safest)
    worst = sweep.worst_regret[place]
    if not sweep.values("feasible")[:, place].all():
        return "No choice keeps the limits on interruptions in every scenario."
    if not worst:
        return "No scenario would make you regret that choice."
    return (
        f"The safest choice is {choice(sweep.safest)}: at worst it gives up {money(worst, currency)} "
        "of net present value against a scenario's winner."
    )


def cost_across(results: Mapping[str, Result]) -> str:
    low, high = (pick(results, key=lambda name: results[name].eic) for pick in (min, max))
    currency = results[low].currency
    if results[low].eic == results[high].eic:
        return yearly_cost(results[low])
    return (
        f"The yearly cost runs from {money(results[low].eic, currency)} in {named(low)} "
        f"to {money(results[high].eic, currency)} in {named(high)}."
    )


def settings_not_applied(solver: Solver, scenarios: Mapping[str, Scenario], methods: Iterable[str]) -> str:
    """Which scenarios have settings that leave the existing system's yearly cost alone, by some methods."""

    def is_idle(scenario: Scenario, method: str) -> bool:
        return any(each.owner == "scenario" for each in solver.in_scenario(scenario).idle(method, EXISTING, "year"))

    found: dict[tuple[str, ...], list[str]] = {}
    for method in methods:
        idle = [name for name, each in scenarios.items() if is_idle(each, method)]
        if idle:
            found.setdefault(tuple(idle), []).append(method_name(method).lower())
    return " ".join(
        f"The {joined(own)} cost of a year takes up only some or none of the settings of {joined(map(named, names))}."
        for names, own in found.items()
    )
