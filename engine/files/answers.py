"""A mapping held against the tables of a case: whether its answers can be used, and what else could be answered."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from engine.case import library
from engine.case.problems import CaseError, Problem, listed, quoted, refusal
from engine.case.schema import TABLES
from engine.case.schema.columns import Column
from engine.files.headers import Header, fits, match_header, stated_unit
from engine.files.importers.assumptions import NUMBERS, Assumptions
from engine.files.importers.draft import ImportOptions
from engine.files.mapping import FileMapping, Target
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions
from engine.files.tables.columns import likely_columns
from engine.files.units import misfit, unit_named, units_offered


def options_for(mapping: FileMapping, limits: ReadLimits | None = None) -> ReadOptions:
    try:
        "a".encode(mapping.encoding or "utf-8")
    except (LookupError, ValueError):
        message = f"{quoted(mapping.encoding)} is not a text encoding. Name one such as cp1252 or cp1250."
        raise refusal(message) from None
    return ReadOptions(
        mapping.decimal,
        mapping.encoding,
        mapping.sheets,
        mapping.columns,
        mapping.price_factors,
        limits or ReadLimits(),
        mapping.sectors,
    )


def import_options_for(mapping: FileMapping, limits: ReadLimits | None = None) -> ImportOptions:
    """Raises `CaseError` if the mapping's assumptions or answers cannot be used."""
    given: dict[str, Any] = dict(mapping.assumptions)
    for name, value in given.items():
        if name not in (*NUMBERS, "sector"):
            raise refusal(f"{quoted(name)} is no assumption. Write one of: {listed(NUMBERS)}, sector.", "mapping")
        if type(value) not in ((str,) if name == "sector" else (int, float)):
            raise refusal(f"{name} must be {'a name in quotes' if name == 'sector' else 'a number'}.", "mapping")
    read = with_targets_checked(options_for(mapping, limits))
    return ImportOptions(Assumptions(**given), read, mapping.fixes, mapping.source)


def unit_of_header(label: str, column: Column) -> str | None:
    """The usual unit of a column that a header states, if it states one of them."""
    stated = stated_unit(label)
    if not stated or not stated.parts or not fits(stated, column):
        return None
    factors = {Header(column, unit).factor: name for name in units_offered(column.unit) if (unit := unit_named(name))}
    return factors.get(Header(column, stated).factor)


def _spelled_out(table: str, target: Target) -> Target:
    """A column written with its unit, such as peak_mw, as the two apart."""
    header = match_header(table, target.column) if table in TABLES and not target.unit else None
    if header and header.column.name != target.column and (unit := unit_of_header(target.column, header.column)):
        return Target(header.column.name, unit)
    return target


def _faults(options: ReadOptions) -> Iterator[str]:
    for name, sector in options.sectors.items():
        if sector and sector not in (known := library.table("sectors").ids):
            yield f"For {quoted(name)}, {quoted(sector)} is not in the library. Write one of: {listed(known, 60)}."
    for table in dict.fromkeys([*filter(None, options.tables.values()), *(table for table, _ in options.headers)]):
        if table not in TABLES:
            yield f"{quoted(table)} is not a table. Write one of: {listed(TABLES, 40)}."
            continue
        for label, target in options.targets(table).items():
            column, unit = TABLES[table].by_name.get(target.column), unit_named(target.unit)
            if target.column and not column:
                names = listed(TABLES[table].by_name, 40)
                yield f"For {quoted(label)}, {quoted(target.column)} is not a column of {table}. Write one of: {names}."
            elif column and target.unit and not (unit and fits(unit, column)):
                fix = misfit(unit, column.unit)
                yield f"For {quoted(label)}, {quoted(target.unit)} is not a unit of {column.name}. {fix}"


def with_targets_checked(options: ReadOptions) -> ReadOptions:
    """Raises `CaseError` if an answer names a table, a column or a unit that there is not."""
    headers = {(table, label): _spelled_out(table, options.targets(table)[label]) for table, label in options.headers}
    options = replace(options, headers=headers)
    if faults := [Problem("mapping", fault) for fault in _faults(options)]:
        raise CaseError(faults)
    return options


def _open_target(table: str, label: str) -> Target:
    columns = likely_columns(table, label)
    if not columns:
        return Target("COLUMN", "UNIT")
    units = [unit_of_header(label, column) or " | ".join(units_offered(column.unit)) for column in columns]
    return Target(" | ".join(column.name for column in columns), " | ".join(dict.fromkeys(filter(None, units))))


def mapping_to_fill_in(problems: list[Problem]) -> FileMapping:
    """A mapping with the choices for each question. It is refused as long as a choice is left to make."""
    asked = [(problem.table, problem.question) for problem in problems if problem.question]
    return FileMapping(
        {each.subject: each.suggestion or "TABLE" for _, each in asked if each.topic == "table"},
        {(table, each.subject): _open_target(table, each.subject) for table, each in asked if each.topic == "header"},
        price_factors={each.subject: 0 for _, each in asked if each.topic == "price_factor"},
        fixes={each.subject: True for _, each in asked if each.topic == "fix"},
        source="NODE" if any((each.topic, each.subject) == ("fix", "source") for _, each in asked) else "",
        sectors={each.subject: "SECTOR" for _, each in asked if each.topic == "sector"},
    )
