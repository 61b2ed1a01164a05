"""Edits of a case's alternatives. Each returns a new, valid case or raises `CaseError`."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.case.alternatives.changes import apply_alternative, steps_of
from engine.case.case import EXISTING, Case
from engine.case.problems import CaseError, Problem, quoted, refusal
from engine.case.rules.study import target_fault
from engine.case.scenario import Scenario
from engine.case.steps import Rows, free_id
from engine.case.table import Record
from engine.case.validate import validated

LIFETIME_COLUMNS = ("start_year", "maintenance_cost", "maintenance_interval_years", "losses_kwh", "loss_price")


def _checked(case: Case, *reasons: str) -> Case:
    """The valid case. Its faults name no row of `changes`, which the user of a form never sees."""
    try:
        return validated(case)
    except CaseError as error:
        faults = [replace(problem, table="", row=None, column="") for problem in error.problems]
        raise CaseError([*(Problem("", reason) for reason in reasons), *dict.fromkeys(faults)][:4]) from error


def _position(case: Case, alternative: str) -> int:
    found = np.flatnonzero(case["alternatives"]["id"] == alternative)
    if not len(found):
        raise refusal(f"There is no alternative {quoted(alternative)}.")
    return int(found[0])


def details_of(case: Case, alternative: str) -> Record:
    """Its name, investment, lifetime_years, annual_cost, and those of `LIFETIME_COLUMNS` that are filled."""
    row = {"name": alternative, "annual_cost": 0.0} | case["alternatives"].record(_position(case, alternative))
    return {column: value for column, value in row.items() if column not in ("id", "placeholder_price")}


def has_placeholder_price(case: Case, alternative: str) -> bool:
    return bool(case["alternatives"]["placeholder_price"][_position(case, alternative)])


def with_last_priced_by(case: Case, *, placeholder: bool) -> Case:
    """With the last alternative marked as having a placeholder for its price, or not."""
    table = case["alternatives"]
    return case.replaced(table.assigned(len(table) - 1, "placeholder_price", placeholder or None))


def _checked_details(
    case: Case, own: str, name: str, investment: float | None, lifetime_years: float | None, annual_cost: float | None
) -> Record:
    name = " ".join(name.split())
    if not name:
        raise refusal("Give the alternative a name.")
    if name in (other for key, other in case.alternatives.items() if key != own):
        raise refusal(f"There is already an alternative {quoted(name)}. Choose another name.")
    if investment is None or investment < 0:
        raise refusal("Fill in the investment, as 0 or more.")
    if lifetime_years is None or lifetime_years <= 0:
        raise refusal("Fill in the life, as more than 0 years.")
    return {
        "name": name,
        "investment": investment,
        "lifetime_years": lifetime_years,
        "annual_cost": annual_cost or None,
    }


def _checked_lifetime(given: dict[str, float | None]) -> Record:
    if unknown := given.keys() - set(LIFETIME_COLUMNS):
        raise refusal(f"An alternative has no column {quoted(min(unknown))}.")
    for column, name in (("start_year", "start year"), ("maintenance_interval_years", "years between maintenance")):
        if (value := given.get(column)) is not None and (value % 1 or not 1 <= value <= 200):
            raise refusal(f"Give the {name} as a whole number from 1 to 200, counted in years and not as a date.")
    return given


def add_alternative(
    case: Case,
    name: str,
    investment: float | None,
    lifetime_years: float | None,
    annual_cost: float | None = None,
    **lifetime: float | None,
) -> Case:
    """A new alternative with no steps, last among them. Its id is made from its name."""
    row = _checked_details(case, "", name, investment, lifetime_years, annual_cost) | _checked_lifetime(lifetime)
    key = free_id("_".join(re.findall(r"\w+", name.lower()))[:40] or "alternative", [EXISTING, *case.alternatives])
    return _checked(case.replaced(case["alternatives"].extended([{"id": key} | row])))


def edit_alternative(
    case: Case,
    alternative: str,
    name: str,
    investment: float | None,
    lifetime_years: float | None,
    annual_cost: float | None = None,
    **lifetime: float | None,
) -> Case:
    """Those of `LIFETIME_COLUMNS` that are not named keep their values."""
    table, place = case["alternatives"], _position(case, alternative)
    details = _checked_details(case, alternative, name, investment, lifetime_years, annual_cost)
    if investment != table["investment"][place]:
        details["placeholder_price"] = None
    for column, value in (details | _checked_lifetime(lifetime)).items():
        table = table.assigned(place, column, value)
    return _checked(case.replaced(table))


def copy_alternative(case: Case, alternative: str) -> Case:
    """A copy with the same steps and scenario settings, last among the alternatives."""
    details = details_of(case, alternative)
    details["name"] = free_id(f"{details['name']} (copy)", case.alternatives.values())
    case = with_last_priced_by(add_alternative(case, **details), placeholder=has_placeholder_price(case, alternative))
    key, changes, scenarios = case["alternatives"]["id"][-1], case["changes"], case["scenarios"]
    rows = changes.take(changes["alternative"] == alternative).records()
    settings = scenarios.take((scenarios["parameter"] == "investment") & (scenarios["target"] == alternative)).records()
    return _checked(
        case.replaced(
            changes.extended(row | {"alternative": key} for row in rows),
            scenarios.extended(row | {"target": key} for row in settings),
        )
    )


def _without_stray_settings(case: Case) -> Case:
    """Drop the scenario settings whose target is gone. A scenario that loses them all stays."""
    table = case["scenarios"]
    stray = [bool(target_fault(case, *setting)) for setting in zip(table["parameter"], table["target"], strict=True)]
    if not any(stray):
        return case
    kept = table.take(~np.array(stray))
    kept = kept.extended(row for name in case.scenarios if name not in kept.ids for row in Scenario().records(name))
    return case.replaced(kept.take(np.argsort([case.scenarios.index(name) for name in kept["scenario"]], stable=True)))


def delete_alternative(case: Case, alternative: str) -> Case:
    tables = (case[name].without(alternative) for name in ("alternatives", "changes"))
    return _checked(_without_stray_settings(case.replaced(*tables)))


def add_step(case: Case, alternative: str, step: Callable[[Case], Rows]) -> Case:
    """Add a step of `engine.case.steps`, which sees the case with the alternative's earlier steps built."""
    _position(case, alternative)
    rows = step(apply_alternative(case, alternative))
    if not rows:
        raise refusal("This step changes nothing. Fill in a value that differs from the present one.")
    return _checked(case.replaced(case["changes"].extended({"alternative": alternative} | row for row in rows)))


def remove_step(case: Case, alternative: str, number: int) -> Case:
    """Remove one of `steps_of`, counted from 0."""
    changes, steps = case["changes"], steps_of(case, alternative)
    if not 0 <= number < len(steps):
        raise refusal("The alternative has no such step.")
    kept = np.ones(len(changes), bool)
    kept[np.flatnonzero(changes["alternative"] == alternative)[list(steps[number].places)]] = False
    reason = "Another step builds on this one. Remove that step first."
    return _checked(_without_stray_settings(case.replaced(changes.take(kept))), reason)
