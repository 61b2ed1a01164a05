"""In which slots the hits of some runs happen."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, sums
from engine.case.demand.profiles import SLOTS
from engine.methods.inputs.model import Model
from engine.methods.inputs.overloads import ALWAYS, NEVER
from engine.methods.inputs.runs import Runs

_FEW_KINDS = 100  # so many are summed over all slots more quickly beside the masked ones than apart


@dataclass(frozen=True, eq=False)
class Conditions:
    """A *condition* is the cells of one kind that happen in the same slots: those of one mask, less those of another.

    A *pair* is a kind and a mask that need a sum over the slots of their own.
    """

    condition: Array  # by cell
    kind: Array  # by condition, as are the next three
    always: Array  # whether its first mask is ALWAYS and in no pair
    plus: Array  # the pair of its first mask, or −1
    minus: Array  # and of its second
    pair_kind: Array
    pair_mask: Array
    shaped: bool
    lines: Array  # by mask and slot: a shape's shares, or else `Overloads.fits`

    @classmethod
    def of(cls, model: Model, runs: Runs, loads: Array) -> "Conditions":
        """At some rising multipliers on the model's load."""
        if shaped := bool((runs.shape >= 0).any()):
            lines = np.vstack([np.zeros(SLOTS), np.ones(SLOTS), model.exposure.outages.shares])
            plus, minus = runs.shape + ALWAYS + 1, np.full(len(runs.kind), NEVER)
        else:
            overloads = model.overloads(loads, runs.gauged)
            lines, (plus, minus) = overloads.fits, overloads.between(runs.over, runs.within)
        plus, minus = np.where(plus != minus, [plus, minus], NEVER)
        condition, first = distinct((runs.kind * len(lines) + plus) * len(lines) + minus)
        masks, kinds = np.concatenate([plus[first], minus[first]]), np.tile(runs.kind[first], 2)
        is_pair = masks > ALWAYS
        if is_pair.any() and len(set(kinds[masks == ALWAYS])) <= _FEW_KINDS:
            is_pair = masks > NEVER
        pair, live = np.full(len(masks), -1), np.flatnonzero(is_pair)
        pair[live], own = distinct(kinds[live] * len(lines) + masks[live])
        added, removed = pair.reshape(2, -1)
        always = (plus[first] == ALWAYS) & (added < 0)
        return cls(
            condition, runs.kind[first], always, added, removed, kinds[live[own]], masks[live[own]], shaped, lines
        )

    def masks(self, counting: bool = False) -> Array:
        """By mask and slot, at a single load. In `counting`, any share at all is a whole interruption."""
        if not self.shaped:
            return self.lines == 0
        return self.lines > 0 if counting else self.lines

    def split(self, exposed: Array) -> tuple[Array, Array]:
        """A weight by condition as (one by condition in all slots, a signed one by pair in the slots of its mask)."""
        plus, minus = (sums(each + 1, exposed, len(self.pair_kind) + 1)[1:] for each in (self.plus, self.minus))
        return exposed * self.always, plus - minus
