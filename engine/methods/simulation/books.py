"""The sums that one block of years adds to a run. Each is a pure function of the simulator and the block."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, sums
from engine.case.profiles import SLOTS
from engine.methods.simulation.batch import Batch, Simulator
from engine.methods.simulation.streams import Block
from engine.methods.spells import counted
from engine.methods.tally import COST, COUNT, ENERGY, HOURS, POWER, QUANTITIES
from engine.workers import Tick

GROUPS = 1000  # year y of a run is in group y mod GROUPS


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


def _grouped(yearly: Array, start: int) -> Array:
    return np.pad(yearly, (start % GROUPS, -(start + len(yearly)) % GROUPS)).reshape(-1, GROUPS).sum(axis=0)


def totals(simulator: Simulator, block: Block, tick: Tick) -> Totals:
    total, squares = np.zeros((2, QUANTITIES))
    cross, (yearly, weighted) = 0.0, np.zeros((2, block.used))
    for batch in simulator.batches(block):
        values = batch.at_failures(simulator.model.demand.customers)
        np.add.at(yearly, batch.year, values[COST] * ~batch.extra)
        values = [each * batch.weight for each in values]
        np.add.at(weighted, batch.year, values[COST])
        if simulator.clustered:
            values = [sums(batch.year - batch.year[0], each, 1) for each in values]
        total += [each.sum() for each in values]
        squares += [_dot(each, each) for each in values]
        cross += _dot(values[COST], values[ENERGY])
        tick()
    return Totals(total, squares, cross, yearly, _grouped(weighted, block.start))


def splits(simulator: Simulator, block: Block, tick: Tick) -> dict[str, Array]:
    """For each split of a tally, its sums and the sums of their squares."""
    model = simulator.model
    sectors, demand = len(model.sectors), model.demand
    sizes = {
        "by_point": len(demand.ids),
        "by_failure": len(model.exposure.outages.failure_rate),
        "by_sector": sectors,
        "by_slot": SLOTS,
    }
    found = {name: np.zeros((2, QUANTITIES, size)) for name, size in sizes.items()}
    found["short"] = np.zeros((2, POWER))

    def add(name: str, codes: Array, quantities: list[Array], weight: Array, year: Array) -> None:
        if simulator.clustered:
            term, first = distinct(year * sizes[name] + codes)
            quantities = [sums(term, values * weight, len(first)) for values in quantities]
            codes, weight = codes[first], np.ones(len(first))
        for quantity, values in enumerate(quantities, QUANTITIES - len(quantities)):
            np.add.at(found[name][0, quantity], codes, weighted := values * weight)
            np.add.at(found[name][1, quantity], codes, weighted**2)

    for batch in simulator.batches(block):
        at_failures, count = batch.at_failures(demand.customers), len(batch.failure)
        add("by_point", batch.point, batch.at_points(), batch.points.down(batch.weight), batch.points.down(batch.year))
        add("by_failure", batch.failure, at_failures, batch.weight, batch.year)
        add("by_slot", batch.slot, at_failures[POWER:], batch.weight, batch.year)
        weight = demand.customers[batch.point] * batch.points.down(batch.weight)
        brief = np.array([batch.points.up(values * weight) for values in counted(batch.spells, short=True)])
        found["short"] += brief.sum(axis=1), (brief**2).sum(axis=1)
        pair = batch.points.then(batch.rows).owners * sectors + batch.sector
        at_pairs = [sums(pair, values, count * sectors) for values in batch.by_row]
        add(
            "by_sector",
            np.tile(np.arange(sectors), count),
            at_pairs,
            *(np.repeat(each, sectors) for each in (batch.weight, batch.year)),
        )
        tick()
    return found


def _interruptions(batch: Batch, values: list[Array]) -> Array:
    """The failures that interrupt anyone, each with the duration of its longest interruption."""
    longest = np.zeros(len(batch.failure))
    np.maximum.at(longest, batch.points.owners, batch.by_point[HOURS])
    count = batch.points.up(batch.by_point[COUNT] * 1.0) > 0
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
