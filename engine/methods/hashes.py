"""64-bit hashes of the rows of arrays, for finding those that are alike."""

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.methods.simulation.streams import mix

_NOISE = np.uint64(2**10 - 1)  # the last bits of a number, which the order of a sum can change


def hashed(*columns: Array) -> Array:
    """A hash of each row of some columns. Numbers that are equal to 12 digits mostly get the same."""
    found = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        if column.dtype == object:
            column = pd.util.hash_array(column)
        elif column.dtype != np.uint64:
            column = (column.astype(float).view(np.uint64) + _NOISE // np.uint64(2)) & ~_NOISE
        found = mix(found ^ column)
    return found


def of_ranges(hashes: Array, start: Array, stop: Array) -> Array:
    """A hash of the items [start, stop) that does not depend on their order."""
    running = np.concatenate([np.zeros(1, np.uint64), np.cumsum(hashes)])
    return mix(running[stop] - running[start])
