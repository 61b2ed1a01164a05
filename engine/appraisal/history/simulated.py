"""Years of the model as entries, by the chronological method with the case's weather."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from engine.appraisal.history.entries import Entries
from engine.appraisal.history.feeders import Feeders
from engine.appraisal.history.scaling import causes_of_targets
from engine.arrays import Array, distinct, sums
from engine.case.case import EXISTING, Case
from engine.case.problems import refusal
from engine.case.scenario import Scenario
from engine.methods.inputs.standby import count_and_hours
from engine.methods.simulation.chronological import TimedBatch
from engine.methods.simulation.monte_carlo import rows_a_year
from engine.methods.simulation.setup import simulator_of
from engine.methods.simulation.streams import blocks, round_years
from engine.methods.solver import Solver
from engine.outages.dependencies import PRICE_TABLES, SUPPLY_TABLES
from engine.outages.outages import YEAR_H, stacked

METHOD = "chronological"
SEED = 0
_ROWS = 3_500_000  # customer rows priced in one run, which take about a second
_LEAST_ROWS = 300  # a year without failures is counted as this many, which bounds the years


@dataclass(frozen=True, eq=False)
class Simulated:
    """The arrays have one item for each entry."""

    entries: Entries
    year: Array
    time: Array  # as a share of the year
    day_saidi_h: Array  # of the whole system's unplanned interruptions on that day
    years: int
    served: float

    @property
    def size(self) -> int:
        return 80 * len(self.year)


def at_rest(solver: Solver, case: Case | None = None) -> Solver:
    """A solver with no slider moved, for its own case or another."""
    return replace(solver, case=case or solver.case, scenario=Scenario())


def system_key(case: Case) -> Hashable:
    """All that the existing system's years depend on."""
    return case.digest_of(*SUPPLY_TABLES, *PRICE_TABLES, "study", "uncertainty", "histograms")


def years_for(solver: Solver) -> int:
    return round_years(_ROWS / max(rows_a_year(at_rest(solver).model()), _LEAST_ROWS))


def takes_long(solver: Solver) -> bool:
    """Whether even the fewest years keep a user waiting."""

    def compute() -> bool:
        return rows_a_year(at_rest(solver).model()) * years_for(solver) > _ROWS

    return solver.cache.get(("history takes long", system_key(solver.case)), compute, lasting=True)


def _simulate(solver: Solver, feeders: Feeders, years: int) -> Simulated:
    simulator = simulator_of(solver, METHOD, EXISTING)
    model, exposure = simulator.model, simulator.model.exposure
    if not (served := float(model.demand.customers.sum())):
        raise refusal("No point has customers, so the model has no SAIFI. Fill them in.", "delivery_points")
    causes = causes_of_targets(solver.case, exposure.targets, exposure.target_overlapping)[exposure.failure_target]
    none, incidents = np.zeros(0, int), 0
    parts, when = [Entries(none, none, none, none > 0, *np.zeros((3, 0)))], [np.zeros((2, 0))]
    for block in blocks(years, SEED):
        for batch in simulator.batches(block, extras=False):
            assert isinstance(batch, TimedBatch)
            if not len(batch.point):
                continue
            owner, feeder = batch.points.owners, feeders.of_point[batch.point]
            entry, first = distinct(owner, feeder + 1)
            customers, failure = model.demand.customers[batch.point], batch.failure[owner[first]]
            (count, hours), (short, short_h) = batch.by_point, count_and_hours(batch.spells, model.short_h)
            values = (
                sums(entry, each * customers, len(first)) for each in (1.0 * count - short, hours - short_h, short)
            )
            planned = exposure.outages.failures.planned[failure]
            parts.append(Entries(incidents + owner[first], feeder[first], causes[failure], planned, *values))
            when.append(np.array([block.start + batch.year[owner[first]], batch.start_h[first] / YEAR_H % 1]))
            incidents += len(batch.failure)
            solver.progress(f"Simulating {years:,} years", (block.start + batch.year[-1]) / years)
    entries, (year, time) = stacked(parts), np.hstack(when)
    day = (year * 365 + time * 365 // 1).astype(int)
    daily = sums(day, entries.hours * ~entries.planned, 365 * years + 1) / served
    return Simulated(entries, year.astype(int), time, daily[day], years, served)


def simulated_years(solver: Solver, feeders: Feeders, years: int) -> Simulated:
    """The existing system's years, with no slider moved."""
    key = "history years", system_key(solver.case), years
    return solver.cache.get(key, lambda: _simulate(at_rest(solver), feeders, years), lambda found: found.size)
