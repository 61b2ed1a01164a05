"""The formats of a report. Their libraries are slow to import, so each is imported when it is first used."""

from typing import TYPE_CHECKING

from engine.case.problems import listed, quoted, refusal

if TYPE_CHECKING:
    from engine.reports.template.package import Template
    from engine.views.common.outline import Report

ENDINGS = ("html", "pptx", "xlsx")


def check_ending(ending: str) -> None:
    if ending not in ENDINGS:
        raise refusal(f"A report cannot be written as {quoted(ending)}. End its name in one of: {listed(ENDINGS)}.")


def report_bytes(report: "Report", ending: str, template: "Template | None" = None) -> bytes:
    """Only slides use the template."""
    check_ending(ending)
    if ending == "html":
        from engine.reports.web_page import web_page

        return web_page(report).encode()
    if ending == "pptx":
        from engine.reports.deck import deck

        return deck(report, template)
    from engine.reports.workbook import workbook

    return workbook(report)
