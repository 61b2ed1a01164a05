"""From the arguments of `gridworth fit` to what the readers of records take, and from their questions to flags."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, quoted, refusal
from engine.case.validate import validated
from engine.cli.inputs import open_case
from engine.cli.output import tell
from engine.cli.saving import aside, refuse_harming, save_as
from engine.files.sheets.containers import File, files_at
from engine.records.answers import Answers, conditions
from engine.records.record_table import RECORD_LIMITS, RecordTable, joined_table, read_tables

_FLAGS = {
    "dates": "--dates day or --dates month",
    "decimal": "--decimal point or --decimal comma",
    "unit": "--unit",
    "stamp": "--stamp start or --stamp end",
    "readings": "--readings interval or --readings register",
    "zone": "--zone, such as --zone Europe/Oslo",
    "where": "--where COLUMN=VALUE",
    "first_day": "--from",
    "last_day": "--until",
    "records_from": "--from YEAR or --from installation",
    "records_until": "--until YEAR or --until DAY",
    "failed": "--failed STATUS for each, or --failed '*' for all that left service",
    "law": "--law",
    "target": "--target",
    "covers": "--target and --covers, or --part",
}


def answers_from(
    columns: list[str] | None, where: list[str] | None, sheets: list[str] | None, decimal: str | None, **said: Any
) -> Answers:
    for flag, value, choices in (("dates", said["dates"], ("day", "month")), ("decimal", decimal, ("point", "comma"))):
        if value and value not in choices:
            raise refusal(f"--{flag} must be {' or '.join(choices)}, not {quoted(value)}.")
    for text in (text for text in columns or () if "=" not in text):
        raise refusal(f"--column takes ROLE=HEADER, such as start=Opened, not {quoted(text)}.")
    roles = tuple((role.strip(), header.strip()) for role, _, header in (text.partition("=") for text in columns or ()))
    return Answers(roles, tuple(sheets or ()), conditions(where or []), decimal=decimal or "", **said)


def files_in(paths: list[str]) -> list[File]:
    return [file for path in paths for file in files_at(Path(path), RECORD_LIMITS)]


def table_in(paths: list[str], answers: Answers, encoding: str | None) -> RecordTable:
    return joined_table(read_tables(files_in(paths), encoding=encoding), answers.sheets)


def _advice(problem: Problem) -> str:
    if problem.question is None:
        return ""
    if problem.question.topic == "skip_bad":
        return "To go on without these cells, give --skip-bad."
    if problem.question.topic == "columns":
        every = ", or --column 'load=*' if each column is a meter" if problem.question.subject == "load" else ""
        return f"Answer with --column {problem.question.subject or 'ROLE'}=HEADER{every}."
    return f"Answer with {_FLAGS[problem.question.topic]}."


@contextmanager
def naming_flags() -> Iterator[None]:
    """Ends a refusal with the flag that answers its question."""
    try:
        yield
    except CaseError as error:
        advice = dict.fromkeys(filter(None, map(_advice, error.problems)))
        asked = [replace(problem, question=None) for problem in error.problems]
        raise CaseError([*error.warnings, *asked, *(Problem("", line) for line in advice)]) from None


def case_to_fill(into: str, out: str, **options: object) -> Case | None:
    """The case of --into, if there is one. `options` are those that have no use without it."""
    if bool(into) != bool(out):
        raise refusal("--into and --out go together: the case to start from, and where to save it with the fit.")
    if not into:
        for name in (name for name, value in options.items() if value not in (None, "", [])):
            raise refusal(f"--{name} says how the fit goes into a case, so it needs --into and --out.")
        return None
    refuse_harming(into, out)
    return open_case(into, None, None)


def save(case: Case, changes: list[str], out: str) -> None:
    """It speaks on standard error, as standard output may hold JSON."""
    save_as(validated(case), out, aside)
    tell("Note", [*changes, f"Saved as {out}"])
