"""Readings that are a meter's running total, and the use in each interval that follows from them."""

import numpy as np

from engine.arrays import Array


def _sound(totals: Array) -> Array:
    """The positions of a register's readings, without zeros and without lone readings that its neighbours belie."""
    at = np.flatnonzero(totals > 0)
    before, own, after = totals[at[:-2]], totals[at[1:-1]], totals[at[2:]]
    belied = (before <= after) & ((own < before) | (own > after))
    return np.delete(at, 1 + np.flatnonzero(belied))


def rising(values: Array) -> tuple[Array, Array]:
    """By meter, of readings by meter and time: (whether it is plainly a register, whether it may be one)."""
    changes = np.diff(values[:, : 24 * 60], axis=1)
    plain, maybe = np.zeros((2, len(values)), bool)
    for meter in np.flatnonzero((changes < 0).sum(axis=1) <= 0.25 * (changes > 0).sum(axis=1)):
        totals = values[meter, _sound(values[meter])]
        rises, falls, tenth = (np.diff(totals) > 0).sum(), (np.diff(totals) < 0).sum(), len(totals) // 10
        if rises >= 12 and len(totals) >= 7 * 24:  # fewer are refused as less than a week
            plain[meter] = falls <= max(1, 0.005 * rises)
            drops = np.flatnonzero(np.diff(totals) < 0)
            restarts = 0 < falls <= 0.05 * rises and np.median(totals[drops + 1] / totals[drops]) < 0.12  # each day
            climbs = falls <= 0.1 * rises and np.median(totals[-tenth:]) > totals[:tenth].max()
            maybe[meter] = falls <= max(1, 0.02 * rises) or climbs or restarts
    return plain, maybe


def differences(totals: Array, instant: Array, step: int) -> tuple[Array, int]:
    """(the use in the interval that ends at each instant, how many readings were left out), by meter and time.

    An interval is NaN unless sound readings bound it, so gaps, resets and rollovers give no false load.
    """
    use, left_out = np.full(totals.shape, np.nan), 0
    for own, found in zip(totals, use, strict=True):
        at = _sound(own)
        change = np.diff(own[at])
        follows = (np.diff(instant[at]) == step) & (change >= 0)
        found[at[1:][follows]] = change[follows]
        left_out += int((~np.isnan(own)).sum() - len(at) + (change < 0).sum())
    return use.round(9), left_out
