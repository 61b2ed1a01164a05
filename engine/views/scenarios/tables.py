"""What the scenarios assume, and what they give."""

from collections.abc import Iterable, Mapping

import pandas as pd

from engine.appraisal.robustness import Sweep
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.schema import CORNERS, PARAMETERS
from engine.case.table import value_text
from engine.methods.result import Result
from engine.views.common.formats import money_name
from engine.views.common.labels import column_name, column_unit, kind_name, kind_names
from engine.views.common.terms import INPUT_TERMS, method_name
from engine.views.investments.tables import cost_benefit_table


def scenario_appraisals_table(sweep: Sweep) -> pd.DataFrame:
    """A row for each scenario and alternative."""
    frames = []
    for name, comparison, regret in zip(sweep.labels, sweep.comparisons.values(), sweep.regret, strict=True):
        frame = cost_benefit_table(comparison)
        frame.insert(0, "Scenario", name)
        frame.insert(
            2,
            "Winner",
            ["yes" if each is comparison.best and each.feasible else "" for each in comparison.alternatives],
        )
        frame.insert(3, f"Regret, {money_name(comparison.currency)}", regret)
        frames.append(frame)
    return pd.concat(frames, ignore_index=True)


def setting_name(parameter: str, target: str = "", others: Iterable[str] = ()) -> str:
    """`others` are the targets shown beside it, from which it must differ."""
    column = PARAMETERS[parameter]
    name = "Plan's budget" if parameter == "budget" else column_name(column)
    if column.refers in ("variables", "drawn variables") and target in INPUT_TERMS:
        target = INPUT_TERMS[target].name
    elif column.refers in ("causes", "sectors", "profiles"):
        target = kind_names([target, *others])[target]
    return f"{name}: {target}" if target else name


def _setting(case: Case, scenario: Scenario, parameter: str, target: str) -> str:
    column, value = PARAMETERS[parameter], scenario.value(case, parameter, target)
    if parameter == "budget" and value is not None:
        return "no limit" if value == column.maximum else f"{value:,.15g} {money_name(case.currency)} a year"
    if value is None:
        return "as in the case"
    if column.unit == "share" or column.default == 1 or parameter in CORNERS:
        return f"{value * 100:g} %"
    if parameter == "profile_swap":
        return kind_name(value)
    return f"{value_text(value)} {column_unit(column, case.currency)}".strip()


def settings_table(case: Case, scenarios: Mapping[str, Scenario], differing: bool = False) -> pd.DataFrame:
    """Every setting that any of the scenarios makes, or only those in which they differ."""
    keys = sorted(
        {key for scenario in scenarios.values() for key in scenario.values if key[0] != "description"},
        key=lambda key: (list(PARAMETERS).index(key[0]), key[1]),
    )
    targets = {target for _, target in keys}
    rows = [[setting_name(*key, targets), *(_setting(case, each, *key) for each in scenarios.values())] for key in keys]
    headers = ["Setting ", *scenarios]  # a name never ends in a space, so this one cannot clash
    return pd.DataFrame([row for row in rows if not differing or len(set(row[1:])) > 1], columns=headers)


def scenario_costs_table(results: Mapping[str, Mapping[str, Result]]) -> pd.DataFrame:
    """The cost in each scenario; `results` is by method and then by scenario."""
    frame = pd.DataFrame({"Scenario": list(next(iter(results.values())))})
    for method, found in results.items():
        currency = money_name(next(iter(found.values())).currency)
        frame[f"{method_name(method)}, {currency}/year"] = [result.eic for result in found.values()]
    return frame


def assumptions_table(case: Case, scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """Each scenario's settings on one line."""
    lines = (settings_table(case, {name: each}).to_numpy() for name, each in scenarios.items())
    texts = ["; ".join(f"{setting} {value}" for setting, value in line) or "As in the case" for line in lines]
    return pd.DataFrame({"Scenario": list(scenarios), "Settings": texts})
