"""The years of a chronological run, replayed and priced as the regulator would."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.appraisal.growth import in_later_years, later_key, scales_with_load, yearly_loads
from engine.appraisal.regulation.approaches import by_indices, by_interruption
from engine.appraisal.regulation.design import Design, Guarantee
from engine.arrays import Array, ratio, sums
from engine.case.case import EXISTING
from engine.methods.customers import yearly_counts
from engine.methods.simulation.batch import Simulator
from engine.methods.simulation.chronological import TimedBatch, merge_overlaps
from engine.methods.simulation.pricing import Pricer
from engine.methods.simulation.run import Effort, each_block, run_of
from engine.methods.simulation.setup import simulation_key
from engine.methods.simulation.streams import Block
from engine.methods.solver import Solver
from engine.workers import Tick

METHOD = "chronological"
LONG_H = (12, 24)


@dataclass(frozen=True, eq=False)
class Ledger:
    priced: Array  # by approach A1 … A5 and year: the outages that the scheme counts
    society: Array  # by year: A5 of every outage
    compensation: Array  # by year
    long: Array  # by LONG_H and point: the share of years with a longer outage
    indices: Array  # SAIFI and SAIDI, by year: the outages that the scheme counts
    premiums: Array  # by year: paid under premium contracts, less their fees
    premium_by_point: Array  # paid in an average year


def compensated(rule: Guarantee, point: Array, year: Array, start_h: Array, hours: Array) -> tuple[Array, Array]:
    """Of outages in order of time: (those that begin a claim, its length once short gaps are bridged).

    Under the Swedish rule a claim begins only with an outage that is long enough by itself.
    """
    if not len(hours):
        return np.zeros(0, np.int64), hours
    begins, order = np.zeros(len(hours), bool), np.argsort(point, kind="stable")
    begins[merge_overlaps(point, year, start_h, hours + rule.compensation_gap, ~begins)[0]] = True
    first = np.flatnonzero(begins[order])
    opens = (hours >= rule.compensation_after) | (rule.compensation_rule != "swedish")
    start = np.minimum.reduceat(np.where(opens, start_h, np.inf)[order], first)
    length = np.maximum.reduceat((start_h + hours)[order], first) - start
    return order[first][length > 0], length[length > 0]


def _block_ledger(
    simulator: Simulator, block: Block, tick: Tick, counted_h: tuple[float, float], rule: Guarantee
) -> Ledger:
    """One block's ledger, whose `long` and `premium_by_point` are still sums over its years."""
    model, years = simulator.model, block.used
    customers, pricer, points = model.demand.customers, Pricer(model), len(model.demand.ids)
    weights = ratio(customers, customers.sum(), 1 / points)
    priced, (saifi, saidi, society, paid) = np.zeros((5, years)), np.zeros((4, years))
    energy_kwh, long = np.zeros((len(model.sectors), years)), np.zeros((len(LONG_H), points))
    contracts, premium_by_point = model.demand.contracts, np.zeros(points)
    premiums, held = np.full(years, -contracts.fee.sum()), contracts.held
    for batch in simulator.batches(block):
        assert isinstance(batch, TimedBatch)
        tick()
        year, point, (count, hours) = batch.points.repeated(batch.year), batch.point, batch.by_point
        hours = np.round(hours, 9)
        counts = (hours >= counted_h[0]) & (hours < (counted_h[1] or np.inf))
        row_year, row_counts, (_, kwh, cost) = batch.rows.repeated(year), batch.rows.repeated(counts), batch.by_row
        saifi += sums(year, weights[point] * count * counts, years)
        saidi += sums(year, weights[point] * hours * counts, years)
        energy_kwh += sums(batch.sector * years + row_year, kwh * row_counts, energy_kwh.size).reshape(-1, years)
        priced[2:] += [sums(row_year, each * row_counts, years) for each in (*by_interruption(pricer, batch), cost)]
        society += sums(row_year, cost, years)
        due = np.flatnonzero(
            (count > 0) & ~batch.points.repeated(model.exposure.outages.failures.planned[batch.failure])
        )
        claim, length = compensated(rule, point[due], year[due], batch.start_h[due], hours[due])
        paid += sums(year[due[claim]], rule.payment(length) * customers[point[due[claim]]], years)
        for place, limit in enumerate(LONG_H):
            long[place] += np.bincount(np.unique((year * points + point)[hours > limit]) % points, minlength=points)
        if len(own := np.flatnonzero(held[point])):
            when, where, times = yearly_counts(year[own], point[own], count[own])
            premiums += sums(when, owed := contracts.paid(where, times), years)
            premium_by_point += sums(where, owed, points)
    priced[:2] = by_indices(model, saifi, saidi, energy_kwh)
    return Ledger(priced, society, paid, long, np.array([saifi, saidi]), premiums, premium_by_point)


def _rules(solver: Solver) -> tuple[tuple[float, float], Guarantee]:
    design = Design.of(solver.case, solver.scenario)
    return (design.scheme.shortest_counted, design.scheme.longest_counted), design.guarantee


def _replayed(solver: Solver, simulator: Simulator) -> Ledger:
    (counted_h, rule), years = _rules(solver), solver.effort.years or 0
    summarise = partial(_block_ledger, counted_h=counted_h, rule=rule)
    parts = list(each_block(summarise, simulator, years, solver.effort.seed, solver.progress, solver.workers))
    return Ledger(
        np.hstack([part.priced for part in parts]),
        np.hstack([part.society for part in parts]),
        np.hstack([part.compensation for part in parts]),
        np.sum([part.long for part in parts], axis=0) / years,
        np.hstack([part.indices for part in parts]),
        np.hstack([part.premiums for part in parts]),
        np.sum([part.premium_by_point for part in parts], axis=0) / years,
    )


def _key(solver: Solver, alternative: str) -> tuple[Hashable, ...]:
    run = run_of(solver.run(METHOD, alternative))
    return "ledger", simulation_key(solver, METHOD, alternative), run.years, run.seed, _rules(solver)


def ledger(solver: Solver, alternative: str = EXISTING) -> Ledger:
    """At the first year's load."""
    run = run_of(solver.run(METHOD, alternative))
    replay = partial(_replayed, replace(solver, effort=Effort(run.years, run.seed)), run.simulator)
    return solver.cache.get(_key(solver, alternative), replay, 80 * run.years + solver.size // 10)


def yearly_ledgers(solver: Solver, alternative: str) -> list[tuple[Ledger, float]]:
    """For each year of the horizon, a ledger and what the growth multiplies its interruption costs by."""
    first, loads = ledger(solver, alternative), yearly_loads(solver)
    if scales_with_load(solver, alternative):
        return [(first, load) for load in loads.tolist()]
    later = solver.cache.get(
        (_key(solver, alternative), later_key(solver, alternative)),
        lambda: in_later_years(solver, METHOD, alternative, _replayed),
        len(loads) * (80 * len(first.society) + first.long.nbytes),
    )
    return [(each, 1.0) for each in (first, *later)]
