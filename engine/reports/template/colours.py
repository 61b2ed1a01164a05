"""The colours that a layout shows, resolved through its master and theme, and those that can be read on them."""

import colorsys
import io
from typing import Any

import numpy as np
from lxml import etree
from PIL import Image
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn

from engine.arrays import Array

WHITE, BLACK = np.ones(3), np.zeros(3)  # a colour is its red, green and blue, each from 0 to 1
LEGIBLE, LEGIBLE_IF_LARGE = 4.5, 3.0  # WCAG 2, level AA
_COLOURS = tuple(map(qn, ("a:srgbClr", "a:schemeClr", "a:sysClr", "a:prstClr")))
_MOST_PIXELS = 40_000_000


def _luminance(colour: Array) -> float:
    linear = np.where(colour <= 0.04045, colour / 12.92, ((colour + 0.055) / 1.055) ** 2.4)
    return float(linear @ (0.2126, 0.7152, 0.0722))


def contrast(one: Array, other: Array) -> float:
    """WCAG's ratio, from 1 to 21."""
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def legible(paper: Array, *wished: Array | None) -> Array:
    """The first of the wished colours that can be read on the paper, or else black or white."""
    plain = max(WHITE, BLACK, key=lambda each: contrast(each, paper))
    return next((each for each in wished if each is not None and contrast(each, paper) >= LEGIBLE), plain)


def in_hex(colour: Array) -> str:
    return "#" + bytes(np.round(255 * colour).astype(np.uint8)).hex().upper()


def _mean_of_picture(data: bytes, under: Array) -> Array | None:
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF")) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                return None
            *mean, opacity = np.asarray(picture.convert("RGBA").resize((1, 1), Image.Resampling.BOX))[0, 0] / 255
    except (OSError, Image.DecompressionBombError):
        return None
    return under + opacity * (np.array(mean) - under)


class Palette:
    """The theme, as one layout maps it."""

    def __init__(self, layout: Any) -> None:
        master = layout.slide_master
        theme = parse_xml(master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob)
        self._scheme = {etree.QName(each).localname: each for each in theme.iterfind(f".//{qn('a:clrScheme')}/*")}
        maps = layout.element.xpath("p:clrMapOvr/a:overrideClrMapping") or master.element.xpath("p:clrMap")
        self._roles = dict(maps[0].attrib)

    def named(self, role: str) -> Array | None:
        entry = self._scheme.get(self._roles.get(role, role))
        return None if entry is None or entry.find(qn("a:schemeClr")) is not None else self.of(entry, WHITE)

    def _one(self, element: Any, under: Array) -> Array | None:
        value = element.get("lastClr") or element.get("val")
        if element.tag == qn("a:schemeClr"):
            colour = self.named(value)
        elif element.tag == qn("a:srgbClr") or element.get("lastClr"):
            colour = np.array(list(bytes.fromhex(value))) / 255
        else:
            colour = {"white": WHITE, "window": WHITE, "black": BLACK, "windowText": BLACK}.get(value)
        if colour is None:
            return None
        change = {etree.QName(each).localname: each.get("val", "0") for each in element.iterfind("*")}
        share = {key: float(text[:-1]) / 100 if "%" in text else float(text) / 1e5 for key, text in change.items()}
        hue, light, saturation = colorsys.rgb_to_hls(*colour)
        light = min(max(light * share.get("lumMod", 1) + share.get("lumOff", 0), 0), 1)
        colour = np.array(colorsys.hls_to_rgb(hue, light, saturation)) * share.get("shade", 1)
        colour = 1 - (1 - colour) * share.get("tint", 1)
        return np.clip(under + share.get("alpha", 1) * (colour - under), 0, 1)

    def of(self, fill: Any, under: Array, part: Any = None) -> Array | None:
        """The mean colour of a fill over another colour; None if it cannot be told. `part` holds its picture."""
        if (picture := fill.find(qn("a:blip"))) is not None:
            key = picture.get(qn("r:embed"))
            return _mean_of_picture(part.related_part(key).blob, under) if key and part else None
        found = [colour for each in fill.iter(*_COLOURS) if (colour := self._one(each, under)) is not None]
        return np.mean(found, axis=0) if found else None
