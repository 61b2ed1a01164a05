"""An Excel workbook to fill in, made from the schema."""

import io
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from engine.case import library
from engine.case.schema import FORMAT_VERSION, STUDY_KEYS, TABLES, choices_of
from engine.case.schema.columns import LARGEST, Column, TableSchema
from engine.case.table import value_text
from engine.files.read import GUIDE_SHEETS
from engine.files.spreadsheets import new_workbook

_READ_ME, _LISTS = GUIDE_SHEETS
_BASIC_TABLES = ("study", "delivery_points", "events")
_FIRST_ROW, _LAST_ROW = 3, 5002  # the rows that get drop-down lists, counted from 0
_OWN_NAMES = 60  # of the case's own sectors and profiles, offered after the library's
_DARK, _PALE, _GREY = "#1F4E79", "#E8EEF4", "#555555"

_SETTINGS = {"format_version": FORMAT_VERSION, "name": "Illustrative example", "currency": "NOK", "price_year": 1995}
_EXAMPLE: dict[str, list[dict[str, Any]]] = {
    "study": [
        {"key": key, "value": _SETTINGS.get(key, column.default if column.numeric else "")}
        for key, column in STUDY_KEYS.items()
    ],
    "delivery_points": [
        {"id": "Sawmill", "sector": "industrial", "peak_kw": 800, "customers": 1},
        {"id": "Village", "sector": "residential", "peak_kw": 450, "customers": 120},
    ],
    "events": [
        {"id": "Line fault", "delivery_point": "Sawmill", "rate_per_year": 0.8, "duration_h": 2},
        {"id": "Line fault", "delivery_point": "Village", "rate_per_year": 0.8, "duration_h": 3.5},
    ],
}
_STEPS = (
    ("1. study", "Name your case. The example's sector costs are in NOK of 1995."),
    ("2. delivery_points", "List the places that you supply: a name, a sector from the list, and the peak load in kW."),
    ("3. events", "List what fails: which point it hits, how many times a year, and for how many hours."),
    (
        "4. Open it",
        "Save, and upload the file with Open your own, in Gridworth's sidebar. Or run: gridworth run FILE.xlsx",
    ),
)
_NOTES = (
    ("The example", "Its figures are illustrative. It loads as it is; type over it."),
    ("Headers", "Dark headers need a value in every row. Under a pale one, a blank takes the default."),
    (
        "Units",
        "Power is in kW, time in hours and rates per year. Rename a header to peak_mw or duration_min to switch.",
    ),
    ("Your own costs", "Name a new sector, and give its costs in damage_functions, in the study's currency."),
    ("A network", "Fill in component_types, branches, switches and sources, beside or in place of events."),
)


def _sheet_order() -> list[str]:
    return [*_BASIC_TABLES, *(name for name in TABLES if name not in _BASIC_TABLES)]


def _note(column: Column) -> str:
    default = value_text(column.default)
    unit = f" [{column.unit}]" if column.unit else ""
    return f"{column.description}{unit}" + (f". Blank: {default}" if default else "")


def _write_read_me(book: Any) -> None:
    sheet = book.add_worksheet(_READ_ME)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 22, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, 1, 105, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.write_string(0, 0, "Gridworth case template", book.add_format({"bold": True, "font_size": 16}))
    heading = book.add_format({"bold": True, "font_size": 12, "font_color": _DARK})
    others = [(name, TABLES[name].description) for name in _sheet_order() if name not in _BASIC_TABLES]
    parts = {"A first result in five minutes": _STEPS, "Good to know": _NOTES, "Sheets that may stay empty": others}
    row = 2
    for title, lines in parts.items():
        sheet.write_string(row, 0, title, heading)
        for offset, line in enumerate(lines, 1):
            sheet.write_row(row + offset, 0, line)
        row += len(lines) + 2
    _fit_page(sheet)


def _fit_page(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _range(sheet: str, place: int, first: int, last: int) -> str:
    letter = xl_col_to_name(place)
    return f"={sheet}!${letter}${first + 1}:${letter}${last + 1}"


def _lists() -> dict[str, list[str]]:
    """What the drop-down lists offer: keywords by "table.column", and names by their table."""
    found = {
        f"{name}.{column.name}": list(choices_of(name, column))
        for name, schema in TABLES.items()
        for column in schema.columns
        if column.kind == "choice"
    }
    for name in ("sectors", "profiles"):
        own = [f'={name}!A{_FIRST_ROW + row + 1}&""' for row in range(_OWN_NAMES)]
        found[name] = [*library.table(name).ids, *own]
    return found


def _write_lists(book: Any, lists: dict[str, list[str]]) -> None:
    sheet = book.add_worksheet(_LISTS)
    for place, (name, entries) in enumerate(lists.items()):
        for row, entry in enumerate([name, *entries]):
            if entry.startswith("="):
                sheet.write_formula(row, place, entry, None, "")
            else:
                sheet.write_string(row, place, entry)
    sheet.hide()


def _validation(table: str, column: Column, lists: dict[str, list[str]]) -> dict[str, Any] | None:
    """Excel's check of a column. It never blocks, as a name may be defined later and a unit may be switched."""
    name = f"{table}.{column.name}" if column.kind == "choice" else column.refers
    if name in lists:
        source = _range(_LISTS, list(lists).index(name), 1, len(lists[name]))
        return {"validate": "list", "source": source, "error_type": "warning", "show_error": column.kind == "choice"}
    if name in TABLES:
        return {"validate": "list", "source": _range(name, 0, _FIRST_ROW, _LAST_ROW), "show_error": False}
    if column.kind == "flag":
        return {"validate": "list", "source": ["yes", "no"], "error_type": "warning"}
    if column.numeric:
        most = f" to {column.maximum:g}" if column.maximum < LARGEST else " up"
        message = "Write a number" + (f" from {column.minimum:g}{most}." if column.minimum > -LARGEST else ".")
        limits = {"criteria": "between", "minimum": column.minimum, "maximum": column.maximum}
        return {"validate": "decimal", **limits, "error_type": "warning", "error_message": message}
    return None


def _write_table(book: Any, schema: TableSchema, lists: dict[str, list[str]]) -> None:
    sheet = book.add_worksheet(schema.name)
    as_text = book.add_format({"num_format": "@"})
    note = book.add_format({"text_wrap": True, "valign": "bottom", "font_size": 9, "font_color": _GREY})
    required = book.add_format({"bold": True, "bg_color": _DARK, "font_color": "white"})
    optional = book.add_format({"bold": True, "bg_color": _PALE})
    sheet.write_string(0, 0, schema.description, book.add_format({"bold": True}))
    sheet.set_row(1, 66)
    sheet.freeze_panes(_FIRST_ROW, 0)
    for place, column in enumerate(schema.columns):
        width = 9 if column.name.isdigit() else max(18, len(column.name) + 3)
        sheet.set_column(place, place, width, as_text if column.kind in ("id", "text") else None)
        sheet.write_string(1, place, _note(column), note)
        sheet.write_string(2, place, column.name, required if column.required else optional)
        if check := _validation(schema.name, column, lists):
            sheet.data_validation(_FIRST_ROW, place, _LAST_ROW, place, check)
        for row, record in enumerate(_EXAMPLE.get(schema.name, ()), _FIRST_ROW):
            sheet.write(row, place, record.get(column.name))
    if schema.name == "study":
        sheet.set_column(1, 1, 40, book.add_format({"align": "left"}))
        sheet.set_row(1, 18)
        for row, column in enumerate(STUDY_KEYS.values(), _FIRST_ROW):
            sheet.data_validation(row, 1, row, 1, {"validate": "any", "input_message": _note(column)})
    if schema.name in _BASIC_TABLES:
        sheet.set_tab_color(_DARK)
    _fit_page(sheet)


def template_bytes() -> bytes:
    """The template as an .xlsx file, with a small example that loads as it is."""
    target, lists = io.BytesIO(), _lists()
    with new_workbook(target) as book:
        _write_read_me(book)
        for name in _sheet_order():
            _write_table(book, TABLES[name], lists)
        _write_lists(book, lists)
    return target.getvalue()
