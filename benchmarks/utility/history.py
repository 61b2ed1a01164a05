"""An illustrative log of interruptions, drawn from a case's own chronological simulation."""

from collections.abc import Iterator

import numpy as np

from engine import Case, Scenario
from engine.appraisal.history.feeders import Feeders
from engine.arrays import distinct, sums
from engine.case.case import EXISTING
from engine.case.table import Record, Table
from engine.case.validate import validated
from engine.methods.simulation.calendar import year_start
from engine.methods.simulation.chronological import TimedBatch
from engine.methods.simulation.setup import simulator_of
from engine.methods.simulation.streams import Block
from engine.methods.solver import Solver
from engine.outages.outages import YEAR_H

FIRST, LAST = "2020-01-01", "2025-06-30"
_MONDAY = np.datetime64("2019-12-30T00:00")  # the simulated calendar begins on a Monday
_YEARS = 6
_CABLE_FACTOR = 2.0
_SEED = 3  # one that gives a great storm, and a second major event day


def _rows(solver: Solver, seed: int) -> Iterator[Record]:
    """A row for each incident, feeder and length of wait."""
    simulator, feeders, incidents = simulator_of(solver, "chronological", EXISTING), Feeders.of(solver.case), 0
    failures, customers = simulator.model.exposure.outages.failures, simulator.model.demand.customers
    names = np.append(feeders.names, "")
    for batch in simulator.batches(Block(seed, 0, _YEARS, _YEARS), extras=False):
        assert isinstance(batch, TimedBatch)
        for spell in batch.spells:
            if not len(off := np.flatnonzero((spell.counts > 0) & (customers[batch.point] > 0))):
                continue
            owner, point = batch.points.owners[off], batch.point[off]
            hours = np.round((spell.counts * spell.hours)[off], 3)
            stage, first = distinct(owner, feeders.of_point[point] + 1, hours)
            year = batch.year[owner]
            minutes = (60 * (year * YEAR_H + batch.start_h[off] - year_start(year))).astype(int)
            for at, count in zip(first, sums(stage, customers[point], len(first)), strict=True):
                yield {
                    "id": incidents + int(owner[at]),
                    "start": str(_MONDAY + minutes[at]).replace("T", " "),
                    "duration_h": float(hours[at]),
                    "customers": float(count),
                    "feeder": names[feeders.of_point[point[at]]],
                    "type": failures.target[batch.failure[owner[at]]],
                    "planned": bool(failures.planned[batch.failure[owner[at]]]) or None,
                }
        incidents += len(batch.failure)


def with_drawn_log(solver: Solver, seed: int, last: str = LAST) -> Case:
    """The solver's case with a log drawn in its scenario, from `FIRST` to a day no later than `LAST`."""
    rows = [row for row in _rows(solver, seed) if FIRST <= row["start"][:10] <= last]
    rows.sort(key=lambda row: (row["start"], row["id"], row["duration_h"], row["feeder"]))
    numbers: dict[int, int] = {}
    rows = [row | {"id": numbers.setdefault(row["id"], len(numbers) + 1)} for row in rows]
    case = solver.case.replaced(Table.from_records("history", rows))
    return case.with_setting("history_from", FIRST).with_setting("history_until", last)


def with_history(case: Case) -> Case:
    """A generated utility with a log in which cables fail more often than the case says. Not validated."""
    truth = Solver(validated(case), Scenario().set("failure_rate", _CABLE_FACTOR, "cable"))
    drawn = with_drawn_log(truth, _SEED)
    source = (
        f"illustrative, simulated from this case with {_CABLE_FACTOR:g} times its cable faults so that "
        "calibration has something to find"
    )
    for key, value in (("history_from", FIRST), ("history_until", LAST), ("history_source", source)):
        case = case.with_setting(key, value)
    return case.replaced(drawn["history"])
