"""Simulated failures with what they did, as any simulation hands them over to be summed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from engine.arrays import Array
from engine.methods.inputs.model import Model
from engine.methods.inputs.standby import Spell, count_and_hours
from engine.methods.simulation.reach import Grouping
from engine.methods.simulation.streams import Block


@dataclass(frozen=True, eq=False)
class Batch:
    """Three levels: failures, the points that each hits, and the rows of each point's customer mix."""

    failure: Array
    slot: Array
    year: Array  # within the block
    extra: Array  # drawn for the mean alone
    weight: Array  # in the mean
    points: Grouping
    point: Array
    spells: list[Spell]
    rows: Grouping
    sector: Array
    by_row: tuple[Array, Array, Array]  # POWER, ENERGY and COST

    @cached_property
    def by_point(self) -> tuple[Array, Array]:
        """COUNT and HOURS."""
        return count_and_hours(self.spells)

    def at_points(self) -> list[Array]:
        """The five quantities of each point's interruption."""
        return [*self.by_point, *map(self.rows.summed, self.by_row)]

    def at_failures(self, customers: Array) -> list[Array]:
        """The five quantities of each failure, with COUNT and HOURS weighted by customers."""
        weight, rows = customers.take(self.point), self.points.then(self.rows)
        return [*(self.points.summed(values * weight) for values in self.by_point), *map(rows.summed, self.by_row)]


class Simulator(Protocol):
    """What a simulation must provide.

    It gives the same batches for a block whenever it is asked, so a run can be replayed and need not be kept.
    """

    model: Model
    clustered: bool  # its failures depend on each other; a batch then holds whole years, which do not

    def batches(self, block: Block, extras: bool = True) -> Iterator[Batch]: ...
    def at_point(self, point: int) -> "Simulator": ...
