"""From tables to a case that is known to be sound, or to every problem in them at once."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from engine.case import library
from engine.case.ageing.assets import has_life_laws, study_year
from engine.case.alternatives.changes import apply_alternative, changes_of
from engine.case.case import Case
from engine.case.problems import CaseError, Problem, quoted, refusal
from engine.case.rules import (
    adequacy,
    ageing,
    caveats,
    declared,
    demand,
    history,
    measures,
    operation,
    plan,
    positions,
    published,
    ratings,
    spares,
    study,
    supply,
)
from engine.case.scenario import all_scenarios
from engine.case.schema import FORMAT_VERSION, TABLES
from engine.case.schema.plan import MOST_PLAN_YEARS
from engine.case.table import Table


def _system_problems(case: Case, tables: Iterable[Table]) -> Iterator[Problem]:
    """The problems of the system that a case describes; only `tables` get their cells checked."""
    for table in tables:
        yield from declared.cells_are_sound(table)
        yield from declared.ids_are_unique(table)
    for rule in (
        declared.references_are_known,
        *demand.RULES,
        *adequacy.RULES,
        *supply.RULES,
        *operation.RULES,
        *ratings.RULES,
        *ageing.SYSTEM_RULES,
        *spares.RULES,
    ):
        yield from rule(case)


def refuse_unsound(case: Case, changed: Case) -> None:
    """Raise `CaseError` if some changes of a sound case have left it with faults."""
    found = _system_problems(changed, (changed[name] for name in TABLES if changed[name] is not case[name]))
    if faults := [problem for problem in found if not problem.warning]:
        raise CaseError(faults)


def idle_inputs(case: Case) -> tuple[str, ...]:
    """The warnings that some input of a sound case is assumed, or has not the effect expected. Results repeat them."""
    rules = (
        caveats.stated_caveat,
        supply.inputs_apply,
        supply.own_rates_are_complete,
        supply.failing_switches_have_own_names,
        *operation.RULES,
        *ratings.RULES,
        spares.pools_apply,
        adequacy.units_are_on_the_bus,
        adequacy.maintenance_fits,
        adequacy.neighbours_have_a_bus,
    )
    return tuple(str(problem) for rule in rules for problem in rule(case) if problem.warning)


def _placed_at_change(case: Case, changed: Case, alternative: str, problem: Problem) -> Problem:
    """A problem that an alternative causes, placed at the row of `changes` that most likely holds it."""
    changes, name = changes_of(case, alternative), problem.table
    rows, subject = changes.rows, name
    if problem.row is not None:
        table = changed[name]
        identifier = table[table.schema.key][table.rows == problem.row][0]
        subject = f"{name} {quoted(identifier)}"
        same_row = (changes["table"] == name) & (changes["id"] == identifier)
        candidates = (same_row & (changes["column"] == problem.column), same_row)
        rows = next((rows[mask] for mask in candidates if mask.any()), rows)
    subject = ", ".join(filter(None, (subject, problem.column)))
    message = f"After the changes of {quoted(alternative)}, {subject}: {problem.message}"
    return replace(problem, table="changes", row=int(rows[-1]), column="value", message=message)


def _alternative_problems(case: Case, known: list[Problem]) -> Iterator[Problem]:
    seen = {(problem.table, problem.row, problem.column, problem.warning) for problem in known}
    faulty = {problem.row for problem in known if problem.table == "changes" and not problem.warning}
    for alternative in case["alternatives"].ids:
        rows = changes_of(case, alternative).rows.tolist()
        if not rows or None in faulty or faulty.intersection(rows):
            continue
        try:
            changed = apply_alternative(case, alternative)
        except CaseError as error:
            yield from error.problems
            continue
        for problem in _system_problems(changed, (changed[name] for name in TABLES if changed[name] is not case[name])):
            if (problem.table, problem.row, problem.column, problem.warning) not in seen:
                yield _placed_at_change(case, changed, alternative, problem)


def _scenario_problems(case: Case) -> Iterator[Problem]:
    table = case["scenarios"]
    for name, scenario in all_scenarios(case).items():
        for fault in study.scenario_faults(case, scenario):
            yield Problem("scenarios", fault, int(table.rows[table["scenario"] == name][0]), "value")


def _with_prices_of_sectors(case: Case) -> Case:
    """A study that names no currency or price year takes that of its sectors, so that a mix is noticed."""
    sectors = case["sectors"]
    unconverted = ~sectors.given("price_factor")
    for key in ("currency", "price_year"):
        given = sectors[key][sectors.given(key) & unconverted]
        if not case.setting(key) and len(given):
            case = case.with_setting(key, given[0])
    return case


def _with_study_year(case: Case) -> Case:
    """A study with calendar years keeps the year in which it is made, so that its results stay as they are."""
    dated = case["branches"].given("installed_year").any() or "installed_year" in case["changes"]["column"]
    dated = dated or any((case[name]["year"] > MOST_PLAN_YEARS).any() for name in ("budgets", "plan_rules"))
    return case.with_setting("study_year", float(study_year(case))) if dated or has_life_laws(case) else case


def _first_for_each_cell(problems: list[Problem]) -> list[Problem]:
    """One fault for each cell, as an unreadable cell would also be called blank; sorted by place."""
    kept: dict[tuple, Problem] = {}
    whole_columns = {(p.table, p.column) for p in problems if p.row is None and p.column and not p.warning}
    for problem in problems:
        if problem.row is None or problem.warning:
            kept[(problem,)] = problem
        elif (problem.table, problem.column) not in whole_columns:
            kept.setdefault((problem.table, problem.row, problem.column), problem)
    rank = {name: place for place, name in enumerate(TABLES)}
    return sorted(kept.values(), key=lambda problem: (rank.get(problem.table, -1), problem.row or 0))


def refuse_newer_format(case: Case) -> None:
    if (version := case.setting("format_version")) > FORMAT_VERSION:
        raise refusal(
            f"This case has format version {version:g}, and this Gridworth reads up to version "
            f"{FORMAT_VERSION}. Upgrade Gridworth to open it.",
            "study",
        )


def validated(case: Case, found: Iterable[Problem] = ()) -> Case:
    """The case, checked and with all that it uses from the library copied in.

    `found` holds the problems met while reading it. Raises `CaseError` with every problem.
    """
    refuse_newer_format(case)
    case = _with_prices_of_sectors(library.embed(case)).with_setting("format_version", FORMAT_VERSION)
    case = _with_study_year(case)
    problems = [*found, *_system_problems(case, case.tables.values())]
    for rule in (*caveats.RULES, *study.RULES, *measures.RULES, *history.RULES, *positions.RULES, *plan.RULES):
        problems += rule(case)
    for rule in published.RULES:
        problems += rule(case)
    problems += ageing.years_are_past(case)
    problems += _alternative_problems(case, problems.copy())
    if all(problem.warning for problem in problems):
        problems += [*_scenario_problems(case), *ageing.ages_apply(case)]
    problems = _first_for_each_cell(problems)
    if not all(problem.warning for problem in problems):
        raise CaseError(problems)
    case.warnings = tuple(problems)
    return case
