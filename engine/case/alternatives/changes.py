"""Alternatives: the case with one built, and its changes as steps in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from engine.case.alternatives.editor import CaseEditor
from engine.case.alternatives.wording import sentences
from engine.case.case import EXISTING, Case
from engine.case.problems import CaseError, Problem, listed, quoted, refusal
from engine.case.schema import TABLES
from engine.case.supply.defaults import assumes_breakers, assumptions_of, runs_islands
from engine.case.table import Record, Table, typed_value


def changes_of(case: Case, alternative: str) -> Table:
    return case["changes"].take(case["changes"]["alternative"] == alternative)


def apply_alternative(case: Case, alternative: str) -> Case:
    """The case as it would be with an alternative built."""
    if alternative == EXISTING:
        return case
    if alternative not in case.alternatives:
        raise refusal(f"There is no alternative {quoted(alternative)}. Choose one of: {listed(case.alternatives)}.")
    changes = changes_of(case, alternative)
    editor, problems = CaseEditor(case, changes), []
    for row, change in zip(changes.rows.tolist(), changes.records(), strict=True):
        if fault := editor.apply(change):
            column, message = fault
            problems.append(Problem("changes", message, row, column))
    if problems:
        raise CaseError(problems)
    built = case.replaced(*editor.tables())
    # What is assumed of the existing system holds for its alternatives, whichever switches they add or remove.
    existing = {"assume_breakers": assumes_breakers(case), "islanding": runs_islands(case)}
    for key, value in assumptions_of(built).items():
        if value != existing[key]:
            built = built.with_setting(key, existing[key])
    return built


@dataclass(frozen=True)
class Step:
    """Changes that belong together, such as a tie's line and its switch."""

    places: range  # among the alternative's rows of `changes`
    text: str


def _address(change: Record) -> tuple[str, ...]:
    return change["action"], change["table"], change["id"], change.get("row", "")


def _continues(step: list[Record], change: Record, row: Record) -> bool:
    """Whether a change, which leaves its row as `row`, belongs to the step so far."""
    last, action, table = step[-1], change["action"], change["table"]
    if last["action"] == "add" and table == "branches":
        if last["table"] == "component_types":
            return last["id"] == row.get("type")
        if last["table"] == "sources":
            return last["id"] in (row.get("from_node"), row.get("to_node"))
    if (last["action"], last["table"], action, table) == ("add", "sources", "add", "component_types"):
        return True
    if (action, table, change.get("column")) == ("set", "switches", "node"):
        return any(_address(each)[:3] == ("set", "branches", row.get("branch")) for each in step)
    lines = [each["id"] for each in step if (each["action"], each["table"]) == ("add", "branches")]
    if lines and last["action"] == "add" and not any(each.get("column") == "open" for each in step):
        if (action, table) == ("add", "switches"):
            return row.get("branch") in lines
        return (action, table) == ("remove", "branches") or (table, change.get("column")) == ("switches", "open")
    return table == "events" and _address(last)[:3] == _address(change)[:3]


def steps_of(case: Case, alternative: str) -> list[Step]:
    """An alternative of a valid case as steps, each in words."""
    editor, step, place = CaseEditor(case, changes_of(case, alternative)), list[Record](), 0
    steps: list[Step] = []
    for (action, table, _, part), group in groupby(changes_of(case, alternative).records(), _address):
        changes = list(group)
        before = editor.addressed(changes[0])
        for change in changes:
            editor.apply(change)
        columns = list(dict.fromkeys(change["column"] for change in changes if "column" in change))
        after = editor.addressed(changes[0])
        if action == "set" and len(after) != len(before):  # it set the very key by which it is addressed
            after = before
            for change in changes:
                column = TABLES[table].by_name[change["column"]]
                after = after.assigned(np.arange(len(after)), column.name, typed_value(column, change.get("value", "")))
        if action == "add" and not len(after):
            after = editor.pending(table).table.take(np.array([-1]))
        text, start = ". ".join(sentences(action, before, after, columns, part)), place
        if step and _continues(step, changes[0], after.record(len(after) - 1) if len(after) else {}):
            earlier = steps.pop()
            text, start, step = f"{earlier.text}. {text}", earlier.places.start, step + changes
        else:
            step = changes
        place += len(changes)
        steps.append(Step(range(start, place), text))
    return steps


def describe(case: Case, alternative: str) -> Iterator[str]:
    """An alternative's changes in words, a line for each step."""
    return (step.text for step in steps_of(case, alternative))
