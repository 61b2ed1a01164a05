"""Ages, life laws and a budget for a generated utility. Every figure is illustrative."""

from random import Random

import numpy as np

from engine import Case
from engine.case.table import Record, Table

STUDY_YEAR, _BUDGET_NOK_BRANCH = 2026, 1500
_EARLIEST, _LATEST, _REBUILT = 1955, 2008, 0.2

_LINE: Record = {"life_law": "weibull", "life_scale_years": 62, "life_shape": 6, "replacement_cost_per_km": 550_000}
_ENDS: Record = {"life_law": "weibull", "life_mode": "end_of_life"}
_LAWS: dict[str, Record] = {
    "forest_line": _LINE,
    "open_line": _LINE,
    "cable": {"life_law": "weibull", "life_scale_years": 70, "life_shape": 6, "replacement_cost_per_km": 950_000},
    "pole_transformer": _ENDS
    | {"life_scale_years": 76, "life_shape": 7, "replacement_cost": 150_000, "environment_cost": 15_000},
    "kiosk_transformer": {"life_law": "cnaim", "life_scale_years": 60, "cnaim_k": 0.000078, "interrupting_share": 0.6}
    | {"replacement_cost": 300_000, "safety_cost": 60_000, "environment_cost": 45_000},
    "power_transformer": _ENDS
    | {"life_scale_years": 75, "life_shape": 6, "replacement_cost": 6_000_000, "environment_cost": 200_000},
}
_PROBABILITIES = {"Electrification": 0.25, "Rougher weather": 0.2, "Dear money": 0.15}


def with_ages(case: Case, seed: int = 0) -> Case:
    """Each feeder and station is of one period, but for some parts that were rebuilt since. Not validated."""
    random, branches, built = Random(seed), case["branches"], dict[str, int]()

    def installed(name: str) -> int:
        first = built.setdefault(name.split()[0], random.randint(_EARLIEST, _LATEST))
        return random.randint(first, STUDY_YEAR - 1) if random.random() < _REBUILT else first + random.randint(0, 6)

    aged = np.flatnonzero(np.isin(branches["type"], list(_LAWS))).tolist()
    case = case.replaced(
        branches.with_cells("installed_year", {row: installed(branches["id"][row]) for row in aged}),
        Table.from_records(
            "component_types", (row | _LAWS.get(row["id"], {}) for row in case["component_types"].records())
        ),
        case["scenarios"].extended(
            {"scenario": name, "parameter": "probability", "value": value} for name, value in _PROBABILITIES.items()
        ),
    )
    settings = {"study_year": STUDY_YEAR, "ageing_split": "type", "budget": _BUDGET_NOK_BRANCH * len(branches)}
    for key, value in settings.items():
        case = case.with_setting(key, value)
    return case
