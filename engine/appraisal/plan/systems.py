"""The system that some projects make together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.appraisal.plan.projects import REPLACEMENT, Group, Project
from engine.case.ageing.rates import Timing
from engine.case.alternatives.combining import TRIAL, combined, with_trial
from engine.case.problems import CaseError
from engine.case.table import Record
from engine.case.validate import refuse_unsound
from engine.methods.solver import Solver

Schedule = Mapping[int, int]


def makes_new(row: Record) -> bool:
    """Whether a change can put a new branch in place."""
    return row["table"] == "branches" and (row["action"] == "add" or row.get("column") in ("type", "installed_year"))


def solver_with(solver: Solver, projects: Sequence[Project], schedule: Schedule, until: int | None = None) -> Solver:
    """Its alternative `TRIAL` has the changes that are built `until` some year, and every replacement in its year."""
    in_turn = sorted(schedule, key=lambda at: (schedule[at], at))  # what two have in common comes with the first
    changing = {at: schedule[at] for at in in_turn if projects[at].kind != REPLACEMENT}
    changing = {at: year for at, year in changing.items() if until is None or year <= until}
    rows = combined([row | {"year": year} for row in projects[at].rows] for at, year in changing.items())
    starts = {row["id"]: row["year"] for row in rows if makes_new(row)}
    replaced = tuple(
        (projects[at].name, year) for at, year in sorted(schedule.items()) if projects[at].kind == REPLACEMENT
    )
    case = with_trial(solver.case, ({key: row[key] for key in row if key != "year"} for row in rows))
    return replace(solver, case=case, timing=Timing(tuple(starts.items()), replaced))


def _new_loops(existing: Solver, trial: Solver) -> int:
    if not len(existing.case["branches"]):
        return 0
    before, after = (
        len(each.loop_ends) + len(each.joined_sources) for each in (existing.case.network, trial.changed(TRIAL).network)
    )
    return max(after - before, 0)


def _fault(solver: Solver, projects: Sequence[Project], group: Group) -> str:
    """Why some projects make no sound system, or ""."""
    trial = solver_with(solver, projects, dict.fromkeys(group, 1))

    def check() -> str:
        try:
            refuse_unsound(solver.case, trial.changed(TRIAL))
        except CaseError as error:
            return error.problems[0].message
        closed = _new_loops(solver, trial) if len(group) > 1 else 0
        alone = (_new_loops(solver, solver_with(solver, projects, {each: 1})) for each in group)
        return "They would close a loop that none of them closes alone." if closed and closed > sum(alone) else ""

    return solver.cache.get(("fault", trial.case.digest), check)


def unsound_part(solver: Solver, projects: Sequence[Project], group: Group) -> tuple[Group, str] | None:
    """Some of a group that cannot be built together, of which none can be left out, and why. None if it is sound."""
    group = frozenset(each for each in group if projects[each].kind != REPLACEMENT)
    if not group or not _fault(solver, projects, group):
        return None
    size = len(group)
    while size := (size + 1) // 2 if size > 1 else 0:
        members = sorted(group)
        for start in range(0, len(members), size):
            if (rest := group - set(members[start : start + size])) and _fault(solver, projects, rest):
                group = rest
    return group, _fault(solver, projects, group)
