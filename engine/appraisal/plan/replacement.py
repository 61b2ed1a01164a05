"""What it is worth to replace each aged asset, and in which year it is worth most.

A new asset is charged its *level cost*: the equal yearly payment for buying it, for its own failures, and for renewing
it for ever at the best age. The old one is worth replacing from the year in which its failures cost more than that.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.appraisal.failure_costs import mending_costs, sways
from engine.appraisal.finance import discount_factors
from engine.appraisal.plan.gauges import MONEY, Gauges
from engine.arrays import Array, lookup
from engine.case.ageing.assets import Assets
from engine.case.case import EXISTING
from engine.methods.solver import Solver

_OLDEST = 300  # an asset that is best kept this long is run to failure


def level_cost(new: Assets, price: Array, failure_cost: Array, rate: float) -> tuple[Array, Array]:
    """By asset: (the least level cost, i·W; the age in years at which renewal gives it, infinite if never).

    `failure_cost` is that of one failure from age, without the price of the successor.
    """
    present = new.survival(_OLDEST) * discount_factors(rate, _OLDEST)
    failures = np.cumsum(present * new.hazards(_OLDEST), axis=1) * failure_cost[:, None]
    costs = (price[:, None] + failures) / np.cumsum(present, axis=1)
    least = costs.min(axis=1)
    return least, np.where(costs[:, -1] <= least * (1 + 1e-12), np.inf, costs.argmin(axis=1) + 1.0)


def failure_reading(gauges: Gauges, solver: Solver, alternative: str) -> Array:
    """A reading by asset of a system, in the solver's year: what one further failure from age adds."""
    place = lookup(gauges.point, solver.model(alternative).demand.ids)
    found = [gauges.of_causes(each, place) @ each.by_asset for each in sways(solver, gauges.method, alternative)]
    return np.sum(found, axis=0)


def failure_effects(gauges: Gauges, solver: Solver, alternative: str, readings: Sequence[Array]) -> Array:
    """By gauge, asset and year, from the `failure_reading` of each anchor."""
    found = gauges.by_year(np.stack(readings, axis=-1))
    found[MONEY] += mending_costs(solver, alternative)[:, None]
    return np.maximum(found, 0)


@dataclass(frozen=True, eq=False)
class Replacements:
    """The existing system's assets, each taken by itself. Arrays are by asset, and then by year of the horizon."""

    assets: Assets
    name: Array
    price: Array  # with the scenario's multiplier; NaN if there is none
    effects: Array  # as from `failure_effects`
    rate: float

    @classmethod
    def of(cls, gauges: Gauges) -> "Replacements | None":
        solver = gauges.solver
        if not (ageing := solver.ageing()):
            return None
        readings = [failure_reading(gauges, solver.in_year(year), EXISTING) for year in gauges.anchors]
        return cls(
            ageing.assets,
            solver.case["branches"]["id"][ageing.assets.branch],
            ageing.assets.price * solver.scenario.get("investment"),
            failure_effects(gauges, solver, EXISTING, readings),
            solver.scenario.setting(solver.case, "discount_rate"),
        )

    @property
    def years(self) -> int:
        return self.effects.shape[-1]

    @cached_property
    def discount(self) -> Array:
        return discount_factors(self.rate, self.years)

    @cached_property
    def failures(self) -> Array:
        """From age, if nothing is replaced before it fails."""
        return self.assets.failures(self.years)

    @cached_property
    def _level_failure_cost(self) -> Array:
        return self.effects[MONEY] @ self.discount / self.discount.sum()

    @cached_property
    def _level(self) -> tuple[Array, Array, Array]:
        """(what a failure costs beside the successor's price, and the two of `level_cost`)."""
        price = np.nan_to_num(self.price)
        beside = self._level_failure_cost - price * self.assets.ends_life
        return beside, *level_cost(self.assets.renewed(), price, beside, self.rate)

    @property
    def economic_life(self) -> Array:
        """Of a new one."""
        return np.where(np.isnan(self.price), np.nan, self._level[2])

    @cached_property
    def _gains(self) -> Array:
        """The present value of having replaced it before each year, were every failure to cost the level amount."""
        (beside, level, _), assets = self._level, self.assets
        return (
            assets.survival(self.years)
            * (beside[:, None] * assets.hazards(self.years) - level[:, None])
            * self.discount
        )

    def avoided(self, year: Array | int, which: Array | slice = slice(None)) -> Array:
        """The failures that some assets are spared if each is replaced as a year begins."""
        assets = self.assets.take(which)
        planned = replace(assets, replaced_in=np.broadcast_to(year, len(assets)).astype(float))
        return self.failures[which] - planned.failures(self.years)

    def charge(self, year: Array | int, which: Array | slice = slice(None)) -> Array:
        """The present cost within the horizon of replacing some: the price, less the value that is left at its end."""
        gains = self._gains[which] * (np.arange(1, self.years + 1) >= np.reshape(year, (-1, 1)))
        return self._level_failure_cost[which] * (self.avoided(year, which) @ self.discount) - gains.sum(axis=1)

    @cached_property
    def npv(self) -> Array:
        """By asset and year of replacement; NaN with no price."""
        beyond_level = (self.effects[MONEY] - self._level_failure_cost[:, None]) * self.discount
        found = np.cumsum(self._gains[:, ::-1], axis=1)[:, ::-1].copy()
        for year in range(self.years) if np.ptp(self.effects[MONEY], axis=1).any() else ():
            found[:, year] += np.einsum("ij,ij->i", beyond_level, self.avoided(year + 1))
        return np.where(np.isnan(self.price)[:, None], np.nan, found)

    @property
    def best_year(self) -> Array:
        """The economic year of replacement; 0 if none within the horizon pays."""
        npv = np.nan_to_num(self.npv)
        return np.where(npv.max(axis=1) > 0, npv.argmax(axis=1) + 1, 0)
