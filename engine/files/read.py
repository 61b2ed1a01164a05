"""Loading a case."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, Question, closest, hint, listed, quoted, refusal
from engine.case.schema import TABLES
from engine.case.table import Table
from engine.case.validate import refuse_newer_format, validated
from engine.files.answers import import_options_for, with_targets_checked
from engine.files.headers import table_called, table_named
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import ImportOptions
from engine.files.importers.formats import network_files_at, network_in
from engine.files.importers.review import reviewed
from engine.files.mapping import FileMapping, answer_for, load_mapping
from engine.files.sheets.containers import File, files_at, read_sheets
from engine.files.sheets.report_mark import RESULT_MARK
from engine.files.sheets.sheet import ReadOptions, Sheet
from engine.files.tables.currencies import with_currencies_checked
from engine.files.tables.letter_case import with_letter_case_matched
from engine.files.tables.own_sectors import sector_questions, with_sectors_priced
from engine.files.tables.sheet_choice import is_beside_the_case, only_shares_a_name
from engine.files.tables.totals import without_totals
from engine.files.tables.typed import likely_table, names_columns_of, read_table
from engine.resources import SAMPLES

GUIDE_SHEETS = ("Read me", "Lists")  # in the template; they hold no data


def sample_names() -> list[str]:
    """The names of the built-in sample cases."""
    return sorted(path.name for path in SAMPLES.iterdir() if (path / "study.csv").exists())


def _unknown_sheet(sheet: Sheet, options: ReadOptions, present: Iterable[str]) -> Problem:
    """A sheet named for no table. One that looks like an absent table is too likely data to pass over."""
    absent = [name for name in TABLES if name not in present and not only_shares_a_name(sheet, name, options)]
    by_columns, by_name = likely_table(sheet, options), closest(Path(sheet.name).stem, absent, 0.85)
    meant = next((name for name in (by_columns, by_name) if name in absent), "")
    message = f"{quoted(sheet.name)} is not a table of a case and was left out."
    if meant:
        message = (
            f"{quoted(sheet.name)} is not the name of a table, but it looks like {meant}. "
            "Rename it to that, or remove it."
        )
    return Problem("", message, warning=not meant, question=Question("table", sheet.name, meant))


def _spare_sheet(sheet: Sheet, table: str) -> Problem:
    message = f"{quoted(sheet.name)} is not a table of a case and was left out. To use it, rename or map it to {table}."
    return Problem("", message, warning=True, question=Question("table", sheet.name))


def _with_price_factors(case: Case, factors: Mapping[str, float]) -> Case:
    sectors = case["sectors"]
    for name, factor in factors.items():
        if name not in sectors.ids:
            from_library = None if name in case.names("sectors") else True
            sectors = sectors.extended([{"id": name, "from_library": from_library}])
        sectors = sectors.assigned(sectors["id"] == name, "price_factor", factor)
    return case.replaced(sectors)


def _mapped_table(sheet: Sheet, options: ReadOptions) -> str | None:
    """A mapping made for the sheet "Lines" also holds for "Lines.csv", and the other way round."""
    stems = {name.removesuffix(".csv"): table for name, table in options.tables.items()}
    return options.tables.get(sheet.name, answer_for(sheet.name.removesuffix(".csv"), stems))


def _checked(case: Case, problems: list[Problem]) -> Case:
    """Letter case is looked at only in a case that fails as it is, so that a sound one is never changed."""
    try:
        return validated(case, with_currencies_checked(case, problems))
    except CaseError:
        case, respelled = with_letter_case_matched(case)
        if not respelled:
            raise
    return validated(case, with_currencies_checked(case, problems + respelled))


def _case_from_sheets(found: Iterable[Sheet | Problem], name: str, options: ReadOptions) -> Case:
    tables: dict[str, Table] = {}
    origin: dict[str, str] = {}
    problems: list[Problem] = []
    unreadable: list[Problem] = []
    unknown = []

    def take(sheet: Sheet, table: str) -> None:
        if table in tables:
            message = (
                f"Both {quoted(origin[table])} and {quoted(sheet.name)} hold this table. Join them, or remove one."
            )
            problems.append(Problem(table, message, question=Question("table", sheet.name)))
        else:
            tables[table], more = read_table(sheet, table, options)
            origin[table] = sheet.name
            problems.extend(more)

    for sheet in found:
        if isinstance(sheet, Problem):
            (problems if sheet.warning else unreadable).append(sheet)
        elif len(sheet.filled_rows) and sheet.name not in GUIDE_SHEETS and not sheet.name.startswith(RESULT_MARK):
            mapped = _mapped_table(sheet, options)
            table = table_named(sheet.name) if mapped is None else mapped
            if mapped is None and only_shares_a_name(sheet, table, options):
                table = ""
            if table:
                take(sheet, table)
            elif mapped is None:
                unknown.append(sheet)
    certain = list(tables)
    for sheet in unknown:
        table = table_called(sheet.name)
        if table and table not in certain and is_beside_the_case(sheet, table, options, certain):
            problems.append(_spare_sheet(sheet, table))
        elif table and table not in certain and names_columns_of(sheet, table, options):
            problems.append(Problem(table, f"This table was read from {quoted(sheet.name)}.", warning=True))
            take(sheet, table)
        else:
            problems.append(_unknown_sheet(sheet, options, certain))
    case = Case(tables.values())
    refuse_newer_format(case)
    if not tables and not unreadable:
        unreadable.append(Problem("", f"No table of a case was found. Name the files or sheets {listed(TABLES, 20)}."))
    case = with_sectors_priced(case, options.sectors)
    # With a column in question, the rules would advise filling in one of its meanings.
    if any(not each.warning and each.question and each.question.topic == "header" for each in problems):
        raise CaseError(unreadable + without_totals(case, with_currencies_checked(case, problems))[1])
    if unreadable:  # with a table missing, the rules would only report its echoes
        raise CaseError(unreadable + with_currencies_checked(case, problems))
    if "name" not in case["study"]["key"] and name:
        case = case.with_setting("name", name)
    case = _with_price_factors(case, options.price_factors)
    case, problems = without_totals(case, problems)
    try:
        return _checked(case, problems)
    except CaseError as error:
        raise CaseError([*error.problems, *error.warnings, *sector_questions(case, error.problems)]) from None


def read_case(
    files: Iterable[File], options: ReadOptions | None = None, name: str = "", importing: ImportOptions | None = None
) -> Case:
    """The case in some (name, content) pairs: a workbook, a zip, CSV files, or a network from another tool."""
    options, files = with_targets_checked(options or ReadOptions()), list(files)
    options.limits.check_upload(sum(len(data) for _, data in files))
    importing = importing or ImportOptions(read=options)
    if network := network_in(files, options.limits):
        return reviewed(network.draft(importing), importing).case
    name = name or (Path(files[0][0]).stem if len(files) == 1 else "")
    sheets: Iterable[Sheet | Problem] = read_sheets(files, options)
    if importing.fixes or importing.source or importing.assumed != Assumptions():
        unused = "These files are a case's own tables, so its assumptions, fixes and source are not used."
        sheets = chain(sheets, [Problem("mapping", unused, warning=True)])
    return _case_from_sheets(sheets, name, options)


def load_sample(name: str) -> Case:
    if name not in sample_names():
        raise refusal(
            f"There is no file, folder or sample {quoted(name)}. "
            f"The samples are {listed(sample_names(), 30)}.{hint(name, sample_names())}"
        )
    return load_case(SAMPLES / name)


def load_case(
    source: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    mapping: str | os.PathLike[str] | Mapping[str, Any] | None = None,
) -> Case:
    """Read and validate a case from a folder, a zip, a workbook or a network's file, or a sample by its name.

    `decimal` ("point" or "comma") settles numbers such as 1,250, and `encoding` names the code page of
    CSV files that are not Unicode. `mapping` says what unknown sheets and headers are: a JSON file, or its
    content as a dict. Raises `CaseError` with every problem found.
    """
    if decimal not in (None, "point", "comma"):
        raise refusal(f'The decimal mark must be "point" or "comma", not {quoted(decimal)}.')
    answers = FileMapping() if mapping is None else load_mapping(mapping)
    importing = import_options_for(answers.overruled_by(FileMapping(decimal=decimal, encoding=encoding)))  # type: ignore[arg-type]
    if not os.path.exists(source):  # noqa: PTH110 - unlike Path.exists, it never raises
        return load_sample(os.fspath(source))
    path, options = Path(source), importing.read
    files = network_files_at(path, options.limits)
    if files is None or (path.is_dir() and not network_in(files, options.limits)):
        files = files_at(path, options.limits)
    return read_case(files, options, path.resolve().stem, replace(importing, path=path))
