"""Recognising tables, headers and keywords whatever their letter case, spacing and unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from engine.case.schema import TABLES
from engine.case.schema.columns import Column

# Our unit at the end of a column's name: other units that a header may have there, and their factors.
_UNITS = {
    "kw": {"mw": 1e3, "gw": 1e6, "w": 1e-3},
    "h": {"hours": 1, "hour": 1, "hrs": 1, "min": 1 / 60, "minutes": 1 / 60, "s": 1 / 3600, "days": 24},
    "km": {"m": 1e-3, "miles": 1.609344, "mi": 1.609344},
    "per_kw": {"per_mw": 1e-3},
    "per_kwh": {"per_mwh": 1e-3},
    "per_km_year": {"per_100km_year": 1e-2, "per_km_per_year": 1},
}


def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case: "Peak (kW)" and "peak_kw" come out alike."""
    return "".join(filter(str.isalnum, text.casefold().replace("/", "per")))


def keyword(text: str, choices: Iterable[str]) -> str:
    """The choice that a text spells, or ""."""
    wanted = squeezed(text)
    return next((choice for choice in choices if squeezed(choice) == wanted), "")


def table_named(sheet_name: str) -> str:
    """The table that a file or sheet is named for, or ""."""
    stem = re.sub(r"( \(\d+\))?(\.(csv|tsv|txt))*$", "", sheet_name.strip(), flags=re.IGNORECASE)
    return keyword(stem, TABLES) or keyword(stem + "s", TABLES) or keyword(stem + "es", TABLES)


@dataclass(frozen=True)
class Header:
    """A column of the schema, and the factor that turns the file's unit into ours."""

    column: Column
    factor: float = 1.0


def unit_ending(column: Column) -> str:
    """The convertible unit that ends a column's name, such as "per_kwh", if any."""
    return max((unit for unit in _UNITS if column.name.endswith(f"_{unit}")), key=len, default="")


@cache
def spellings(table: str) -> dict[str, Header]:
    """Every header that a table accepts, in our own style, such as peak_mw."""
    found = {}
    for column in TABLES[table].columns:
        found[column.name] = Header(column)
        unit = unit_ending(column)
        for other, factor in _UNITS.get(unit, {}).items():
            found[column.name.removesuffix(unit) + other] = Header(column, factor)
    return found


@cache
def _by_squeezed(table: str) -> dict[str, Header]:
    return {squeezed(name): header for name, header in spellings(table).items()}


@cache
def _all_words() -> frozenset[str]:
    return frozenset(word for table in TABLES for word in _by_squeezed(table) if not word.isdigit())


def is_header(text: str) -> bool:
    """Whether a text names a column of any table."""
    return squeezed(text[:100]) in _all_words()


def match_header(table: str, text: str) -> Header | None:
    """The column that a header names. Our own unit may follow in brackets, as in "investment (NOK)"."""
    known = _by_squeezed(table)
    if header := known.get(squeezed(re.sub(r"^(\d+)[.,]0$", r"\1", text))):
        return header
    noted = re.fullmatch(r"(.*?)[(\[]([^()\[\]]*)[)\]]", text[:200])
    header = known.get(squeezed(noted[1])) if noted else None
    if not noted or not header or header.factor != 1:
        return None
    unit, own = noted[2].strip(), header.column.unit
    currency = own.startswith("money") and re.fullmatch(r"[A-Z]{3}" + re.escape(own[5:]), unit)
    return header if currency or squeezed(unit) == squeezed(own) or not header.column.numeric else None
