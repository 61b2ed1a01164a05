"""The load flow of a mesh with some parts out, as linear limits on its loads."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, sums
from engine.outages.network.flow.mesh_circuit import MeshCircuit

MOST_PARTS = 3000  # in a mesh whose load flow is attempted
NOISE = 1e-10  # a weight below this is rounding


class DisjointSets:
    """Sets of the numbers below `count`, each known by its highest."""

    def __init__(self, count: int) -> None:
        self._above = list(range(count))

    def __getitem__(self, member: int) -> int:
        above = self._above
        while above[member] != member:
            above[member] = above[above[member]]
            member = above[member]
        return member

    def join(self, one: int, other: int) -> bool:
        """Whether they were apart."""
        low, high = sorted((self[one], self[other]))
        self._above[low] = high
        return low != high


@dataclass(frozen=True, eq=False)
class Routing:
    """The loads x, in kW by node, can be supplied if some z has `weights` @ x + `controls` @ z ≤ `capacity_kw(…)`.

    The controls z are what the operator chooses: the output of each source but one, and without reactances the flow
    round each loop. An *edge* is a source or a branch, or without reactances several in parallel.
    """

    reached: Array  # by node, whether anything supplies it
    island: Array  # by node
    weights: Array  # by limit and node
    controls: Array  # by limit and control
    edge: Array  # by limit; −1 for the limit that a source takes no power in
    edge_of: Array  # by part; −1 if it limits nothing
    even: Array  # by control and node, a z that spreads the load over all routes

    def capacity_kw(self, limit_kw: Array) -> Array:
        """By limit, from the limits by part."""
        used = self.edge_of >= 0
        return sums(self.edge_of[used], limit_kw[used], len(limit_kw) + 1)[self.edge]


def _flows(incidence: Array, conductance: Array) -> Array:
    """By edge and node, the flow for a load of 1 at that node, in a network that is earthed at the root."""
    carried = incidence.T * conductance[:, None]
    laplacian = incidence @ carried
    unused = np.flatnonzero(laplacian.diagonal() == 0)
    laplacian[unused, unused] = 1
    return np.linalg.solve(laplacian, carried.T).T


def routing(circuit: MeshCircuit, out: Array) -> Routing:
    """`out` says by part whether it is out of service."""
    root, is_dc, limit_kw, is_out = circuit.nodes, circuit.is_dc, circuit.limit_kw.tolist(), out.tolist()
    links = {node: (root, node) for node in np.flatnonzero(circuit.feeds & ~out[:root]).tolist()}
    islands, solid, spanned = DisjointSets(root + 1), DisjointSets(root + 1), DisjointSets(root + 1)
    for part, (one, other) in enumerate(circuit.ends.tolist(), root):
        if not (is_out[part] or is_out[one] or is_out[other]):
            links[part] = one, other
            islands.join(one, other)
    island = [islands[node] for node in range(root)]
    fed = {island[part] for part in links if part < root and circuit.holds[part]}
    links = {part: ends for part, ends in links.items() if island[ends[1]] in fed}
    for part, ends in links.items():
        if not is_dc and limit_kw[part] == np.inf:
            solid.join(*ends)

    edges: dict[tuple[int, int, int], int] = {}
    edge_of = np.full(len(limit_kw), -1)
    for part, (one, other) in links.items():
        head, tail = sorted((solid[one], solid[other]))
        if head != tail:
            edge_of[part] = edges.setdefault((tail, head, part if is_dc else -1), len(edges))
    tail, head, part_of = np.array(list(edges), int).reshape(-1, 3).T
    edge_kw = sums(edge_of[edge_of >= 0], circuit.limit_kw[edge_of >= 0], len(edges))
    is_source = tail == root
    free = np.zeros(len(edges), bool)
    for edge in np.lexsort((-edge_kw, is_source & is_dc)).tolist():
        free[edge] = not spanned.join(tail[edge], head[edge]) and (is_source[edge] or not is_dc)

    incidence = np.zeros((root + 1, len(edges)))
    incidence[head, np.arange(len(edges))], incidence[tail, np.arange(len(edges))] = 1, -1
    incidence, conductance = incidence[:root], np.ones(len(edges))
    if is_dc:
        conductance[~is_source] = np.median(circuit.reactance) / circuit.reactance[part_of[~is_source] - root]
    flows = _flows(incidence, conductance * ~free)
    controls = np.eye(len(edges))[:, free] - flows @ incidence[:, free]
    even = flows[free]
    if free.any():
        ample_kw = max(edge_kw[np.isfinite(edge_kw)].sum(), 1)
        spread = np.clip(edge_kw / ample_kw, 1e-6, 1)
        even = _flows(incidence, np.where(is_source, 1e-3 * spread, conductance) if is_dc else spread)[free]

    # Each node takes the column of the one that stands for it; the root's is zero.
    column = [solid[node] for node in range(root)]
    flows, even = (np.hstack([each, np.zeros((len(each), 1))])[:, column] for each in (flows, even))
    rated = np.isfinite(edge_kw)
    forward, backward = np.flatnonzero(rated), np.flatnonzero(np.where(is_source, is_dc, rated))
    both = np.hstack([flows, controls])
    both = np.vstack([both[forward], -both[backward]])
    both = np.where(abs(both) > NOISE, both, 0) if is_dc else both.round()
    kept = (both[:, :root] > 0).any(axis=1) | both[:, root:].any(axis=1)
    limited = np.append(forward, np.where(is_source[backward], -1, backward))
    reached = np.array([each in fed for each in island])
    return Routing(reached, np.array(island), both[kept, :root], both[kept, root:], limited[kept], edge_of, even)
