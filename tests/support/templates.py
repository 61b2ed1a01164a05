"""Companies' PowerPoint templates, made up."""

import io
import zipfile

from PIL import Image
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Inches


def rezipped(data, change):
    target = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name)))
    return target.getvalue()


def saved(deck):
    deck.save(target := io.BytesIO())
    return target.getvalue()


def company(wide=False, ground=None, logo=(8.6, 6.3, 1.2, 0.6), title_height=None, potx=False):
    """Georgia, a logo, a footer and an example slide. The ground is a colour, or "picture" for a dark one."""
    deck = Presentation()
    master, example = deck.slide_master, deck.slides.add_slide(deck.slide_layouts[1])
    example.shapes.title.text = "EXAMPLE SLIDE"
    if wide:
        deck.slide_width = Inches(13.333)
        for holder in (master, *deck.slide_layouts):
            for shape in holder.placeholders:
                if shape.element.xpath("p:spPr/a:xfrm"):
                    shape.left, shape.width = shape.left * 4 // 3, shape.width * 4 // 3
    if title_height:
        master.placeholders[0].height = Inches(title_height)
    if ground == "picture":
        Image.new("RGB", (8, 8), "#202830").save(file := io.BytesIO(), "PNG")
        picture = example.shapes.add_picture(file, 0, 0, deck.slide_width, deck.slide_height)
        picture.element.blipFill[0].rEmbed = master.part.get_or_add_image_part(file)[1]
        master.shapes._spTree.insert(2, picture.element)
    elif ground:
        master.background.fill.solid()
        master.background.fill.fore_color.rgb = RGBColor.from_string(ground)
    mark = example.shapes.add_shape(MSO_SHAPE.RECTANGLE, *map(Inches, logo))
    mark.text_frame.text = "ACME"
    master.shapes._spTree.append(mark.element)
    deck.slide_layouts[5].placeholders[2].text_frame.text = "Acme Grid, internal"
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme.blob = theme.blob.replace(b"Calibri", b"Georgia")
    kind = b"template.main" if potx else b"presentation.main"
    return rezipped(saved(deck), lambda _, content: content.replace(b"presentation.main", kind))
