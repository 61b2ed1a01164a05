"""Rules for the study as a whole: its alternatives, scenarios and uncertainty."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from engine.arrays import lookup
from engine.case import library
from engine.case.case import EXISTING, Case
from engine.case.demand.profiles import profiles_in_use, read_profiles, split_target
from engine.case.problems import Problem, hint, listed, quoted
from engine.case.rules.declared import out_of_range, range_message, repeats
from engine.case.scenario import BASE, Scenario
from engine.case.schema import AXES, CAUSE_TABLES, CORNERS, DRAWN, PARAMETERS, VARIABLES

_NEED_A_TARGET = ("profile_swap", "profile_value")


def something_fails(case: Case) -> Iterator[Problem]:
    if not any(len(case[name]) for name in ("events", "branches", "units")):
        yield Problem(
            "events", "Nothing can fail in this case. Add events, units, or a network of branches and sources."
        )


def alternatives_change_something(case: Case) -> Iterator[Problem]:
    table = case["alternatives"]
    yield from table.problems(
        table["id"] == EXISTING, "id", f'"{EXISTING}" is the unchanged system. Choose another id.'
    )
    idle = lookup(table["id"], case["changes"].ids) < 0
    yield from table.problems(
        idle, "id", "No row of changes belongs to this alternative, so it saves nothing.", warning=True
    )


def corners_are_complete(case: Case) -> Iterator[Problem]:
    table = case["uncertainty"]
    corners = np.column_stack([table[name] for name in CORNERS])
    blank = np.isnan(corners)
    yield from table.problems(blank.any(1) & ~blank.all(1), "a1", "Give all four corners a1 to a4, or none.")
    yield from table.problems(
        np.any(np.diff(corners) < 0, axis=1), "a1", "The corners must not fall: a1 ≤ a2 ≤ a3 ≤ a4."
    )


def distributions_can_be_drawn(case: Case) -> Iterator[Problem]:
    table, bins = case["uncertainty"], case["histograms"]
    undrawn = (table.given("distribution") | table.given("spread")) & ~np.isin(table["variable"], DRAWN)
    message = f"Only {listed(DRAWN)} are drawn in a simulation, so this has no effect. Leave it blank."
    yield from table.problems(undrawn, "distribution", message, warning=True)
    own_spread = np.isin(table["distribution"], ("fixed", "exponential", "histogram")) & table.given("spread")
    own_spread &= table["spread"] != np.select([table["distribution"] == "fixed"], [0.0], 1.0)
    message = "This distribution has a spread of its own, so this one has no effect. Leave it blank."
    yield from table.problems(own_spread & ~undrawn, "spread", message, warning=True)
    yield from repeats(bins, ("variable", "up_to"), "Keep one row for each bin.")
    with_mean = bins["variable"][(bins["up_to"] > 0) & (bins["share"] > 0)]
    message = "This histogram has nothing above zero. Add a bin with up_to and share above 0."
    yield from bins.problems(lookup(bins["variable"], with_mean) < 0, "share", message)


def scenario_rows_are_sound(case: Case) -> Iterator[Problem]:
    table = case["scenarios"]
    yield from repeats(table, ("scenario", "parameter", "target"), "Keep one of them.")
    yield from table.problems(table["scenario"] == BASE, "scenario", f'"{BASE}" is taken. Choose another name.')
    for row, record in zip(table.rows.tolist(), table.records(), strict=True):
        if "parameter" not in record:
            continue
        if message := target_fault(case, record["parameter"], record.get("target", "")):
            yield Problem("scenarios", message, row, "target")
        if record["parameter"] == "profile_swap" and (message := _swap_fault(case, record.get("value", ""))):
            yield Problem("scenarios", message, row, "value")


def targets_of(case: Case, kind: str) -> list[str]:
    """The names that a target of this kind may hold, those that alternatives add included."""
    if kind.endswith("variables"):
        return list(VARIABLES if kind == "variables" else DRAWN)
    changes = case["changes"]
    tables = CAUSE_TABLES if kind == "causes" else (kind,)
    added = changes["id"][np.isin(changes["table"], tables) & (changes["action"] == "add")]
    return list(dict.fromkeys([*case.names(kind), *added]))


def target_fault(case: Case, parameter: str, target: str) -> str:
    """What is wrong with a setting's target, or ""."""
    kind = PARAMETERS[parameter].refers
    if not target:
        needed = parameter in _NEED_A_TARGET or kind.endswith("variables")
        return f"{parameter} needs a target. Fill in which of the {kind} it sets." if needed else ""
    if not kind:
        return f"{parameter} applies to the whole case. Leave the target blank."
    if kind == "profile values":
        target, axis, place = split_target(target)
        if place not in map(str, range(1, AXES.get(axis, 0) + 1)):
            return "Write the target as profile:axis:place, such as load_bulk:hour:18."
        kind = "profiles"
    known = targets_of(case, kind)
    if target in known:
        return ""
    what = "component types, events or units" if kind == "causes" else kind
    return f"{quoted(target)} is not among the {what}. Use one of: {listed(known)}.{hint(target, known)}"


def _swap_fault(case: Case, name: str) -> str:
    known = [*case["profiles"].ids, *library.profiles()]
    return "" if name in known else f"{quoted(name)} is not in profiles or the library. Correct it.{hint(name, known)}"


def _value_fault(case: Case, parameter: str, value: Any) -> str:
    column = PARAMETERS[parameter]
    if column.numeric and value != value:
        return "It is not a number."
    if column.numeric and out_of_range(column, np.array(value)):
        return range_message(column, value)
    if column.choices and value not in column.choices:
        return f"{quoted(value)} is not one of {listed(column.choices)}."
    return _swap_fault(case, value) if parameter == "profile_swap" else ""


def scenario_faults(case: Case, scenario: Scenario) -> Iterator[str]:
    """What is wrong with a whole scenario on a valid case."""
    faults = [
        f"{parameter}: {fault}"
        for (parameter, target), value in scenario.entries
        if (fault := target_fault(case, parameter, target) or _value_fault(case, parameter, value))
    ]
    yield from faults
    if faults:
        return
    for variable in {target for parameter, target in scenario.values if parameter in CORNERS}:
        if any(low > high for low, high in pairwise(scenario.corners(case, variable))):
            yield f"The fuzzy corners of {variable} must not fall: a1 ≤ a2 ≤ a3 ≤ a4."
    if scenario.only(_NEED_A_TARGET).entries:
        profiles, used = read_profiles(case["profiles"]), profiles_in_use(case)
        for name in (*used["failure"], *used["load"]):
            if not scenario.edited_profile(profiles, name).slots().any():
                yield f"Every value on one axis of {quoted(name)} is zero. Keep at least one above zero."


RULES = (
    something_fails,
    alternatives_change_something,
    corners_are_complete,
    distributions_can_be_drawn,
    scenario_rows_are_sound,
)
