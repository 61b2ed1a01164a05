"""The indices of shortage, at any margin (EPRI EL-1773, sections 3.1 and 3.2)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct
from engine.cache import Cache
from engine.outages.adequacy.fleet import Fleet
from engine.outages.adequacy.neighbours import NO_HELP, Help, HelpedTable, Neighbour, help_from
from engine.outages.adequacy.outage_table import OutageTable
from engine.outages.adequacy.timeline import Timeline, daily_peaks

# The normal distribution in seven classes, from −3 to +3 standard deviations.
_FORECAST_WEIGHTS = np.array([0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006])

Readable = OutageTable | HelpedTable
Reading = Callable[[Readable, Array], Array]


def forecast_levels(spread: float) -> tuple[Array, Array]:
    """By level, (the multiplier on the load, its probability). `spread` is the relative standard deviation."""
    return (1 + spread * np.arange(-3, 4), _FORECAST_WEIGHTS) if spread else (np.ones(1), np.ones(1))


@dataclass(frozen=True, eq=False)
class Part:
    """The steps that share an outage table. Steps with the same loads are read from it once."""

    own: OutageTable
    help: Help  # by forecast level and distinct load
    steps: Array
    share: Array  # of each step
    loads_kw: Array  # the distinct loads, by forecast level
    load: Array  # by step, its place among those

    @property
    def table(self) -> Readable:
        return self.own if self.help is NO_HELP else HelpedTable(self.own, self.help)


@dataclass(frozen=True, eq=False)
class BusRisk:
    """Indices over the timeline's period. A margin M counts the times with less than M kW to spare."""

    fleet: Fleet
    timeline: Timeline
    forecast: tuple[Array, Array]
    cache: Cache
    neighbours: tuple[Neighbour, ...] = ()

    @cached_property
    def _periods(self) -> list[tuple[OutageTable, Array]]:
        periods = self.fleet.periods(self.timeline.hours, self.cache)
        return [(table, self.timeline.within(start, stop)) for start, stop, table in periods]

    def _parts(self, among: Array) -> list[Part]:
        parts, system_kw = [], self.timeline.system_kw[among]
        for table, share in self._periods:
            steps = np.flatnonzero((share[among] > 0) & (system_kw > 0))
            loads_kw, load = np.unique(system_kw[steps], return_inverse=True)
            steps, help = among[steps], NO_HELP
            if self.neighbours and len(steps):
                load, first = distinct(load, *(each.load_kw[steps] for each in self.neighbours))
                loads_kw = self.timeline.system_kw[steps[first]]
                help = help_from(self.neighbours, steps[first], self.forecast[0], len(steps) / len(among))
            parts.append(Part(table, help, steps, share[steps], self.forecast[0][:, None] * loads_kw, load))
        return parts

    @cached_property
    def parts(self) -> list[Part]:
        return self._parts(np.arange(len(self.timeline.slot)))

    @cached_property
    def _peaks(self) -> list[Part]:
        return self._parts(daily_peaks(self.timeline.system_kw))

    def expected(self, reading: Reading, peaks_only: bool = False) -> Array:
        """By step, a reading of the table at the load, weighted over forecast levels and maintenance (Eq. 3-68)."""
        found = np.zeros(len(self.timeline.slot))
        for part in self._peaks if peaks_only else self.parts:
            found[part.steps] += part.share * (self.forecast[1] @ reading(part.table, part.loads_kw))[part.load]
        return found

    def chance(self, margin_kw: float, peaks_only: bool = False) -> Array:
        """By step, the probability that the margin is missed."""
        return self.expected(lambda table, load: table.chance(load + margin_kw), peaks_only)

    def shortfall(self, margin_kw: float) -> Array:
        """By step, the expected kW by which the margin is missed."""
        return self.expected(lambda table, load: table.shortfall(load + margin_kw))

    def deeper_than(self, depth: float, margin_kw: float) -> tuple[Array, Array]:
        """By step, the (probability, expected kW lost) of shortages of more than this share of the load."""

        def chance(table: Readable, load: Array) -> Array:
            return table.chance((1 - depth) * load + margin_kw)

        def lost(table: Readable, load: Array) -> Array:
            beyond_all_load = table.shortfall(np.array(margin_kw)) if margin_kw > 0 else 0
            return (
                table.shortfall((1 - depth) * load + margin_kw) + depth * load * chance(table, load) - beyond_all_load
            )

        return self.expected(chance), self.expected(lost)

    def _total(self, by_step: Array) -> float:
        return float(by_step.sum() * self.timeline.step_h)

    def lole_days(self, margin_kw: float = 0) -> float:
        return self._total(self.chance(margin_kw, peaks_only=True))

    def lole_h(self, margin_kw: float = 0) -> float:
        return self._total(self.chance(margin_kw))

    def eens_kwh(self, margin_kw: float = 0) -> float:
        """No more than the whole load is ever lost."""
        return self._total(self.deeper_than(0, margin_kw)[1])

    def energy_short_kwh(self, margin_kw: float) -> float:
        """The energy by which the margin is missed."""
        return self._total(self.shortfall(margin_kw))

    def by_failures(self, margin_kw: float) -> float:
        """The number of shortages that the failure of a unit starts."""
        return self._total(self.expected(lambda table, load: table.entries(load + margin_kw)))

    def frequency(self, margin_kw: float = 0) -> float:
        """The shortages that a failure starts, and those that a rise of the load starts."""
        chance = self.chance(margin_kw)
        return self.by_failures(margin_kw) + self._total(np.maximum(chance - chance[self.timeline.previous], 0))

    def frequency_one_peak(self, margin_kw: float = 0) -> float:
        """Eq. 3-62, in which the load starts one shortage a day."""
        return self.by_failures(margin_kw) + self.lole_days(margin_kw)
