"""From a case to its model and its expected values, with every stage cached by the content that it depends on."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from engine.cache import Cache, remembered
from engine.case.ageing.assets import has_life_laws
from engine.case.ageing.rates import Ageing, Timing
from engine.case.alternatives.changes import apply_alternative
from engine.case.case import EXISTING, Case
from engine.case.demand.hourly import loaded_points
from engine.case.scenario import Scenario
from engine.case.supply.spares import has_spares, with_spare_demand
from engine.methods.climate import climate_of, in_climate, is_todays_climate
from engine.methods.expectation.difference import difference
from engine.methods.expectation.expected import Expectation, Rescaled, SupplyLoss, as_seen_by
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.exposure import Exposure, JoinedExposure
from engine.methods.inputs.model import Model
from engine.methods.names import DEFAULT_METHOD
from engine.methods.not_applied import NotApplied, Purpose, settings_not_applied
from engine.methods.simulation.distributions import Variability
from engine.outages.cache_size import size_of
from engine.outages.dependencies import MODEL_PARAMETERS, PRICE_TABLES
from engine.outages.supplies import Supply, supplies_of

_MOST_GAUGED = 20  # cells or shortages with which a fine grid of inputs is still quick
_AGEING_TABLES = ("study", "branches", "component_types")
_DEMAND_TABLES = ("delivery_points", "hourly_load")


@dataclass(frozen=True)
class Stages:
    """What every method starts from, for any alternative: `built`, `supplies`, `model` and `expectation`."""

    case: Case
    scenario: Scenario = field(default_factory=Scenario)
    cache: Cache = field(default_factory=Cache)
    year: int = field(default=1, kw_only=True)  # of the study; the assets have aged until then
    timing: Timing = field(default_factory=Timing, kw_only=True)  # of the alternatives, where they make up a plan

    def in_scenario(self, scenario: Scenario) -> Self:
        return replace(self, scenario=scenario)

    @cached_property
    def size(self) -> int:
        """Roughly the case's bytes, by which the cache weighs what is computed from it."""
        return size_of(self.case)

    def changed(self, alternative: str) -> Case:
        """The case with an alternative's changes, and nothing else."""
        if alternative == EXISTING:
            return self.case
        key = ("built", self.case.digest, alternative)
        return self.cache.get(key, lambda: apply_alternative(self.case, alternative), self.size)

    @remembered
    def ageing(self, alternative: str = EXISTING) -> Ageing | None:
        """None if no asset of a system ages."""
        if not has_life_laws(case := self.changed(alternative)):
            return None

        def compute() -> Ageing:
            key = "ageing", self.case.digest_of(*_AGEING_TABLES)
            existing = self.cache.get(key, lambda: Ageing.of(self.case), self.size // 5)
            if alternative == EXISTING:
                return replace(existing, case=self.case)
            table = self.case["alternatives"]
            return existing.with_built(case, int(table["start_year"][table["id"] == alternative][0]), self.timing)

        found = self.cache.get(("ageing", self.case.digest, alternative, self.timing), compute, self.size // 5)
        return found if len(found.assets) else None

    @remembered
    def _as_given(self, alternative: str) -> Case:
        if not (ageing := self.ageing(alternative)):
            return self.changed(alternative)
        years = max(self.year, int(self.case.setting("horizon_years")))
        key = "aged", ageing.case.digest, ageing.digest, self.year
        return self.cache.get(
            key, lambda: ageing.with_failures(ageing.failures(years)[:, self.year - 1]), self.size // 5
        )

    def frozen(self, alternative: str) -> Case:
        """A system as a case of its own, with the year's rates and no ages, so that they are not split again."""
        case = self._as_given(alternative)
        if not (ageing := self.ageing(alternative)):
            return case
        return case.replaced(case["branches"].with_values(ageing.assets.branch, "installed_year", np.nan))

    def in_year(self, year: int) -> Self:
        """From a first year's: the same with the load and the ages of a later one. Prices are not escalated."""
        growth = 1 + self.scenario.setting(self.case, "load_growth")
        return replace(self, scenario=self.scenario.times("load", growth ** (year - 1)), year=year)

    @remembered
    def _built(self, alternative: str) -> Case:
        case = self._as_given(alternative)
        if is_todays_climate(case, self.scenario):
            return case
        weather = climate_of(case, self.scenario)
        return self.cache.get(("in climate", case.digest, weather), lambda: in_climate(case, weather), self.size)

    @remembered
    def _stocked(self, alternative: str) -> Case:
        return with_spare_demand(self._built(alternative), self.scenario)

    def built(self, alternative: str = EXISTING) -> Case:
        """The case with an alternative built, and with the failure rates of the year and of the scenario's climate."""
        return self._stocked(alternative)

    @remembered
    def idle(self, method: str, alternative: str, purpose: Purpose) -> tuple[NotApplied, ...]:
        """The scenario's settings that a method does not apply to a system."""
        return settings_not_applied(self._as_given(alternative), self.scenario, method, purpose)

    @cached_property
    def _supplies(self) -> dict[str, list[Supply]]:
        return {}

    def supplies(self, alternative: str = EXISTING) -> list[Supply]:
        """The models of supply that a system has. Other calls name one by its `place` in this list."""
        if alternative not in self._supplies:
            found = supplies_of(self.built(alternative), self.cache, self.scenario, self.built())
            self._supplies[alternative] = list(found)
        return self._supplies[alternative]

    def demand(self, case: Case) -> Demand:
        key = "demand", case.digest_of(*_DEMAND_TABLES)
        return self.cache.get(key, lambda: Demand.of(loaded_points(case)), self.size // 5)

    def _exposure(self, case: Case, supply: Supply) -> Exposure:
        key = "exposure", supply.key, case.digest_of(*_DEMAND_TABLES)
        return self.cache.get(key, lambda: Exposure(supply.derive(), self.demand(case)), lambda own: own.size)

    def supply_key(self, alternative: str) -> Hashable:
        """All that the outages and the demand depend on."""
        demand = self.built(alternative).digest_of(*_DEMAND_TABLES)
        return *(supply.key for supply in self.supplies(alternative)), demand

    def key(self, alternative: str) -> Hashable:
        """All that an alternative's model depends on."""
        case = self.built(alternative)
        return (
            self.supply_key(alternative),
            case.digest_of(*PRICE_TABLES),
            case.currency,
            case.short_h,
            self.scenario.only(MODEL_PARAMETERS),
        )

    def model(self, alternative: str = EXISTING) -> Model:
        def compute() -> Model:
            case = self.built(alternative)
            parts = [self._exposure(case, supply) for supply in self.supplies(alternative)]
            return Model.of(case, self.scenario, JoinedExposure(parts) if len(parts) > 1 else parts[0], self.cache)

        return self.cache.get(("model", self.key(alternative)), compute, self.size // 2)

    def supply_loss(self, alternative: str, method: str, place: int) -> Rescaled:
        """The totals for one of `supplies`. Once its outages are derived, overall rate and cost only scale them."""
        case, supply = self.built(alternative), self.supplies(alternative)[place]
        levels = {name: self.scenario.get(name) for name in ("failure_rate", "cost")}
        scenario = self.scenario.only(MODEL_PARAMETERS).set("failure_rate", 1).set("cost", 1)

        def tally(exposure: Exposure) -> SupplyLoss:
            keep_work = exposure.is_large and (alternative, method) == (EXISTING, DEFAULT_METHOD)
            return SupplyLoss(*as_seen_by(Model.of(case, scenario, exposure, self.cache), method), keep_work)

        def compute() -> Rescaled:
            own = tally(self._exposure(case, supply))
            exposure = own.model.exposure
            if not self._has_other_key(alternative, place):
                return Rescaled(own)
            if self.is_as_existing(alternative, place):
                return Rescaled(own, pieces=[(1.0, self.supply_loss(EXISTING, method, place).tally)])
            if not (exposure.is_large and self._resembles_existing(alternative, place)):
                return Rescaled(own)
            existing = self.supply_loss(EXISTING, method, place).tally
            key = "difference", existing.model.exposure.identity, exposure.identity, own.model.load_digest
            changes = self.cache.get(key, lambda: difference(existing.model, own.model), self.size)
            if changes is None:
                return Rescaled(own)
            return Rescaled(own, pieces=[(1.0, existing), *((sign, tally(part)) for sign, part in changes)])

        key = "supply loss", method, supply.key, self.prices_key(alternative), scenario
        return replace(self.cache.get(key, compute, lambda found: self.size // 10 + found.tally.size), **levels)

    def prices_key(self, alternative: str) -> Hashable:
        """A system's points and prices, and its limit for short interruptions."""
        case = self.built(alternative)
        return case.digest_of(*_DEMAND_TABLES, *PRICE_TABLES), case.short_h

    def _counterparts(self, alternative: str, place: int) -> tuple[Supply, Supply] | None:
        """One of an alternative's `supplies` and the existing system's, if they have the same points and prices."""
        if place >= len(self.supplies()) or self.prices_key(alternative) != self.prices_key(EXISTING):
            return None
        return self.supplies(alternative)[place], self.supplies()[place]

    def _has_other_key(self, alternative: str, place: int) -> bool:
        return place >= len(self.supplies()) or self.supplies(alternative)[place].key != self.supplies()[place].key

    def is_as_existing(self, alternative: str, place: int) -> bool:
        """Whether one of an alternative's `supplies` is known to have the totals of the existing system's."""
        if not (pair := self._counterparts(alternative, place)):
            return False
        own, existing = pair
        return own.key == existing.key or bool(own.content and existing.content and own.content() == existing.content())

    def _resembles_existing(self, alternative: str, place: int) -> bool:
        """Whether a supply may be summed as the existing system's and a difference."""
        pair = self._counterparts(alternative, place)
        return pair is not None and not any(each.follows_scenario for each in pair)

    def expectation(self, alternative: str = EXISTING, method: str = DEFAULT_METHOD) -> Expectation:
        """The tally by one of `EXPECTATIONS`."""

        def compute() -> Expectation:
            supplies = [self.supply_loss(alternative, method, at) for at in range(len(self.supplies(alternative)))]
            return Expectation(*as_seen_by(self.model(alternative), method), supplies)

        return self.cache.get(("expectation", method, self.key(alternative)), compute, self.size // 2)

    def scalable(self, alternative: str = EXISTING) -> bool:
        """Whether cost is proportional to the failure rate, and one model can be scaled over a fine grid of inputs.

        If not, each point needs a solve of its own.
        """
        if has_spares(self.built(alternative)) or any(each.follows_scenario for each in self.supplies(alternative)):
            return False
        exposure = self.model(alternative).exposure
        if exposure.demand.has_standby or (exposure.target_overlapping != 1).any():
            return False
        return sum(part.whole.gauged.sum() + part.shortages.gauged.sum() for part in exposure.parts) <= _MOST_GAUGED

    @remembered
    def _kept_in(self, scenario: Scenario) -> Self:
        return self.in_scenario(scenario)

    def times(self, **multipliers: float) -> Self:
        """The same with some inputs multiplied further."""
        scenario = self.scenario
        for parameter, factor in multipliers.items():
            scenario = scenario.times(parameter, factor)
        return self if scenario == self.scenario else self._kept_in(scenario)

    def solved_at(self, alternative: str, **multipliers: float) -> Expectation:
        """The time-correlated tally with some inputs multiplied further."""
        return self.times(**multipliers).expectation(alternative)

    @cached_property
    def variability(self) -> Variability:
        return Variability.of(self.case, self.scenario)
