"""The log-likelihood of right-censored, left-truncated lives: ℓ = Σ [δ·ln h(exit) − H(exit) + H(entry)]."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.case.ageing.laws import cumulative_hazard, log_hazard
from engine.records.lives.observed import Lives

_MOST_AGES = 1000
_IMPOSSIBLE = -1e100


def _gathered(ages: Array, weights: Array) -> tuple[Array, Array]:
    """Many rising ages as fewer, each weight shared between its two neighbours so that mean log-age is kept."""
    if len(ages) <= _MOST_AGES:
        return ages, weights
    if ages[0] == 0:
        later, shared = _gathered(ages[1:], weights[1:])
        return np.append(0, later), np.append(weights[0], shared)
    grid = np.union1d(*(spaced(ages[0], ages[-1], _MOST_AGES // 2) for spaced in (np.linspace, np.geomspace)))
    place = np.interp(np.log(ages), np.log(grid), np.arange(len(grid)))
    below = np.minimum(place.astype(int), len(grid) - 2)
    upper = weights * (place - below)
    return grid, np.bincount(below, weights - upper, len(grid)) + np.bincount(below + 1, upper, len(grid))


@dataclass(frozen=True, eq=False)
class Likelihood:
    failure_ages: Array
    failures: Array  # at each of those
    edges: Array  # ages, rising
    watched: Array  # assets between each edge and the next

    @classmethod
    def of(cls, lives: Lives) -> "Likelihood":
        return cls(*lives.failure_ages, *lives.at_risk)

    def quick(self) -> "Likelihood":
        """For searching: one with so few ages that its cost does not grow with the register."""
        edges, entering = _gathered(self.edges, np.diff(self.watched, prepend=0, append=0))
        return Likelihood(*_gathered(self.failure_ages, self.failures), edges, np.maximum(entering.cumsum()[:-1], 0))

    def __call__(self, law: str, scale: Any, shape: Any) -> Array:
        """Shaped as `scale` and `shape`, which broadcast."""
        scale, shape = np.asarray(scale)[..., None], np.asarray(shape)[..., None]
        hazard = cumulative_hazard(law, self.edges, scale, shape)
        found = log_hazard(law, self.failure_ages, scale, shape) @ self.failures - np.diff(hazard) @ self.watched
        return np.where(hazard[..., -1] < -_IMPOSSIBLE, found, _IMPOSSIBLE)
