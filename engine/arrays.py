"""Array idioms that stand in for loops over rows. An array has one dimension unless its function says otherwise."""

import hashlib
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
T = TypeVar("T", bound=Hashable)

_LARGEST = 2**62


def expand(start: Array, stop: Array) -> tuple[Array, Array]:
    """Every integer of the ranges [start, stop), as (index of its range, the integer)."""
    length = stop - start
    owner = np.repeat(np.arange(len(start)), length)
    return owner, np.arange(len(owner)) + (stop - np.cumsum(length))[owner]


def offsets(sorted_ids: Array, count: int) -> Array:
    """Boundaries such that id i occupies [result[i], result[i + 1])."""
    return np.concatenate([[0], np.cumsum(np.bincount(sorted_ids, minlength=count))])


def _span(values: Array) -> tuple[int, int]:
    """(the least, how many integers there are from it to the greatest); no end of them if they are no integers."""
    if values.dtype.kind not in "ib" or not len(values):
        return 0, _LARGEST
    least = int(values.min())
    return least, int(values.max()) - least + 1


def number(values: Array) -> tuple[Array, Array]:
    """Number the distinct values in order of appearance: (number of each value, distinct values)."""
    least, span = _span(values)
    if span > 4 * len(values) + 1000:
        codes, found = pd.factorize(values, use_na_sentinel=False)
        return codes, np.asarray(found)
    places = np.subtract(values, least, dtype=int)  # few enough for a table, which is quicker than hashing
    table = first_of(places, span)
    first = np.sort(table[table >= 0])
    table[places[first]] = np.arange(len(first))
    return table[places], values[first]


def ascending(values: Array) -> Array:
    """The distinct values in order. For many integers, sorting is faster than the hashing of `np.unique`."""
    values = np.sort(values)
    return values[np.append(True, values[1:] != values[:-1])[: len(values)]]


def first_of(codes: Array, count: int) -> Array:
    """Position of the first occurrence of each code in 0 … count − 1, or −1."""
    first = np.full(count, -1)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    return first


def distinct(*columns: Array) -> tuple[Array, Array]:
    """Number the distinct rows of some columns: (number of each row, first row with each number)."""
    codes, count = np.zeros(len(columns[0]), int), 1
    for column in columns:
        least, span = _span(column)
        if max(count, 1) * span < _LARGEST:
            column = np.subtract(column, least, dtype=int)
        else:
            column, values = number(column)
            span = len(values)
            if len(columns) == 1:
                return column, first_of(column, span)
            if count * span >= _LARGEST:
                codes, values = number(codes)
                count = len(values)
        codes, count = codes * span + column, count * span
    codes, found = number(codes)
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
    """top / bottom, of any shapes that broadcast, with `undefined` where the bottom is zero."""
    top, bottom = np.asarray(top, float), np.asarray(bottom, float)
    if bottom.all():
        return np.asarray(top / bottom)
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.full(top.shape, undefined), where=bottom != 0)


def texts(values: Any) -> Array:
    """An array of Python strings."""
    return np.array(values, dtype=object)


class Numbering(Generic[T]):
    """Numbers for hashable items, in the order in which they are met, so that arrays can refer to them."""

    def __init__(self, items: Iterable[T] = ()) -> None:
        self.items = list(items)
        self._numbers = {item: number for number, item in enumerate(self.items)}

    def number(self, item: T) -> int:
        count = len(self.items)
        if (number := self._numbers.setdefault(item, count)) == count:
            self.items.append(item)
        return number

    def numbers(self, item_of: Callable[..., T], *columns: Array) -> Array:
        """The number of `item_of(*row)` for each row of some columns. It is called once for each distinct row."""
        if not len(columns[0]):
            return np.zeros(0, int)
        row, first = distinct(*columns)
        rows = zip(*(column[first].tolist() for column in columns), strict=True)
        return np.array([self.number(item_of(*each)) for each in rows], int)[row]


def items_of(sets: Sequence[Collection[int]], which: Array) -> tuple[Array, Array]:
    """The items of `sets[i]` for each i of `which`, as (position in `which`, the item)."""
    which, used = number(which)
    sets = [sets[each] for each in used.tolist()]
    first = np.append(0, np.cumsum(np.fromiter(map(len, sets), int, len(sets))))
    owner, row = expand(first[which], first[which + 1])
    return owner, np.fromiter(chain.from_iterable(sets), int, first[-1])[row]


def matches(sorted_ids: Array, wanted: Array) -> tuple[Array, Array]:
    """Every pair of a wanted id and a row that has it, as (position among the wanted, row)."""
    if sorted_ids.dtype.kind == "i" and len(sorted_ids) and 0 <= sorted_ids[0] <= sorted_ids[-1] < len(wanted):
        beyond = sorted_ids[-1] + 1
        first, place = offsets(sorted_ids, beyond + 1), np.where(wanted < 0, beyond, np.minimum(wanted, beyond))
        return expand(first[place], first[place + 1])
    return expand(np.searchsorted(sorted_ids, wanted), np.searchsorted(sorted_ids, wanted, "right"))


def nested(lists: Sequence[Sequence[Any]], which: Array, width: int) -> tuple[Array, Array]:
    """The rows of `lists[i]` for each i of `which`, where −1 has none. Each row is `width` numbers.

    Returns each row's position in `which` as (rows,), and the numbers as floats in (width, rows).
    """
    first = np.append(0, np.cumsum(np.fromiter(map(len, lists), int, len(lists))))
    owner, row = expand(first[which], np.where(which < 0, first[-1], first[which + 1]))
    cells = np.fromiter(chain.from_iterable(chain.from_iterable(lists)), float, first[-1] * width)
    return owner, cells.reshape(-1, width)[row].T


def hashed(*columns: Array) -> Array:
    """64 well-mixed bits for each row of some columns of numbers. Rows, and sums of rows, that differ do not collide
    in practice."""
    found, spare = np.zeros(len(columns[0]), np.uint64), np.empty(len(columns[0]), np.uint64)
    for column in columns:
        found += np.ascontiguousarray(column, float if column.dtype.kind == "f" else np.int64).view(np.uint64)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):  # SplitMix64
            found ^= np.right_shift(found, np.uint64(shift), out=spare)
            found *= np.uint64(factor)
        found ^= np.right_shift(found, np.uint64(31), out=spare)
        found += np.uint64(0x9E3779B97F4A7C15)
    return found


def digest(*arrays: Array | bytes) -> bytes:
    """A hash of some arrays of numbers of any shape, or earlier hashes, that can stand for them in a key."""
    state = hashlib.sha256()
    for each in arrays:
        content = each if isinstance(each, bytes) else each.tobytes()
        state.update(len(content).to_bytes(8, "big"))
        state.update(content)
    return state.digest()


def distinct_sets(owner: Array, item: Array, count: int) -> tuple[Array, Array]:
    """Number the distinct sets of items of the owners 0 … count − 1: (number of each, first owner with each number)."""
    key = np.zeros(count, np.uint64)
    np.add.at(key, owner, hashed(item + 1))
    return distinct(key)
