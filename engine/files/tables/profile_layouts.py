"""Profiles laid out otherwise than under the headers 1 to 24: under names, from hour 0, or one value to a row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import texts
from engine.case.problems import Problem, Question, capped, quoted
from engine.case.schema import AXES, TABLES
from engine.case.schema.columns import amount
from engine.case.table import Table
from engine.files.headers import Header, match_header, squeezed
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet
from engine.files.tables.calendar_names import axis_named, place_named
from engine.files.tables.cells import CellReader, decimal_mark
from engine.files.tables.merged import unmerged
from engine.files.tables.percent import with_percent_signs
from engine.files.units import Unit, unit_named

_TABLE = "profiles"
_PLACE_HEADERS = ("place", "index", "position", "period")
_VALUE_HEADERS = ("value", "factor", "verdi")
_PER_CENT = re.compile(r"\s*(?:\bin |\bi )?[(\[]?(?:%|per ?cent|prosent)[)\]]?$", re.IGNORECASE)


@dataclass(frozen=True)
class _Entry:
    """One value of a profile, and the row and header where it stands."""

    profile: str
    axis: str
    label: str
    value: float
    row: int
    header: str


def _label(text: str) -> str:
    """A header less its "(%)"."""
    return _PER_CENT.sub("", text)


def _header(text: str) -> Header:
    return Header(amount(text, ""), unit_named("%" if _PER_CENT.search(text) else "") or Unit())


def _role(text: str) -> str:
    """What a column holds: profile, axis, value, place, the places of one axis, or values "under" a label."""
    text = _label(text)
    word = squeezed(text)
    if word in ("profile", "axis"):
        return word
    if place_named(text):
        return "under"
    return "value" if word in _VALUE_HEADERS else "place" if word in _PLACE_HEADERS else axis_named(text)


def _is_long(roles: list[str]) -> bool:
    return "value" in roles and "under" not in roles and bool({"place", *AXES} & set(roles))


def is_other_layout(headers: list[str]) -> bool:
    named = (text for text in headers if place_named(_label(text)) and not match_header(_TABLE, text))
    roles = [_role(text) for text in headers]
    return "profile" in roles and (_is_long(roles) or any(named))


def _fault(entry: _Entry, message: str) -> Problem:
    return Problem(_TABLE, message, entry.row, entry.header)


def _grouped(entries: list[_Entry], faults: list[Problem]) -> dict[tuple[str, str], dict[int, _Entry]]:
    groups: dict[tuple[str, str], dict[int, _Entry]] = {}
    for entry in entries:
        own, number = place_named(entry.label) or ("", None)
        axis = axis_named(entry.axis) if entry.axis else own or "hour"
        if number is None:
            faults.append(_fault(entry, f"{quoted(entry.label)} is not a month, a weekday or an hour. Correct it."))
        elif not axis:
            faults.append(_fault(entry, f"{quoted(entry.axis)} is not an axis. Write month, weekday or hour."))
        elif own not in ("", axis):
            faults.append(_fault(entry, f"{quoted(entry.label)} is not on the {axis} axis. Correct one of them."))
        elif groups.setdefault((entry.profile, axis), {}).setdefault(number, entry) is not entry:
            faults.append(_fault(entry, f"{quoted(entry.profile)} has {axis} {entry.label} twice. Remove one."))
    return groups


def _values(axis: str, group: dict[int, _Entry], long: bool, faults: list[Problem]) -> np.ndarray:
    """A row of 24. Numbers from 0 move up by one, but not where 0 might be Sunday or the day's last hour."""
    values, shift = np.full(24, np.nan), int(0 in group)
    if shift and (next(iter(group)) != 0 if axis == "hour" else long and axis == "weekday"):
        fix = "Number the hours 1 to 24, or put 0 first." if axis == "hour" else "Use names, or 1 for Monday."
        faults.append(_fault(group[0], f"It is unclear which {axis} is 0. {fix}"))
        return values
    for number, entry in group.items():
        if number + shift > AXES[axis]:
            message = f"{quoted(entry.label)} is past the last {axis}, counting from {1 - shift}. Remove it."
            faults.append(_fault(entry, message))
        else:
            values[number + shift - 1] = entry.value
    return values


def _entries(reader: CellReader, headers: list[str], columns: list[Cells]) -> Iterator[_Entry]:
    roles = [_role(text) for text in headers]
    by_role, long = dict(zip(roles, columns, strict=True)), _is_long(roles)
    profiles = reader.column(Header(TABLES[_TABLE].by_name["profile"]), by_role["profile"])
    for header, role, cells in zip(headers, roles, columns, strict=True):
        if role != ("value" if long else "under"):
            continue
        values = reader.column(_header(header), cells)
        for index in np.flatnonzero(cells.filled).tolist():
            axis, label, row = (
                by_role["axis"][index] if "axis" in by_role else "",
                _label(header),
                int(reader.rows[index]),
            )
            if long:
                given = [each for each in ("place", *AXES) if each in by_role and by_role[each][index]]
                if len(given) != 1:
                    reader.problems.append(Problem(_TABLE, "Give one month, weekday or hour in each row.", row))
                    continue
                axis, label = axis if given[0] == "place" else given[0], by_role[given[0]][index]
            yield _Entry(profiles[index], axis, label, values[index], row, header)


def read_other_layout(sheet: Sheet, top: int, headers: list[str], options: ReadOptions) -> tuple[Table, list[Problem]]:
    """The profiles under a header for which `is_other_layout` holds."""
    body = sheet.filled_rows[sheet.filled_rows > top]
    known = [_header(text) if _role(text) else None for text in headers]
    sheet = with_percent_signs(sheet, (place for place, each in enumerate(known) if each and each.unit.parts))
    sheet, problems = unmerged(sheet, _TABLE, top, known)
    columns, roles = [cells.take(body) for cells in sheet.columns], [_role(text) for text in headers]
    used = ("profile", "axis", *(("value", "place", *AXES) if _is_long(roles) else ("under",)))
    for place, (text, role) in enumerate(zip(headers, roles, strict=True)):
        if text and role not in used:
            message = f"The column {quoted(text)} is not known and was left out."
            problems.append(Problem(_TABLE, message, top + 1, warning=True, question=Question("header", text)))
        elif text and role != "under" and role in roles[:place]:
            problems.append(Problem(_TABLE, f"Two columns give the {role}. Remove one.", top + 1, text))
    numeric = (cells for cells, role in zip(columns, roles, strict=True) if role in ("under", "value"))
    decimal = options.decimal or decimal_mark(numeric, sheet.delimiter)
    reader = CellReader.of(sheet, _TABLE, body + 1, decimal)
    faults: list[Problem] = []
    groups = _grouped(list(_entries(reader, headers, columns)), faults)
    groups = dict(sorted(groups.items(), key=lambda item: min(entry.row for entry in item[1].values())))
    values = np.array([_values(axis, group, _is_long(roles), faults) for (_, axis), group in groups.items()])
    typed = {"profile": texts([name for name, _ in groups]), "axis": texts([axis for _, axis in groups])}
    typed |= {str(place): column.copy() for place, column in enumerate(values.reshape(-1, 24).T, 1)}
    rows = np.array([min(entry.row for entry in group.values()) for group in groups.values()], dtype=int)
    problems += [*reader.problems, *capped(faults, lambda fault: fault)]
    return Table(_TABLE, typed, rows), problems
