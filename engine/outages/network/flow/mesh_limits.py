"""What limits a mesh in one state: whether loads fit, how far they could grow, and what is served."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, ratio
from engine.outages.network.flow.shedding import in_turn, least_cost, overloaded, ranked
from engine.outages.network.flow.simplex import TOLERANCE, solve

_UNLIMITED = 1e6  # a capability of this many times the load stands for no limit


@dataclass(frozen=True, eq=False)
class MeshLimits:
    """The loads x, in kW by node, fit if some z has `weights` @ x + `controls` @ z ≤ `capacity_kw`.

    A *cut* is a sum of these limits in which the controls cancel. It is given by its multipliers, by limit.
    """

    reached: Array  # by node, whether anything supplies it
    weights: Array
    controls: Array
    capacity_kw: Array
    is_dc: bool

    @cached_property
    def safe_kw(self) -> float:
        """A total load that fits wherever it is."""
        heaviest = self.weights.max(axis=1)
        return float((self.capacity_kw[heaviest > 0] / heaviest[heaviest > 0]).min(initial=np.inf))

    def cuts(self, load_kw: Array) -> Array:
        """Cuts of which every moment that does not fit passes at least one. `load_kw` is by node and moment."""
        most_kw = load_kw.max(axis=1, keepdims=True)
        near = np.flatnonzero(np.maximum(self.weights, 0) @ most_kw[:, 0] > self.capacity_kw)
        over = overloaded(self.weights[near], self.capacity_kw[near], load_kw)
        found = 1.0 * (near[over.any(axis=1), None] == np.arange(len(self.weights)))
        if not len(found) or not self.controls.any():
            return found
        if not self.is_dc and load_kw.shape[1] > 1 and not len(self.cuts(most_kw)):
            return found[:0]
        load_kw = load_kw[:, over.any(axis=0)]
        spare = (self.capacity_kw[:, None] - self.weights @ load_kw) / load_kw.sum(axis=0)
        matrix = np.hstack([self.controls, -self.controls])
        proofs = (each.proof for each in solve(matrix, spare, matrix[:0]) if each.impossible >= 0)
        return np.array(list({(each > 0).tobytes(): each for each in proofs}.values())).reshape(-1, len(self.weights))

    def summed(self, cuts: Array) -> tuple[Array, Array]:
        """(weights by cut and node, kW by cut), with no weight above 1."""
        weights = cuts @ self.weights
        heaviest = np.maximum(weights.max(axis=1), TOLERANCE)
        weights = weights / heaviest[:, None]
        return np.where(abs(weights) > TOLERANCE, weights, 0), cuts @ self.capacity_kw / heaviest

    def capability(self, load_kw: Array) -> tuple[float, Array]:
        """(the greatest multiple of a load by node that fits, the cut that stops it), as in EPRI EL-1773, section 4."""
        multiple, cut = np.inf, np.zeros(len(self.weights))
        while len(cuts := self.cuts(min(multiple, _UNLIMITED) * load_kw[:, None])):
            weights, capacity_kw = self.summed(cuts)
            multiples = ratio(capacity_kw, np.maximum(weights @ load_kw, 0), np.inf)
            if multiples.min() >= multiple:
                break
            multiple, cut = float(multiples.min()), cuts[multiples.argmin()]
        return multiple, cut

    def greatest_kw(self, shares: Array) -> float:
        """The greatest load that fits in these shares, by node. Rounded, so that equal ones compare equal."""
        scale_kw = self.capacity_kw.sum() or 1.0
        return float(f"{scale_kw * self.capability(scale_kw * shares)[0]:.13g}")

    def served(self, cuts: Array, at: Array, load_kw: Array, most: Array, order: Array, cost: Array) -> Array:
        """The share that is served, by load and moment, as in `shedding`. `at` is 1 by node and load where it hangs.

        `cuts` are those that the loads pass. Any that is still passed after the shedding joins them.
        """
        served, left = most.copy(), np.arange(most.shape[1])
        while True:
            weights, capacity_kw = self.summed(cuts)
            asked = weights @ at, capacity_kw, load_kw.take(left, 1), most.take(left, 1)
            found = least_cost(*asked, order, cost) if self.is_dc else in_turn(*asked, ranked(order, cost))
            if not self.is_dc and not self.controls.any():  # shedding only relieves these
                return found
            served[:, left], known, node_kw = found, {(cut > 0).tobytes() for cut in cuts}, at @ (asked[2] * found)
            more = np.array([cut for cut in self.cuts(node_kw) if (cut > 0).tobytes() not in known])
            if len(more):
                cuts, left = np.vstack([cuts, more]), left[overloaded(*self.summed(more), node_kw).any(axis=0)]
            if not len(more) or not len(left):
                return served
