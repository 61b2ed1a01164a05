"""Discounting (Kjølle 1996, section 5.1)."""

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array

_TRIAL_RATES = np.concatenate([np.linspace(-0.5, 0.5, 41), np.geomspace(0.6, 1e4, 20)])


def annuity(investment: float, rate: float, lifetime_years: float) -> float:
    """The equal yearly payment that repays an investment over its life: I·i/(1 − (1 + i)^−life)."""
    if abs(rate) < 1e-12:
        return investment / lifetime_years
    return float(investment * rate / -np.expm1(-lifetime_years * np.log1p(rate)))


def discount_factors(rate: float, years: int) -> Array:
    """The present value of 1 at the end of each year 1 … `years`."""
    return (1 + rate) ** -np.arange(1.0, years + 1)


def growth_factors(rate: float, years: int) -> Array:
    """What 1 in the first year has grown to in each year 1 … `years`, at a yearly rate."""
    return (1 + rate) ** np.arange(years)


def level_cost(cost: float, rate: float, interval_years: float) -> float:
    """The equal yearly payment that is worth as much as a cost at the end of every interval."""
    return float(annuity(cost, rate, interval_years) * (1 + rate) ** -interval_years)


def capital_flows(investment: float, rate: float, life: float, years: int) -> tuple[Array, float]:
    """(payments at the ages 0 … `years`, the residual value then), together worth as much as the annuities.

    The residual value is that of the annuities left. A renewal within a year is carried to the year's end.
    """
    ages = np.arange(years + 1.0)
    bought = np.floor(ages / life + 1e-9) + 1
    bought[-1] = max(np.ceil(years / life - 1e-9), 1)  # nothing is renewed on the last day
    left, payment = np.maximum(bought * life - ages, 0), annuity(investment, rate, life)
    value = payment * (left if rate < 1e-12 else -np.expm1(-left * np.log1p(rate)) / rate)
    renewals = np.where(np.diff(bought) > 0, value[1:] - value[:-1] * (1 + rate) + payment, 0)
    return np.append(investment, renewals), float(value[-1])


def internal_rate(investment: float, life: float, gains: Array) -> float | None:
    """The discount rate at which `gains`, by year of service, just pay the annuity; None unless exactly one does."""
    if investment <= 0 or not len(gains):
        return None
    ages = np.arange(1.0, len(gains) + 1)

    def surplus(rates: Array) -> Array:
        weights = (1 + rates[:, None]) ** -ages
        return weights @ gains / weights.sum(axis=1) - [annuity(investment, rate, life) for rate in rates]

    pays = surplus(_TRIAL_RATES) > 0
    turns = np.flatnonzero(pays[1:] != pays[:-1])
    if len(turns) != 1 or not pays[0]:
        return None
    return float(
        scipy.optimize.brentq(lambda rate: surplus(np.array([rate]))[0], *_TRIAL_RATES[turns[0] : turns[0] + 2])
    )


def payback(investment: float, life: float, gains: Array) -> float | None:
    """The years until undiscounted gains have repaid an investment; None if they do not within its life."""
    repaid = np.cumsum(gains)
    reached = np.flatnonzero(repaid >= investment * (1 - 1e-12))
    if investment <= 0 or not len(reached):
        return None
    year = reached[0]
    years = float(year + 1 - (repaid[year] - investment) / gains[year])
    return years if years <= life * (1 + 1e-9) else None
