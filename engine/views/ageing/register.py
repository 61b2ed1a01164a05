"""The aged assets as they are listed, each taken by itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.appraisal.failure_costs import failure_multipliers
from engine.appraisal.plan.gauges import MONEY
from engine.appraisal.plan.valuation import replacements_of
from engine.arrays import Array, ratio
from engine.case.ageing.health import health_band
from engine.methods.names import expected_method
from engine.methods.solver import Solver


@dataclass(frozen=True, eq=False)
class Register:
    currency: str
    first_year: int | None  # of the calendar, if the study has one
    assets: pd.DataFrame  # by the keys of the JSON, those that are due first; NaN is none
    failures: Array  # from age, by year of the horizon

    def year_number(self, year: Any) -> Any:
        return year + (self.first_year or 1) - 1

    def year_name(self, year: int) -> str:
        return str(self.year_number(year)) if self.first_year else f"year {year}"

    def to_json(self) -> list[dict[str, Any]]:
        frame = self.assets.assign(economic_life_years=self.assets["economic_life_years"].replace(np.inf, np.nan))
        frame = frame.astype(dict.fromkeys(("health_band", "economic_life_years", "replacement_year"), "Int64"))
        return frame.astype(object).where(frame.notna(), None).to_dict("records")


def register_of(solver: Solver, method: str) -> Register | None:
    """None if nothing ages. Failures and their costs are the scenario's, in the first year."""
    if not (found := replacements_of(solver, expected_method(method))):
        return None
    case, assets, times, year = solver.case, found.assets, failure_multipliers(solver), found.best_year
    score, failures = assets.health_score, found.failures * times[:, None]
    columns = {
        "id": found.name,
        "type": case["component_types"]["id"][assets.kind],
        "age_years": assets.age,
        "health_score": score,
        "health_band": np.where(np.isnan(score), np.nan, health_band(score)),
        "failures": failures[:, 0],
        "failure_cost": ratio(found.effects[MONEY, :, 0], times, np.nan),
        "price": found.price,
        "economic_life_years": found.economic_life,
        "replacement_year": np.where(year > 0, year, np.nan),
        "npv": np.where(year > 0, found.npv[np.arange(len(year)), year - 1], np.nan),
    }
    order = np.lexsort((-failures[:, 0] * found.effects[MONEY, :, 0], -columns["npv"], columns["replacement_year"]))
    first = case.setting("study_year")
    frame = pd.DataFrame(columns).iloc[order].reset_index(drop=True)
    return Register(case.currency, int(first) if first else None, frame, failures.sum(axis=0))
