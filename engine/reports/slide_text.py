"""Text and tables on a slide."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from engine.case.printable import printable
from engine.reports.look import Box, Look
from engine.reports.native_charts import colour
from engine.views.common.outline import cells, numeric

MOST_ROWS = 10
_LETTER, _LINE = 0.53, 1.2  # a letter's mean width and a line's height, in sizes of the type
_INSETS = Pt(14.4), Pt(7.2)  # PowerPoint's, across and down
_SMALLEST = Pt(7)


def height_of(lines: Sequence[str], width: int, size: int, gap: int = 0) -> int:
    """About how high paragraphs are when wrapped. All is in EMU."""
    across = max((width - _INSETS[0]) / (_LETTER * size), 1)
    rows = sum(max(math.ceil(len(line) / across), 1) for line in lines)
    return round(rows * _LINE * size + gap * (len(lines) - 1) + _INSETS[1])


def fitted(lines: Sequence[str], box: Box, size: int, gap: int = 0) -> int:
    """The size of type, or the largest below it at which the paragraphs fit."""
    while size > _SMALLEST and height_of(lines, box[2], size, gap) > box[3]:
        size -= Pt(0.5)
    return size


def write(frame: Any, lines: Sequence[str], size: int, ink: str | None, bold: bool | None = None, gap: int = 0) -> None:
    """What is None is the layout's, and the font is always the theme's."""
    frame.word_wrap = True
    for place, line in enumerate(lines):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        paragraph.space_after, run = gap, paragraph.add_run()
        run.text, run.font.size, run.font.bold = printable(line), size, bold
        if ink:
            run.font.color.rgb = colour(ink)


def add_text(
    slide: Any, look: Look, box: Box, lines: Sequence[str], size: float, ink: str = "", bold: bool = False, gap: int = 0
) -> None:
    """`size` and `gap` are in points, before the look scales them."""
    space = look.points(gap) if gap else 0
    frame = slide.shapes.add_textbox(*box).text_frame
    write(frame, lines, fitted(lines, box, look.points(size), space), ink or look.ink, bold, space)
    for paragraph in frame.paragraphs:
        paragraph.alignment = PP_ALIGN.LEFT


def add_table(
    slide: Any, look: Look, box: Box, rows: list[list[str]], right: list[bool], first: float, header: bool = True
) -> int:
    """Returns its height. `first` is the first column's share of the width."""
    rows = [[text[:220] for text in row] for row in rows]
    widths = [int(box[2] * ((1 - first) / (len(right) - 1) if place else first)) for place in range(len(right))]

    def heights(size: int) -> list[int]:
        return [max(height_of([text], width, size) for text, width in zip(row, widths, strict=True)) for row in rows]

    size: int = look.points(12)
    while size > _SMALLEST and sum(heights(size)) > box[3]:
        size -= Pt(0.5)
    height = sum(heights(size))
    table = slide.shapes.add_table(len(rows), len(right), *box[:3], height).table
    table.first_row, table.horz_banding = header, False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for number, (row, high) in enumerate(zip(rows, heights(size), strict=True)):
        table.rows[number].height = high
        for place, text in enumerate(row):
            cell, heading = table.cell(number, place), not (number if header else place)
            cell.fill.solid()
            cell.fill.fore_color.rgb = colour(look.pale if number % 2 == 0 else look.paper)
            write(cell.text_frame, [text], size, look.ink, heading)
            cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if right[place] else PP_ALIGN.LEFT
            cell.text_frame.paragraphs[0].font.size = size  # which an empty cell takes its height from
    return height


def add_frame(slide: Any, look: Look, box: Box, frame: pd.DataFrame) -> int:
    """Returns its height."""
    rows = [list(map(str, frame)), *cells(frame.head(MOST_ROWS))]
    if len(frame) > MOST_ROWS:
        rows.append([f"and {len(frame) - MOST_ROWS} more", *[""] * (frame.shape[1] - 1)])
    return add_table(slide, look, box, rows, numeric(frame), {2: 0.65, 3: 0.55}.get(frame.shape[1], 0.35))
