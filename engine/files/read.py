"""Loading a case."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, Question, closest, hint, listed, quoted, refusal
from engine.case.schema import TABLES
from engine.case.table import Table
from engine.case.validate import refuse_newer_format, validated
from engine.files.headers import table_named
from engine.files.importers.pandapower.convert import read_network, to_case
from engine.files.sheets.containers import File, files_at, read_sheets
from engine.files.sheets.report_mark import RESULT_MARK
from engine.files.sheets.sheet import ReadOptions, Sheet
from engine.files.tables.typed import likely_table, read_table
from engine.resources import SAMPLES

GUIDE_SHEETS = ("Read me", "Lists")  # in the template; they hold no data


def sample_names() -> list[str]:
    """The names of the built-in sample cases."""
    return sorted(path.name for path in SAMPLES.iterdir() if (path / "study.csv").exists())


def _unknown_sheet(sheet: Sheet, options: ReadOptions, present: Iterable[str]) -> Problem:
    """A sheet named for no table. One that looks like an absent table is too likely data to pass over."""
    absent = [name for name in TABLES if name not in present]
    by_columns, by_name = likely_table(sheet, options), closest(Path(sheet.name).stem, absent, 0.85)
    meant = next((name for name in (by_columns, by_name) if name in absent), "")
    message = f"{quoted(sheet.name)} is not a table of a case and was left out."
    if meant:
        message = (
            f"{quoted(sheet.name)} is not the name of a table, but it looks like {meant}. "
            "Rename it to that, or remove it."
        )
    return Problem("", message, warning=not meant, question=Question("table", sheet.name, meant))


def _with_price_factors(case: Case, factors: Mapping[str, float]) -> Case:
    sectors = case["sectors"]
    for name, factor in factors.items():
        if name not in sectors.ids:
            from_library = None if name in case.names("sectors") else True
            sectors = sectors.extended([{"id": name, "from_library": from_library}])
        sectors = sectors.assigned(sectors["id"] == name, "price_factor", factor)
    return case.replaced(sectors)


def _case_from_sheets(found: Iterable[Sheet | Problem], name: str, options: ReadOptions) -> Case:
    tables: dict[str, Table] = {}
    origin: dict[str, str] = {}
    problems: list[Problem] = []
    unreadable: list[Problem] = []
    unknown = []
    for sheet in found:
        if isinstance(sheet, Problem):
            (problems if sheet.warning else unreadable).append(sheet)
        elif len(sheet.filled_rows) and sheet.name not in GUIDE_SHEETS and not sheet.name.startswith(RESULT_MARK):
            table = options.tables.get(sheet.name, table_named(sheet.name))
            if table in tables:
                problems.append(
                    Problem(
                        table, f"Both {quoted(origin[table])} and {quoted(sheet.name)} hold this table. Remove one."
                    )
                )
            elif table:
                tables[table], more = read_table(sheet, table, options)
                origin[table] = sheet.name
                problems += more
            elif sheet.name not in options.tables:
                unknown.append(sheet)
    problems += [_unknown_sheet(sheet, options, tables) for sheet in unknown]
    case = Case(tables.values())
    refuse_newer_format(case)
    if not tables and not unreadable:
        unreadable.append(Problem("", f"No table of a case was found. Name the files or sheets {listed(TABLES, 20)}."))
    if unreadable:  # with a table missing, the rules would only report its echoes
        raise CaseError(unreadable + problems)
    if "name" not in case["study"]["key"] and name:
        case = case.with_setting("name", name)
    return validated(_with_price_factors(case, options.price_factors), problems)


def read_case(files: Iterable[File], options: ReadOptions | None = None, name: str = "") -> Case:
    """The case in some (name, content) pairs: a workbook, a zip or CSV files."""
    options, files = options or ReadOptions(), list(files)
    options.limits.check_upload(sum(len(data) for _, data in files))
    if len(files) == 1 and files[0][0].lower().endswith(".json"):
        return to_case(read_network(*files[0], options.limits)).case
    name = name or (Path(files[0][0]).stem if len(files) == 1 else "")
    return _case_from_sheets(read_sheets(files, options), name, options)


def load_sample(name: str) -> Case:
    if name not in sample_names():
        raise refusal(
            f"There is no file, folder or sample {quoted(name)}. "
            f"The samples are {listed(sample_names(), 30)}.{hint(name, sample_names())}"
        )
    return load_case(SAMPLES / name)


def load_case(source: str | os.PathLike[str], *, decimal: str | None = None, encoding: str | None = None) -> Case:
    """Read and validate a case from a folder, a zip or a workbook, or a sample by its name.

    `decimal` ("point" or "comma") settles numbers such as 1,250, and `encoding` names the code page of
    CSV files that are not Unicode. Raises `CaseError` with every problem found.
    """
    if decimal not in (None, "point", "comma"):
        raise refusal(f'The decimal mark must be "point" or "comma", not {quoted(decimal)}.')
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise refusal(f"{quoted(encoding)} is not a text encoding. Name one such as cp1252 or cp1250.") from None
    if not os.path.exists(source):  # noqa: PTH110 - unlike Path.exists, it never raises
        return load_sample(os.fspath(source))
    options, path = ReadOptions(decimal=decimal, encoding=encoding), Path(source)  # type: ignore[arg-type]
    return read_case(files_at(path, options.limits), options, path.resolve().stem)
