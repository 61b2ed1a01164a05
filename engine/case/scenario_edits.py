"""Edits of a case's saved scenarios. Each returns a new, valid case or raises `CaseError`."""

import itertools

import numpy as np

from engine.case import library
from engine.case.case import Case
from engine.case.problems import quoted, refusal
from engine.case.rules.plan import probabilities_fit
from engine.case.rules.study import scenario_faults
from engine.case.scenario import BASE, Scenario, saved_scenario


def _free_name(case: Case, name: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise refusal("Give the scenario a name.")
    if name in (BASE, *case.scenarios):
        raise refusal(f"There is already a scenario {quoted(name)}. Choose another name.")
    return name


def add_scenario(case: Case, name: str, scenario: Scenario) -> Case:
    for fault in scenario_faults(case, scenario):
        raise refusal(fault)
    return library.embed(case.replaced(case["scenarios"].extended(scenario.records(_free_name(case, name)))))


def delete_scenario(case: Case, name: str) -> Case:
    return case.replaced(case["scenarios"].without(name))


def update_scenario(case: Case, name: str, scenario: Scenario) -> Case:
    """Replace a scenario's settings; it keeps its place among the others."""
    table = add_scenario(delete_scenario(case, name), name, scenario)["scenarios"]
    rank = [case.scenarios.index(other) for other in table["scenario"]]
    return library.embed(case.replaced(table.take(np.argsort(rank, kind="stable"))))


def with_probability(case: Case, name: str, probability: float | None) -> Case:
    """None clears it."""
    edited = update_scenario(case, name, saved_scenario(case, name).set("probability", probability))
    for problem in probabilities_fit(edited):
        raise refusal(problem.message)
    return edited


def rename_scenario(case: Case, name: str, new_name: str) -> Case:
    table = case["scenarios"]
    return case.replaced(table.assigned(table["scenario"] == name, "scenario", _free_name(case, new_name)))


def copy_scenario(case: Case, name: str) -> Case:
    copies = (f"{name} (copy{f' {count}' if count > 1 else ''})" for count in itertools.count(1))
    return add_scenario(
        case,
        next(copy for copy in copies if copy not in case.scenarios),
        saved_scenario(case, name).set("probability", None),
    )
