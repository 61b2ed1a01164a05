"""The built-in profiles and sectors, and their copying into a case that uses them."""

import csv
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import numpy as np

from engine.arrays import lookup, texts
from engine.case.case import Case
from engine.case.demand.profiles import USES, Profile, read_profiles
from engine.case.problems import CaseError, Problem, Question, quoted
from engine.case.schema import TABLES
from engine.case.table import Table, typed_value


@cache
def table(name: str) -> Table:
    """The library's `profiles`, `sectors` or `damage_functions`."""
    columns = TABLES[name].by_name
    with (Path(__file__).parent / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = [{key: typed_value(columns[key], text) for key, text in row.items()} for row in csv.DictReader(file)]
    return Table.from_records(name, rows)


@cache
def profiles() -> dict[str, Profile]:
    return read_profiles(table("profiles"))


def _rows(name: str, ids: Iterable[str]) -> Table:
    source = table(name)
    return source.take(lookup(source[source.schema.key], texts(list(ids))) >= 0)


def _names_used(case: Case, uses: Iterable[tuple[str, str]]) -> set[str]:
    """The names that some columns hold, in the case or after any alternative."""
    changes, found = case["changes"], set[str]()
    for name, column in uses:
        found.update(case[name][column])
        here = changes["table"] == name
        found.update(changes["value"][here & (changes["column"] == column)])
        if column == TABLES[name].second_key:
            found.update(changes["row"][here])
    return found


def _embed_sectors(case: Case) -> Case:
    sectors = case["sectors"]
    asked = sectors["from_library"] & (lookup(sectors["id"], table("sectors").ids) >= 0)
    undefined = _names_used(case, [("delivery_points", "sector")]) - set(case.names("sectors"))
    unpriced = (undefined | set(sectors["id"][asked])) - set(case["damage_functions"].ids)
    for index in np.flatnonzero(asked).tolist():
        own = sectors.record(index)
        for column, value in (_rows("sectors", [own["id"]]).record(0) | own | {"from_library": None}).items():
            sectors = sectors.assigned(index, column, value)
    return case.replaced(
        sectors.extended(_rows("sectors", undefined)),
        case["damage_functions"].extended(_rows("damage_functions", unpriced)),
    )


def _undated_sector_problems(case: Case) -> Iterator[Problem]:
    """Library sectors of no known price year among dated prices, where a blank year would pass for the study's."""
    sectors, known = case["sectors"], table("sectors")
    unconverted = ~sectors.given("price_factor")
    years = sectors["price_year"][unconverted & sectors.given("price_year")]
    year = case.setting("price_year") or next(iter(years), None)
    undated = (lookup(sectors["source"], known["source"][~known.given("price_year")]) >= 0) & unconverted
    for index in np.flatnonzero(undated & ~sectors.given("price_year")).tolist() if year else ():
        name, currency = sectors["id"][index], sectors["currency"][index] or case.currency
        message = (
            f"{quoted(name)} is priced in {currency} of a year that its source does not give, and the study has "
            f"prices of {year:.0f}. Give it a price_factor that turns its prices into the study's (to use the "
            "library's sector, in a row with its id and from_library set to yes)."
        )
        row = int(sectors.rows[index])
        yield Problem("sectors", message, row, "price_factor", question=Question("price_factor", name))


def embed(case: Case) -> Case:
    """Copy in each library sector and profile that the case names but does not define.

    The case's results then never move with the library. Raises `CaseError` if undated prices would mix with dated ones.
    """
    case = _embed_sectors(case)
    if problems := list(_undated_sector_problems(case)):
        raise CaseError(problems)
    scenarios = case["scenarios"]
    wanted = _names_used(case, [use for uses in USES.values() for use in uses])
    wanted.update(scenarios["value"][scenarios["parameter"] == "profile_swap"])
    return case.replaced(case["profiles"].extended(_rows("profiles", wanted - set(case["profiles"].ids))))
