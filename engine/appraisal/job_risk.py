"""What a planned job risks for the points that keep their supply: a second failure, and overloads.

Both are the network with the branch out, less the network as it is. The job starts with all else in service, and no
other work is begun meanwhile. A failure at the time t, with x hours of the job left, adds

    λ(t)/8760 · cost(t, min(its length, x, the recall time)) dt

where the cost is the time-correlated one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array, lookup, prefix, ratio, sums, texts
from engine.case.case import Case
from engine.case.demand.profiles import SLOTS
from engine.case.scenario import Scenario
from engine.case.supply.components import components_of, of_type
from engine.case.supply.spares import with_spare_demand
from engine.methods.expectation.difference import exposure_to
from engine.methods.expectation.expected import Expectation
from engine.methods.inputs.model import Model
from engine.methods.simulation.calendar import slot_at, time_in_slot
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY
from engine.outages.outages import YEAR_H, Outages, taken

_RARE = 1e-4  # multiplies the failure rates, so that the load flow's state with nothing else out is all but sure
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_MOST_KINKS = 4
_OTHER_PARTS = ("common_modes", "units")


@dataclass(frozen=True)
class Window:
    hours: float
    recall_h: float = np.inf
    varying_repairs: bool = False  # whether repair times are exponential, and not all at their mean

    def lasts(self, hours: Array, most_h: float, is_repair: Array | bool = True) -> Array:
        """The mean length of outages that are cut short at `most_h`."""
        varied = -hours * np.expm1(-ratio(most_h, hours))
        return np.where(np.logical_and(self.varying_repairs, is_repair), varied, np.minimum(hours, most_h))


@dataclass(frozen=True, eq=False)
class JobRisk:
    """Each array is the ENERGY in kWh and the COST in money of one job, by its starting slot: (2, 2016)."""

    second_failure: Array
    overload: Array  # with nothing else out
    failures: float  # the mean number, in one job, that cut off more than they otherwise would


def _on_points(outages: Outages, points: Array, rate: Array) -> Outages:
    """The unplanned outages as they hit some points, with other rates by cause."""
    hits, kept = outages.hits, points[outages.order]
    place, causes = prefix(kept).astype(int), replace(outages.causes, rate=rate)
    wanted = (sums(causes.failure, rate, len(outages.failure_rate)) > 0) & ~outages.failures.planned
    hits = replace(hits, start=place[hits.start], stop=place[hits.stop])
    hits = taken(hits, (hits.stop > hits.start) & wanted[hits.failure])
    used, failure = np.unique(hits.failure, return_inverse=True)
    causes = taken(causes, np.isin(causes.failure, used))
    return replace(
        outages,
        order=outages.order[kept],
        causes=replace(causes, failure=np.searchsorted(used, causes.failure)),
        failures=taken(outages.failures, used),
        hits=replace(hits, failure=failure),
    )


@dataclass(frozen=True, eq=False)
class _Supply:
    """One model of supply of a solver's case."""

    solver: Solver
    model: Model

    @classmethod
    def of(cls, solver: Solver, name: str) -> "_Supply | None":
        names = [each.model for each in solver.supplies()]
        return cls(solver, solver.model().parts[names.index(name)]) if name in names else None

    @property
    def outages(self) -> Outages:
        return self.model.exposure.outages

    def tally(self, outages: Outages) -> Expectation:
        exposure = exposure_to(self.model, outages)
        return Expectation(Model.of(self.solver.built(), self.solver.scenario, exposure, self.solver.cache))

    def hourly(self, outages: Outages) -> Array:
        """ENERGY and COST of the outages that begin in one hour of each slot."""
        if not len(outages.hits.failure):
            return np.zeros((2, SLOTS))
        return self.tally(outages).by_slot[[ENERGY, COST]] * SLOTS / YEAR_H


class _Disconnections:
    """The single failures of a network that cut some points off."""

    def __init__(self, supply: _Supply, points: Array, names: Array) -> None:
        causes = supply.outages.causes
        self.supply, self.outages = (
            supply,
            _on_points(supply.outages, points, causes.rate * (lookup(causes.name, names) >= 0)),
        )
        self.pace = supply.solver.scenario.multipliers("duration", self.outages.failures.target)[
            self.outages.hits.failure
        ]
        self.hours = self.outages.hits.duration_h * self.pace

    def hourly(self, window: Window, most_h: float) -> Array:
        hits = self.outages.hits
        hours = ratio(window.lasts(self.hours, most_h, hits.is_repair), self.pace)
        profile = np.where(self.hours > most_h, texts(""), hits.duration_profile)
        return self.supply.hourly(replace(self.outages, hits=replace(hits, duration_h=hours, duration_profile=profile)))

    def by_name(self, names: Array) -> tuple[Array, Array]:
        """For each of some causes: (its failures a year that interrupt the points, the energy that they lose)."""
        causes = self.outages.causes
        if not len(causes.name):
            return np.zeros(len(names)), np.zeros(len(names))
        own, energy = lookup(causes.name, names), self.supply.tally(self.outages).by_failure[ENERGY][causes.failure]
        rate = (
            causes.rate
            * self.supply.solver.scenario.multipliers("failure_rate", self.outages.failures.target)[causes.failure]
        )
        return sums(own, rate * (energy > 0), len(names)), sums(own, causes.rate * energy, len(names))


def _part_names(case: Case) -> Array:
    return np.concatenate([components_of(case).name, *(case[each]["id"] for each in _OTHER_PARTS)])


class _Shortages:
    """The load flow's shedding from some points, found with failures that are `_RARE`."""

    def __init__(self, supply: _Supply, points: Array, left: Case) -> None:
        """Only the parts that are `left` in service can fail."""
        self.supply, self.points, self.left = supply, points, left

    @cached_property
    def _failing(self) -> tuple[Array, Array, Array]:
        """(by cause, the part that is out or −1; the rates and hours of the parts' faults, by way and part)."""
        case, scenario = self.supply.solver.built(), self.supply.solver.scenario
        parts, others, names = components_of(case), [case[each] for each in _OTHER_PARTS], _part_names(case)
        targets = np.concatenate([of_type(case, "id", parts.kind), names[len(parts.name) :]])
        ways, other_h = len(parts.faults.rate), np.concatenate([each["repair_h"] for each in others])
        rate = np.hstack([parts.faults.rate, np.ones((ways, len(other_h)))])
        rate *= lookup(names, _part_names(self.left)) >= 0
        hours = np.hstack([parts.faults.hours, np.tile(other_h, (ways, 1))]) * scenario.multipliers("duration", targets)
        return lookup(self.supply.outages.causes.name, names + " (shortage)"), rate, hours

    def _hourly(self, share: Array, most_h: float) -> Array:
        """With a `share` of each cause's time short, in spells of at most `most_h`."""
        own = _on_points(self.supply.outages, self.points, self.supply.outages.causes.rate * share)
        hits, more = own.hits, np.ones(len(own.failures.target))
        more[hits.failure] = np.maximum(hits.duration_h / most_h, 1)
        profile = np.where(hits.duration_h > most_h, texts(""), hits.duration_profile)
        hits = replace(hits, duration_h=hits.duration_h / more[hits.failure], duration_profile=profile)
        causes = replace(own.causes, rate=own.causes.rate * more[own.causes.failure])
        return self.supply.hourly(replace(own, hits=hits, causes=causes))

    def standing(self, window: Window) -> Array:
        return self._hourly(self._failing[0] < 0, window.hours)

    def hourly(self, window: Window, most_h: float) -> Array:
        part, rate, hours = self._failing
        share = ratio((rate * window.lasts(hours, most_h)).sum(axis=0), (rate * hours).sum(axis=0))
        return self._hourly(np.append(share, 0)[part] / _RARE, most_h)


def _over_the_job(by_hour: Array) -> Array:
    """By quantity and starting slot, from values by hour of the job, quantity and slot."""
    start_h = time_in_slot(np.zeros(SLOTS, int), np.arange(SLOTS), np.zeros(SLOTS)).astype(int)
    return np.maximum(sum(each[:, slot_at(start_h + hour)] for hour, each in enumerate(by_hour)), 0)


def _integrated(hourly: Callable[[float], Array], window: Window, kinks: Array) -> Array:
    """`hourly` of the longest that an outage can last, summed over the job. It is taken as linear between kinks."""
    length, top = window.hours, min(window.hours, window.recall_h)
    edges = np.unique(np.append(top * np.array([0, 1 / 16, 1 / 4, 1 / 2, 1]), kinks[kinks < top]))
    nodes = np.append(edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS, top)
    cuts = np.unique(np.append(edges, length - np.arange(np.ceil(length))))
    left_h, width = (cuts[:-1] + cuts[1:]) / 2, np.diff(cuts)
    hour, first = (length - left_h).astype(int), 2 * (np.searchsorted(edges, left_h) - 1)
    second = np.minimum(first + 1, len(nodes) - 1)  # after the last edge the recall ends it, and both are `top`
    onward = ratio(left_h - nodes[first], nodes[second] - nodes[first])
    weights = np.zeros((int(np.ceil(length)), len(nodes)))
    np.add.at(weights, (hour, first), width * (1 - onward))
    np.add.at(weights, (hour, second), width * onward)
    return _over_the_job(np.tensordot(weights, np.array([hourly(each) for each in nodes.tolist()]), 1))


def _disconnections(after: Solver, before: Solver, points: Array) -> list[tuple[int, _Disconnections]]:
    """With the branch out and with it in, each with its sign. Only the points at which they differ are kept."""
    during, usual = _Supply.of(after, "network"), _Supply.of(before, "network")
    if not (during and usual):
        return []
    loss, usual_loss = (each.solver.expectation().parts[0].by_point for each in (during, usual))
    points = points & ~np.isclose(loss, usual_loss, 1e-9, 0).all(axis=0)
    names = during.outages.causes.name
    return [(1, _Disconnections(during, points, names)), (-1, _Disconnections(usual, points, names))]


def _kinks(model: Model, cut: list[tuple[int, _Disconnections]]) -> Array:
    """The lengths at which a damage function bends, and the commonest lengths of the outages."""
    found = [sector.damage.knots for sector in model.sectors]
    for _, own in cut[:1]:
        hits, (hours, which) = own.outages.hits, np.unique(own.hours, return_inverse=True)
        weight = sums(which, own.outages.failure_rate[hits.failure] * (hits.stop - hits.start), len(hours))
        found.append(hours[np.argsort(-weight)[:_MOST_KINKS]])
    return np.concatenate(found)


def _seldom_failing(solver: Solver) -> Solver:
    """With failures that are `_RARE`, and that find no spare as often as before."""
    case = with_spare_demand(solver.case, Scenario().set("failure_rate", 1 / _RARE))
    return replace(solver, case=case).times(failure_rate=_RARE)


def job_risk(after: Solver, before: Solver, points: Array, window: Window) -> JobRisk:
    """The solvers hold the network with the branch out and with it in, and study single outages only.

    `points` says by point whether it keeps its supply during the job.
    """
    cut, failures = _disconnections(after, before, points), 0.0
    flows = ((sign, _Supply.of(_seldom_failing(each), "flow")) for sign, each in ((1, after), (-1, before)))
    shed = [(sign, _Shortages(supply, points, after.case)) for sign, supply in flows if supply]
    if cut:
        names = np.unique(cut[0][1].supply.outages.causes.name)
        (rate, energy), (_, usual_energy) = (own.by_name(names) for _, own in cut)
        failures = float(rate @ (energy > usual_energy * (1 + 1e-9))) * window.hours / YEAR_H

    def hourly(most_h: float) -> Array:
        found = [sign * own.hourly(window, most_h) for sign, own in cut]
        return sum(found + [sign * own.hourly(window, most_h) for sign, own in shed], np.zeros((2, SLOTS)))

    standing = sum((sign * own.standing(window) for sign, own in shed), np.zeros((2, SLOTS)))
    share = np.minimum(window.hours - np.arange(np.ceil(window.hours)), 1)
    second = _integrated(hourly, window, _kinks(before.model(), cut))
    return JobRisk(second, _over_the_job(share[:, None, None] * standing), failures)
