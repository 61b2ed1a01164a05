"""Illustrative coordinates: rings opened out by stress majorisation, and spurs grown into the room that is left."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from engine import Case
from engine.arrays import Array
from engine.case.supply.positions import EARTH_RADIUS_KM
from engine.case.table import Table

MOST_BRANCHES = 3000  # the work grows with the square
CENTRE = (11.0, 61.4)  # in Norway's inland; no real network is meant
_SHORTEST_KM = 0.15  # for a transformer or coupler, which has no length
_STARTS, _ROUNDS = 6, 120
_TURNS = np.exp(2j * np.pi * np.arange(24) / 24)


def crossings(start: Array, end: Array, other_start: Array, other_end: Array) -> Array:
    """How many of the other segments each segment crosses. Places are complex numbers."""

    def apart(a: Array, b: Array, c: Array, d: Array) -> Array:
        return ((c - a) * np.conj(b - a)).imag * ((d - a) * np.conj(b - a)).imag < -1e-12

    start, end = start[:, None], end[:, None]
    return (apart(start, end, other_start, other_end) & apart(other_start, other_end, start, end)).sum(axis=1)


def _rings(ends: Array, count: int) -> Array:
    """Which nodes are left when all dead ends have been cut back."""
    kept = np.ones(count, bool)
    while (leaves := kept & (np.bincount(ends[kept[ends].all(axis=1)].ravel(), minlength=count) < 2)).any():
        kept &= ~leaves
    return kept


def _opened(ends: Array, km: Array, random: np.random.Generator) -> Array:
    """Places whose distances are near those along the lines: of a few starts, the one with the fewest crossings."""
    count = ends.max() + 1
    apart = shortest_path(csr_array((km, tuple(ends.T.astype(np.int32))), shape=(count, count)), directed=False)
    weight = np.divide(1, apart**2, out=np.zeros_like(apart), where=apart > 0)
    weight[*ends.T] = weight[*ends.T[::-1]] = 4 * weight[*ends.T]
    inverse, pull = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / count), weight * apart
    found = []
    for _ in range(_STARTS):
        z = apart[:, random.integers(count, size=12)] @ (random.normal(size=12) + 1j * random.normal(size=12))
        for _ in range(_ROUNDS):
            push = pull / np.maximum(np.abs(z[:, None] - z), 1e-9)
            xy = np.column_stack([z.real, z.imag])
            z = inverse @ (push.sum(axis=1)[:, None] * xy - push @ xy) @ (1, 1j)
        found.append(z)
    return min(found, key=lambda z: crossings(*z[ends.T], *z[ends.T]).sum())


def _grow(z: Array, ends: Array, km: Array) -> None:
    """Place the other nodes, lines before substations, each where it crosses nothing and has most room."""
    while len(ready := np.flatnonzero(np.isnan(z[ends]).sum(axis=1) == 1)):
        lines = ready[km[ready] > _SHORTEST_KM]
        for row in lines if len(lines) else ready:
            near, far = ends[row, ::-1] if np.isnan(z[ends[row, 0]]) else ends[row]
            start, end = z[ends[~np.isnan(z[ends]).any(axis=1)].T]
            close = np.abs(start - z[near]) < np.abs(end - start) + km[row] + 2
            start, end, tips = start[close], end[close], z[near] + km[row] * _TURNS
            room = np.abs(tips[:, None] - np.concatenate([start, end, (start + end) / 2]))
            crowded = (1 / (room + 0.02) ** 3).sum(axis=1)
            z[far] = tips[np.lexsort((crowded, crossings(np.full_like(tips, z[near]), tips, start, end)))[0]]


def with_coordinates(case: Case, seed: int = 0) -> Case:
    """A generated utility with a `nodes` table. The tie that is only a candidate is kept short too."""
    network, measures = case.network, case["measures"]
    tie = measures.take(measures["kind"] == "tie")
    planned = np.column_stack([network.nodes_named(tie.text(end)) for end in ("from_node", "to_node")])
    ends, first = np.unique(np.sort(np.vstack([network.end_node.reshape(-1, 2), planned])), axis=0, return_index=True)
    km = np.fmax(np.append(case["branches"]["length_km"], tie["length_km"]), _SHORTEST_KM)[first]
    kept, z = _rings(ends, len(network.nodes)), np.full(len(network.nodes), np.nan, complex)
    inside = kept[ends].all(axis=1)
    z[kept] = _opened((np.cumsum(kept) - 1)[ends[inside]], km[inside], np.random.default_rng(seed))
    z -= z[kept].mean()
    z *= np.exp(-0.5j * np.angle((z[kept] ** 2).sum()))  # the long way runs from west to east, as a screen does
    _grow(z, ends, km)
    degrees = z * 180 / np.pi / EARTH_RADIUS_KM
    longitude, latitude = CENTRE[0] + degrees.real / np.cos(np.radians(CENTRE[1])), CENTRE[1] + degrees.imag
    rows = zip(network.nodes, longitude.round(5).tolist(), latitude.round(5).tolist(), strict=True)
    return case.replaced(Table.from_records("nodes", ({"id": n, "longitude": x, "latitude": y} for n, x, y in rows)))
