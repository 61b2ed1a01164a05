"""The tables whose rows each name a setting or a column and give its value: study, scenarios and changes."""

from dataclasses import replace

import numpy as np

from engine.arrays import Array, texts
from engine.case.problems import quoted
from engine.case.schema import TABLES, value_column
from engine.case.table import value_text
from engine.files.headers import YEARLY_SHARES, Header, fits, is_quantity, read_header, stated_unit, stem_of
from engine.files.numbers import CellError
from engine.files.sheets.sheet import Cells
from engine.files.tables.calendar_names import numbered_label, numbered_target
from engine.files.tables.cells import CellReader
from engine.files.units import Unit, misfit, unit_named

NAMING = {"study": "key", "scenarios": "parameter", "changes": "column"}  # the column that says what a value is


def _named(vocabulary: str, text: str) -> Header | None:
    """What a cell names. Raises `CellError` where a did-you-mean would drop its unit or guess its meaning."""
    reading = read_header(vocabulary, text)
    if reading and (header := reading.header):
        return replace(header, open=False) if header.column.unit == "share" and "." in vocabulary else header
    if reading and reading.fitting:
        meanings = " or ".join(
            stem_of(each) if reading.unit and reading.unit.parts else each.name for each in reading.fitting
        )
        raise CellError(f"{quoted(text)} can mean {meanings}. Say which, with the unit that its value is in.")
    if reading:
        raise CellError(f"The unit of {quoted(text)} does not fit. {misfit(reading.unit, reading.named[0].unit)}")
    if (unit := stated_unit(text)) is None or unit.size != 1:
        raise CellError(f"{quoted(text)} is not known. Correct the name from the table reference, and keep the unit.")
    return None


def _names(reader: CellReader, cells: Cells, columns: dict[str, Array]) -> dict[int, Header]:
    """Puts the naming column into `columns` in our spelling, and returns what each row's name says."""
    name = NAMING[reader.table]
    written, headers, errors = cells.text.to_pylist(), {}, {}
    for index, text in enumerate(written):
        vocabulary = f"{reader.table}.{name}"
        if reader.table == "changes":
            vocabulary = columns["table"][index] if "table" in columns else ""
        if vocabulary == "profiles" and "row" in columns:
            written[index] = text = numbered_label(columns["row"][index], text)
        try:
            if text and vocabulary and (header := _named(vocabulary, text)):
                headers[index], written[index] = header, header.column.name
        except CellError as error:
            written[index], errors[index] = "", error
    reader.report(name, errors)
    columns[name] = reader.column(Header(TABLES[reader.table].by_name[name]), Cells.of(written))
    return headers


def _with_units(header: Header, *others: Unit | None) -> Header:
    """A row's header with the units of the value column's header and of a unit column."""
    unit: Unit | None = header.unit if header.unit.parts or header.open else None
    if unit is None and stem_of(header.column) != header.column.name:  # our unit is part of the name
        unit = unit_named(header.column.unit)
    unit = unit or Unit()
    if not is_quantity(header.column) or all(other and not other.parts for other in others):
        return header
    for other in others:
        unit = unit.joined(other) if unit and other else None
    if unit is None or not fits(unit, header.column):
        fix = misfit(unit, header.column.unit)
        raise CellError(f"The unit given for this value does not fit {header.column.name}. {fix}")
    return Header(header.column, unit)


def _is_too_small(header: Header, value: float) -> bool:
    """Whether a plain number under "(%)" looks like a fraction, as 0.04 does for a discount rate."""
    if header.column.name not in YEARLY_SHARES or header.factor == 1:
        return False
    return 0 < abs(value) < (0.0025 if header.column.name.endswith("discount_rate") else 0.001)


def _values(
    reader: CellReader,
    own: Header,
    cells: Cells,
    columns: dict[str, Array],
    named: dict[int, Header],
    units: Cells | None,
) -> Array:
    """A column whose type differs from row to row, in canonical spelling."""
    name, values, errors = own.column.name, texts(cells.text.to_pylist()), {}
    for index in np.flatnonzero(cells.filled).tolist():
        row = dict.fromkeys(TABLES[reader.table].by_name, "") | {key: each[index] for key, each in columns.items()}
        if column := value_column(reader.table, name, row):
            try:
                header = _with_units(
                    named.get(index, Header(column)), own.unit, unit_named(units[index] if units else "")
                )
                shown = cells.shown[index] if cells.shown is not None and is_quantity(column) else ""
                if shown and reader.takes_format(name, header, shown, index):
                    values[index] += f" {shown}"
                value = reader.value(header, values[index], cells.native[index])
                if "%" not in values[index] and _is_too_small(header, value):
                    message = (
                        f"{quoted(values[index])} was read as {value * 100:g} %, which is very little for "
                        f"{column.name}. If you mean {value / header.factor * 100:g} %, write that."
                    )
                    reader.warn(name, index, message)
                reader.note_currency(name, header, values[index], index)
                values[index] = value_text(value)
            except CellError as error:
                values[index], errors[index] = "", error
    reader.report(name, errors)
    return values


def read_row_values(
    reader: CellReader, found: dict[str, tuple[Header, Cells]], units: Cells | None
) -> dict[str, Array]:
    """The typed columns of one of these tables."""
    naming = NAMING[reader.table]
    columns = {name: reader.column(*each) for name, each in found.items() if name not in (naming, "row", "value")}
    if "row" in found:
        columns["row"] = _values(reader, *found["row"], columns, {}, None)
    named = _names(reader, found[naming][1], columns) if naming in found else {}
    if "value" in found:
        columns["value"] = _values(reader, *found["value"], columns, named, units)
    if {"parameter", "target"} <= set(columns):
        for index in np.flatnonzero(columns["parameter"] == "profile_value"):
            columns["target"][index] = numbered_target(columns["target"][index])
    return columns
