"""Which of a template's layouts to use, the room that its title, logo and footer leave, and the colours to write in."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pptx.enum.shapes import PP_PLACEHOLDER

from engine.arrays import Array
from engine.case.problems import refusal
from engine.reports.look import Box, Look
from engine.reports.template.colours import LEGIBLE_IF_LARGE, WHITE, Palette, contrast, in_hex, legible

TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
FOOTERS = (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.DATE)
_FILLS = "*[self::a:solidFill or self::a:gradFill or self::a:blipFill]"
_SHAPE_FILL = f"p:spPr/{_FILLS} | p:blipFill | p:style/a:fillRef[@idx != 0][not(../../p:spPr/a:noFill)]"
_TEXT_COLOUR = "a:lvl1pPr/a:defRPr/a:solidFill"
_LEAST_ROOM = 0.3  # of the slide
_NEARLY = 0.75  # of the largest room; a layout with less is for a cover or a divider
_BAR, _BAR_CONTRAST = np.array([0.12, 0.49, 0.75]), 2  # the charts' blue, and the least at which it shows
_BACKDROP = 0.7  # a shape that covers this much of the room lies behind the content, and is not in its way
_GAP, _EDGE = 0.012, 0.04  # of the slide's height


@dataclass(frozen=True)
class Layouts:
    cover: Any
    content: Any
    look: Look


def box_of(shape: Any) -> Box:
    return shape.left or 0, shape.top or 0, shape.width or 0, shape.height or 0


def placeholders(holder: Any, *kinds: PP_PLACEHOLDER) -> list[Any]:
    """Those of some kinds, in the order of the kinds."""
    return [each for kind in kinds for each in holder.placeholders if each.placeholder_format.type == kind]


def _area(box: Box) -> int:
    return max(box[2], 0) * max(box[3], 0)


def _covered(box: Box, by: Box) -> float:
    """The share of a box that another covers."""
    width, height = (min(box[i] + box[i + 2], by[i] + by[i + 2]) - max(box[i], by[i]) for i in (0, 1))
    return _area((0, 0, width, height)) / max(_area(box), 1)


def _artwork(layout: Any) -> list[Any]:
    """Logos, bands and rules, from the back to the front."""
    holders = [layout] if layout.element.get("showMasterSp") in ("0", "false") else [layout.slide_master, layout]
    return [shape for holder in holders for shape in holder.shapes if not shape.is_placeholder]


def _clear_of(room: Box, obstacle: Box, gap: int) -> Box:
    """The largest part of the room that lies on one side of the obstacle."""
    x, y, wide, high = obstacle[0] - gap, obstacle[1] - gap, obstacle[2] + 2 * gap, obstacle[3] + 2 * gap
    if not _covered(room, (x, y, wide, high)):
        return room
    left, top, width, height = room
    sides = (
        (left, y + high, width, top + height - y - high),
        (left, top, width, y - top),
        (x + wide, top, left + width - x - wide, height),
        (left, top, x - left, height),
    )
    return max(sides, key=_area)


def _room(layout: Any, width: int, height: int) -> Box:
    title, edge = box_of(placeholders(layout, *TITLES)[0]), round(_EDGE * height)
    side = min(max(title[0], edge), 3 * edge)
    room = _clear_of((side, edge, width - 2 * side, height - 2 * edge), title, 0)
    obstacles = [box_of(each) for each in (*_artwork(layout), *placeholders(layout, *FOOTERS))]
    for obstacle in sorted(obstacles, key=_area, reverse=True):
        if _covered(room, obstacle) < _BACKDROP:
            room = _clear_of(room, obstacle, round(_GAP * height))
        else:  # keep to the panel
            left, top = max(room[0], obstacle[0]), max(room[1], obstacle[1])
            right, bottom = (min(room[i] + room[i + 2], obstacle[i] + obstacle[i + 2]) for i in (0, 1))
            room = left, top, right - left, bottom - top
    return room


def _behind(layout: Any, box: Box, *own: Any) -> Array:
    """The colour that text in a box would stand on. `own` are placeholders, which may have fills."""
    palette, colour = Palette(layout), WHITE
    grounds = f"p:cSld/p:bg/p:bgPr/{_FILLS} | p:cSld/p:bg/p:bgRef"
    layers = [(holder, holder.element.xpath(grounds)) for holder in (layout.slide_master, layout)]
    shapes = [shape for shape in _artwork(layout) if _covered(box, box_of(shape)) > 0.5]
    layers += [(shape, shape.element.xpath(_SHAPE_FILL)) for shape in (*shapes, *own)]
    for holder, fills in layers:
        if fills and (found := palette.of(fills[0], colour, holder.part)) is not None:
            colour = found
    return colour


def ink_for(layout: Any, placeholder: Any) -> str | None:
    """The colour to write in a layout's placeholder; None if the template's own can be read there."""
    palette, master, kind = Palette(layout), layout.slide_master, placeholder.placeholder_format.type
    if kind in TITLES:
        parents, style = placeholders(master, *TITLES), "titleStyle"
    elif kind in FOOTERS:
        parents, style = placeholders(master, kind), "otherStyle"
    else:
        parents, style = placeholders(master, PP_PLACEHOLDER.BODY), "bodyStyle"
    paper = _behind(layout, box_of(placeholder), *parents[:1], placeholder)
    fills = [
        *(fill for each in (placeholder, *parents) for fill in each.element.xpath(f".//a:lstStyle/{_TEXT_COLOUR}")),
        *master.element.xpath(f"p:txStyles/p:{style}/{_TEXT_COLOUR}"),
    ]
    own = palette.of(fills[0], paper) if fills else palette.named("tx1")
    if own is not None and contrast(own, paper) >= LEGIBLE_IF_LARGE:
        return None
    return in_hex(legible(paper, palette.named("tx1"), palette.named("bg1")))


def _look(layout: Any, room: Box) -> Look:
    palette, paper = Palette(layout), _behind(layout, room)
    ink = legible(paper, palette.named("tx1"), palette.named("bg1"))
    accent = legible(paper, *(palette.named(f"accent{number}") for number in (1, 2)), ink)
    quiet, pale, grid = (paper + share * (ink - paper) for share in (0.72, 0.06, 0.14))
    shades = map(in_hex, (paper, ink, legible(paper, quiet, ink), accent, pale, grid))
    return Look(room, contrast(paper, _BAR) < _BAR_CONTRAST, *shades)


def layouts_of(deck: Any, name: str) -> Layouts:
    """Content goes on "Title Only", or else on the simplest layout that has a title and room enough."""
    size = deck.slide_width, deck.slide_height
    titled = [each for master in deck.slide_masters for each in master.slide_layouts if placeholders(each, *TITLES)]
    covers = [each for each in titled if placeholders(each, PP_PLACEHOLDER.CENTER_TITLE, PP_PLACEHOLDER.SUBTITLE)]

    def rank(layout: Any) -> tuple[bool, bool, bool, int]:
        kind, boxes = layout.element.get("type"), len(layout.placeholders) - len(placeholders(layout, *FOOTERS))
        title_is_low = box_of(placeholders(layout, *TITLES)[0])[1] > size[1] / 4  # as on a section's divider
        return layout in covers, title_is_low, kind != "titleOnly", boxes

    rooms = [(layout, _room(layout, *size)) for layout in sorted(titled, key=rank)]
    largest = max((_area(room) for layout, room in rooms if layout not in covers), default=0)
    for layout, room in rooms:
        if _area(room) >= max(_LEAST_ROOM * size[0] * size[1], _NEARLY * largest):
            return Layouts(covers[0] if covers else layout, layout, _look(layout, room))
    message = "No layout has a title and room for a chart. Add a Title Only layout in PowerPoint's Slide Master view."
    raise refusal(message, name)
