"""Results as tables for reading: headers in words with their units, and numbers at full precision."""

from collections.abc import Callable, Mapping

import pandas as pd

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.robustness import Sweep
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.schema import AXES, CORNERS, PARAMETERS
from engine.case.table import value_text
from engine.methods.expectation import diagnostics
from engine.methods.inputs.curves import system_curves
from engine.methods.inputs.model import Model
from engine.methods.result import Result
from engine.views.terms import APPRAISAL_TERMS, INDEX_TERMS, INPUT_TERMS, method_name

SPLITS = ("Delivery point", "Cause", "Sector", "Month", "Weekday", "Hour")


def index_headers(currency: str) -> dict[str, str]:
    money = currency or "money"
    units = {"eic": f"{money}/year", "eens_kwh": "kWh/year", "epns_kw": "kW/year", "iear": f"{money}/kWh"}
    units |= dict.fromkeys(("saidi_h", "outage_h"), "h/year")
    return {key: f"{term.name}, {units.get(key, 'per year')}" for key, term in INDEX_TERMS.items()}


def worded(frame: pd.DataFrame, first: str, currency: str) -> pd.DataFrame:
    order = [frame.columns[0], *(key for key in INDEX_TERMS if key in frame)]
    headers = index_headers(currency)
    errors = {f"{key}_error": f"Standard error: {headers[key]}" for key in order if f"{key}_error" in frame}
    return frame[[*order, *errors]].rename(columns={frame.columns[0]: first} | headers | errors)


def split(result: Result, by: str) -> pd.DataFrame:
    """A result by one of `SPLITS`; points, causes and sectors come costliest first."""
    if by.lower() in AXES:
        return worded(result.by_time(by.lower()), by, result.currency)
    frame = getattr(result, {"Delivery point": "delivery_points", "Cause": "causes", "Sector": "sectors"}[by])
    return worded(frame.sort_values("eic", ascending=False, kind="stable", ignore_index=True), by, result.currency)


def by_method(results: Mapping[str, Result]) -> pd.DataFrame:
    frame = pd.DataFrame(
        {"method": method_name(method)}
        | result.system
        | {f"{key}_error": error for key, error in result.details.get("standard_error", {}).items()}
        for method, result in results.items()
    )
    return worded(frame, "Method", next(iter(results.values())).currency)


def appraisals(comparison: Comparison, fuzzy: Comparison | None = None) -> pd.DataFrame:
    """The cost-benefit of every alternative, with the degree of certainty from a fuzzy comparison."""
    money = comparison.currency or "money"
    units = {"investment": money, "npv": money, "break_even_iear": f"{money}/kWh"}
    keys = ["net_benefit", "npv", "break_even_iear", "investment", "annuity", "annual_cost", "eic", "total_cost"]
    if not any(each.annual_cost for each in comparison.alternatives):
        keys.remove("annual_cost")
    if any(each.other_cost for each in comparison.alternatives):
        keys.insert(-2, "other_cost")
    frame = pd.DataFrame({"Alternative": [each.name for each in comparison.alternatives]})
    for key in keys:
        header = f"{APPRAISAL_TERMS[key].name}, {units.get(key, f'{money}/year')}"
        frame[header] = pd.Series([getattr(each, key) for each in comparison.alternatives], dtype=float)
    if fuzzy:
        certainty = pd.Series([each.certainty for each in fuzzy.alternatives], dtype=float)
        frame.insert(4, f"{APPRAISAL_TERMS['certainty'].name}, %", 100 * certainty)
    if not all(each.feasible for each in comparison.alternatives):
        frame.insert(1, "Feasible", ["yes" if each.feasible else "no" for each in comparison.alternatives])
    return frame


def correction_factors(model: Model) -> pd.DataFrame:
    headers = {
        "sector": "Sector",
        "profiles": "Failure and duration profile",
        "k_duration": "Duration kλr",
        "k_power": "Power kλP",
        "k_energy": "Energy kλPr",
        "k_cost": "Cost kλPrc",
        "k_short_cost": "Cost if short kλPc",
        "b": "Cost over energy b",
        "break_even_load": "Break-even, power and energy",
        "break_even_cost": "Break-even, cost",
    }
    return diagnostics.correction_factors(model).reindex(columns=list(headers)).rename(columns=headers)


def correlations(model: Model) -> pd.DataFrame:
    frame = diagnostics.correlations(system_curves(model))
    return frame.rename(columns={"pair": "Pair"} | {axis: f"By {axis}" for axis in AXES})


def across_scenarios(sweep: Sweep) -> pd.DataFrame:
    """A row for each scenario and alternative."""
    frames = []
    for name, comparison, regret in zip(sweep.labels, sweep.comparisons.values(), sweep.regret, strict=True):
        frame = appraisals(comparison)
        frame.insert(0, "Scenario", name)
        frame.insert(
            2,
            "Winner",
            ["yes" if each is comparison.best and each.feasible else "" for each in comparison.alternatives],
        )
        frame.insert(3, f"Regret, {comparison.currency or 'money'}", regret)
        frames.append(frame)
    return pd.concat(frames, ignore_index=True)


def setting_name(parameter: str, target: str = "") -> str:
    name = INPUT_TERMS[parameter].name if parameter in INPUT_TERMS else parameter.replace("_", " ").capitalize()
    name = f"Fuzzy corner {parameter}" if parameter in CORNERS else name
    return f"{name}: {target}" if target else name


def _setting(case: Case, scenario: Scenario, parameter: str, target: str) -> str:
    column, value = PARAMETERS[parameter], scenario.value(case, parameter, target)
    if value is None:
        return "as in the case"
    if column.unit == "share" or column.default == 1 or parameter in CORNERS:
        return f"{value * 100:g} %"
    return f"{value_text(value)} {column.unit}".strip()


def settings(case: Case, scenarios: Mapping[str, Scenario], differing: bool = False) -> pd.DataFrame:
    """Every setting that any of the scenarios makes, or only those in which they differ."""
    keys = sorted(
        {key for scenario in scenarios.values() for key in scenario.values if key[0] != "description"},
        key=lambda key: (list(PARAMETERS).index(key[0]), key[1]),
    )
    rows = [[setting_name(*key), *(_setting(case, each, *key) for each in scenarios.values())] for key in keys]
    headers = ["Setting ", *scenarios]  # a name never ends in a space, so this one cannot clash
    return pd.DataFrame([row for row in rows if not differing or len(set(row[1:])) > 1], columns=headers)


def methods_across(results: Mapping[str, Mapping[str, Result]]) -> pd.DataFrame:
    """The cost in each scenario; `results` is by method and then by scenario."""
    frame = pd.DataFrame({"Scenario": list(next(iter(results.values())))})
    for method, found in results.items():
        currency = next(iter(found.values())).currency or "money"
        frame[f"{method_name(method)}, {currency}/year"] = [result.eic for result in found.values()]
    return frame


def assumptions(case: Case, scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """Each scenario's settings on one line."""
    lines = (settings(case, {name: each}).to_numpy() for name, each in scenarios.items())
    texts = ["; ".join(f"{setting} {value}" for setting, value in line) or "As in the case" for line in lines]
    return pd.DataFrame({"Scenario": list(scenarios), "Settings": texts})


def fuzzy_corners(result: Result) -> pd.DataFrame:
    headers = index_headers(result.currency)
    rows = [[headers[index], *corners] for index, corners in result.details["corners"].items()]
    ends = ["Lowest possible", "Lowest plausible", "Highest plausible", "Highest possible"]
    return pd.DataFrame(rows, columns=["Index", *ends]).astype(dict.fromkeys(ends, float))


def stacked(alternatives: Mapping[str, str], table: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
    """The tables of some alternatives, given as names by id, one under another."""
    frames = {name: table(key) for key, name in alternatives.items()}
    return pd.concat(frames, names=["Alternative"]).reset_index(level=0).reset_index(drop=True)
