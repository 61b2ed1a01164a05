"""Which branch a switch sits on, where several meet at its node."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from engine.arrays import Array, first_of, matches

RULE = (
    "Switches at a node of several lines that name no line, placed by rule (at a source, on every line; between two "
    "lines, on the one away from the source; at a fork, on the one from the source; if open, on the longest way to a "
    "source; as many alike as there are lines, one on each)"
)


def _way_to_source(ends: Array, metres: Array, usable: Array, sources: Array) -> Array:
    """By branch end: how far it is to a source by way of that branch, and onward over usable ones."""
    count = int(ends.max()) + 1
    if not len(sources):
        return np.full(ends.size, np.inf)
    rows = np.flatnonzero(usable)[np.argsort(metres[usable], kind="stable")]
    low, high = np.sort(ends[rows], axis=1).T
    first = np.unique(low.astype(np.int64) * count + high, return_index=True)[1]
    graph = csr_array((metres[rows[first]], (low[first], high[first])), shape=(count, count))
    return (dijkstra(graph, False, np.unique(sources), min_only=True)[ends[:, ::-1]] + metres[:, None]).ravel()


def switch_ends(
    ends: Array,
    metres: Array,
    line: Array,
    sources: Array,
    entries: Array,
    node: Array,
    on_line: Array,
    opened: Array,
    kinds: Array,
) -> tuple[Array, Array, Array]:
    """(switch, branch end as 2 × branch + side) for each place of a switch, and which switches needed `RULE`.

    `ends` (branches, 2), `metres` and `line` are by branch; the last four by switch, with −1 for no known line.
    `entries` are the nodes at which separate pieces get their supply if their gaps are closed.
    """
    order = np.argsort(ends.ravel(), kind="stable")
    switch, end = matches(ends.ravel()[order], node)
    end = order[end]
    fits = (on_line[switch] < 0) | (line[end // 2] == on_line[switch])
    switch, end = switch[fits], end[fits]
    choices = np.bincount(switch, minlength=len(node))
    if not (choices > 1).any():
        return switch, end, choices > 1

    def best(score: Array) -> Array:
        """For each switch, its candidate of the least score, or −1."""
        ranked = np.lexsort((metres[end // 2].round(2), score.round(2), switch))
        return np.append(ranked, -1)[first_of(switch[ranked], len(node))]

    origins = np.append(sources, entries)
    usable, chosen = np.ones(len(ends), bool), np.zeros(len(end), bool)
    if (tie := opened & (choices > 0)).any():
        usable[end[opened[switch]] // 2] = False
        way = _way_to_source(ends, metres, usable, origins)[end]
        two_ways = np.bincount(switch, np.isfinite(way), len(node))[switch] > 1
        chosen[best(np.where(two_ways & ~np.isfinite(way), np.inf, -way))[tie]] = True
        usable[:] = True
        usable[end[chosen] // 2] = False
    way = np.where(usable[end // 2], _way_to_source(ends, metres, usable, origins)[end], np.inf)
    closed = ~opened & (choices > 0)
    chosen[best(np.where(choices[switch] == 2, -way, way))[closed]] = True
    chosen |= (closed & np.isin(node, sources))[switch]
    free = np.flatnonzero(closed & (on_line < 0) & (choices > 1))
    alike = node[free] * len(node) + np.unique(kinds[free].astype(str), return_inverse=True)[1]
    _, group, size = np.unique(alike, return_inverse=True, return_counts=True)
    first = first_of(switch, len(node))
    for each in np.unique(group[size[group] == choices[free]]):
        for rank, member in enumerate(free[group == each]):
            chosen[first[member] : first[member] + choices[member]] = np.arange(choices[member]) == rank
    degree = np.bincount(ends.ravel(), minlength=node.max() + 1)
    split = (on_line >= 0) & (degree[node] == 2)  # in the middle of a line, either side is the same place
    return switch[chosen], end[chosen], (choices > 1) & ~split
