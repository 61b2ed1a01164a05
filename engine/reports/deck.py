"""The report as a PowerPoint deck: a slide for each section, headed by its answer."""

import io
from collections.abc import Iterable
from typing import Any

import plotly.graph_objects as go
from pptx.enum.shapes import MSO_SHAPE, PROG_ID
from pptx.util import Pt

from engine.case.printable import printable
from engine.files.write import case_bytes
from engine.reports.look import BOTTOM, INNER, MARGIN, WIDTH, Box, Look
from engine.reports.native_charts import add_chart, colour
from engine.reports.native_drawing import add_drawing
from engine.reports.slide_text import add_frame, add_table, add_text
from engine.reports.stationery import Branded, Plain
from engine.reports.template.package import Template
from engine.views.common.outline import Exhibit, Report, Section, cells

_MOST_EMBEDDED_ROWS = 100_000


def _notes(slide: Any, lines: Iterable[str]) -> None:
    if (frame := slide.notes_slide.notes_text_frame) is not None:  # a template's notes page may have no text
        frame.text = "\n".join(map(printable, lines))


def _white_ground(slide: Any, box: Box) -> Box:
    """Returns the room on it."""
    ground = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box)
    ground.name, ground.shadow.inherit = "Ground", False
    ground.fill.solid()
    ground.fill.fore_color.rgb = ground.line.color.rgb = colour(Look.paper)
    return box[0] + Pt(4), box[1] + Pt(4), box[2] - Pt(8), box[3] - Pt(8)


def _exhibit(slide: Any, look: Look, exhibit: Exhibit, left: float, top: float, width: float) -> None:
    add_text(slide, look, look.box(left, top, width, 0.4), [exhibit.title[:110]], 15, bold=True)
    box = look.box(left, top + 0.4, width, BOTTOM - top - 0.4)
    if not isinstance(exhibit.content, go.Figure):
        add_frame(slide, look, box, exhibit.content)
    elif exhibit.content.layout.meta == "drawing":
        add_drawing(slide.shapes, box if look.paper == Look.paper else _white_ground(slide, box), exhibit.content)
    elif look.hides_bars:
        add_chart(slide.shapes, _white_ground(slide, box), exhibit.content, Look(look.room))
    else:
        add_chart(slide.shapes, box, exhibit.content, look)


def _section(paper: Plain | Branded, section: Section) -> None:
    look, (slide, top) = paper.look, paper.slide(section.title, section.answer)
    shown = [each for each in section.exhibits if each.slide]
    if section.notes:
        _notes(slide, section.notes)
    if len(shown) < 2:
        add_text(slide, look, look.box(MARGIN, top, 4.2 if shown else INNER, BOTTOM - top), section.details, 16, gap=10)
        for exhibit in shown:
            _exhibit(slide, look, exhibit, 5.1, top, WIDTH - MARGIN - 5.1)
        return
    detail = " ".join(section.details)
    height = 0.15 + 0.25 * (1 + len(detail) // 108)
    add_text(slide, look, look.box(MARGIN, top - 0.15, INNER, height), [detail], 15)
    top += height
    for place, (term, (number, unit)) in enumerate(section.figures.items()):
        width = INNER / len(section.figures)
        left = MARGIN + place * width
        add_text(slide, look, look.box(left, top, width, 0.35), [term.name], 13, look.quiet)
        add_text(slide, look, look.box(left, top + 0.27, width, 0.5), [f"{number} {unit}"], 17, look.accent, True)
    top += 0.95 if section.figures else 0
    for place, exhibit in enumerate(shown):
        _exhibit(slide, look, exhibit, MARGIN + place * (INNER / 2 + 0.1), top, INNER / 2 - 0.1)


def _assumptions(paper: Plain | Branded, report: Report) -> None:
    look, (slide, top) = (
        paper.look,
        paper.slide("Assumptions", "What these figures rest on, and how to reproduce them."),
    )
    facts = [list(fact) for fact in report.facts.items()]
    add_table(slide, look, look.box(MARGIN, top, 7.4, BOTTOM - top), facts, [False, False], 0.25, False)
    lines = ["Every slider stands where the case has it."]
    if len(report.sliders):
        height = add_frame(slide, look, look.box(8.3, top, 4.4, BOTTOM - top - 2.1), report.sliders)
        top += 0.1 + height / look.box(0, 0, 1, 1)[3]
        lines = ["Every other slider stands where the case has it."]
    lines.append("The next slide has the warnings." if report.warnings else "There are no warnings.")
    embedded = sum(map(len, report.case.tables.values())) <= _MOST_EMBEDDED_ROWS
    lines.append(
        "The inputs are in this workbook; double-click it." if embedded else "The inputs are too large to embed."
    )
    add_text(slide, look, look.box(8.2, top, 4.5, 1.2), lines, 13, gap=4)
    if embedded:
        workbook = io.BytesIO(case_bytes(report.case, "xlsx"))
        left, upper, _, height = look.box(8.3, top + 1.2, 1, 0.67)
        slide.shapes.add_ole_object(workbook, PROG_ID.XLSX, left, upper, round(1.58 * height), height)
    _notes(slide, (": ".join(row) for row in (*report.facts.items(), *cells(report.sliders))))
    for start in range(0, len(report.warnings), 8):
        slide, top = paper.slide("Assumptions", "Warnings")
        warnings = report.warnings[start : start + 8]
        add_text(slide, look, look.box(MARGIN, top, INNER, BOTTOM - top), warnings, 15, gap=10)


def deck(report: Report, template: Template | None = None) -> bytes:
    paper = Branded(report.title, template) if template else Plain(report.title)
    properties = paper.deck.core_properties
    properties.title, properties.author, properties.last_modified_by = printable(report.title)[:250], "", ""
    properties.comments = report.facts["Made with"]
    paper.cover([report.subtitle, report.facts["Made with"]])
    for section in report.sections:
        if section is report.sections[0] or any(each.slide for each in section.exhibits):
            _section(paper, section)
    _assumptions(paper, report)
    target = io.BytesIO()
    paper.deck.save(target)
    return target.getvalue()
