"""The methods against each other, in tables."""

from collections.abc import Mapping

import pandas as pd

from engine.methods.expectation import diagnostics
from engine.methods.inputs.model import Model
from engine.methods.result import Result
from engine.views.common.tables import index_headers, with_index_headers
from engine.views.common.terms import CORNER_NAMES, method_name


def methods_table(results: Mapping[str, Result]) -> pd.DataFrame:
    frame = pd.DataFrame(
        {"method": method_name(method)}
        | result.system
        | {f"{key}_error": error for key, error in result.details.get("standard_error", {}).items()}
        for method, result in results.items()
    )
    return with_index_headers(frame, "Method", next(iter(results.values())).currency)


def correction_factors_table(model: Model) -> pd.DataFrame:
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


def fuzzy_corners_table(result: Result) -> pd.DataFrame:
    headers = index_headers(result.currency)
    rows = [[headers[index], *corners] for index, corners in result.details["corners"].items()]
    return pd.DataFrame(rows, columns=["Index", *CORNER_NAMES]).astype(dict.fromkeys(CORNER_NAMES, float))
