"""Rules for a plan's budgets, its rules between projects, and the probabilities of scenarios."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

import numpy as np

from engine.arrays import Array, lookup
from engine.case.ageing.assets import Assets, study_year
from engine.case.case import Case
from engine.case.problems import Problem, hint, quoted
from engine.case.schema.plan import MOST_PLAN_YEARS
from engine.case.table import Table


def plan_year(case: Case, year: Array) -> Array:
    """Years of the plan, from 1, for some that may be calendar years."""
    return np.where(year > MOST_PLAN_YEARS, year - study_year(case) + 1, year)


def _years_are_in_reach(case: Case, table: Table) -> Iterator[Problem]:
    year, today = plan_year(case, table["year"]), study_year(case)
    message = f"Write a year of the plan, 1 to {MOST_PLAN_YEARS}, or a calendar year from {today}."
    yield from table.problems((year < 1) | (year > MOST_PLAN_YEARS), "year", message)


def budgets_are_sound(case: Case) -> Iterator[Problem]:
    table = case["budgets"]
    yield from _years_are_in_reach(case, table)
    year = plan_year(case, table["year"])
    repeated = np.tril(year[:, None] == year, -1).any(axis=1)
    yield from table.problems(repeated, "year", "This year has a budget already. Keep one row for it.")


def _unknown_projects(case: Case, table: Table) -> Iterator[Problem]:
    assets, branches = Assets.of(case, case["branches"]["installed_year"]), case["branches"]["id"]
    alternatives, priced = case["alternatives"]["id"], branches[assets.branch[~np.isnan(assets.price)]]
    known = np.concatenate([alternatives, priced])

    def message(name: str) -> str:
        if name in branches:
            fix = "Give it an installed_year, and its type a life_law and a replacement_cost."
            return f"The branch {quoted(name)} cannot be replaced in a plan. {fix}"
        return f"{quoted(name)} is no alternative or branch. Correct the name.{hint(name, known)}"

    for column in ("project", "other"):
        unknown = table.given(column) & (lookup(table[column], known) < 0)
        yield from table.problems(unknown, column, lambda row, names=table[column]: message(names[row]))  # type: ignore[misc]
        both = (lookup(table[column], alternatives) >= 0) & (lookup(table[column], priced) >= 0)
        yield from table.problems(
            both, column, "Both an alternative and a branch have this id. Rename the alternative."
        )


def _circles(table: Table) -> Iterator[Problem]:
    needs, order = table.take(table["rule"] == "needs"), TopologicalSorter[str]()
    for project, other in zip(needs["project"], needs["other"], strict=True):
        order.add(project, other)
    try:
        order.prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        rows = [
            needs.rows[(needs["project"] == one) & (needs["other"] == circle[at + 1])][0]
            for at, one in enumerate(circle[:-1])
        ]
        said = " needs ".join(map(quoted, circle))
        message = f"These need each other in a circle: {said}. Remove one of the rules, or make them one alternative."
        yield Problem(table.name, message, int(max(rows)), "other")


def _contradictions(case: Case, table: Table) -> Iterator[Problem]:
    """Those that follow from two rows. The plan names any that take more."""
    year = plan_year(case, table["year"]).tolist()
    rows = list(zip(table.rows.tolist(), table["project"], table["rule"], table["other"], year, strict=True))
    fixed: dict[str, tuple[int, float]] = {}
    never = {project: row for row, project, rule, _, _ in rows if rule == "never"}
    apart = {frozenset((project, other)): row for row, project, rule, other, _ in rows if rule == "excludes"}
    earliest = dict(zip(case["alternatives"]["id"], case["alternatives"]["start_year"].tolist(), strict=True))

    def against(row: int, other_row: int, column: str) -> Problem:
        return Problem(table.name, f"This contradicts row {other_row}. Remove or change one of them.", row, column)

    for row, project, rule, _, when in rows:
        if rule == "fixed" and project in never:
            yield against(row, never[project], "rule")
        elif rule == "fixed" and fixed.setdefault(project, (row, when))[1] != when:
            yield against(row, fixed[project][0], "year")
        elif rule == "fixed" and when < earliest.get(project, 1):
            message = f"This is before its start_year, {earliest[project]:g}. Change one of them."
            yield Problem(table.name, message, row, "year")
    for row, project, rule, other, _ in rows:
        if rule == "needs" and frozenset((project, other)) in apart:
            yield against(row, apart[frozenset((project, other))], "rule")
        elif rule == "needs" and project in fixed and other in never:
            yield against(row, never[other], "rule")
        elif project in fixed and other in fixed and (rule == "excludes" or fixed[other][1] > fixed[project][1]):
            yield against(row, fixed[other][0], "rule")


def rules_are_sound(case: Case) -> Iterator[Problem]:
    table = case["plan_rules"]
    if not len(table):
        return
    paired, fixed = np.isin(table["rule"], ("needs", "excludes")), table["rule"] == "fixed"
    found = [*_unknown_projects(case, table), *_years_are_in_reach(case, table)]
    for column, used in (("other", paired), ("year", fixed)):
        found += table.problems(used & ~table.given(column), column, "This rule needs it. Fill it in.")
        message = "This rule does not use it. Leave it blank, and give each rule a row of its own."
        found += table.problems(~used & table.given(column) & table.given("rule"), column, message)
    itself = paired & (table["project"] == table["other"])
    found += table.problems(itself, "other", "This is the project itself. Name another.")
    yield from found or [*_circles(table), *_contradictions(case, table)]


def rules_left_out(case: Case) -> Iterator[Problem]:
    """What a comparison of single alternatives does not respect."""
    table = case["plan_rules"]
    needy = (table["rule"] == "needs") & (lookup(table["project"], case["alternatives"]["id"]) >= 0)
    message = "A comparison values this alternative by itself, without what it needs. Only a plan builds both."
    yield from table.problems(needy, "rule", message, warning=True)


def probabilities_fit(case: Case) -> Iterator[Problem]:
    table = case["scenarios"]
    given = (table["parameter"] == "probability") & table.given("value")
    if (total := table["value"][given].astype(float).sum()) > 1 + 1e-6:
        message = f"The scenarios' probabilities add up to {total:g}. Lower them to 1 in all, or less."
        yield Problem(table.name, message, int(table.rows[given][-1]), "value")


RULES = (budgets_are_sound, rules_are_sound, probabilities_fit)
