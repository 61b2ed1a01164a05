"""How much load a mesh has room for, as a few linear limits. No scenario changes them."""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.outages.network.flow.mesh_circuit import MeshCircuit, MeshCircuits
from engine.outages.network.flow.routing import MOST_PARTS, NOISE, routing
from engine.outages.network.topology.blocks import BlockTree

_MOST_ROWS = 700  # that the elimination of one control may leave


def _implied(rows: Array, nodes: int) -> Array:
    """Which rows another implies, having the same controls, no less weight on any load and no more capacity."""
    implied = np.ones((len(rows), len(rows)), bool)
    for column in np.hstack([rows[:, :-1], -rows[:, nodes:]]).T:
        implied &= column[:, None] <= column + NOISE * abs(column)
    return (implied & (~implied.T | np.tri(len(rows), k=-1, dtype=bool))).any(axis=1)


def _needed(rows: Array, nodes: int) -> Array:
    """The rows [weights, controls, capacity] that can bind, each scaled to a greatest weight of 1."""
    rows = np.where(abs(rows) > NOISE, rows, 0)
    rows = rows[(rows[:, :nodes] > 0).any(axis=1) | rows[:, nodes:-1].any(axis=1)]
    rows = rows / abs(rows[:, :-1]).max(axis=1, keepdims=True)
    if 1 < len(rows) <= _MOST_ROWS:
        rows = rows[~_implied(rows, nodes)]
        rows = rows[~_implied(rows / np.where(rows[:, -1:] > 0, rows[:, -1:], 1), nodes)]
    return rows


def _node_limits(circuit: MeshCircuit, out: Array) -> tuple[Array, Array]:
    """(weights by limit and node, kW by limit), by Fourier-Motzkin elimination of the controls.

    Where that would leave too many rows, the remaining controls are held at one setting, which errs on the safe side.
    """
    nodes = circuit.nodes
    if circuit.least_limit_kw == np.inf:
        return np.zeros((0, nodes)), np.zeros(0)
    if len(out) > MOST_PARTS:
        return 1.0 * ~out[None, :nodes], np.array([circuit.least_limit_kw])
    found = routing(circuit, out)
    rows = _needed(np.column_stack([found.weights, found.controls, found.capacity_kw(circuit.limit_kw)]), nodes)
    while (controls := rows[:, nodes:-1]).any():
        raising, lowering, idle = (controls > 0).sum(axis=0), (controls < 0).sum(axis=0), (controls == 0).sum(axis=0)
        left = np.where(idle < len(rows), raising * lowering + idle, np.inf)
        if left.min() > _MOST_ROWS:
            rows[:, :nodes] += controls @ found.even
            controls[:] = 0
        else:
            pull = controls[:, left.argmin(), None]
            above, below = (rows[side[:, 0]] / abs(pull[side])[:, None] for side in (pull > 0, pull < 0))
            rows = np.vstack([rows[pull[:, 0] == 0], (above[:, None] + below).reshape(-1, rows.shape[1])])
        rows = _needed(rows, nodes)
    return rows[:, :nodes], rows[:, -1]


class MeshCapacity:
    """The limits of the meshes of one case. `tree` is `vertex_tree(case.network)`."""

    def __init__(self, case: Case, tree: BlockTree) -> None:
        self._circuits = MeshCircuits(case, tree)
        self._by_mesh: dict[int, MeshCircuit] = {}
        self._found: dict[tuple[bytes, ...], tuple[Array, Array]] = {}

    def __call__(self, mesh: int, out: Set[int] = frozenset(), fed_at: int = -1) -> tuple[Array, Array, Array]:
        """(places, weights by limit and place, kW by limit): loads x fit if weights @ x ≤ kW, while all units run.

        The network's vertices `out` are out of service. Supply comes from the mesh's entry, or without limit from the
        member `fed_at` alone. The places, in rising order, are the members, and with `fed_at` also the entry. Branches
        and places that are cut off weigh 0. With reactances a weight can be negative, and a capacity can be 0.
        """
        if mesh not in self._by_mesh:
            self._by_mesh[mesh] = self._circuits[mesh]
        circuit = self._by_mesh[mesh]
        if fed_at >= 0:
            feeds = circuit.place[: circuit.nodes] == fed_at
            limit_kw = np.append(np.where(feeds, np.inf, 0), circuit.limit_kw[circuit.nodes :])
            circuit = replace(circuit, feeds=feeds, holds=feeds, limit_kw=limit_kw)
        is_out = np.array([vertex in out for vertex in circuit.vertex.tolist()])
        key = tuple(each.tobytes() for each in (is_out, *circuit.content))
        if key not in self._found:
            self._found[key] = _node_limits(circuit, is_out)
        by_node, capacity_kw = self._found[key]
        weights = np.zeros((len(by_node), len(is_out)))
        weights[:, : circuit.nodes] = by_node
        order = np.argsort(circuit.place)[0 if fed_at >= 0 else 1 :]
        return circuit.place[order], weights[:, order], capacity_kw
