"""Measures of a sample of years (after Alvehag 2011, Eq. 2.20 and 2.21)."""

import numpy as np

from engine.arrays import Array

LEVEL = 0.95


def _ranked(ordered: Array, shares: list[float]) -> list[float]:
    if not len(ordered):
        return [0.0] * len(shares)
    ranks = np.ceil(np.array(shares) * len(ordered) * (1 - 1e-12)).astype(int) - 1
    return ordered[np.maximum(ranks, 0)].tolist()


def percentiles(values: Array, shares: list[float]) -> list[float]:
    """For each share, the least value that at least this share of the sample does not pass."""
    return _ranked(np.sort(values), shares)


def _mean_of_worst(ordered: Array, level: float) -> float:
    (threshold,) = _ranked(ordered, [level])
    excess = float((ordered[np.searchsorted(ordered, threshold, "right") :] - threshold).sum())
    return threshold + excess / (len(ordered) * (1 - level)) if excess else threshold


def conditional_value_at_risk(values: Array, level: float = LEVEL) -> float:
    """The mean of the worst 1 − level of the sample, also where values tie: VaR + mean(max(X − VaR, 0))/(1 − level)."""
    return _mean_of_worst(np.sort(values), level)


def annual_cost(yearly: Array) -> dict[str, float]:
    """Percentiles, and the VaR and CVaR at `LEVEL`, of the costs by simulated year."""
    ordered = np.sort(yearly)
    found = dict(zip(("p50", "p90", "var95", "p99"), _ranked(ordered, [0.5, 0.9, LEVEL, 0.99]), strict=True))
    return found | {"cvar95": _mean_of_worst(ordered, LEVEL)}


def chance_above(values: Array, limit: float) -> float:
    return float((values > limit).mean()) if len(values) else 0.0


def convergence(yearly: Array, marks: int = 60) -> tuple[Array, Array, Array]:
    """(years, mean so far, its standard error) at some points of a run."""
    years = np.unique(np.geomspace(min(10, len(yearly)), len(yearly), marks).round().astype(int))
    starts = np.append(0, years[:-1])
    mean, square = (np.cumsum(np.add.reduceat(values, starts)) / years for values in (yearly, yearly**2))
    return years, mean, np.sqrt(np.maximum(square - mean**2, 0) / np.maximum(years - 1, 1))


def mean_with_error(values: Array) -> tuple[float, float]:
    """(the mean, its standard error) of independent values. The error of fewer than two is NaN."""
    if len(values) < 2:
        return float(values.sum()), np.nan
    return float(values.mean()), float(values.std(ddof=1) / np.sqrt(len(values)))


def exceedance(values: Array) -> tuple[Array, Array]:
    """(value, share of the sample above it), from the least value out to one in a thousand."""
    ordered = np.sort(values)
    marks = (
        np.unique(ordered[((1 - np.geomspace(1, 0.001, 150)) * len(values)).astype(int)]) if len(values) else ordered
    )
    above = 1 - np.searchsorted(ordered, marks, "right") / max(len(values), 1)
    return marks[above > 0], above[above > 0]
