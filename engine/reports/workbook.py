"""The report as a workbook of all results, followed by the case's own sheets, so that it opens as a case too."""

import pandas as pd

from engine.files.read import RESULT_MARK
from engine.files.write import EXCEL_ROWS, case_sheets, workbook_bytes
from engine.views.common.outline import Report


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
    results = {"Summary": pd.DataFrame(summary, columns=["Subject", "Finding"])} | tables
    sheets = {f"{RESULT_MARK}{name}"[:31].rstrip("' "): frame.head(EXCEL_ROWS) for name, frame in results.items()}
    return workbook_bytes(sheets | case_sheets(report.case))
