"""The one path from a case to a result, with every stage cached by the content that it depends on."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

from engine.arrays import Array
from engine.cache import Cache, remembered
from engine.case.alternatives.changes import apply_alternative
from engine.case.case import EXISTING, Case
from engine.case.demand.hourly import loaded_points
from engine.case.problems import listed, quoted, refusal
from engine.case.scenario import Scenario
from engine.case.schema import CORNERS
from engine.methods.climate import climate_of, in_climate, is_todays_climate
from engine.methods.expectation.difference import difference
from engine.methods.expectation.expected import Expectation, Rescaled, SupplyLoss, as_seen_by, expected
from engine.methods.fuzzy import fuzzy, fuzzy_inputs
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.exposure import Exposure, JoinedExposure
from engine.methods.inputs.model import Model
from engine.methods.names import DEFAULT_METHOD, METHODS, SIMULATIONS
from engine.methods.not_applied import Asked, Idle, idle_settings, idle_warnings
from engine.methods.result import Result
from engine.methods.simulation.chronological import Chronological, span_years
from engine.methods.simulation.distributions import Variability
from engine.methods.simulation.monte_carlo import MonteCarlo, rows_a_year, stream_keys
from engine.methods.simulation.run import Effort, History, Progress, Run, run_of, simulated, unwatched
from engine.methods.simulation.streams import round_years
from engine.methods.simulation.weather import Weather
from engine.outages.derive import (
    MODEL_PARAMETERS,
    PRICE_TABLES,
    SUPPLY_TABLES,
    Supply,
    scenario_findings,
    size_of,
    supplies_of,
)
from engine.workers import Workers

# The customer rows priced in a run of the usual length, which answers a slider at once.
_USUAL_ROWS = {"monte-carlo": 1_500_000, "chronological": 400_000}
_LEAST_ROWS = {"monte-carlo": 1, "chronological": 20}  # a year's weather alone is as much work as this many
_MOST_GAUGED = 20  # cells or shortages with which a fine grid of inputs is still quick
_YEARS_FOR_PRECISION = 10_000_000
_DEMAND_TABLES = ("delivery_points", "hourly_load")


class _Work(NamedTuple):
    key: Hashable
    compute: Callable[[], Result]
    size: int


@dataclass(frozen=True)
class Solver:
    """Solves one case in one scenario. Solvers that share a cache share their work."""

    case: Case
    scenario: Scenario = field(default_factory=Scenario)
    cache: Cache = field(default_factory=Cache)
    effort: Effort = field(default_factory=Effort)
    progress: Progress = unwatched
    workers: Workers = field(default_factory=Workers)

    def in_scenario(self, scenario: Scenario) -> "Solver":
        return replace(self, scenario=scenario)

    @cached_property
    def size(self) -> int:
        return size_of(self.case)

    def _as_given(self, alternative: str) -> Case:
        if alternative == EXISTING:
            return self.case
        key = ("built", self.case.digest, alternative)
        return self.cache.get(key, lambda: apply_alternative(self.case, alternative), self.size)

    @remembered
    def _built(self, alternative: str) -> Case:
        case = self._as_given(alternative)
        if is_todays_climate(case, self.scenario):
            return case
        weather = climate_of(case, self.scenario)
        return self.cache.get(("in climate", case.digest, weather), lambda: in_climate(case, weather), self.size)

    def built(self, alternative: str = EXISTING) -> Case:
        """The case with an alternative built, and with the failure rates of the scenario's climate."""
        return self._built(alternative)

    @remembered
    def idle(self, method: str, alternative: str, asked: Asked) -> tuple[Idle, ...]:
        """The scenario's settings that a method does not apply to a system."""
        return idle_settings(self._as_given(alternative), self.scenario, method, asked)

    @cached_property
    def _supplies(self) -> dict[str, list[Supply]]:
        return {}

    def supplies(self, alternative: str = EXISTING) -> list[Supply]:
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

    def _supply_key(self, alternative: str) -> Hashable:
        """All that the outages and the demand depend on."""
        return *(supply.key for supply in self.supplies(alternative)), self.built(alternative).digest_of(
            *_DEMAND_TABLES
        )

    def key(self, alternative: str) -> Hashable:
        """All that an alternative's model depends on."""
        case = self.built(alternative)
        return (
            self._supply_key(alternative),
            case.digest_of(*PRICE_TABLES),
            case.currency,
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
            shown = exposure.is_large and (alternative, method) == (EXISTING, DEFAULT_METHOD)
            return SupplyLoss(*as_seen_by(Model.of(case, scenario, exposure, self.cache), method), shown)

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

        key = "supply loss", method, supply.key, self.priced(alternative), scenario
        return replace(self.cache.get(key, compute, lambda found: self.size // 10 + found.tally.size), **levels)

    def priced(self, alternative: str) -> str:
        """A hash of a system's points and prices."""
        return self.built(alternative).digest_of(*_DEMAND_TABLES, *PRICE_TABLES)

    def _counterparts(self, alternative: str, place: int) -> tuple[Supply, Supply] | None:
        """One of an alternative's `supplies` and the existing system's, if they have the same points and prices."""
        if place >= len(self.supplies()) or self.priced(alternative) != self.priced(EXISTING):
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
        def compute() -> Expectation:
            supplies = [self.supply_loss(alternative, method, at) for at in range(len(self.supplies(alternative)))]
            return Expectation(*as_seen_by(self.model(alternative), method), supplies)

        return self.cache.get(("expectation", method, self.key(alternative)), compute, self.size // 2)

    def scalable(self, alternative: str = EXISTING) -> bool:
        """Whether cost is proportional to the failure rate, and one model can be scaled over a fine grid of inputs.

        If not, each point needs a solve of its own.
        """
        if any(supply.follows_scenario for supply in self.supplies(alternative)):
            return False
        exposure = self.model(alternative).exposure
        if exposure.demand.has_standby or (exposure.target_overlapping != 1).any():
            return False
        return sum(part.whole.gauged.sum() + part.shortages.gauged.sum() for part in exposure.parts) <= _MOST_GAUGED

    @remembered
    def _kept_in(self, scenario: Scenario) -> "Solver":
        return self.in_scenario(scenario)

    def times(self, **multipliers: float) -> "Solver":
        """The solver with some inputs multiplied further."""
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

    def usual_years(self, method: str = SIMULATIONS[0]) -> int:
        """A length of run that suits the size of the case. No slider changes it."""
        key = ("usual years", method, self.case.digest_of(*SUPPLY_TABLES))
        return self.cache.get(
            key,
            lambda: round_years(
                _USUAL_ROWS[method] / max(rows_a_year(self.in_scenario(Scenario()).model()), _LEAST_ROWS[method])
            ),
        )

    def _effort_for(self, method: str, alternative: str) -> Effort:
        """Every alternative gets the years of the existing system, so that they can be compared one by one."""
        if not self.effort.precision:
            return replace(self.effort, years=self.effort.years or self.usual_years(method))
        if alternative == EXISTING:
            return replace(self.effort, years=self.effort.years or _YEARS_FOR_PRECISION)
        return Effort(self.run(method).details["years"], self.effort.seed)

    def _span_years(self) -> int:
        key = "span years", self.case.digest_of(*SUPPLY_TABLES, "study")
        return self.cache.get(key, lambda: span_years(self.in_scenario(Scenario()).model()))

    def _calendar(self, alternative: str, keys: tuple[Array, Array]) -> Chronological:
        model, built = self.model(alternative), self.built(alternative)
        weather = Weather.of(built, self.scenario)
        return Chronological(model, self.variability, keys, weather, self._span_years())

    def simulation_key(self, method: str, alternative: str) -> Hashable:
        """All that a simulation depends on, but for its length and seed."""
        calendar = method == "chronological" and (
            Weather.of(self.built(alternative), self.scenario),
            self._span_years(),
        )
        return method, self.key(alternative), self.variability, calendar

    def simulator(self, method: str, alternative: str) -> MonteCarlo:
        model, supply = self.model(alternative), self._supply_key(alternative)
        keys = self.cache.get(("stream keys", supply), lambda: stream_keys(model.exposure), self.size // 5)
        return (
            MonteCarlo(model, self.variability, keys) if method == "monte-carlo" else self._calendar(alternative, keys)
        )

    def _simulated(self, method: str, alternative: str, tables: bool) -> _Work:
        effort = self._effort_for(method, alternative)

        def compute() -> Result:
            run = Run(self.simulator(method, alternative), effort, self.progress, self.workers, tables)
            return simulated(run, method, self.expectation(alternative).warnings)

        size = sum(part.size for part in self.model(alternative).exposure.parts) + 8 * (effort.years or 0)
        return _Work((self.simulation_key(method, alternative), effort), compute, self.size + size)

    def history(self, method: str, alternative: str = EXISTING, point: int | None = None) -> History:
        """The simulated years of the system, or of the point with this number."""
        run = run_of(self.run(method, alternative))
        key = ("history", self.simulation_key(method, alternative), run.years, run.seed, point)
        return self.cache.get(key, lambda: run.history(point, self.progress), 40 * run.years + 16_000_000)

    def detailed(self, method: str, alternative: str = EXISTING) -> Result:
        """A result whose tables are wanted. A simulation that was run without them is replayed, with progress."""
        result = self.run(method, alternative, tables=True)
        if method in SIMULATIONS:
            run_of(result).replay(self.progress)
        return result

    def _fuzzy(self, alternative: str) -> _Work:
        def compute() -> Result:
            solve = partial(replace(self, progress=unwatched).solved_at, alternative)
            inputs = fuzzy_inputs(self.case, self.scenario)
            return fuzzy(self.expectation(alternative), inputs, None if self.scalable(alternative) else solve)

        settings = self.case["uncertainty"].digest, self.scenario.only(CORNERS)
        return _Work(("fuzzy", self.key(alternative), settings), compute, self.size)

    def _work(self, method: str, alternative: str, tables: bool) -> _Work:
        if method not in METHODS:
            raise refusal(f"There is no method {quoted(method)}. Choose one of: {listed(METHODS)}.")
        if method in SIMULATIONS:
            return self._simulated(method, alternative, tables)
        if method == "fuzzy":
            return self._fuzzy(alternative)
        key = method, self.key(alternative)
        return _Work(key, lambda: expected(self.expectation(alternative, method), method), self.size // 2)

    def run(self, method: str = DEFAULT_METHOD, alternative: str = EXISTING, tables: bool = False) -> Result:
        work = self._work(method, alternative, tables)
        findings = partial(scenario_findings, self.built(alternative), self.cache, self.scenario, self.built())
        result = self.cache.get(work.key, lambda: replace(work.compute(), _findings=findings), work.size)
        if notes := idle_warnings(self.idle(method, alternative, "year"), method):
            return self.cache.get((work.key, notes), lambda: replace(result, warnings=result.warnings + notes))
        return result
