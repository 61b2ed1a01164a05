"""A plan's projects and years, and the plans for other budgets and scenarios."""

from collections.abc import Mapping

import pandas as pd

from engine.appraisal.plan.choices import Spread
from engine.appraisal.plan.result import Plan
from engine.views.common.formats import money_name
from engine.views.common.terms import APPRAISAL_TERMS
from engine.views.plan.sentences import misses_targets
from engine.views.plan.terms import KIND_NAMES, budget_name, project_name, reliability_index, year_name, year_number

_NPV = APPRAISAL_TERMS["npv"].name


def _indices(currency: str) -> dict[str, tuple[str, str]]:
    return {
        "eic": ("Interruption cost", f"{money_name(currency)}/year"),
        "saidi_h": ("SAIDI", "h/year"),
        "saifi": ("SAIFI", "per year"),
        "eens_kwh": ("EENS", "kWh/year"),
    }


def programme_table(plan: Plan) -> pd.DataFrame:
    rows = [
        (project_name(project), year_number(year), KIND_NAMES[project.kind], float(project.outlay.investment))
        for year, project in plan.built
    ]
    return pd.DataFrame(rows, columns=["Project", "Year", "Kind", f"Investment, {money_name(plan.currency)}"])


def largest_table(plan: Plan, most: int) -> pd.DataFrame:
    """The dearest projects, in the order in which they are built."""
    frame = programme_table(plan).drop(columns="Kind")
    return frame.loc[frame.iloc[:, -1].astype(float).nlargest(most).index.sort_values()]


def years_table(plan: Plan, brief: bool = False) -> pd.DataFrame:
    """A `brief` one has the cost and one index."""
    money, years = money_name(plan.currency), plan.years
    frame = pd.DataFrame({"Year": list(map(year_number, years)), "Projects": [len(each.projects) for each in years]})
    frame[f"Invested, {money}"] = [each.spent for each in years]
    if any(each.budget is not None for each in years):
        frame[f"Budget, {money}"] = pd.Series([each.budget for each in years], dtype=float)
    for key, (name, unit) in _indices(plan.currency).items():
        if getattr(years[0].state, key) is not None and (not brief or key in ("eic", reliability_index(plan))):
            frame[f"{name} with the plan, {unit}"] = [float(getattr(each.state, key)) for each in years]
            frame[f"{name} without, {unit}"] = [float(getattr(each.without, key)) for each in years]
    return frame


def budgets_table(plans: Mapping[float, Plan]) -> pd.DataFrame:
    found = list(plans.values())
    money, last = money_name(found[0].currency), year_name(found[0].years[-1])
    frame = pd.DataFrame({"Budget a year": list(map(budget_name, found))})
    frame["Projects"] = [len(each.built) for each in found]
    frame[f"Invested in all, {money}"] = [each.spent for each in found]
    frame[f"{_NPV}, {money}"] = [each.npv for each in found]
    for key in ("eic", reliability_index(found[0])):
        name, unit = _indices(found[0].currency)[key]
        frame[f"{name} in {last}, {unit}"] = [getattr(each.years[-1].state, key) for each in found]
    if found[0].targets:
        frame.insert(1, "Targets", ["disregarded" if misses_targets(each) else "met" for each in found])
    return frame


def scenarios_table(spread: Spread) -> pd.DataFrame:
    money, found = money_name(spread.plan.currency), list(spread.scenarios.values())
    frame = pd.DataFrame({"Scenario": list(spread.scenarios)})
    if spread.expected_npv is not None:
        frame["Probability, %"] = [100.0 * (each.probability or 0) for each in found]
    frame[f"NPV of this plan, {money}"] = [each.npv for each in found]
    frame["Within its budget"] = ["yes" if each.fits else "no" for each in found]
    frame[f"NPV of its own best plan, {money}"] = [each.best.npv if each.best else float("nan") for each in found]
    if any(each.best and each.best.targets for each in found):
        met = (each.best and each.best.targets and each.best.targets.met for each in found)
        frame["That meets its targets"] = ["yes" if each else "no" if each is False else "" for each in met]
    return frame


def choices_table(spread: Spread) -> pd.DataFrame:
    """The year in which each scenario's own plan builds each project, those that most choose first."""
    plans = {name: each.best for name, each in spread.scenarios.items() if each.best}
    names = {project.id: project_name(project) for plan in plans.values() for _, project in plan.built}
    years = [{project.id: str(year_number(year)) for year, project in plan.built} for plan in plans.values()]
    order = sorted(names, key=lambda key: -sum(key in each for each in years))
    rows = [[names[key], *(each.get(key, "") for each in years)] for key in order]
    return pd.DataFrame(rows, columns=["Project ", *plans])  # a name never ends in a space, so this one cannot clash
