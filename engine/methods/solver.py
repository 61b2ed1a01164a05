"""The one path from a case to a result, by any method."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from engine.case.case import EXISTING
from engine.case.problems import listed, quoted, refusal
from engine.case.schema import CORNERS
from engine.methods.expectation.expected import expected
from engine.methods.fuzzy import fuzzy, fuzzy_inputs
from engine.methods.names import DEFAULT_METHOD, EXPECTATIONS, METHODS, SIMULATIONS
from engine.methods.not_applied import not_applied_warnings
from engine.methods.result import Result
from engine.methods.simulation.run import Effort, History, Progress, Run, run_of, simulated, unwatched
from engine.methods.simulation.setup import simulation_key, simulator_of, usual_years
from engine.methods.stages import Stages
from engine.outages.findings import scenario_findings
from engine.workers import Workers

_YEARS_FOR_PRECISION = 10_000_000


class _Work(NamedTuple):
    """What a method hands to the solver."""

    key: Hashable  # all that the result depends on
    compute: Callable[[], Result]
    size: int  # roughly the result's bytes


@dataclass(frozen=True)
class Solver(Stages):
    """Solves one case in one scenario. Solvers that share a cache share their work."""

    effort: Effort = field(default_factory=Effort)
    progress: Progress = unwatched
    workers: Workers = field(default_factory=Workers)

    def run(self, method: str = DEFAULT_METHOD, alternative: str = EXISTING, tables: bool = False) -> Result:
        """With `tables`, a simulation that is not yet cached gathers its splits in the same pass."""
        key, result = self._solved(method, alternative, tables)
        if notes := not_applied_warnings(self.idle(method, alternative, "year"), method):
            return self.cache.get((key, notes), lambda: replace(result, warnings=result.warnings + notes))
        return result

    def detailed(self, method: str, alternative: str = EXISTING) -> Result:
        """A result whose tables are wanted. A simulation that was run without them is replayed, with progress."""
        result = self.run(method, alternative, tables=True)
        if method in SIMULATIONS:
            run_of(result).replay(self.progress)
        return result

    def model_warnings(self, method: str, alternative: str = EXISTING) -> tuple[str, ...]:
        """A result's warnings, without those about settings that are not applied."""
        return self._solved(method, alternative, tables=False)[1].warnings

    def history(self, method: str, alternative: str = EXISTING, point: int | None = None) -> History:
        """The simulated years of the system, or of the point with this number."""
        run = run_of(self.run(method, alternative))
        key = ("history", simulation_key(self, method, alternative), run.years, run.seed, point)
        return self.cache.get(key, lambda: run.history(point, self.progress), 40 * run.years + 16_000_000)

    def usual_years(self, method: str = SIMULATIONS[0]) -> int:
        return usual_years(self, method)

    def effort_key(self, method: str) -> Effort | None:
        """The effort, if a method's results depend on it."""
        return self.effort if method in SIMULATIONS else None

    def _solved(self, method: str, alternative: str, tables: bool) -> tuple[Hashable, Result]:
        work = self._work(method, alternative, tables)
        findings = partial(scenario_findings, self.built(alternative), self.cache, self.scenario, self.built())
        return work.key, self.cache.get(work.key, lambda: replace(work.compute(), _findings=findings), work.size)

    def _work(self, method: str, alternative: str, tables: bool) -> _Work:
        if method in EXPECTATIONS:
            return self._expected(method, alternative)
        if method == "fuzzy":
            return self._fuzzy(alternative)
        if method in SIMULATIONS:
            return self._simulated(method, alternative, tables)
        raise refusal(f"There is no method {quoted(method)}. Choose one of: {listed(METHODS)}.")

    def _expected(self, method: str, alternative: str) -> _Work:
        key = method, self.key(alternative)
        return _Work(key, lambda: expected(self.expectation(alternative, method), method), self.size // 2)

    def _fuzzy(self, alternative: str) -> _Work:
        def compute() -> Result:
            solve = partial(replace(self, progress=unwatched).solved_at, alternative)
            inputs = fuzzy_inputs(self.case, self.scenario)
            return fuzzy(self.expectation(alternative), inputs, None if self.scalable(alternative) else solve)

        settings = self.case["uncertainty"].digest, self.scenario.only(CORNERS)
        return _Work(("fuzzy", self.key(alternative), settings), compute, self.size)

    def _simulated(self, method: str, alternative: str, tables: bool) -> _Work:
        effort = self._effort_for(method, alternative)

        def compute() -> Result:
            run = Run(simulator_of(self, method, alternative), effort, self.progress, self.workers, tables)
            return simulated(run, method, self.expectation(alternative).warnings)

        size = sum(part.size for part in self.model(alternative).exposure.parts) + 8 * (effort.years or 0)
        return _Work((simulation_key(self, method, alternative), effort), compute, self.size + size)

    def _effort_for(self, method: str, alternative: str) -> Effort:
        """Every alternative gets the years of the existing system, so that they can be compared one by one."""
        if not self.effort.precision:
            return replace(self.effort, years=self.effort.years or self.usual_years(method))
        if alternative == EXISTING:
            return replace(self.effort, years=self.effort.years or _YEARS_FOR_PRECISION)
        return Effort(self.run(method).details["years"], self.effort.seed)
