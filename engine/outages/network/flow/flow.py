"""The linear programmes of a DC load flow, or of a transport model. Many states are stacked in each call to HiGHS."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.arrays import Array
from engine.case.grid import Grid
from engine.case.problems import refusal

UNLIMITED = 1000.0  # a capability of this many times the peak load stands for no limit
_STACKED = 4000  # unknowns in one call


def connected(grid: Grid, in_service: Array) -> Array:
    """By state and node, whether circuits in service join it to a source or to a node with units."""
    states, root = len(in_service), len(in_service) * grid.nodes
    state, circuit = np.nonzero(in_service[:, : grid.circuits])
    fed = (np.arange(states)[:, None] * grid.nodes + grid.feeds).ravel()
    tails, heads = (state[:, None] * grid.nodes + grid.ends[circuit]).T
    edges = np.append(tails, fed), np.append(heads, np.full(len(fed), root))
    _, island = connected_components(coo_array((np.ones(len(edges[0])), edges), (root + 1, root + 1)), directed=False)
    return (island[:-1] == island[-1]).reshape(states, -1)


@dataclass(frozen=True, eq=False)
class Dispatch:
    """By state, in the unit of `LoadFlow.base_kw`."""

    flow: Array  # on each group of circuits together, from its first node to its second
    served: Array
    worth: Array  # of one more unit of each demand


@dataclass(frozen=True, eq=False)
class LoadFlow:
    """A grid with loads at some nodes. All power is in units of `base_kw`, which keeps the programmes well scaled."""

    grid: Grid
    load_node: Array
    base_kw: float

    def capability(self, in_service: Array, shares: Array) -> Array:
        """The greatest system load that each state supplies in full, with the loads in fixed shares (EPRI, §4)."""
        ones = np.ones((len(in_service), 1))
        found = self._solve(in_service, np.zeros(len(self.load_node), int), shares, ones * UNLIMITED, ones).served[:, 0]
        return np.where(found < UNLIMITED * (1 - 1e-9), np.maximum(found, 0), np.inf)

    def least_cost(self, in_service: Array, demand: Array, weights: Array) -> Dispatch:
        """What each state serves so that Σ weight × curtailment is least."""
        return self._solve(in_service, np.arange(len(self.load_node)), np.ones(demand.shape), demand, weights)

    def _solve(self, in_service: Array, column: Array, draw: Array, most: Array, weights: Array) -> Dispatch:
        step = max(_STACKED // self.grid.unknowns, 1)
        chunks = (slice(start, start + step) for start in range(0, len(in_service), step))
        found = [self._stack(in_service[part], column, draw[part], most[part], weights[part]) for part in chunks]
        return Dispatch(*(np.vstack(each) for each in zip(*found, strict=True)))

    def _stack(self, up: Array, column: Array, draw: Array, most: Array, weights: Array) -> tuple[Array, Array, Array]:
        """Maximise Σ weights × x for 0 ≤ x ≤ most, where load i takes draw[i] × x[column[i]].

        A state's unknowns are its flows, its generation, x and its angles.
        """
        grid, states = self.grid, len(up)
        circuit, (tail, head) = np.arange(grid.circuits), grid.ends.T
        x = slice(len(grid.count), len(grid.count) + most.shape[1])
        width, height = x.stop + grid.nodes * bool(len(grid.reactance)), grid.nodes + len(grid.reactance)
        terms: list[tuple[Array, Array, Array | float]] = [
            (tail, circuit, -1.0),
            (head, circuit, 1.0),
            (grid.feeds, np.arange(grid.circuits, x.start), 1.0),
            (self.load_node, x.start + column, -draw),
        ]
        if len(grid.reactance):
            susceptance, law = up[:, circuit] * np.median(grid.reactance) / grid.reactance, grid.nodes + circuit
            terms += [(law, circuit, 1.0), (law, x.stop + tail, -susceptance), (law, x.stop + head, susceptance)]
        state = np.arange(states)[:, None]
        rows = (np.concatenate([term[0] for term in terms]) + state * height).ravel()
        columns = (np.concatenate([term[1] for term in terms]) + state * width).ravel()
        values = np.hstack([np.broadcast_to(value, (states, len(row))) for row, _, value in terms]).ravel()

        high, gain = np.full((states, width), np.inf), np.zeros((states, width))
        high[:, : x.start] = up * np.where(up > 0, grid.limit_kw, 0) / self.base_kw
        high[:, x], gain[:, x] = most, weights
        high[:, x.stop : x.stop + 1] = 0  # the reference angle
        low = -high
        low[:, grid.circuits : x.stop] = 0
        found = linprog(
            -gain.ravel(),
            A_eq=coo_array((values, (rows, columns)), (states * height, states * width)),
            b_eq=np.zeros(states * height),
            bounds=np.column_stack([low.ravel(), high.ravel()]),
            method="highs-ds",
        )
        if not found.success:
            raise refusal(
                "The load flow has no solution. Give all reactances in one unit, and ratings in kW.", "branches"
            )
        solution = found.x.reshape(states, width)
        return solution[:, circuit], solution[:, x], -found.upper.marginals.reshape(states, width)[:, x]
