"""Array idioms that stand in for loops over rows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]


def expand(start: Array, stop: Array) -> tuple[Array, Array]:
    """Every integer of the ranges [start, stop), as (index of its range, the integer)."""
    length = stop - start
    owner = np.repeat(np.arange(len(start)), length)
    return owner, np.arange(len(owner)) + (stop - np.cumsum(length))[owner]


def offsets(sorted_ids: Array, count: int) -> Array:
    """Boundaries such that id i occupies [result[i], result[i + 1])."""
    return np.concatenate([[0], np.cumsum(np.bincount(sorted_ids, minlength=count))])


def number(values: Array) -> tuple[Array, Array]:
    """Number the distinct values in order of appearance: (number of each value, distinct values)."""
    codes, found = pd.factorize(values, use_na_sentinel=False)
    return codes, np.asarray(found)


def first_of(codes: Array, count: int) -> Array:
    """Position of the first occurrence of each code in 0 … count − 1, or −1."""
    first = np.full(count, -1)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    return first


def distinct(*columns: Array) -> tuple[Array, Array]:
    """Number the distinct rows of some columns: (number of each row, first row with each number)."""
    codes, found = number(columns[0])
    for column in columns[1:]:
        more, values = number(column)
        codes, found = number(codes * len(values) + more)
    return codes, first_of(codes, len(found))


def lookup(values: Array, names: Array) -> Array:
    """Position of each value's first match among the names, or −1."""
    index = pd.Index(names, dtype=object)
    wanted = pd.Index(values, dtype=object)
    if index.is_unique:
        return index.get_indexer(wanted)
    kept = np.flatnonzero(~index.duplicated())
    return np.append(kept, -1)[index[kept].get_indexer(wanted)]


def sums(codes: Array, values: Array, count: int) -> Array:
    """Sum of the values for each code in 0 … count − 1."""
    return np.bincount(codes, weights=values, minlength=count).astype(float, copy=False)


def prefix(values: Array) -> Array:
    """Running totals with a leading zero, so that a range's sum is result[stop] − result[start]."""
    return np.concatenate([[0.0], np.cumsum(values)])


def groups(codes: Array) -> Iterator[Array]:
    """The positions that hold each distinct code."""
    if len(codes):
        order = np.argsort(codes, kind="stable")
        yield from np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)


def follow(pointer: Array) -> Array:
    """Where each chain of pointers ends, at an entry that points to itself; by doubling."""
    while True:
        further = pointer[pointer]
        if np.array_equal(further, pointer):
            return pointer
        pointer = further


def ratio(top: Any, bottom: Any, undefined: float = 0.0) -> Array:
    """top / bottom, with `undefined` where the bottom is zero."""
    top, bottom = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
    return np.divide(top, bottom, out=np.full(top.shape, undefined), where=bottom != 0)


def texts(values: Any) -> Array:
    """An array of Python strings."""
    return np.array(values, dtype=object)
