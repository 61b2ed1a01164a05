"""Help from neighbouring systems. Each serves its own load first, and sends what it can spare over its tie."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from engine.arrays import Array, ratio, sums
from engine.cache import Cache
from engine.case.case import Case
from engine.case.demand.profiles import read_profiles
from engine.case.scenario import Scenario
from engine.case.table import Record
from engine.outages.adequacy.fleet import Fleet, unit_group
from engine.outages.adequacy.outage_table import OutageTable
from engine.outages.adequacy.timeline import Timeline

_MOST_CELLS, _LEAST_LEVELS = 700_000, 32  # levels of help times distinct loads, and the fewest levels for each
_MOST_PAIRS = 30  # of levels, for each that is kept when two neighbours are added


@dataclass(frozen=True, eq=False)
class Help:
    """What arrives, as one more unit with many states. The last axis is the level of help, after the load's."""

    kw: Array
    probability: Array
    frequency: Array  # per hour: how often a failure leads to the level, less how often one leads away from it
    exact: bool = True  # whether no levels were merged

    def beside(self, other: "Help") -> "Help":
        """The sum of two that are independent."""

        def pairs(combine: np.ufunc, own: Array, others: Array) -> Array:
            return combine(own[..., None], others[..., None, :]).reshape(*own.shape[:-1], -1)

        return Help(
            pairs(np.add, self.kw, other.kw),
            pairs(np.multiply, self.probability, other.probability),
            pairs(np.multiply, self.frequency, other.probability)
            + pairs(np.multiply, self.probability, other.frequency),
            self.exact and other.exact,
        )

    def merged(self, levels: int) -> "Help":
        """With so many levels at most. Those that are close become one, at their mean; none and all stay apart."""
        if self.kw.shape[-1] <= levels:
            return self
        share, shape = ratio(self.kw, self.kw.max()), (*self.kw.shape[:-1], levels)
        level = np.where(share < 1, np.ceil(share * (levels - 2)), levels - 1).astype(np.intp)
        cell = (np.arange(0, np.prod(shape), levels).reshape(*shape[:-1], 1) + level).ravel()
        probability, weighted, frequency = (
            sums(cell, each.ravel(), int(np.prod(shape))).reshape(shape)
            for each in (self.probability, self.probability * self.kw, self.frequency)
        )
        return Help(ratio(weighted, probability), probability, frequency, False)


NO_HELP = Help(np.zeros(1), np.ones(1), np.zeros(1))


@dataclass(frozen=True, eq=False)
class Neighbour:
    id: str
    fleet: Fleet
    table: OutageTable
    load_kw: Array  # by step of the timeline
    tie_kw: float
    tie_out: float  # the share of the time
    tie_failures: float  # per hour

    @cached_property
    def _capacities(self) -> Array:
        """The capacities that it can have, rising."""
        rows = np.flatnonzero(np.diff(self.table.probability) < 0)[::-1]
        return self.table.capacity_kw - rows * self.table.step_kw

    def help(self, load_kw: Array, levels: int) -> Help:
        """min(tie, max(0, capacity − load)) at some of its own loads, and 0 while the tie is out."""
        table, load, half = self.table, load_kw[..., None], self.table.step_kw / 2
        first = self._capacities.searchsorted(load, "right")
        between = int((self._capacities.searchsorted(load + self.tie_kw) - first).max(initial=0))
        if exact := between + 2 <= levels:  # a level for each capacity that gives some help, and not all
            edges = np.append(self._capacities - half, np.inf).take(first + np.arange(between + 1), mode="clip")
            edges = np.minimum(np.maximum(edges, load), load + self.tie_kw)
            edges[..., -1:] = load + self.tie_kw
        else:
            edges = load + np.linspace(0, self.tie_kw, levels - 1)
        below = table.chance(edges)
        probability = np.diff(below, prepend=0, append=1)
        frequency = np.diff(table.entries(edges), prepend=0, append=0)
        if exact:
            kw = np.clip(self._capacities.take(first + np.arange(between), mode="clip") - load, 0, self.tie_kw)
        else:  # the mean of each
            spare = edges - load
            kw = ratio(np.diff(spare * below - table.shortfall(edges)), probability[..., 1:-1])
            kw = np.clip(kw, spare[..., :-1], spare[..., 1:])
        kw = np.concatenate([np.zeros(load.shape), kw, np.full(load.shape, self.tie_kw)], axis=-1)

        frequency = (1 - self.tie_out) * frequency - self.tie_failures * probability
        probability *= 1 - self.tie_out
        frequency[..., 0] += self.tie_failures
        probability[..., 0] += self.tie_out
        return Help(kw, probability, frequency, exact)


def help_from(neighbours: Sequence[Neighbour], steps: Array, forecast: Array, share: float) -> Help:
    """By level of the forecast and step, the help of all. Their loads miss the forecast as the system's own does.

    The steps stand for a `share` of the timeline, and get that share of the work.
    """
    cells = share * _MOST_CELLS / len(neighbours) ** 3  # adding them up takes most of the time
    levels = max(int(cells / (len(steps) * len(forecast))), _LEAST_LEVELS)
    each = (one.help(forecast[:, None] * one.load_kw[steps], levels) for one in neighbours)
    few = min(levels, max(math.isqrt(_MOST_PAIRS * levels), _LEAST_LEVELS))
    return reduce(lambda so_far, more: so_far.merged(few).beside(more.merged(few)).merged(levels), each)


@dataclass(frozen=True, eq=False)
class HelpedTable:
    """An outage table that is read with help. A need has the shape of the loads for which the help was found."""

    own: OutageTable
    help: Help

    def _left(self, need_kw: Array) -> Array:
        return need_kw[..., None] - self.help.kw

    def chance(self, need_kw: Array) -> Array:
        return (self.help.probability * self.own.chance(self._left(need_kw))).sum(axis=-1)

    def entries(self, need_kw: Array) -> Array:
        row = self.own.row(self._left(need_kw))
        found = self.help.probability * self.own.frequency[row] + self.help.frequency * self.own.probability[row]
        return np.maximum(found.sum(axis=-1), 0)

    def shortfall(self, need_kw: Array) -> Array:
        return (self.help.probability * self.own.shortfall(self._left(need_kw))).sum(axis=-1)


def _load_kw(case: Case, scenario: Scenario, timeline: Timeline, record: Record) -> Array:
    hours = case["neighbour_load"].take(case["neighbour_load"]["neighbour"] == record["id"])
    if len(hours):
        series = hours["load_kw"][np.argsort(hours["hour"])]
        return ratio(series, series.max()) * record["peak_kw"] if "peak_kw" in record else series
    if "load_profile" in record:
        shape = scenario.profile(read_profiles(case["profiles"]), record["load_profile"], "load").slots()
        return record["peak_kw"] * shape[timeline.slot]
    return record["peak_kw"] * ratio(timeline.system_kw, timeline.system_kw.max())


def neighbours_of(case: Case, scenario: Scenario, timeline: Timeline, cache: Cache) -> Iterator[Neighbour]:
    """Those with a tie. The scenario's overall multipliers act on their units, ties and loads."""
    units, factors = case["neighbour_units"], (scenario.get("failure_rate"), scenario.get("duration"))
    for record in case["neighbours"].records():
        if not record["tie_kw"]:
            continue
        own = units.take(units["neighbour"] == record["id"]).records()
        fleet = Fleet.always_in_service(tuple(unit_group(each, [], *factors) for each in own))
        tie = {"id": "", "capacity_kw": record["tie_kw"], "unavailability": record.get("tie_unavailability", 0.0)}
        _, out, failures = unit_group(tie | {"repair_h": record.get("tie_repair_h", 1.0)}, [], *factors).states[0]
        load_kw = scenario.get("load") * _load_kw(case, scenario, timeline, record)
        yield Neighbour(record["id"], fleet, fleet.table(cache), load_kw, record["tie_kw"], out, failures)
