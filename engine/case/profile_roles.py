"""One strength and one shift for all the profiles of a role, such as all load profiles."""

from collections.abc import Iterable

from engine.case.case import Case
from engine.case.demand.profiles import USES, Role, profiles_in_use
from engine.case.scenario import Scenario


def profiles_by_role(case: Case) -> dict[Role, list[str]]:
    """The profiles of each role, with those that only an alternative uses."""
    changes, found = case["changes"], profiles_in_use(case)
    for role, uses in USES.items():
        for table, column in uses:
            named = changes["value"][(changes["table"] == table) & (changes["column"] == column)]
            found[role] = list(dict.fromkeys([*found[role], *(str(name) for name in named if name)]))
    return found


def positions(scenario: Scenario, parameter: str, names: Iterable[str]) -> list[float]:
    """The distinct settings of some profiles, rising."""
    return sorted({scenario.get(parameter, name) for name in names})


def with_all(scenario: Scenario, parameter: str, value: float, names: Iterable[str]) -> Scenario:
    """A setting belongs to its profile, so one that serves two roles moves in both."""
    for name in names:
        scenario = scenario.set(parameter, value, name)
    return scenario
