"""Random numbers that are a function of what they are for, not of the order in which they are drawn.

The j-th failure of a cause in a block of years has the same numbers in every alternative and scenario,
and on every worker. A higher rate adds failures and leaves the others as they were.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count

import numpy as np
import pandas as pd
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_EDGES = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
_BLOCK_YEARS = 50_000


def mix(state: Array) -> Array:
    """The output of SplitMix64 (Steele, Lea and Flood 2014) for each state."""
    bits = state + _STEP
    bits ^= bits >> np.uint64(30)
    bits *= np.uint64(0xBF58476D1CE4E5B9)
    bits ^= bits >> np.uint64(27)
    bits *= np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return bits


def nth(keys: Array, index: Array) -> Array:
    """Number `index` of the stream that each key starts."""
    return mix(keys + index.view(np.uint64) * _STEP)


def uniform(bits: Array) -> Array:
    """Shares strictly between 0 and 1."""
    return ((bits >> np.uint64(12)) + 0.5) * 2.0**-52


def name_keys(names: Array) -> Array:
    """A key for each name; a name's second occurrence gets another."""
    keys = pd.util.hash_array(names, categorize=False)
    return nth(keys, pd.Series(keys).groupby(keys).cumcount().to_numpy(np.int64))


def poisson(mean: Array, share: Array) -> Array:
    """The Poisson quantiles, which never fall as the mean rises."""
    found = np.zeros(len(mean), np.int64)
    some = np.flatnonzero(share > np.exp(-mean))
    z = scipy.special.ndtri(share[some])
    found[some] = np.maximum(mean[some] + np.sqrt(mean[some]) * z + (z * z + 2) / 6, 1)
    active = some
    while len(active := active[scipy.special.pdtr(found[active], mean[active]) < share[active]]):
        found[active] += 1
    active = some
    while len(active := active[scipy.special.pdtr(found[active] - 1, mean[active]) >= share[active]]):
        found[active] -= 1
    return found


@dataclass(frozen=True)
class Block:
    """The years [start, start + length), of which the first `used` count. No case changes their edges."""

    seed: int
    start: int
    length: int
    used: int

    def keys(self, keys: Array) -> Array:
        """Streams of this block's own, one for each key."""
        own = nth(mix(np.array([self.seed], np.uint64)), np.array([self.start], np.int64))
        return mix(keys ^ own)


def blocks(years: int, seed: int) -> Iterator[Block]:
    """The blocks of a run. A shorter run is the beginning of a longer one."""
    start = 0
    for edge in chain(_FIRST_EDGES, count(_BLOCK_YEARS, _BLOCK_YEARS)):
        if start >= years:
            return
        yield Block(seed, start, edge - start, min(edge, years) - start)
        start = edge


def round_years(most: float) -> int:
    """The most years, up to this many, that fill whole blocks."""
    edges = (*_FIRST_EDGES, 50_000, 100_000, 200_000)
    return max([edges[0], *(edge for edge in edges if edge <= most)])
