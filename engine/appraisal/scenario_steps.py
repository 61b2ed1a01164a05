"""What makes the difference between two scenarios: the way from one to the other, a setting at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from engine.appraisal.lifetime import lifetime
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.schema import CORNERS, PARAMETERS
from engine.methods.solver import Solver

Setting = tuple[str, str]  # parameter and target

_NO_ASSUMPTIONS = ("description", "probability")
# Settings that make sense only together, or that one slider moves, take one step: for each target, or for all.
_BY_TARGET = (CORNERS, ("distribution", "spread", "zero_share"), ("wind_share", "lightning_share"))
_FOR_ALL = (("profile_strength",), ("profile_shift",), ("profile_swap", "profile_value"))


@dataclass(frozen=True)
class Steps:
    """A figure in the first scenario, and after each step. The last level is the figure in the second."""

    settings: tuple[tuple[Setting, ...], ...]  # that each step changes
    levels: tuple[float, ...]

    @property
    def changes(self) -> list[float]:
        return [after - before for before, after in pairwise(self.levels)]


def _step_of(parameter: str, target: str) -> Setting:
    for together in (*_BY_TARGET, *_FOR_ALL):
        if parameter in together:
            return together[0], target if together in _BY_TARGET else ""
    return parameter, target


def differing(case: Case, one: Scenario, other: Scenario) -> tuple[tuple[Setting, ...], ...]:
    """The settings in which two scenarios differ, by step, in the order of `PARAMETERS`."""
    order = list(PARAMETERS)
    steps: dict[Setting, list[Setting]] = {}
    for key in sorted({*one.values, *other.values}, key=lambda key: (order.index(key[0]), key[1])):
        if key[0] not in _NO_ASSUMPTIONS and one.value(case, *key) != other.value(case, *key):
            steps.setdefault(_step_of(*key), []).append(key)
    return tuple(map(tuple, steps.values()))


def _walk(solver: Solver, one: Scenario, other: Scenario, figure: Callable[[Solver], float]) -> Steps:
    settings, way = differing(solver.case, one, other), [one]
    for step in settings[:-1]:
        scenario = way[-1]
        for parameter, target in step:
            scenario = scenario.set(parameter, other.values.get((parameter, target)), target)
        way.append(scenario)
    if settings:
        way.append(other)
    levels = []
    for place, scenario in enumerate(way):
        solver.progress("Stepping from one scenario to the other", place / len(way))
        levels.append(figure(solver.in_scenario(scenario)))
    return Steps(settings, tuple(levels))


def cost_steps(solver: Solver, one: Scenario, other: Scenario, method: str) -> Steps:
    """The existing system's interruption cost, in money a year. Each step keeps those before it."""
    return _walk(solver, one, other, lambda own: own.run(method).eic)


def npv_steps(solver: Solver, one: Scenario, other: Scenario, method: str, alternative: str) -> Steps:
    """An alternative's net present value, in money. Each step keeps those before it."""
    return _walk(solver, one, other, lambda own: lifetime(own, method, alternative).npv)
