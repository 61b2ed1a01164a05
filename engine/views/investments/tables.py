"""The cost and benefit of the alternatives."""

import pandas as pd

from engine.appraisal.cost_benefit import Comparison
from engine.views.common.formats import money_name
from engine.views.common.terms import APPRAISAL_TERMS


def money_columns(comparison: Comparison) -> dict[str, str]:
    """The fields of an appraisal to show, each with its unit. Running and other costs appear if any are not 0."""
    money = money_name(comparison.currency)
    units = {"investment": money, "npv": money, "break_even_iear": f"{money}/kWh"}
    optional = [
        key for key in ("annual_cost", "other_cost") if any(getattr(each, key) for each in comparison.alternatives)
    ]
    keys = ["net_benefit", "npv", "break_even_iear", "investment", "annuity", *optional, "eic", "total_cost"]
    return {key: units.get(key, f"{money}/year") for key in keys}


def cost_benefit_table(comparison: Comparison, fuzzy: Comparison | None = None) -> pd.DataFrame:
    """The cost-benefit of every alternative, with the degree of certainty from a fuzzy comparison."""
    frame = pd.DataFrame({"Alternative": [each.name for each in comparison.alternatives]})
    for key, unit in money_columns(comparison).items():
        values = [getattr(each, key) for each in comparison.alternatives]
        frame[f"{APPRAISAL_TERMS[key].name}, {unit}"] = pd.Series(values, dtype=float)
    if fuzzy:
        certainty = pd.Series([each.certainty for each in fuzzy.alternatives], dtype=float)
        frame.insert(4, f"{APPRAISAL_TERMS['certainty'].name}, %", 100 * certainty)
    if not all(each.feasible for each in comparison.alternatives):
        frame.insert(1, "Feasible", ["yes" if each.feasible else "no" for each in comparison.alternatives])
    return frame
