"""Discounting (Kjølle 1996, section 5.1)."""

import numpy as np

from engine.arrays import Array


def annuity(investment: float, rate: float, lifetime_years: float) -> float:
    """The equal yearly payment that repays an investment over its life: I·i/(1 − (1 + i)^−life)."""
    if rate < 1e-12:
        return investment / lifetime_years
    return float(investment * rate / -np.expm1(-lifetime_years * np.log1p(rate)))


def discount_factors(rate: float, years: int) -> Array:
    """The present value of 1 at the end of each year 1 … `years`."""
    return (1 + rate) ** -np.arange(1.0, years + 1)
