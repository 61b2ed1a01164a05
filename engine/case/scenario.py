"""Scenarios: sets of assumptions, held as slider positions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.case import library
from engine.case.case import Case
from engine.case.demand.profiles import FLAT, Ongoing, Profile, Role
from engine.case.problems import listed, quoted, refusal
from engine.case.schema import CORNERS, PARAMETERS, STUDY_KEYS
from engine.case.table import Record, typed_value

BASE = "Base case"

# Kjølle 1996, Table 7.12 and section 8.4.3
DEFAULT_CORNERS = {
    "failure_rate": (0.5, 0.8, 1.2, 1.5),
    "duration": (0.4, 0.8, 1.2, 1.6),
    "load": (0.9, 0.95, 1.05, 1.1),
    "cost": (0.25, 0.5, 1.5, 1.75),
    "investment": (0.8, 0.9, 1.1, 1.2),
}


@dataclass(frozen=True)
class Scenario:
    """Settings by (parameter, target), where a blank target means all.

    `Scenario().set("cost", 0.5).set("failure_rate", 2, "cable")` halves costs and doubles cable faults.
    """

    entries: tuple[tuple[tuple[str, str], Any], ...] = ()

    @cached_property
    def values(self) -> dict[tuple[str, str], Any]:
        return dict(self.entries)

    def set(self, parameter: str, value: Any, target: str = "") -> "Scenario":
        """The scenario with one setting changed. None clears it."""
        if parameter not in PARAMETERS:
            raise refusal(f"{quoted(parameter)} is no scenario parameter. Use one of {listed(PARAMETERS, 50)}.")
        column = PARAMETERS[parameter]
        values = {key: old for key, old in self.entries if key != (parameter, target)}
        overrules_study = parameter in STUDY_KEYS and column.numeric  # the study's value may not be the default
        if value is not None and (value != column.default or overrules_study):
            values[parameter, target] = float(value) if column.numeric else value
        return Scenario(tuple(sorted(values.items())))

    def get(self, parameter: str, target: str = "") -> Any:
        return self.values.get((parameter, target), PARAMETERS[parameter].default)

    def only(self, parameters: Iterable[str]) -> "Scenario":
        kept = frozenset(parameters)
        return Scenario(tuple(entry for entry in self.entries if entry[0][0] in kept))

    def times(self, parameter: str, factor: float, target: str = "") -> "Scenario":
        """The scenario with a multiplier multiplied further."""
        return self.set(parameter, self.get(parameter, target) * factor, target)

    def multiplier(self, parameter: str, target: str) -> float:
        """The overall multiplier times the target's own."""
        return self.get(parameter) * (self.get(parameter, target) if target else 1.0)

    def multipliers(self, parameter: str, targets: Array) -> Array:
        """`multiplier` for each of some names, in the shape of `targets`."""
        result = np.full(len(targets), self.get(parameter))
        for (name, target), value in self.entries:
            if name == parameter and target:
                result[targets == target] *= value
        return result

    def setting(self, case: Case, key: str) -> Any:
        """A study setting, such as the discount rate, as this scenario has it."""
        return self.values.get((key, ""), case.setting(key))

    def uncertainty(self, case: Case, variable: str, column: str, default: Any) -> Any:
        """A cell of the `uncertainty` table, as this scenario has it."""
        table = case["uncertainty"]
        given = table[column][(table["variable"] == variable) & table.given(column)] if len(table) else []
        return self.values.get((column, variable), given[0] if len(given) else default)

    def corners(self, case: Case, variable: str) -> tuple[float, ...]:
        """The four fuzzy corners of an input, as multipliers."""
        defaults = zip(CORNERS, DEFAULT_CORNERS[variable], strict=True)
        return tuple(float(self.uncertainty(case, variable, name, default)) for name, default in defaults)

    def with_corners(self, case: Case, variable: str, corners: Iterable[float]) -> "Scenario":
        """The scenario with an input's corners set; it holds only those that differ from the case's."""
        scenario = self
        for name, value, own in zip(CORNERS, corners, Scenario().corners(case, variable), strict=True):
            scenario = scenario.set(name, None if value == own else value, variable)
        return scenario

    def value(self, case: Case, parameter: str, target: str = "") -> Any:
        """Where a slider stands: this scenario's setting, or else the case's, or else the default."""
        if parameter in STUDY_KEYS:
            return self.setting(case, parameter)
        if parameter in CORNERS:
            return self.corners(case, target)[CORNERS.index(parameter)]
        return self.get(parameter, target)

    def edited_profile(self, profiles: Mapping[str, Profile], name: str) -> Profile:
        """A profile after this scenario's swap and value edits."""
        source = self.get("profile_swap", name) or name
        profile = profiles[source] if source in profiles else library.profiles()[source]
        for (parameter, target), value in self.entries:
            if parameter == "profile_value":
                owner, axis, place = target.rsplit(":", 2)
                if owner == name:
                    profile = profile.with_value(axis, int(place), value)
        return profile

    def slots(self, profiles: Mapping[str, Profile], name: str | Ongoing, role: Role) -> Array:
        """A profile's value in each slot, (2016,), as the methods see it."""
        if isinstance(name, Ongoing):
            return name.spread(self.slots(profiles, name.name, role))
        return self.profile(profiles, name, role).slots()

    def profile(self, profiles: Mapping[str, Profile], name: str, role: Role) -> Profile:
        """A profile as the methods see it: swapped, edited, shifted and at its strength."""
        if not name:
            return FLAT
        shift = self.get("profile_shift") + self.get("profile_shift", name)
        strength = self.multiplier("profile_strength", name)
        return self.edited_profile(profiles, name).shifted(shift).at_strength(strength, role)

    def records(self, name: str) -> list[Record]:
        """The scenario as rows of the `scenarios` table; one with no settings still needs a row."""
        entries = self.entries or ((("failure_rate", ""), 1.0),)
        return [
            {"scenario": name, "parameter": parameter, "value": value, "target": target}
            for (parameter, target), value in entries
        ]


def saved_scenario(case: Case, name: str) -> Scenario:
    """The case's scenario of this name. `BASE` has every slider at rest."""
    table, scenario = case["scenarios"], Scenario()
    if name not in case.scenarios and name != BASE:
        known = f"Choose one of: {listed(case.scenarios)}." if case.scenarios else "The case has none."
        raise refusal(f"There is no scenario {quoted(name)}. {known}")
    for row in table.take(table["scenario"] == name).records():
        value = typed_value(PARAMETERS[row["parameter"]], row["value"])
        scenario = scenario.set(row["parameter"], value, row.get("target", ""))
    return scenario


def all_scenarios(case: Case) -> dict[str, Scenario]:
    """The base case and every saved scenario, by name."""
    return {name: saved_scenario(case, name) for name in (BASE, *case.scenarios)}
