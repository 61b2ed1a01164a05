"""The report as a PowerPoint deck: a slide for each section, headed by its answer."""

import io
from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from pptx import Presentation
from pptx.enum.shapes import PROG_ID
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from engine.case.printable import printable
from engine.files.write import case_bytes
from engine.reports.native_charts import FONT, Box, add_chart, colour
from engine.reports.native_drawing import add_drawing
from engine.views.common.outline import Exhibit, Report, Section, cells, numeric

_WIDTH, _HEIGHT, _MARGIN = 13.333, 7.5, 0.6
_INNER = _WIDTH - 2 * _MARGIN
_INK, _QUIET, _ACCENT, _PALE = "#1B2733", "#5A6672", "#1769A6", "#F2F5F8"
_TITLE_SLIDE, _TITLE_ONLY = 0, 5  # layouts of the library's template
_MOST_ROWS = 10
_MOST_EMBEDDED_ROWS = 100_000


def _box(left: float, top: float, width: float, height: float) -> Box:
    return Inches(left), Inches(top), Inches(width), Inches(height)


def _write(frame: Any, lines: Sequence[str], size: float, shade: str = _INK, bold: bool = False, gap: int = 0) -> None:
    frame.word_wrap = True
    for place, line in enumerate(lines):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_after, run = PP_ALIGN.LEFT, Pt(gap), paragraph.add_run()
        run.font.name = FONT
        run.text, run.font.size, run.font.bold, run.font.color.rgb = printable(line), Pt(size), bold, colour(shade)


def _text(slide: Any, box: Box, lines: Sequence[str], size: float, *look: Any, **more: Any) -> None:
    _write(slide.shapes.add_textbox(*box).text_frame, lines, size, *look, **more)


def _place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box


def _slide(deck: Any, report: Report, label: str, answer: str) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    _text(slide, _box(_MARGIN, 0.3, _INNER, 0.35), [label.upper()], 13, _ACCENT, True)
    _write(slide.shapes.title.text_frame, [answer], 24 if len(answer) < 140 else 19, bold=True)
    slide.shapes.title.text_frame.vertical_anchor = MSO_ANCHOR.TOP
    _text(slide, _box(_MARGIN, 7.05, _INNER, 0.3), [f"{len(deck.slides)} · {report.title[:120]}"], 10, _QUIET)
    return slide


def _table(slide: Any, box: Box, rows: list[list[str]], right: list[bool], first: float, header: bool = True) -> None:
    table = slide.shapes.add_table(len(rows), len(right), *box[:3], Inches(0.3) * len(rows)).table
    table.first_row, table.horz_banding = header, False
    for place, column in enumerate(table.columns):
        column.width = int(box[2] * ((1 - first) / (len(right) - 1) if place else first))
    for number, row in enumerate(rows):
        for place, text in enumerate(row):
            cell, heading = table.cell(number, place), not (number if header else place)
            cell.fill.solid()
            cell.fill.fore_color.rgb = colour(_PALE if number % 2 == 0 else "#FFFFFF")
            _write(cell.text_frame, [text[:220]], 12, bold=heading)
            cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if right[place] else PP_ALIGN.LEFT


def _frame(slide: Any, box: Box, frame: pd.DataFrame) -> None:
    rows = [list(map(str, frame)), *cells(frame.head(_MOST_ROWS))]
    if len(frame) > _MOST_ROWS:
        rows.append([f"and {len(frame) - _MOST_ROWS} more", *[""] * (frame.shape[1] - 1)])
    _table(slide, box, rows, numeric(frame), {2: 0.65, 3: 0.55}.get(frame.shape[1], 0.35))


def _exhibit(slide: Any, exhibit: Exhibit, left: float, top: float, width: float) -> None:
    _text(slide, _box(left, top, width, 0.35), [exhibit.title[:110]], 15, bold=True)
    box = _box(left, top + 0.4, width, 6.6 - top)
    if isinstance(exhibit.content, go.Figure):
        add = add_drawing if exhibit.content.layout.meta == "drawing" else add_chart
        add(slide.shapes, box, exhibit.content)
    else:
        _frame(slide, box, exhibit.content)


def _section(deck: Any, report: Report, section: Section) -> None:
    slide, shown = (
        _slide(deck, report, section.title, section.answer),
        [each for each in section.exhibits if each.slide],
    )
    if section.notes:
        slide.notes_slide.notes_text_frame.text += "".join(f"\n{printable(note)}" for note in section.notes)
    top = 1.35 if len(section.answer) < 65 else 1.7
    if len(shown) < 2:
        letters = sum(map(len, section.details))
        size = 16 if letters < 480 else 13 if letters < 950 else 11
        _text(slide, _box(_MARGIN, top, 4.2 if shown else _INNER, 7 - top), section.details, size, gap=10)
        for exhibit in shown:
            _exhibit(slide, exhibit, 5.1, top, _WIDTH - _MARGIN - 5.1)
        return
    detail = " ".join(section.details)
    _text(slide, _box(_MARGIN, top - 0.15, _INNER, 0.6), [detail], 15)
    top += 0.15 + 0.25 * (1 + len(detail) // 120)
    for place, (term, (number, unit)) in enumerate(section.figures.items()):
        left = _MARGIN + place * _INNER / len(section.figures)
        _text(slide, _box(left, top, 3, 0.3), [term.name], 13, _QUIET)
        _text(slide, _box(left, top + 0.27, 3, 0.5), [f"{number} {unit}"], 17, _ACCENT, True)
    for place, exhibit in enumerate(shown):
        _exhibit(
            slide, exhibit, _MARGIN + place * (_INNER / 2 + 0.1), top + 0.95 * bool(section.figures), _INNER / 2 - 0.1
        )


def _assumptions(deck: Any, report: Report) -> None:
    slide = _slide(deck, report, "Assumptions", "What these figures rest on, and how to reproduce them.")
    _table(
        slide, _box(_MARGIN, 1.4, 7.4, 1), [list(fact) for fact in report.facts.items()], [False, False], 0.25, False
    )
    top, lines = 1.4, ["Every slider stands where the case has it."]
    if len(report.sliders):
        _frame(slide, _box(8.3, top, 4.4, 1), report.sliders)
        top += 0.34 * (min(len(report.sliders), _MOST_ROWS + 1) + 1)
        lines = ["Every other slider stands where the case has it."]
    lines.append("The next slide has the warnings." if report.warnings else "There are no warnings.")
    embedded = sum(map(len, report.case.tables.values())) <= _MOST_EMBEDDED_ROWS
    lines.append(
        "The inputs are in this workbook; double-click it." if embedded else "The inputs are too large to embed."
    )
    _text(slide, _box(8.2, top, 4.5, 1), lines, 13, gap=4)
    if embedded:
        workbook = io.BytesIO(case_bytes(report.case, "xlsx"))
        slide.shapes.add_ole_object(workbook, PROG_ID.XLSX, Inches(8.3), Inches(top + 1))
    slide.notes_slide.notes_text_frame.text = "\n".join(
        printable(": ".join(row)) for row in (*report.facts.items(), *cells(report.sliders))
    )
    for start in range(0, len(report.warnings), 8):
        slide = _slide(deck, report, "Assumptions", "Warnings")
        _text(slide, _box(_MARGIN, 1.4, _INNER, 5.5), report.warnings[start : start + 8], 15, gap=10)


def deck(report: Report) -> bytes:
    slides = Presentation()
    slides.slide_width, slides.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    _place(slides.slide_layouts[_TITLE_ONLY].placeholders[0], _box(_MARGIN, 0.6, _INNER, 1.0))
    properties = slides.core_properties
    properties.title, properties.author, properties.last_modified_by = printable(report.title)[:250], "", ""
    properties.comments = report.facts["Made with"]
    cover = slides.slides.add_slide(slides.slide_layouts[_TITLE_SLIDE])
    cover.background.fill.solid()
    cover.background.fill.fore_color.rgb = colour(_ACCENT)
    for shape, top, lines, size in zip(
        cover.placeholders,
        (2.2, 3.8),
        ([report.title[:150]], [report.subtitle, report.facts["Made with"]]),
        (42, 20),
        strict=True,
    ):
        _place(shape, _box(1, top, _WIDTH - 2, 1.5))
        _write(shape.text_frame, lines, size, "#FFFFFF", size > 20)
    for section in report.sections:
        if section is report.sections[0] or any(each.slide for each in section.exhibits):
            _section(slides, report, section)
    _assumptions(slides, report)
    target = io.BytesIO()
    slides.save(target)
    return target.getvalue()
