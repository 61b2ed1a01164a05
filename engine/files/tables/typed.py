"""From a sheet to a typed table: find its header, match its columns, read its cells."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Array, texts
from engine.case.problems import Problem, Question, closest, listed, quoted
from engine.case.schema import TABLES, value_column
from engine.case.schema.columns import Column
from engine.case.table import Table, value_text
from engine.files.headers import Header, match_header, spellings, squeezed, unit_ending
from engine.files.numbers import CellError
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet
from engine.files.tables.calendar_names import numbered_label, numbered_target
from engine.files.tables.cells import CellReader, decimal_mark
from engine.files.tables.merged import unmerged
from engine.files.tables.profile_layouts import is_other_layout, read_other_layout

_HEADER_WITHIN = 30  # filled rows
_RESPELLED = ("column", "target")  # the text columns that `_typed_columns` may change after reading them


def _match(table: str, text: str, options: ReadOptions) -> Header | None:
    return match_header(table, options.headers.get((table, text), text)) if text else None


def _find_header(sheet: Sheet, table: str, options: ReadOptions) -> tuple[int, int]:
    """(position of the row most like the table's header, how many columns it names)."""

    def named(position: int) -> tuple[int, int]:
        row = sheet.row(position)
        found = {header.column.name for text in row if (header := _match(table, text, options))}
        words = {name for name in found if not name.isdigit()}
        return (len(found), 0) if words else (0, sum(map(bool, row)))

    best = max(sheet.filled_rows[:_HEADER_WITHIN].tolist(), key=named)
    return best, named(best)[0]


def _near_miss(text: str, absent: list[Column]) -> str:
    """The absent column that a header probably means; leaving such a header out would change results."""
    word = squeezed(text)
    for column in absent:
        stem = squeezed(column.name.removesuffix(unit_ending(column)))
        rest = word.removeprefix(stem)
        if column.numeric and not stem.isdigit() and word.startswith(stem) and (len(rest) <= 4 or text[-1] in ")]"):
            return column.name
    return closest(text, (column.name for column in absent if len(column.name) > 3), cutoff=0.85)


def _header_problems(table: str, row: int, matched: dict[str, str], unknown: list[str]) -> Iterator[Problem]:
    schema = TABLES[table]
    absent = [column for column in schema.columns if column.name not in matched]
    for text in unknown:
        meant = _near_miss(text, absent)
        question = Question("header", text, meant or closest(text, (column.name for column in absent), cutoff=0.45))
        message = f"The column {quoted(text)} is not known and was left out."
        if meant:
            message = (
                f"The column {quoted(text)} is not known, but looks like {meant}. Rename it to that, with its "
                "values in that unit, or to something unlike it to leave it out."
            )
        yield Problem(table, message, row, "", warning=not meant, question=question)
    for column in absent:
        if column.required:
            has = listed(map(quoted, [*matched.values(), *unknown]))
            yield Problem(table, f"This column is missing; the header has {has}. Add it.", column=column.name)


def _row_values(reader: CellReader, name: str, cells: Cells, columns: dict[str, Array]) -> Array:
    """A column whose type differs from row to row, in canonical spelling."""
    values, errors = texts(cells.text.to_pylist()), {}
    for index in np.flatnonzero(cells.filled).tolist():
        row = dict.fromkeys(TABLES[reader.table].by_name, "") | {key: each[index] for key, each in columns.items()}
        factor = 1.0
        if reader.table == "changes" and name == "value" and row["table"]:
            header = match_header(row["table"], row["column"])
            row["column"], factor = (header.column.name, header.factor) if header else (row["column"], 1.0)
        if column := value_column(reader.table, name, row):
            try:
                values[index] = value_text(reader.value(column, values[index], cells.native[index], factor))
            except CellError as error:
                values[index], errors[index] = "", error
    reader.report(name, errors)
    return values


def _typed_columns(reader: CellReader, found: dict[str, tuple[Header, Cells]]) -> dict[str, Array]:
    plain = {name: each for name, each in found.items() if each[0].column.kind != "value"}
    columns = {name: reader.column(header.column, cells, header.factor) for name, (header, cells) in plain.items()}
    for name in sorted(found.keys() - plain.keys()):  # a change's row comes before its value
        if name == "value" and {"table", "row", "column"} <= set(columns):
            rows = zip(columns["table"], columns["row"], columns["column"], strict=True)
            columns["column"] = texts(
                [numbered_label(axis, text) if table == "profiles" else text for table, axis, text in rows]
            )
        columns[name] = _row_values(reader, name, found[name][1], columns)
    if {"parameter", "target"} <= set(columns):
        for index in np.flatnonzero(columns["parameter"] == "profile_value"):
            columns["target"][index] = numbered_target(columns["target"][index])
    if reader.table == "changes" and {"table", "column"} <= set(columns):
        pairs = zip(columns["table"], columns["column"], strict=True)
        columns["column"] = texts(
            [known.column.name if table and (known := match_header(table, text)) else text for table, text in pairs]
        )
    return columns


def _headerless(sheet: Sheet, table: str, cells: Cells, rows: Array) -> Iterator[Problem]:
    """Cells under no header. In a comma-separated file they betray a decimal comma that split a number."""
    for index in np.flatnonzero(cells.filled)[:1]:
        message = f"{quoted(cells[index])} is in a column with no header"
        if sheet.delimiter == ",":
            fix = 'A comma in this row may have split a cell: write 1.2 or "1,2". Otherwise give the column a header.'
            yield Problem(table, f"{message}. {fix}", int(rows[index]))
        else:
            yield Problem(table, f"{message}, which was left out.", int(rows[index]), warning=True)


def read_table(sheet: Sheet, table: str, options: ReadOptions) -> tuple[Table, list[Problem]]:
    """The table in a sheet that has something in it, and the problems met."""
    top, _ = _find_header(sheet, table, options)
    body = sheet.filled_rows
    body = body[body > top]
    problems = [Problem(table, sheet.note, warning=True)] if sheet.note else []
    answered = [options.headers.get((table, text), text) for text in sheet.row(top)]
    if table == "profiles" and is_other_layout(answered):
        for text, whole in zip(sheet.row(top), sheet.columns, strict=True):
            if not text:
                problems += _headerless(sheet, table, whole.take(body), body + 1)
        profiles, more = read_other_layout(sheet, top, answered, options)
        return profiles, problems + more
    sheet, more = unmerged(sheet, table, top, [_match(table, text, options) for text in sheet.row(top)])
    problems += more
    found: dict[str, tuple[Header, Cells]] = {}
    matched: dict[str, str] = {}
    unknown = []
    for text, whole in zip(sheet.row(top), sheet.columns, strict=True):
        header, cells = _match(table, text, options), whole.take(body)
        if header and (name := header.column.name) in found:
            message = f"Both {quoted(matched[name])} and {quoted(text)} give this column. Remove one."
            problems.append(Problem(table, message, top + 1, name))
        elif header:
            found[header.column.name], matched[header.column.name] = (header, cells), text
        elif text and (table, text) not in options.headers:
            unknown.append(text)
        elif not text and found:
            problems += _headerless(sheet, table, cells, body + 1)
    problems += _header_problems(table, top + 1, matched, unknown)

    used = np.flatnonzero(np.any([cells.filled for _, cells in found.values()], axis=0)) if found else body[:0]
    if len(used) < len(body):
        found = {name: (header, cells.take(used)) for name, (header, cells) in found.items()}
    numeric = (cells for header, cells in found.values() if header.column.kind in ("number", "integer", "value"))
    decimal = options.decimal or decimal_mark(numeric, sheet.delimiter)
    reader = CellReader(table, body[used] + 1, decimal, bool(sheet.delimiter), sheet.dates, sheet.faults)
    columns = _typed_columns(reader, found)
    verbatim = {name: text for name, text in reader.verbatim.items() if name not in _RESPELLED}
    return Table(table, columns, reader.rows, verbatim), problems + reader.problems


def likely_table(sheet: Sheet, options: ReadOptions) -> str:
    """The table whose required columns a sheet has, if there is a clear one; else ""."""
    scores = {}
    for name, schema in TABLES.items():
        top, count = _find_header(sheet, name, options)
        has = {header.column.name for text in sheet.row(top) if (header := _match(name, text, options))}
        if count > 1 and all(column.name in has for column in schema.columns if column.required):
            scores[name] = count
    return max(scores, key=lambda name: scores[name], default="")


def accepted_headers(table: str) -> list[str]:
    """What an unknown header may be mapped to: the columns, then their other units."""
    return sorted(spellings(table), key=lambda name: name not in TABLES[table].by_name)
