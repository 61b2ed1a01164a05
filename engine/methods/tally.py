"""The five yearly quantities that every method sums, and the splits that it keeps of them."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from engine.arrays import Array

COUNT, HOURS, POWER, ENERGY, COST = range(5)
QUANTITIES = 5
SPLITS = ("total", "by_point", "by_failure", "by_sector", "by_slot", "short")


class Tally(Protocol):
    """Each array has the quantities on its first axis.

    By point, COUNT and HOURS are the point's own; elsewhere they are weighted by customers. By failure,
    the values are for each unit of its rate. By sector and by slot, only POWER, ENERGY and COST are kept.
    `short` is the part of the total's COUNT and HOURS that lies in interruptions of at most the model's `short_h`.
    """

    @property
    def total(self) -> Array: ...
    @property
    def by_point(self) -> Array: ...
    @property
    def by_failure(self) -> Array: ...
    @property
    def by_sector(self) -> Array: ...
    @property
    def by_slot(self) -> Array: ...
    @property
    def short(self) -> Array: ...


class TallySum:
    """The sum of some tallies times a weight; each split is computed when it is first asked for."""

    total: Array
    by_point: Array
    by_failure: Array
    by_sector: Array
    by_slot: Array
    short: Array

    def __init__(self, parts: Sequence[Tally], weight: float = 1.0) -> None:
        self.parts, self.weight = parts, weight

    def __getattr__(self, split: str) -> Array:
        if split not in SPLITS:
            raise AttributeError(split)
        setattr(self, split, self.weight * np.sum([getattr(part, split) for part in self.parts], axis=0))
        return getattr(self, split)
