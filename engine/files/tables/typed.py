"""From a sheet to a typed table: find its header, match its columns, read its cells."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Array
from engine.case.problems import Problem, quoted
from engine.case.schema import TABLES
from engine.case.table import Table
from engine.files.headers import match_header, read_header, table_called
from engine.files.mapping import Target, answer_for
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet
from engine.files.tables.cells import CellReader, decimal_mark
from engine.files.tables.columns import Columns
from engine.files.tables.currencies import written_currency
from engine.files.tables.header_rows import find_header
from engine.files.tables.merged import unmerged
from engine.files.tables.percent import with_percent_signs
from engine.files.tables.profile_layouts import is_other_layout, read_other_layout
from engine.files.tables.row_values import NAMING, read_row_values
from engine.files.tables.titles import notes_above, unapplied, with_noted_units
from engine.files.units import as_ours, words_of

_RESPELLED = ("column", "target")  # the text columns that `read_row_values` may change after reading them


def _headerless(sheet: Sheet, table: str, cells: Cells, rows: Array) -> Iterator[Problem]:
    """Cells under no header. In a comma-separated file they betray a decimal comma that split a number."""
    for index in np.flatnonzero(cells.filled)[:1]:
        message = f"{quoted(cells[index])} is in a column with no header"
        if sheet.delimiter == ",":
            fix = 'A comma in this row may have split a cell: write 1.2 or "1,2". Otherwise give the column a header.'
            yield Problem(table, f"{message}. {fix}", int(rows[index]))
        else:
            yield Problem(table, f"{message}, which was left out.", int(rows[index]), warning=True)


def _answered(label: str, target: Target | None) -> str:
    """A label of the profiles as the mapping renames it, with its per cent kept."""
    if target is None:
        return label
    return f"{target.column} (%)" if target.column and "%" in words_of(target.unit or label) else target.column


def _other_profiles(sheet: Sheet, top: int, labels: list[str], options: ReadOptions) -> tuple[Table, list[Problem]]:
    body = sheet.filled_rows[sheet.filled_rows > top]
    problems: list[Problem] = []
    for text, whole in zip(sheet.row(top), sheet.columns, strict=True):
        if not text:
            problems += _headerless(sheet, "profiles", whole.take(body), body + 1)
    profiles, more = read_other_layout(sheet, top, labels, options)
    return profiles, problems + more


def read_table(sheet: Sheet, table: str, options: ReadOptions) -> tuple[Table, list[Problem]]:
    """The table in a sheet that has something in it, and the problems met."""
    top, mapped = find_header(sheet, table, options), options.targets(table)
    problems = [Problem(table, sheet.note, warning=True)] if sheet.note else []
    notes = notes_above(sheet, top)
    labels, more = with_noted_units(table, top.labels, notes, mapped)
    problems += more
    answered = [_answered(text, answer_for(text, mapped)) for text in labels]
    if table == "profiles" and is_other_layout(answered):
        profiles, more = _other_profiles(sheet, top.last, answered, options)
        return profiles, problems + more
    body = sheet.filled_rows
    body = body[body > top.last]
    qualified = [
        place
        for place, text in enumerate(sheet.row(top.row))
        if text != labels[place] and (reading := read_header(table, text)) and reading.whole
    ]
    columns = Columns(table, top.row + 1, labels, table_called(sheet.name) != table, qualified)
    under = [whole.take(body) for whole in sheet.columns]
    columns.match(under, mapped)
    headers = dict(sorted(columns.headers.items()))
    if sheet.percent or sheet.merged:
        shares = (place for place, each in headers.items() if "share" in each.unit.kinds or each.column.name == "value")
        sheet = with_percent_signs(sheet, shares)
        sheet, more = unmerged(sheet, table, top.last, [headers.get(place) for place in range(len(under))])
        problems, under = problems + more, [whole.take(body) for whole in sheet.columns]
    for place, label in enumerate(labels):
        if not label and place > min(headers, default=place):
            problems += _headerless(sheet, table, under[place], body + 1)
        elif place in headers and headers[place].column.unit.startswith("money"):
            column = headers[place].column
            if codes := as_ours(headers[place].unit, column.unit).currency:
                problems.append(written_currency(table, top.row + 1, column.name, label, codes))
    problems += columns.problems
    problems += unapplied(table, labels, notes, mapped, {place: (headers[place], under[place]) for place in headers})

    used = np.flatnonzero(np.any([under[place].filled for place in headers], axis=0)) if headers else body[:0]
    if len(used) < len(body):
        under = [cells.take(used) for cells in under]
    found = {header.column.name: (header, under[place]) for place, header in headers.items()}
    numeric = (cells for header, cells in found.values() if header.column.kind in ("number", "integer", "value"))
    reader = CellReader.of(sheet, table, body[used] + 1, options.decimal or decimal_mark(numeric, sheet.delimiter))
    if table in NAMING:
        typed = read_row_values(reader, found, None if columns.unit_place is None else under[columns.unit_place])
    else:
        typed = {name: reader.column(*each) for name, each in found.items()}
    verbatim = {name: text for name, text in reader.verbatim.items() if name not in _RESPELLED}
    return Table(table, typed, reader.rows, verbatim), problems + reader.problems


def names_columns_of(sheet: Sheet, table: str, options: ReadOptions) -> bool:
    """Whether a sheet's header has enough of a table's columns to be that table."""
    needed = sum(column.required for column in TABLES[table].columns)
    return find_header(sheet, table, options).count >= min(2, needed)


def likely_table(sheet: Sheet, options: ReadOptions) -> str:
    """The table whose required columns a sheet has, if there is a clear one; else ""."""
    scores = {}
    for name, schema in TABLES.items():
        top = find_header(sheet, name, options)
        has = {header.column.name for text in top.labels if (header := match_header(name, text))}
        own = any(reading.own for text in top.labels if (reading := read_header(name, text)))
        if top.count > (1 if own else 2) and all(column.name in has for column in schema.columns if column.required):
            scores[name] = top.count
    return max(scores, key=lambda name: scores[name], default="")
