"""How many customers are interrupted at least once, or n times, in a year (EPRI EL-1773, sections 2.3.1 and 2.3.5)."""

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array, distinct, sums

TIMES = np.arange(1, 13)  # the numbers of interruptions in a year for which the customers are given


def poisson_repeats(rate: Array, customers: Array) -> Array:
    """By `TIMES`, the customers interrupted at least so often in a year, if interruptions come independently.

    `rate`, per year, and `customers` are by point. The first value is ECNS = Σ N·(1 − exp(−λ)).
    """
    return np.array([scipy.special.pdtrc(times - 1, rate) @ customers for times in TIMES])


def yearly_counts(year: Array, point: Array, count: Array) -> tuple[Array, Array, Array]:
    """From the `count` of interruptions in each outage: (year, point, interruptions) for each pair that occurs."""
    pair, first = distinct(year, point)
    return year[first], point[first], sums(pair, count * 1.0, len(first))


def counted_repeats(year: Array, point: Array, count: Array, customers: Array) -> Array:
    """The customers interrupted at least so often, by `TIMES` and year, from the first year that is given to the last.

    `customers` is by point. The other arrays are by outage, and hold all the outages of their years.
    """
    if not len(year):
        return np.zeros((len(TIMES), 0))
    year, point, count = yearly_counts(year - year.min(), point, count)
    years, level = int(year.max()) + 1, np.minimum(count, TIMES[-1]).astype(int)
    exactly = sums(level * years + year, customers[point], (len(TIMES) + 1) * years).reshape(-1, years)
    return np.cumsum(exactly[:0:-1], axis=0)[::-1]
