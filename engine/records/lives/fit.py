"""The four life laws by maximum likelihood, with 95 % intervals. `scale` and `shape` are as in `case.ageing.laws`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array
from engine.case.ageing.laws import mean_life
from engine.records.lives.likelihood import Likelihood
from engine.records.lives.observed import Lives

Range = tuple[float | None, float | None]  # None where the data set no limit

USUAL_LAW = "weibull"
_Z = 1.959963984540054
_DROP = _Z**2 / 2  # of the log-likelihood, at the ends of a profile interval
_SCALES = (1e-2, 1e7)  # the span that is searched
_SHAPES = {"weibull": (0.02, 200.0), "normal": (0.01, 1e4), "lognormal": (0.002, 20.0)}
_GRID = 25


def _peak(value: Callable[[Any], Any], span: Array) -> tuple[float, float]:
    """(where a function of an array is highest within a span, its value there)."""
    grid = np.linspace(span[0], span[1], _GRID)
    best = int(np.argmax(value(grid)))
    around = grid[max(best - 1, 0)], grid[min(best + 1, _GRID - 1)]
    found = scipy.optimize.minimize_scalar(
        lambda at: -float(value(at)), bounds=around, method="bounded", options={"xatol": 1e-9}
    )
    return float(found.x), -float(found.fun)


@dataclass(frozen=True)
class _Surface:
    """A law's log-likelihood over (ln scale, ln shape), which are axes 0 and 1."""

    law: str
    likelihood: Likelihood

    def __call__(self, log_scale: Any, log_shape: Any) -> Array:
        return self.likelihood(self.law, np.exp(log_scale), np.exp(log_shape))

    def span(self, axis: int) -> Array:
        return np.log(_SHAPES[self.law] if axis else _SCALES)

    def profile(self, axis: int, at: float) -> tuple[float, float]:
        """(the best place on the other axis, the log-likelihood there)."""
        return _peak(lambda other: self(other, at) if axis else self(at, other), self.span(1 - axis))

    def summit(self) -> Array | None:
        """None if the likelihood goes on rising to the edge of the search."""
        log_shape = _peak(np.vectorize(lambda at: self.profile(1, at)[1]), self.span(1))[0]
        found = np.array([self.profile(1, log_shape)[0], log_shape])
        return None if any(np.abs(self.span(axis) - found[axis]).min() < 0.01 for axis in (0, 1)) else found

    def limit(self, summit: Array, axis: int, edge: float) -> float | None:
        """The end of the profile interval that lies towards an edge."""
        level, inner = float(self(*summit)) - _DROP, summit[axis]
        for outer in summit[axis] + (edge - summit[axis]) * 4.0 ** np.arange(-4, 1):
            if self.profile(axis, outer)[1] < level:
                root = scipy.optimize.brentq(lambda at: self.profile(axis, at)[1] - level, inner, outer, xtol=1e-7)
                return float(np.exp(root))
            inner = outer
        return None


def rate_range(lives: Lives) -> tuple[float, float]:
    """Garwood's interval of the failures for each asset and year."""
    low, high = scipy.special.gammaincinv([lives.failures, lives.failures + 1], [0.025, 0.975]) / lives.exposure
    return float(low) if lives.failures else 0.0, float(high)


@dataclass(frozen=True, eq=False)
class LawFit:
    law: str
    scale: float  # years
    shape: float | None  # None for the exponential
    log_likelihood: float
    lives: Lives

    @property
    def aic(self) -> float:
        return (2 if self.shape is None else 4) - 2 * self.log_likelihood

    @property
    def mean_life(self) -> float:
        """In years."""
        return float(mean_life(self.law, self.scale, self.shape))

    @cached_property
    def ranges(self) -> tuple[Range, Range | None]:
        """Of the scale and the shape: profile intervals, or Garwood's for the exponential."""
        if self.shape is None:
            low, high = rate_range(self.lives)
            return (1 / high, 1 / low), None
        surface, summit = _Surface(self.law, Likelihood.of(self.lives).quick()), np.log([self.scale, self.shape])
        ends = [surface.limit(summit, axis, edge) for axis in (0, 1) for edge in surface.span(axis)]
        return (ends[0], ends[1]), (ends[2], ends[3])

    @property
    def wald_ranges(self) -> list[list[float]] | None:
        """Of the scale and the shape, from the curvature in their logarithms, as other programs print them."""
        if self.shape is None:
            return None
        surface, summit = _Surface(self.law, Likelihood.of(self.lives).quick()), np.log([self.scale, self.shape])
        step = 1e-4
        near = surface(summit[0] + step * np.arange(-1, 2)[:, None], summit[1] + step * np.arange(-1, 2))
        mixed = (near[2, 2] - near[2, 0] - near[0, 2] + near[0, 0]) / 4
        information = -np.array([[np.diff(near[:, 1], 2)[0], mixed], [mixed, np.diff(near[1], 2)[0]]]) / step**2
        if np.linalg.eigvalsh(information)[0] < 1e-3:
            return None
        return np.exp(summit[:, None] + np.outer(np.sqrt(np.diag(np.linalg.inv(information))), [-_Z, _Z])).tolist()


@dataclass(frozen=True, eq=False)
class LifeFit:
    lives: Lives
    laws: dict[str, LawFit]  # the lowest AIC first
    unbounded: tuple[str, ...]  # the laws whose likelihood has no maximum

    @property
    def leading(self) -> LawFit | None:
        """The Weibull, whose hazard cannot turn at high ages, or else the best."""
        return self.laws.get(USUAL_LAW) or next(iter(self.laws.values()), None)


def fit_lives(lives: Lives) -> LifeFit:
    """No law is fitted without a failure, and only the exponential without two distinct ages at failure."""
    if not lives.failures:
        return LifeFit(lives, {}, ())
    exact, mean = Likelihood.of(lives), lives.exposure / lives.failures
    fits, unbounded = [LawFit("exponential", mean, None, float(exact("exponential", mean, 1)), lives)], []
    for law in _SHAPES if len(exact.failure_ages) > 1 else ():
        if (summit := _Surface(law, exact.quick()).summit()) is None:
            unbounded.append(law)
        else:
            scale, shape = np.exp(summit).tolist()
            fits.append(LawFit(law, scale, shape, float(exact(law, scale, shape)), lives))
    return LifeFit(lives, {fit.law: fit for fit in sorted(fits, key=lambda fit: fit.aic)}, tuple(unbounded))
