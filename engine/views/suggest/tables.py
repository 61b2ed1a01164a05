"""A suggested plan's measures."""

import pandas as pd

from engine.appraisal.suggest.suggestion import Plan
from engine.views.common.formats import money_name
from engine.views.suggest.sentences import measure_name


def measures_table(plan: Plan, currency: str) -> pd.DataFrame:
    unit = money_name(currency)
    rows = [
        (measure_name(each), float(each.investment), f"{each.lifetime_years:g}", float(each.yearly))
        for each in plan.measures
    ]
    return pd.DataFrame(rows, columns=["Measure", f"Investment, {unit}", "Life, years", f"Cost, {unit}/year"])
