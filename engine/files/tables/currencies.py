"""A currency written in a header or a cell must be the one that the case counts that money in."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.case import library
from engine.case.case import Case
from engine.case.problems import Problem, quoted
from engine.files.units import currencies_named


@dataclass(frozen=True)
class WrittenCurrency(Problem):
    """An error until it is held against a case."""

    codes: str = ""  # those that it may stand for
    written: str = ""


def written_currency(table: str, row: int, column: str, written: str, codes: str) -> WrittenCurrency:
    message = f"{quoted(written)} names a currency. Give the sum in the case's currency, as a plain number."
    return WrittenCurrency(table, message, row, column, codes=codes, written=written)


def _currencies_due(case: Case, found: WrittenCurrency, of_study: str) -> set[str]:
    """A damage function is in its sector's currency, and all else in the study's."""
    own = dict(zip(case["sectors"]["id"], case["sectors"]["currency"], strict=True))
    table = case[found.table]
    here = table.rows == found.row
    sectors: list[str] = []
    if found.table == "damage_functions":  # under a header: every sector that the file prices
        copied = set(library.table("sectors").ids)
        sectors = list(table["sector"][here]) or [name for name in table.ids if name not in copied] or list(table.ids)
    elif found.table == "changes":
        sectors = list(table["id"][here & (table["table"] == "damage_functions")])
    return {own.get(name) or of_study for name in sectors} or {of_study}


def _held_against(case: Case, written: list[WrittenCurrency]) -> Iterator[Problem]:
    sectors = case["sectors"]
    of_study = case.currency or next(
        iter(sectors["currency"][sectors.given("currency") & ~sectors.given("price_factor")]), ""
    )
    assumed: WrittenCurrency | None = None
    for found in written:
        for due in sorted(_currencies_due(case, found, of_study)):
            if not due and not assumed:
                assumed = found
                message = f"{quoted(found.written)} names a currency, and the study none. Add currency to study."
                yield Problem(found.table, message, found.row, found.column, warning=True)
            codes = currencies_named(due) if due or not assumed else set(assumed.codes.split())
            if not codes & set(found.codes.split()):
                other = quoted(due) if due or not assumed else f"that of {quoted(assumed.written)}"
                message = (
                    f"{quoted(found.written)} is in another currency than {other}, which the case counts this in. "
                    "Convert the money at your exchange rate, or correct the case's currency."
                )
                yield Problem(found.table, message, found.row, found.column)


def with_currencies_checked(case: Case, problems: list[Problem]) -> list[Problem]:
    """The problems, less the currencies that are the case's."""
    written = [problem for problem in problems if isinstance(problem, WrittenCurrency)]
    others = [problem for problem in problems if not isinstance(problem, WrittenCurrency)]
    return [*others, *_held_against(library.embed(case), written)] if written else problems
