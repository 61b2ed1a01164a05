"""The capacity that brings a risk down to a target (EPRI EL-1773, appendix C)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

_PRECISION = 1e-6  # of the range searched


def estimated_need(risk_now: float, target: float, mean_shortfall_kw: float) -> float:
    """The kW to add, M·ln(risk_now / target), if the risk falls exponentially with the mean shortfall M (Eq. C-1)."""
    return mean_shortfall_kw * math.log(risk_now / target)


def effective_capacity(capacity_kw: float, unavailability: float, mean_shortfall_kw: float) -> float:
    """The firm kW that a unit is worth (Eq. C-2): −M·ln((1 − U)·exp(−C / M) + U).

    C is its capacity, U its unavailability from 0 to 1, and M the system's mean shortfall.
    """
    with np.errstate(divide="ignore"):
        logs = np.log([1 - unavailability, unavailability])
    return float(-mean_shortfall_kw * np.logaddexp(logs[0] - capacity_kw / mean_shortfall_kw, logs[1]))


def capacity_needed(risk: Callable[[float], float], target: float, ample_kw: float) -> dict[str, Any]:
    """The firm capacity that meets the target, found by halving, and the risk with it.

    `risk` is a function of the kW added, and more than `ample_kw` cannot lower it. The capacity is 0 if none is needed,
    and None if none is enough.
    """
    now, firm_kw = risk(0.0), 0.0
    if now > target:
        if (least := risk(ample_kw)) > target:
            return {"target": target, "now": now, "firm_kw": None, "achieved": least}
        close = 10.0 ** math.ceil(math.log10(ample_kw * _PRECISION))
        low, high = 0, math.ceil(ample_kw / close)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if risk(middle * close) > target else (low, middle)
        firm_kw = high * close
    return {"target": target, "now": now, "firm_kw": firm_kw, "achieved": risk(firm_kw)}
