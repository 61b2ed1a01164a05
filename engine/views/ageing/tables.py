"""The aged assets, one in each row."""

import numpy as np
import pandas as pd

from engine.appraisal.plan.projects import REPLACEMENT
from engine.appraisal.plan.result import Plan
from engine.views.ageing.register import Register
from engine.views.common.formats import money_name
from engine.views.plan.terms import year_number


def _whole(values: pd.Series) -> pd.Series:
    """Whole numbers are shown with all their digits, and as they are."""
    return pd.Series([round(each) if np.isfinite(each) else None for each in values], dtype="Int64")


def assets_table(register: Register, plan: Plan | None = None) -> pd.DataFrame:
    """Those that are due first. With a plan, also the year in which that replaces each."""
    assets, money = register.assets, money_name(register.currency)
    columns = {"Asset": assets["id"], "Economic year": _whole(register.year_number(assets["replacement_year"]))}
    if plan:
        years = {project.name: year_number(year) for year, project in plan.built if project.kind == REPLACEMENT}
        columns["Year in the plan"] = _whole(assets["id"].map(years).astype(float))
    columns |= {"Type": assets["type"], "Age, years": _whole(assets["age_years"])}
    if assets["health_band"].notna().any():
        columns["Health band"] = assets["health_band"].map(lambda band: "" if np.isnan(band) else f"HI{band:.0f}")
    columns |= {
        "Failures from age, per year": assets["failures"],
        f"Cost of a failure, {money}": assets["failure_cost"],
        f"Price, {money}": assets["price"],
        "Economic life, years": _whole(assets["economic_life_years"]),
        f"NPV in its economic year, {money}": assets["npv"],
    }
    return pd.DataFrame(columns)
