"""The calls that programs make."""

from typing import TYPE_CHECKING

from engine.appraisal import cost_benefit
from engine.appraisal.cost_benefit import Comparison
from engine.cache import Cache
from engine.case.case import EXISTING, Case
from engine.case.problems import CaseError, Problem
from engine.case.rules.study import scenario_faults
from engine.case.scenario import Scenario, saved_scenario
from engine.methods.names import DEFAULT_METHOD
from engine.methods.result import Result
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.outages.cache_size import room_for
from engine.workers import Workers

if TYPE_CHECKING:
    from engine.appraisal.plan.result import Plan


def solver_for(
    case: Case, scenario: Scenario | str | None, effort: Effort | None = None, workers: Workers | None = None
) -> Solver:
    """A solver for a scenario, or for the name of one that the case holds."""
    if isinstance(scenario, str):
        scenario = saved_scenario(case, scenario)
    elif faults := list(scenario_faults(case, scenario or Scenario())):
        raise CaseError(Problem("scenario", fault) for fault in faults)
    return Solver(case, scenario or Scenario(), Cache(room_for(case)), effort or Effort(), workers=workers or Workers())


def run(
    case: Case,
    method: str = DEFAULT_METHOD,
    *,
    alternative: str = EXISTING,
    scenario: Scenario | str | None = None,
    years: int | None = None,
    seed: int = 0,
    precision: float | None = None,
) -> Result:
    """The yearly interruptions and their cost for one alternative, in one scenario, by one method.

    A simulation runs for `years`, or until the cost's standard error is `precision` times its mean.
    """
    return solver_for(case, scenario, Effort(years, seed, precision)).run(method, alternative)


def compare(
    case: Case,
    method: str = DEFAULT_METHOD,
    *,
    scenario: Scenario | str | None = None,
    years: int | None = None,
    seed: int = 0,
    precision: float | None = None,
) -> Comparison:
    """The cost-benefit of every alternative against the existing system."""
    return cost_benefit.compare(solver_for(case, scenario, Effort(years, seed, precision)), method)


def plan(case: Case, method: str = DEFAULT_METHOD, *, scenario: Scenario | str | None = None) -> "Plan":
    """What to build in which year, within the budgets and targets of the study or the scenario."""
    from engine.appraisal.plan import search  # which a plain run need not load

    return search.plan(solver_for(case, scenario), method)
