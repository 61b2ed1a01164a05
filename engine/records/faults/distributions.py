"""The distribution of durations, by maximum likelihood."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Array

FEWEST = 8  # durations to which a distribution is fitted


@dataclass(frozen=True, eq=False)
class DurationFit:
    name: str  # as in the `uncertainty` table
    law: Any  # a frozen SciPy distribution, in hours
    aic: float

    @property
    def spread(self) -> float:
        """Standard deviation over mean."""
        return float(self.law.std() / self.law.mean())


def _weibull(hours: Array) -> tuple[float, float]:
    """(shape, scale in hours), from the root of the likelihood's slope in the shape."""
    from scipy import optimize

    logs = np.log(hours / hours.max())

    def slope(shape: float) -> float:
        return float(np.average(logs, weights=np.exp(shape * logs)) - 1 / shape - logs.mean())

    shape = optimize.brentq(slope, 1e-3, 1e9)
    return shape, hours.max() * np.exp(shape * logs).mean() ** (1 / shape)


def fit_durations(hours: Array) -> list[DurationFit]:
    """The four fits to durations above zero, the lowest AIC first; none if they are too few or all but equal."""
    from scipy import stats  # slow to import, and no other page needs it

    logs = np.log(hours)
    if len(hours) < FEWEST or not 0.01 < logs.std() < 6:
        return []
    shape, scale = _weibull(hours)
    laws = {
        "exponential": stats.expon(scale=hours.mean()),
        "lognormal": stats.lognorm(logs.std(), scale=np.exp(logs.mean())),
        "gamma": stats.gamma(*stats.gamma.fit(hours, floc=0)),
        "weibull": stats.weibull_min(shape, scale=scale),
    }
    fits = [
        DurationFit(name, law, float(2 * (1 if name == "exponential" else 2) - 2 * law.logpdf(hours).sum()))
        for name, law in laws.items()
    ]
    return sorted(fits, key=lambda fit: fit.aic)
