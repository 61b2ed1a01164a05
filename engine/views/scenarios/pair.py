"""Two scenarios side by side, and the steps between them."""

from collections.abc import Mapping, Sequence

import pandas as pd

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.scenario_steps import Setting, Steps
from engine.case.case import EXISTING, Case
from engine.case.schema import CORNERS
from engine.methods.result import Result
from engine.views.common.formats import joined, money, named
from engine.views.common.terms import INDEX_TERMS, index_unit
from engine.views.scenarios.tables import setting_name

_NOTHING = 1e-9  # of the largest level: a step below it is rounding


def pair_table(results: Mapping[str, Result], comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    """The existing system's key figures and the recommendation, with a column of text for each scenario."""
    currency, rows = next(iter(results.values())).currency, []
    for index in ("eic", "eens_kwh", "saifi", "saidi_h"):
        values = [result.system[index] for result in results.values()]
        unit = index_unit(index, values, currency)
        rows.append([f"{INDEX_TERMS[index].name} a year", *map(unit, values)])
    if len(comparisons[next(iter(results))].alternatives) > 1:
        winners = [comparisons[name].best for name in results]
        names = ["Build nothing" if each.id == EXISTING else each.name for each in winners]
        names = [own if each.feasible else "None keeps the limits" for own, each in zip(names, winners, strict=True)]
        rows.append(["Recommended", *names])
        rows.append(
            ["Its net present value", *(money(each.npv if each.feasible else None, currency) for each in winners)]
        )
    return pd.DataFrame(rows, columns=["Figure ", *results])  # a name never ends in a space


def _step_name(case: Case, settings: Sequence[Setting]) -> str:
    parameter, target = settings[0]
    if parameter in CORNERS:
        return f"Fuzzy range: {setting_name(target).lower()}"
    if parameter in ("distribution", "spread", "zero_share"):
        return f"Distribution: {setting_name(target).lower()}"
    if parameter in ("profile_swap", "profile_value"):
        return "Swapped or edited profiles"
    if len(settings) > 1:
        return setting_name(parameter) if parameter.startswith("profile") else f"Storms' shares: {target}"
    return setting_name(parameter, case.alternatives.get(target, target) if parameter == "investment" else target)


def named_changes(case: Case, steps: Steps) -> list[tuple[str, float]]:
    """Each step's name and change, which is 0 where it is only rounding."""
    least = _NOTHING * max(map(abs, steps.levels))
    return [
        (_step_name(case, settings), change if abs(change) > least else 0.0)
        for settings, change in zip(steps.settings, steps.changes, strict=True)
    ]


def largest_step(case: Case, steps: Steps) -> str:
    moves = [each for each in named_changes(case, steps) if each[1]]
    if not moves:
        return "No setting that differs moves this figure."
    name, change = max(moves, key=lambda each: abs(each[1]))
    opening = "The largest step is" if len(moves) > 1 else "All of the difference is"
    return f"{opening} {named(name)}: {money(change, case.currency, signed=True)}."


def how_to_read(case: Case, steps: Steps) -> str:
    changes = named_changes(case, steps)
    idle, said = [named(name) for name, change in changes if not change], []
    if len(changes) > 1:
        said.append("Each step keeps those above it. Another order gives other steps, but the same total.")
    if idle:
        said.append(f"No effect here: {joined(idle)}.")
    return " ".join(said)
