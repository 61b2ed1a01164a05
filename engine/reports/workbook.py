"""The report as a workbook of all results, followed by the case's own sheets, so that it opens as a case too."""

import pandas as pd

from engine.files.sheets.report_mark import RESULT_MARK, SUMMARY
from engine.files.spreadsheets import EXCEL_CHARACTERS, EXCEL_ROWS, workbook_bytes
from engine.files.write import case_sheets
from engine.views.common.outline import Report

_CUT = " … (cut short)"


def _fitted(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of results within what a sheet and its cells hold."""

    def cell(value: object) -> object:
        too_long = isinstance(value, str) and len(value) > EXCEL_CHARACTERS
        return str(value)[: EXCEL_CHARACTERS - len(_CUT)] + _CUT if too_long else value

    return frame.head(EXCEL_ROWS).map(cell)


def workbook(report: Report) -> bytes:
    summary = [("Report", report.title)]
    summary += [
        (section.title, text)
        for section in report.sections
        for text in (section.answer, *section.details, *section.notes)
    ]
    summary += [*report.facts.items(), *(("Warning", text) for text in report.warnings or ["None"])]
    tables = {"Slider positions": report.sliders} | {
        exhibit.title: exhibit.content
        for section in report.sections
        for exhibit in section.exhibits
        if isinstance(exhibit.content, pd.DataFrame)
    }
    summary += [
        ("Cut short", f"{name} has more rows than a sheet holds.") for name in tables if len(tables[name]) > EXCEL_ROWS
    ]
    results = {SUMMARY: pd.DataFrame(summary, columns=["Subject", "Finding"])} | tables
    sheets = {f"{RESULT_MARK}{name}"[:31].rstrip("' "): _fitted(frame) for name, frame in results.items()}
    return workbook_bytes(sheets | case_sheets(report.case))
