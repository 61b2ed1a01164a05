"""The capacity that brings a risk down to a target (EPRI EL-1773, appendix C)."""

import math
from typing import Any

import numpy as np

from engine.outages.adequacy.risk import Risk

_PRECISION = 1e-6  # of the range searched


def estimated_need(risk_now: float, target: float, mean_shortfall_kw: float) -> float:
    """Eq. C-1, which takes the risk to fall exponentially with capacity."""
    return mean_shortfall_kw * math.log(risk_now / target)


def effective_capacity(capacity_kw: float, unavailability: float, mean_shortfall_kw: float) -> float:
    """The firm capacity that a unit is worth (Eq. C-2)."""
    with np.errstate(divide="ignore"):
        logs = np.log([1 - unavailability, unavailability])
    return float(-mean_shortfall_kw * np.logaddexp(logs[0] - capacity_kw / mean_shortfall_kw, logs[1]))


def capacity_needed(risk: Risk, index: str, target: float, margin_kw: float) -> dict[str, Any]:
    """The firm capacity that meets the target, found by halving, and the risk with it. It is 0 if none is needed."""
    measure = getattr(risk, index)
    now, low, high = measure(margin_kw), 0.0, 0.0
    if now > target:
        high = risk.timeline.system_kw.max() * risk.forecast[0].max() + max(margin_kw, 0) + risk.fleet.step_kw
        close = 10.0 ** math.ceil(math.log10(high * _PRECISION))
        low, high = 0, math.ceil(high / close)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if measure(margin_kw - middle * close) > target else (low, middle)
        high *= close
    return {"index": index, "target": target, "now": now, "firm_kw": high, "achieved": measure(margin_kw - high)}
