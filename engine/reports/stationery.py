"""The slides that content is put on, with their titles and footers: Gridworth's own, or those of a template."""

from copy import deepcopy
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.text.text import Font
from pptx.util import Inches

from engine.reports.look import HEIGHT, INNER, MARGIN, TOP, WIDTH, Box, Look
from engine.reports.native_charts import colour
from engine.reports.slide_text import add_text, fitted, write
from engine.reports.template.layouts import TITLES, box_of, ink_for, placeholders
from engine.reports.template.package import Template

_TITLE_SLIDE, _TITLE_ONLY = 0, 5  # layouts of python-pptx's template
_FONT = b'latin typeface="Calibri"', b'latin typeface="Arial"'  # in its theme, and ours


def _place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box


class Plain:
    def __init__(self, title: str) -> None:
        self.title, self.look = title, Look()
        self.deck: Any = Presentation()
        self.deck.slide_width, self.deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
        theme = self.deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
        theme.blob = theme.blob.replace(*_FONT)
        _place(self.deck.slide_layouts[_TITLE_ONLY].placeholders[0], self.look.box(MARGIN, 0.6, INNER, 1.0))

    def cover(self, subtitle: list[str]) -> None:
        look, slide = self.look, self.deck.slides.add_slide(self.deck.slide_layouts[_TITLE_SLIDE])
        slide.background.fill.solid()
        slide.background.fill.fore_color.rgb = colour(look.accent)
        parts = ((2.2, [self.title[:150]], 42), (3.8, subtitle, 20))
        for shape, (top, lines, size) in zip(slide.placeholders, parts, strict=True):
            _place(shape, look.box(1, top, WIDTH - 2, 1.5))
            write(shape.text_frame, lines, look.points(size), look.paper, size > 20)
            for paragraph in shape.text_frame.paragraphs:
                paragraph.alignment = PP_ALIGN.LEFT

    def slide(self, label: str, answer: str) -> tuple[Any, float]:
        """A new slide, and where on the sheet its content starts."""
        look, slide = self.look, self.deck.slides.add_slide(self.deck.slide_layouts[_TITLE_ONLY])
        add_text(slide, look, look.box(MARGIN, 0.3, INNER, 0.35), [label.upper()], 13, look.accent, True)
        title = slide.shapes.title.text_frame
        write(title, [answer], look.points(24 if len(answer) < 115 else 19), look.ink, True)
        title.vertical_anchor, title.paragraphs[0].alignment = MSO_ANCHOR.TOP, PP_ALIGN.LEFT
        footer = f"{len(self.deck.slides)} · {self.title[:120]}"
        add_text(slide, look, look.box(MARGIN, 7.05, INNER, 0.3), [footer], 10, look.quiet)
        return slide, 1.35 if len(answer) < 65 else 1.7


class Branded:
    def __init__(self, title: str, template: Template) -> None:
        self.title = title
        self.deck, self._layouts = template.opened()
        self.look = self._layouts.look

    def _fill(self, slide: Any, shape: Any, lines: list[str], size: float) -> None:
        layout = slide.slide_layout
        ink = ink_for(layout, layout.placeholders.get(shape.placeholder_format.idx))
        write(shape.text_frame, lines, fitted(lines, box_of(shape), self.look.points(size)), ink)

    def _finish(self, slide: Any) -> None:
        """Drop the placeholders left empty, and show the layout's footer and number, as PowerPoint would."""
        for shape in list(slide.placeholders):
            if not (shape.has_text_frame and shape.text_frame.text):
                shape.element.getparent().remove(shape.element)
        layout = slide.slide_layout
        for shape in placeholders(layout, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
            if shape.has_text_frame and shape.text_frame.text:
                slide.shapes.clone_placeholder(shape)
                frame = slide.shapes[-1].text_frame._txBody
                frame.clear_content()
                frame.extend(map(deepcopy, shape.text_frame._txBody.p_lst))
                for link in frame.xpath(".//*[@r:id]"):  # which belongs to the layout's part
                    link.getparent().remove(link)
                if ink := ink_for(layout, shape):
                    for properties in frame.xpath(".//a:rPr"):
                        Font(properties).color.rgb = colour(ink)

    def cover(self, subtitle: list[str]) -> None:
        slide = self.deck.slides.add_slide(self._layouts.cover)
        below = placeholders(slide, PP_PLACEHOLDER.SUBTITLE, PP_PLACEHOLDER.BODY)
        self._fill(slide, placeholders(slide, *TITLES)[0], [self.title[:150]], 42)
        if below:
            self._fill(slide, below[0], subtitle, 20)
        self._finish(slide)

    def slide(self, label: str, answer: str) -> tuple[Any, float]:
        """A new slide, and where on the sheet its content starts. An answer too long for the title goes below it."""
        look, slide = self.look, self.deck.slides.add_slide(self._layouts.content)
        title = placeholders(slide, *TITLES)[0]
        fits = fitted([answer], box_of(title), look.points(24)) >= look.points(17)
        self._fill(slide, title, [answer if fits else label], 24)
        self._finish(slide)
        if fits:
            add_text(slide, look, look.box(MARGIN, TOP, INNER, 0.35), [label.upper()], 13, look.accent, True)
            return slide, TOP + 0.5
        add_text(slide, look, look.box(MARGIN, TOP, INNER, 0.8), [answer], 19, bold=True)
        return slide, TOP + 0.95
