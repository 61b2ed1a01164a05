"""How duration, load and cost vary from one failure to the next: multipliers whose mean is exactly 1."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Protocol

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array, ratio
from engine.case.case import Case
from engine.case.scenario import Scenario

CELL_BITS = 14
_CELLS = 2**CELL_BITS
_NO_SPREAD = 1e-4

# Kjølle 1996, section 6.3
DEFAULTS = {"duration": ("exponential", 1.0), "load": ("normal", 0.1), "cost": ("normal", 0.2)}

# Illustrative (upper edge, share): as in the surveys, over half report nothing and a few 18 times the mean.
SURVEY_BINS = ((0, 0.55), (0.5, 0.14), (1, 0.09), (2, 0.08), (4, 0.07), (8, 0.052), (18, 0.018))


class _Law(Protocol):
    def tail(self, x: Array) -> tuple[Array, Array]: ...
    def quantile(self, share: Array) -> Array: ...


class _Fixed:
    def tail(self, x: Array) -> tuple[Array, Array]:
        return (x <= 1) * 1.0, (x <= 1) * 1.0

    def quantile(self, share: Array) -> Array:
        return np.ones_like(share)


class _Gamma:
    def __init__(self, spread: float) -> None:
        self.shape = spread**-2

    def tail(self, x: Array) -> tuple[Array, Array]:
        scaled = self.shape * x
        return scipy.special.gammaincc(self.shape, scaled), scipy.special.gammaincc(self.shape + 1, scaled)

    def quantile(self, share: Array) -> Array:
        return scipy.special.gammaincinv(self.shape, share) / self.shape


class _Lognormal:
    def __init__(self, spread: float) -> None:
        self.sigma = np.sqrt(np.log1p(spread**2))

    def tail(self, x: Array) -> tuple[Array, Array]:
        z = np.log(x) / self.sigma + self.sigma / 2
        return scipy.special.ndtr(-z), scipy.special.ndtr(self.sigma - z)

    def quantile(self, share: Array) -> Array:
        return np.exp(self.sigma * (scipy.special.ndtri(share) - self.sigma / 2))


class _Weibull:
    def __init__(self, spread: float) -> None:
        def excess(power: float) -> float:
            return scipy.special.gammaln(1 + 2 * power) - 2 * scipy.special.gammaln(1 + power) - np.log1p(spread**2)

        self.power = scipy.optimize.brentq(excess, 1e-6, 10)  # 1 / shape
        self.scale = 1 / scipy.special.gamma(1 + self.power)

    def tail(self, x: Array) -> tuple[Array, Array]:
        exponent = (x / self.scale) ** (1 / self.power)
        return np.exp(-exponent), scipy.special.gammaincc(1 + self.power, exponent)

    def quantile(self, share: Array) -> Array:
        return self.scale * (-np.log1p(-share)) ** self.power


class _Normal:
    """Cut off at zero, then scaled back to a mean of 1."""

    def __init__(self, spread: float) -> None:
        self.spread, self.kept = spread, scipy.special.ndtr(1 / spread)
        self.mean = self._moment(-1 / spread)

    def _moment(self, z: Any) -> Any:
        return (scipy.special.ndtr(-z) + self.spread * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)) / self.kept

    def tail(self, x: Array) -> tuple[Array, Array]:
        z = (x * self.mean - 1) / self.spread
        return scipy.special.ndtr(-z) / self.kept, self._moment(z) / self.mean

    def quantile(self, share: Array) -> Array:
        return np.maximum(1 - self.spread * scipy.special.ndtri((1 - share) * self.kept), 0) / self.mean


class _Histogram:
    """Even within each bin. A bin that ends at 0 is the mass at zero."""

    def __init__(self, bins: tuple[tuple[float, float], ...]) -> None:
        high, share = np.array(bins, float).T
        low, share = np.append(0, high[:-1]), share / share.sum()
        mean = share @ (low + high) / 2
        self.low, self.high, self.share = (values[share > 0] for values in (low / mean, high / mean, share))

    def tail(self, x: Array) -> tuple[Array, Array]:
        above, moment = np.zeros((2, *np.shape(x)))
        for low, high, share in zip(self.low, self.high, self.share, strict=True):
            start = np.clip(x, low, high)
            part = share * ((high - start) / (high - low) if high > low else x <= high)
            above, moment = above + part, moment + part * (start + high) / 2
        return above, moment

    def quantile(self, share: Array) -> Array:
        ends = np.cumsum(self.share)
        which = np.minimum(np.searchsorted(ends, share), len(ends) - 1)
        above = np.clip(ratio(ends[which] - share, self.share[which]), 0, 1)
        return self.high[which] - (self.high - self.low)[which] * above


@dataclass(frozen=True)
class Distribution:
    """`spread` is the standard deviation over the mean; `bins` are (upper edge, share) of a histogram."""

    kind: str = "fixed"
    spread: float = 0.0
    bins: tuple[tuple[float, float], ...] = ()

    @property
    def fixed(self) -> bool:
        return isinstance(self._law, _Fixed)

    @property
    def zero_share(self) -> float:
        return sum(share for edge, share in self.bins if not edge) / (sum(share for _, share in self.bins) or 1)

    @cached_property
    def _law(self) -> _Law:
        if self.kind == "histogram":
            return _Histogram(self.bins)
        if self.kind == "exponential":
            return _Gamma(1.0)
        if self.kind == "fixed" or self.spread < _NO_SPREAD:
            return _Fixed()
        laws: dict[str, Any] = {"gamma": _Gamma, "lognormal": _Lognormal, "weibull": _Weibull, "normal": _Normal}
        return laws[self.kind](self.spread)

    def tail(self, x: Any) -> tuple[Array, Array]:
        """(P(X ≥ x), E[X; X ≥ x])."""
        with np.errstate(divide="ignore", over="ignore"):
            return self._law.tail(np.asarray(x, float))

    def quantile(self, share: Any) -> Array:
        with np.errstate(divide="ignore"):
            return self._law.quantile(np.asarray(share, float))

    def between(self, shares: Array) -> Array:
        """The mean between each two of some rising quantiles."""
        edges = self.quantile(shares)
        return np.clip(-np.diff(self.tail(edges)[1]) / np.diff(shares), edges[:-1], edges[1:])

    def _mean_up_to(self, cap: Array) -> Array:
        above, moment = self.tail(cap)
        return 1 - moment + cap * above

    def cap(self, mean: Array) -> Array:
        """Where to cut the multiplier off so that its mean is each of these, from 0 to 1."""
        low, high = np.full(len(mean), -30.0), np.full(len(mean), 15.0)  # logarithms
        for _ in range(50):
            middle = (low + high) / 2
            enough = self._mean_up_to(np.exp(middle)) >= mean
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.where(mean < 1, np.exp(high), np.inf)

    def draw(self, bits: Array) -> Array:
        """A multiplier for each 64-bit random number; a larger number never gives a smaller one.

        The top bits pick one of many equally likely cells, which gives its own mean. That keeps the
        mean exact at the speed of a look-up. The top cell holds the whole far tail, so it is drawn exactly.
        """
        cell = (bits >> np.uint64(64 - CELL_BITS)).view(np.int64)
        found = _cell_means(self).take(cell)
        if len(far := np.flatnonzero(cell == _CELLS - 1)):
            found[far] = self.quantile((bits[far] >> np.uint64(11)) * 2.0**-53)
        return found


class DurationMultipliers:
    """Multipliers on the durations of failures, by target. A shortage ends at the repair, or when the load falls.

    That fall comes after a fixed time, which is such that repairs end the share `by_repair` if they are exponential.
    With any distribution the mean is kept: the multiplier is min(R, cap) / `by_repair` for a drawn repair R.
    """

    def __init__(self, repair: Distribution, by_repair: Array) -> None:
        shares, which = np.unique(by_repair, return_inverse=True)
        self._by_repair, self._cut = by_repair, not repair.fixed and bool((shares < 1).any())
        self._cap = repair.cap(shares)[which] if self._cut else by_repair

    def __call__(self, target: Array, repair: Array) -> Array:
        if not self._cut:
            return repair
        return ratio(np.minimum(repair, self._cap.take(target)), self._by_repair.take(target), 1.0)


@lru_cache(maxsize=64)
def _cell_means(distribution: Distribution) -> Array:
    return distribution.between(np.linspace(0, 1, _CELLS + 1))


def _bins(case: Case, scenario: Scenario, variable: str) -> tuple[tuple[float, float], ...]:
    table = case["histograms"]
    own = table.take(table["variable"] == variable)
    bins = sorted(zip(own["up_to"].tolist(), own["share"].tolist(), strict=True)) or list(SURVEY_BINS)
    zero = scenario.get("zero_share", variable)
    if zero is None:
        return tuple(bins)
    positive = [(edge, share) for edge, share in bins if edge > 0]
    rest = (1 - zero) / sum(share for _, share in positive)
    return ((0, zero), *((edge, share * rest) for edge, share in positive))


def distribution_of(case: Case, scenario: Scenario, variable: str) -> Distribution:
    kind, spread = DEFAULTS[variable]
    found = Distribution(
        scenario.uncertainty(case, variable, "distribution", kind),
        float(scenario.uncertainty(case, variable, "spread", spread)),
    )
    return replace(found, bins=_bins(case, scenario, variable)) if found.kind == "histogram" else found


@dataclass(frozen=True)
class Variability:
    """All that a simulation adds to the model."""

    duration: Distribution
    load: Distribution
    cost: Distribution
    follow_load: bool = False  # through the interruption (Eq. 3.6), or held at its starting value

    @classmethod
    def of(cls, case: Case, scenario: Scenario) -> "Variability":
        duration, load, cost = (distribution_of(case, scenario, variable) for variable in DEFAULTS)
        return cls(duration, load, cost, scenario.get("load_during_outage") == "followed")
