"""The sums that one block of years adds to a run. Each is a pure function of the simulator and the block."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, sums
from engine.case.demand.profiles import SLOTS
from engine.methods.customers import TIMES, counted_repeats
from engine.methods.inputs.standby import count_and_hours
from engine.methods.simulation.batch import Batch, Simulator
from engine.methods.simulation.streams import Block
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER, QUANTITIES
from engine.workers import Tick

GROUPS = 1000  # year y of a run is in group y mod GROUPS
_SPARE_BYTES = 30_000_000


def _dot(one: Array, other: Array) -> float:
    return float(np.einsum("i,i", one, other))  # unlike BLAS, the same on any number of threads


@dataclass(frozen=True, eq=False)
class Totals:
    """Failures are a Poisson process, so the variance of a sum over them is the sum of its terms' squares.

    For clustered failures the terms are whole years.
    """

    total: Array
    squares: Array
    cost_times_energy: float
    yearly: Array  # the cost of each year
    grouped: Array  # the weighted cost, which makes the mean, of each group of years
    splits: dict[str, Array]  # if asked for: the sums of each split of a tally, and the sums of their squares


def _grouped(yearly: Array, start: int) -> Array:
    return np.pad(yearly, (start % GROUPS, -(start + len(yearly)) % GROUPS)).reshape(-1, GROUPS).sum(axis=0)


class _Splits:
    """The sums of each split of a tally, and the sums of their squares."""

    def __init__(self, simulator: Simulator) -> None:
        self._clustered, self._model = simulator.clustered, simulator.model
        sizes = {
            "by_point": len(self._model.demand.ids),
            "by_failure": len(self._model.exposure.outages.failure_rate),
            "by_sector": len(self._model.sectors),
            "by_slot": SLOTS,
        }
        self.found = {name: np.zeros((2, QUANTITIES, size)) for name, size in sizes.items()}
        self.found["short"] = np.zeros((2, POWER))
        if self._clustered:
            self.found["repeats"] = np.zeros((2, len(TIMES)))

    def _add(self, name: str, codes: Array, weighted: list[Array], year: Array) -> None:
        found = self.found[name][:, -len(weighted) :]
        if self._clustered:
            term, first = distinct(year, codes)
            weighted, codes = [sums(term, values, len(first)) for values in weighted], codes[first]
        for (total, squares), values in zip(found.swapaxes(0, 1), weighted, strict=True):
            if len(total) == 1:
                total += values.sum()
                squares += _dot(values, values)
            else:
                np.add.at(total, codes, values)
                np.add.at(squares, codes, values * values)

    def _by_sector(self, batch: Batch, weighted: list[Array]) -> None:
        if (sectors := len(self._model.sectors)) == 1:
            return self._add("by_sector", 0 * batch.failure, weighted, batch.year)
        pair, count = batch.points.then(batch.rows).owners * sectors + batch.sector, len(batch.failure)
        weight, year = (np.repeat(each, sectors) for each in (batch.weight, batch.year))
        at_pairs = [sums(pair, values, count * sectors) * weight for values in batch.by_row]
        return self._add("by_sector", np.tile(np.arange(sectors), count), at_pairs, year)

    def add(self, batch: Batch, weighted: list[Array]) -> None:
        """`weighted` holds the five quantities of each failure, times its weight."""
        weight, year = batch.points.repeated(batch.weight), batch.points.repeated(batch.year)
        self._add("by_point", batch.point, [each * weight for each in batch.at_points()], year)
        self._add("by_failure", batch.failure, weighted, batch.year)
        self._add("by_slot", batch.slot, weighted[POWER:], batch.year)
        self._by_sector(batch, weighted[POWER:])
        if self._clustered:
            hit = counted_repeats(year, batch.point, batch.by_point[COUNT], self._model.demand.customers)
            self.found["repeats"] += hit.sum(axis=1), (hit * hit).sum(axis=1)
        weight = weight * self._model.demand.customers.take(batch.point)
        for place, values in enumerate(count_and_hours(batch.spells, self._model.short_h)):
            brief = batch.points.summed(values * weight)
            self.found["short"][:, place] += brief.sum(), _dot(brief, brief)


def totals(simulator: Simulator, block: Block, tick: Tick, with_splits: bool = False) -> Totals:
    """A block's part of a run's sums. `tick` is called after each batch."""
    np.empty(_SPARE_BYTES, np.uint8)  # once this is freed, glibc keeps smaller blocks, and maps no pages anew for each
    total, squares = np.zeros((2, QUANTITIES))
    cross, (yearly, weighted) = 0.0, np.zeros((2, block.used))
    splits = _Splits(simulator) if with_splits else None
    for batch in simulator.batches(block):
        values = batch.at_failures(simulator.model.demand.customers)
        np.add.at(yearly, batch.year, values[COST] * ~batch.extra)
        values = [each * batch.weight for each in values]
        np.add.at(weighted, batch.year, values[COST])
        if splits:
            splits.add(batch, values)
        if simulator.clustered:
            values = [sums(batch.year - batch.year[0], each, 1) for each in values]
        total += [each.sum() for each in values]
        squares += [_dot(each, each) for each in values]
        cross += _dot(values[COST], values[ENERGY])
        tick()
    return Totals(total, squares, cross, yearly, _grouped(weighted, block.start), splits.found if splits else {})


def _interruptions(batch: Batch, values: list[Array]) -> Array:
    """The failures that interrupt anyone, each with the duration of its longest interruption."""
    longest = np.zeros(len(batch.failure))
    np.maximum.at(longest, batch.points.owners, batch.by_point[HOURS])
    count = batch.points.summed(batch.by_point[COUNT] * 1.0) > 0
    return np.array([count, longest, *values[POWER:]])[:, count]


def history(simulator: Simulator, block: Block, tick: Tick, weights: Array, most: int) -> tuple[Array, Array]:
    """The five quantities of each year, and of each interruption if the block starts before year `most`."""
    yearly, each = np.zeros((QUANTITIES, block.used)), [np.zeros((QUANTITIES, 0))]
    for batch in simulator.batches(block, extras=False):
        values = batch.at_failures(weights)
        for quantity, row in enumerate(values):
            np.add.at(yearly[quantity], batch.year, row)
        if block.start < most:
            each.append(_interruptions(batch, values))
        tick()
    return yearly, np.hstack(each)
