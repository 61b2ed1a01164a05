"""One axis of a profile from sparse data: shrunk toward flat by empirical Bayes, and tested against flat."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.arrays import Array, ratio

_SIGNIFICANCE_LEVEL = 0.05 / 3  # three axes are tested, so flat data show a false pattern on any of them 1 time in 20
_DRAWS = 1999


@dataclass(frozen=True, eq=False)
class AxisFit:
    """`raw` and `shrunk` have a factor for each of the axis's 12, 7 or 24 places."""

    raw: Array  # relative to the mean; NaN where nothing was observed
    shrunk: Array
    p: float  # the chance of so uneven data if the truth is flat; NaN if it cannot be tested

    @property
    def real(self) -> bool:
        return self.p < _SIGNIFICANCE_LEVEL


def fit_counts(counts: Array, exposure: Array, clustering: float = 1.0) -> AxisFit:
    """Gamma-Poisson shrinkage, with the prior's variance by moments, and Pearson's test by simulation.

    `counts` are the faults at each place, and `exposure` how long it was observed, in any unit; both are (places,).
    `clustering` is the counts' variance over that of independent faults.
    """
    total, seen = int(counts.sum()), exposure > 0
    if not total or seen.sum() < 2:
        return AxisFit(np.where(seen & (total > 0), 1.0, np.nan), np.ones(len(counts)), np.nan)
    shares = exposure / exposure.sum()
    expected = total * shares

    def pearson(values: Array) -> Array:
        return ((values - expected[seen]) ** 2 / expected[seen]).sum(-1)

    statistic = pearson(counts[seen]) / clustering
    by_chance = pearson(np.random.default_rng(0).multinomial(total, shares[seen], _DRAWS))
    p = (1 + (by_chance >= statistic - 1e-9).sum()) / (1 + _DRAWS)
    variance = max(0.0, statistic - (seen.sum() - 1)) / (total * (1 - shares @ shares))  # over the clustering
    return AxisFit(ratio(counts, expected, np.nan), (1 + counts * variance) / (1 + expected * variance), float(p))


def _kruskal_wallis(place: Array, values: Array, counts: Array) -> float:
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[which] - (len(values) + 1) / 2
    between = ratio(np.bincount(place, ranks, len(counts)) ** 2, counts).sum()
    return float(special.chdtrc((counts > 0).sum() - 1, (len(values) - 1) * between / (ranks @ ranks)))


def fit_means(place: Array, values: Array, size: int) -> AxisFit:
    """Means by place, shrunk as in a one-way random-effects model, and the Kruskal-Wallis test.

    `place`, in 0 … size − 1, and `values`, in any unit, are (faults,).
    """
    counts = np.bincount(place, minlength=size)
    total, groups = len(values), int((counts > 0).sum())
    if groups < 2 or total <= groups or np.ptp(values) < 1e-9:
        return AxisFit(np.full(size, np.nan), np.ones(size), np.nan)
    relative = values / values.mean()
    means = ratio(np.bincount(place, relative, size), counts, 1.0)
    within = ((relative - means[place]) ** 2).sum() / (total - groups)
    between = max(0.0, counts @ (means - 1) ** 2 - (groups - 1) * within) / (total - counts @ counts / total)
    trust = ratio(counts * between, counts * between + within)
    return AxisFit(np.where(counts > 0, means, np.nan), 1 + trust * (means - 1), _kruskal_wallis(place, values, counts))
