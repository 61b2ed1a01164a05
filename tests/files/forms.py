"""A small case, and the ways to save it."""

import csv
import io
import zipfile

import pytest
import xlsxwriter

from engine.case.problems import CaseError
from engine.files.read import read_case

CLEAN = {
    "study": [["key", "value"], ["name", "Tromsø"], ["discount_rate", 0.045]],
    "delivery_points": [
        ["id", "sector", "peak_kw", "backfeed"],
        ["007", "industrial", 1250, "yes"],
        ["1", "commercial", 500, "no"],
        ["Bjørnå", "residential", 2500, ""],
    ],
    "events": [
        ["id", "delivery_point", "rate_per_year", "duration_h"],
        ["NA", "007", 0.5, 1.5],
        ["NA", "1", 0.5, 26.25],
        ["Storm", "Bjørnå", 0.25, 3],
    ],
}


def as_csv(tables, delimiter=",", encoding="utf-8", **dialect):
    files = []
    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
        files.append((f"{name}.csv", text.getvalue().encode(encoding)))
    return files


def zipped(files, method=zipfile.ZIP_DEFLATED):
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w", method) as archive:
        for name, data in files:
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return [("case.zip", target.getvalue())]


def as_xlsx(tables, edit=None):
    target = io.BytesIO()
    with xlsxwriter.Workbook(target, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, book.get_worksheet_by_name)
    return [("case.xlsx", target.getvalue())]


FORMS = {"csv": as_csv, "zip": lambda tables: zipped(as_csv(tables)), "xlsx": as_xlsx}


def content(files, options=None):
    return {name: table.records() for name, table in read_case(files, options, "Tromsø").tables.items()}


def refused(files, options=None):
    with pytest.raises(CaseError) as caught:
        read_case(files, options)
    return caught.value


def swapped(swaps, tables=CLEAN):
    return {name: [[swaps.get(cell, cell) for cell in row] for row in rows] for name, rows in tables.items()}
