"""What a plan is asked for, from the study and the scenario."""

from dataclasses import dataclass

import numpy as np

from engine.appraisal.wear import horizon
from engine.arrays import Array
from engine.case.rules.plan import plan_year
from engine.case.schema.columns import LARGEST
from engine.methods.inputs.demand import has_point_limits
from engine.methods.solver import Solver


@dataclass(frozen=True)
class Settings:
    years: int
    budgets: tuple[float, ...]  # by year; infinite is no limit
    saifi: float | None
    saidi_h: float | None
    keeps_limits: bool
    targets_from: int
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, solver: Solver) -> "Settings":
        case, scenario, said = solver.case, solver.scenario, []
        asked, budget, saifi, saidi_h, first, limits = (
            scenario.setting(case, key)
            for key in ("plan_years", "budget", "plan_saifi", "plan_saidi_h", "plan_targets_from", "plan_limits")
        )
        years = min(int(asked), horizon(solver))
        if years < asked:
            said.append(f"The plan covers {years} years and not {asked:g}, since the study's horizon ends then.")
        budgets, table = np.full(years, np.inf if budget in (None, LARGEST) else budget), case["budgets"]
        year = plan_year(case, table["year"]).astype(int)
        if len(table) and scenario.get("budget") is not None:
            said.append("The budget that is set holds for every year, in place of those in the table of budgets.")
        elif len(table):
            budgets[year[year <= years] - 1] = table["budget"][year <= years]
            if (year > years).any():
                said.append(f"The budgets after year {years}, the plan's last, are not used.")
        if first and first > years:
            said.append(f"The targets hold from year {years}, the plan's last, and not from year {first:g}.")
        has_limits = has_point_limits(case["delivery_points"])
        if has_limits and limits == "ignore":
            said.append("The plan is asked to ignore the points' limits on interruptions.")
        first = min(int(first or years), years)
        return cls(
            years, tuple(budgets.tolist()), saifi, saidi_h, has_limits and limits != "ignore", first, tuple(said)
        )

    @property
    def has_targets(self) -> bool:
        return self.keeps_limits or self.saifi is not None or self.saidi_h is not None

    @property
    def target_years(self) -> Array:
        return np.arange(self.targets_from, self.years + 1)
