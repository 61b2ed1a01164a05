"""Numbering and matching long columns of names, held by Arrow, which is faster at it than Python strings."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Array, first_of


def to_arrow(names: Array) -> pa.Array:
    return pa.array(names, pa.large_string())


def numbered(names: pa.Array) -> tuple[Array, pa.Array]:
    """Number the distinct names in order of appearance: (number of each name, distinct names)."""
    encoded = names.dictionary_encode()
    return encoded.indices.to_numpy().astype(np.int64), encoded.dictionary


def _index_in(values: pa.Array, names: pa.Array) -> Array:
    return pc.index_in(values, names).fill_null(-1).to_numpy().astype(np.int64)


def positions(values: pa.Array, names: pa.Array) -> Array:
    """Position of each value's first match among the names, or −1. The shorter side is the one that is hashed."""
    if not len(values) or not len(names):
        return np.full(len(values), -1)
    if len(names) <= 4 * len(values):
        return _index_in(values, names)
    codes, wanted = numbered(values)
    return first_of(_index_in(names, wanted) + 1, len(wanted) + 1)[codes + 1]


def raw_buffers(names: pa.Array) -> tuple[memoryview, memoryview]:
    """(where each name starts and the last one stops, the names' bytes), however the array was built."""
    _, edges, data = names.buffers()
    edges = np.frombuffer(edges, np.int64, len(names) + 1, 8 * names.offset)
    return (edges - edges[0]).data, memoryview(data or b"")[edges[0] : edges[-1]]
