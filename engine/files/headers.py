"""Recognising tables, headers and keywords whatever their letter case, spacing and unit."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache

from engine.case.schema import PARAMETERS, STUDY_KEYS, TABLES
from engine.case.schema.columns import Column
from engine.files.planner_names import TABLE_NAMES, column_names
from engine.files.units import Unit, as_ours, factor_to, unit_named, unit_of, words_of

# The names that a column of keys may hold are read like headers, as if these were tables.
SETTINGS = {"study.key": STUDY_KEYS, "scenarios.parameter": PARAMETERS}

_UNIT_ENDING = re.compile(r"_(per_km_year|per_year|per_kwh|per_kw|per_km|kwh|kw|km|h|min|years)$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NEEDS_NO_UNIT = ("", "degrees", "money", "money/year", "years")
_COUNTS = ("customers", "shed_order")
_MOST_WORDS = 14
_CLOCK_NOTE = re.compile(
    r"[(\[]?\b(hh?|tt?):mm(:ss)?\b[)\]]?", re.IGNORECASE
)  # each cell must then show that it is one
YEARLY_SHARES = ("discount_rate", "company_discount_rate", "load_growth", "cost_escalation")


def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case: "Peak (kW)" and "peak_kw" come out alike."""
    return "".join(filter(str.isalnum, text.casefold().replace("/", "per")))


def keyword(text: str, choices: Iterable[str]) -> str:
    """The choice that a text spells, or ""."""
    wanted = squeezed(text)
    return next((choice for choice in choices if squeezed(choice) == wanted), "")


def _sheet_stem(sheet_name: str) -> str:
    return re.sub(r"( \(\d+\))?(\.(csv|tsv|txt))*$", "", sheet_name.strip(), flags=re.IGNORECASE)


def table_named(sheet_name: str) -> str:
    """The table that a file or sheet is named for, or ""."""
    stem = _sheet_stem(sheet_name)
    return keyword(stem, TABLES) or keyword(stem + "s", TABLES) or keyword(stem + "es", TABLES)


def table_called(sheet_name: str) -> str:
    """The table that planners call by a sheet's name, or ""."""
    stem = _sheet_stem(sheet_name)
    spellings = [stem + ending for ending in ("", "s", "r", "er")]
    return next((table for table, names in TABLE_NAMES.items() if any(keyword(each, names) for each in spellings)), "")


def is_quantity(column: Column) -> bool:
    return column.kind in ("number", "integer")


def fits(unit: Unit, column: Column) -> bool:
    """Whether a column's values can be given in a unit."""
    if not is_quantity(column) or (column.name == "reactance" and unit.kinds == {"impedance"}):
        return True
    if column.name in ("x", "y") and unit.kinds == {"length"}:  # any one unit will do, so they become km
        return True
    if "share" in unit.kinds and (column.kind == "integer" or column.name in _COUNTS):
        return False
    if column.name in YEARLY_SHARES:
        unit = Unit(tuple(part for part in unit.parts if part != ("/years", 1)))
    return as_ours(unit, column.unit).fits(column.unit)


@dataclass(frozen=True)
class Header:
    """A column of the schema, and the unit that the file gives it in."""

    column: Column
    unit: Unit = field(default_factory=Unit)
    open: bool = False  # whether the header leaves the unit to each cell

    @property
    def factor(self) -> Fraction:
        """What turns the file's unit into ours."""
        return factor_to(as_ours(self.unit, self.column.unit), self.column.unit)


@dataclass(frozen=True)
class Reading:
    """What a header may mean."""

    named: tuple[Column, ...]  # the columns that go by its name
    unit: Unit | None  # None if it is not understood, or contradicts itself
    own: bool  # whether the name is ours, not a planner's
    whole: bool = False  # whether it is our name in full, which implies our unit

    @property
    def fitting(self) -> tuple[Column, ...]:
        """Those of its columns that its unit fits."""
        if self.unit is None:
            return tuple(column for column in self.named if not is_quantity(column) and column.kind != "value")
        if self.unit.kinds == {"count"} and not self.own:  # a count over an unknown period is no rate
            return tuple(column for column in self.named if not column.unit and fits(self.unit, column))
        return tuple(column for column in self.named if not self.unit.parts or fits(self.unit, column))

    @property
    def header(self) -> Header | None:
        """The one column that it can be."""
        if len(self.fitting) != 1:
            return None
        column, unit = self.fitting[0], self.unit or Unit()
        if not is_quantity(column) and column.kind != "value":
            return Header(column)
        return Header(column, unit, not (unit.parts or self.whole or column.unit in _NEEDS_NO_UNIT))


def columns_of(table: str) -> dict[str, Column]:
    return SETTINGS.get(table) or TABLES[table].by_name


def stem_of(column: Column) -> str:
    """A column's name less its unit."""
    return _UNIT_ENDING.sub("", column.name) if column.unit else column.name


def _key(words: Iterable[str]) -> frozenset[str]:
    singular = (word.removesuffix("s") if len(word) > 3 else word for word in words if word not in ("of", "the"))
    return frozenset("failure" if word == "fault" else word for word in singular)


@cache
def _whole_names(table: str) -> dict[str, Column]:
    return {squeezed(name): column for name, column in columns_of(table).items()}


@cache
def _vocabulary(table: str) -> dict[frozenset[str] | str, dict[Column, bool]]:
    """By a name's words, and by its letters: its columns, and whether it is our own name for each."""
    found: dict[frozenset[str] | str, dict[Column, bool]] = {}
    for column in columns_of(table).values():
        names = dict.fromkeys(column_names(table, column.name), False) | {stem_of(column).replace("_", " "): True}
        for name, own in names.items():
            for key in (_key(name.split()), name.replace(" ", "")):
                columns = found.setdefault(key, {})
                columns[column] = own or columns.get(column, False)
    return found


def _cuts(words: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Unit]]:
    """The ways to take some words as a name and a unit, the longest name first."""
    yield words, Unit()
    for length in range(1, len(words)):
        for start in range(len(words) - length, -1, -1):
            if (unit := unit_of(words[start : start + length])) and unit.kinds - {"count"}:
                yield words[:start] + words[start + length :], unit
    glued = "".join(words)
    for cut in range(len(glued) - 1, 3, -1) if len(words) == 1 else ():  # such as PeakMW; "durations" is no seconds
        rest = tuple(re.sub("(per|years?)", r" \1 ", glued[cut:]).split())
        if (len(glued) - cut > 1 or rest[0] in "mw") and (unit := unit_of(rest)) and unit.kinds - {"count"}:
            yield (glued[:cut],), unit


def _bracketed(text: str) -> Unit | None:
    unit: Unit | None = Unit()
    for note in _BRACKETS.findall(text):
        noted = unit_named(note)
        unit = unit.joined(noted) if unit and noted else None
    return unit


@lru_cache(maxsize=4096)
def _splits(text: str) -> tuple[tuple[tuple[str, ...], Unit | None], ...]:
    """The ways to take a header as a name and a unit. What is in brackets is never passed over."""
    text = _CLOCK_NOTE.sub(" ", text)
    words, outside = words_of(text), words_of(_BRACKETS.sub(" ", text))
    if not outside or len(words) > _MOST_WORDS:
        return ()
    noted = _bracketed(text)
    found = [(name, noted and unit.joined(noted)) for name, unit in _cuts(outside)]
    return tuple(found if noted else [*_cuts(words), *found])


def stated_unit(text: str) -> Unit | None:
    """The unit that any header states, in brackets or at its end; None if it has brackets that hold something else."""
    noted, words = _bracketed(text[:200]), words_of(_BRACKETS.sub(" ", text[:200]))
    endings = (unit_of(words[start:]) for start in range(len(words)))
    ending = next((unit for unit in endings if unit and unit.kinds - {"count"}), Unit())
    return noted and ending.joined(noted)


def read_header(table: str, text: str) -> Reading | None:
    """What a header may mean in a table, or None if its name is not known."""
    if column := columns_of(table).get(re.sub(r"^(\d+)[.,]0$", r"\1", text)):
        return Reading((column,), Unit(), own=True, whole=True)
    if len(text) > 200 or not re.search(r"[^\d\s.,+-]", text):
        return None
    first = None
    for name, unit in _splits(text):
        glued = "".join(name).replace("/", "per")
        whole = _whole_names(table).get(glued)
        if whole and unit is not None and not unit.parts:
            return Reading((whole,), unit, own=True, whole=True)
        named = _vocabulary(table).get(glued) or _vocabulary(table).get(_key(name))
        if not named or (len(name) > 1 and glued.isdigit()):
            continue
        if whole:
            named = {column: own for column, own in named.items() if own}
        if unit and unit.parts and not _BRACKETS.search(text):  # "Line km" is not the name of a line
            named = {column: own for column, own in named.items() if is_quantity(column) or column.kind == "value"}
        reading = Reading(tuple(named), unit, any(named.values()))
        if reading.fitting:
            return reading
        first = first or (reading if named else None)
    return first


def match_header(table: str, text: str) -> Header | None:
    """The column that a header names, if it can be only one."""
    reading = read_header(table, text)
    return reading.header if reading else None


@cache
def _all_names() -> frozenset[str]:
    columns = [column for schema in TABLES.values() for column in schema.columns if not column.name.isdigit()]
    return frozenset(squeezed(name) for column in columns for name in (column.name, stem_of(column)))


def is_header(text: str) -> bool:
    """Whether a text is our name for a column of any table, with or without a unit."""
    name = _BRACKETS.sub("", text[:100])
    return squeezed(name) in _all_names() or squeezed(name.rpartition("_")[0]) in _all_names()
