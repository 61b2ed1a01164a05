"""The cheapest numbers of units for each year, by dynamic programming over the counts, which never fall."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce

import numpy as np

from engine.appraisal.expansion.years import Years
from engine.arrays import Array
from engine.case.problems import refusal
from engine.outages.adequacy.added_capacity import AddedCapacity, Outcomes
from engine.outages.outages import YEAR_H

Counts = tuple[int, ...]  # by candidate

_MOST_CELLS = 10_000_000  # combinations of counts, times years
_MOST_COMBINATIONS = 1_000_000
_ROUNDING = 1e-9


def meets(risk: Array | float, target: float) -> Array:
    return np.asarray(risk) <= target * (1 + _ROUNDING)


def _never_rising(risk: Array) -> Array:
    """The highest risk with these counts or more. A system that is always short has few shortages, and is not safe."""
    risk = np.flip(risk)
    for axis in range(risk.ndim):
        risk = np.maximum.accumulate(risk, axis)
    return np.flip(risk)


def cheapest_path(costs: Iterable[Array]) -> list[Counts]:
    """By year, the counts with the least sum of costs, of which none ever falls.

    `costs` are by year, each with an axis for the count of each type. Infinity forbids a combination.
    """
    totals: list[Array] = []
    before: Array = np.zeros(())
    for cost in costs:
        totals.append(before := before + cost)
        for axis in range(cost.ndim):
            before = np.minimum.accumulate(before, axis)
    path: list[Counts] = []
    for total in reversed(totals):
        within = total[tuple(slice(count + 1) for count in path[-1])] if path else total
        path.append(tuple(int(count) for count in np.unravel_index(within.argmin(), within.shape)))
    return path[::-1]


@dataclass(frozen=True, eq=False)
class Search:
    years: Years
    progress: Callable[[float], object]

    def _curves(self, load: float) -> AddedCapacity:
        return AddedCapacity(self.years.system(load, (0,) * len(self.years.candidates)))

    def _losses(self, found: Outcomes, escalation: float, period_h: float) -> Array:
        sales = self.years.case.setting("lost_sales_per_kwh") * found.eens_kwh * YEAR_H / period_h
        return escalation * found.interruption_cost + found.emergency_cost + sales

    @cached_property
    def _most(self) -> Counts:
        """With so many of one type alone, the hardest year meets the target and loses less than one more costs."""
        years, found = self.years, []
        curves = self._curves(max(years.loads))
        for each in years.candidates:
            alone = curves.with_units([each.unit], years.index)
            wanting = self._losses(alone, years.escalation.max(), curves.period_h) > each.yearly_cost
            if years.target is not None:
                wanting |= ~meets(alone.risk, years.target)
            found.append(min(int(np.flatnonzero(wanting).max(initial=-1)) + 1, each.unit.count))
        return tuple(found)

    def _refuse_too_many(self) -> None:
        combinations = math.prod(count + 1 for count in self._most)
        if combinations > min(_MOST_COMBINATIONS, _MOST_CELLS / len(self.years.loads)):
            raise refusal(
                f"The candidates can be combined in {combinations:,} ways in each year, which is too many to search. "
                "Limit them with max_count, remove a type, or shorten the horizon.",
                "unit_candidates",
            )

    def paths(self) -> dict[str, list[Counts]]:
        """The counts by year of "least_cost" and, where there is a target, of "target".

        In a year in which nothing meets the target, that plan takes what comes closest.
        """
        self._refuse_too_many()
        years, most = self.years, self._most
        types = [replace(each.unit, count=count) for each, count in zip(years.candidates, most, strict=True)]
        prices = (np.arange(count + 1) * each.yearly_cost for each, count in zip(years.candidates, most, strict=True))
        price: Array = reduce(np.add.outer, prices)

        @lru_cache(1)
        def outcomes(load: float) -> tuple[Outcomes, float]:
            curves = self._curves(load)
            return curves.with_units(types, years.index), curves.period_h

        costs: dict[str, list[Array]] = {"target": [], "least_cost": []}
        for year, load in enumerate(years.loads):
            self.progress(year / len(years.loads))
            found, period_h = outcomes(load)
            ready = tuple(
                n if each.start_year <= year + 1 else 0 for each, n in zip(years.candidates, most, strict=True)
            )
            allowed = np.zeros(price.shape, bool)
            allowed[tuple(slice(count + 1) for count in ready)] = True
            total = price + self._losses(found, years.escalation[year], period_h)
            costs["least_cost"].append(np.where(allowed, total * years.discount[year], np.inf))
            if years.target is not None:
                risk = _never_rising(found.risk)
                allowed &= meets(risk, max(years.target, risk[ready]))
                costs["target"].append(np.where(allowed, price * years.discount[year], np.inf))
        return {name: cheapest_path(own) for name, own in costs.items() if own}
