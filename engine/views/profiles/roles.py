"""What is worth knowing about the sliders that each move all the profiles of a role."""

from collections.abc import Iterator, Mapping

from engine.case.demand.profiles import Role
from engine.case.profile_roles import positions
from engine.case.scenario import Scenario
from engine.views.common.formats import joined, named

SETTINGS = {"profile_strength": "strength", "profile_shift": "shift"}


def role_notes(by_role: Mapping[Role, list[str]], scenario: Scenario) -> Iterator[str]:
    if flat := [role for role, names in by_role.items() if not names]:
        yield f"This case has no {joined(flat)} profile{'s' if len(flat) > 1 else ''} to move."
    for name in dict.fromkeys(name for names in by_role.values() for name in names):
        if len(roles := [role for role, names in by_role.items() if name in names]) > 1:
            yield f"{named(name)} serves as the {joined(roles)} profile, so those move together."
    for role, names in by_role.items():
        if uneven := [word for key, word in SETTINGS.items() if len(positions(scenario, key, names)) > 1]:
            yield f"The {role} profiles differ in {joined(uneven)}: the slider shows their mean and sets all."
    if shift := scenario.get("profile_shift"):
        yield f"The scenario also shifts every profile by {shift:g} h."
