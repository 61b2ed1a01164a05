"""64-bit hashes of the rows of arrays, for finding those that are alike."""

import numpy as np
import pandas as pd

from engine.arrays import Array, hashed

_NOISE = np.uint64(2**10 - 1)  # the last bits of a number, which the order of a sum can change


def _rounded(column: Array) -> Array:
    if column.dtype == object:
        return pd.util.hash_array(column)
    return (
        (column.astype(float).view(np.uint64) + _NOISE // np.uint64(2)) & ~_NOISE
        if column.dtype.kind == "f"
        else column
    )


def roughly_hashed(*columns: Array) -> Array:
    """As `hashed`, for names too. Numbers that are equal to 12 digits mostly get the same."""
    return hashed(*map(_rounded, columns))


def range_hashes(hashes: Array, start: Array, stop: Array) -> Array:
    """A hash of the items [start, stop) that does not depend on their order."""
    running = np.concatenate([np.zeros(1, np.uint64), np.cumsum(hashes)])
    return hashed(running[stop] - running[start])
