"""Opening a .pptx or .potx file as a presentation with no slides."""

import io
import zipfile
from dataclasses import dataclass
from typing import Any

from lxml import etree
from pptx import Presentation
from pptx.exc import PythonPptxError
from pptx.opc.constants import CONTENT_TYPE

from engine.case.problems import CaseError, refusal
from engine.files.sheets.containers import is_zip, opened_zip
from engine.files.sheets.limits import MEGABYTE, ReadLimits
from engine.files.sheets.survey import member_bytes
from engine.reports.template.layouts import Layouts, layouts_of

_TYPES = "[Content_Types].xml"
_PRESENTATION, _TEMPLATE = CONTENT_TYPE.PML_PRESENTATION_MAIN.encode(), CONTENT_TYPE.PML_TEMPLATE_MAIN.encode()
_SAVE_AGAIN = "In PowerPoint, save it as .potx or .pptx, with no password and no macros."
_SHRINK = "Delete its example slides and videos, or compress its pictures."
_MOST_PARTS = 5000
# Ends of relationship types. LibreOffice has its own for the properties, and python-pptx would write them twice.
_OF_EXAMPLES = ("/slide", "/viewProps", "/thumbnail", "/core-properties")
_FAULTS = (PythonPptxError, etree.LxmlError, LookupError, ValueError, AttributeError, TypeError, ArithmeticError)


@dataclass(frozen=True)
class Template:
    """One that has been found usable."""

    name: str
    content: bytes  # a .pptx with no slides

    def opened(self) -> tuple[Any, Layouts]:
        deck = Presentation(io.BytesIO(self.content))
        return deck, layouts_of(deck, self.name)


def _as_presentation(name: str, data: bytes, limits: ReadLimits) -> io.BytesIO:
    """The zip again, within the limits, and marked as a presentation: python-pptx opens no .potx."""
    not_one = refusal(f"This is not a PowerPoint template. {_SAVE_AGAIN}", name)
    if len(data) > limits.upload_mb * MEGABYTE:
        raise refusal(
            f"This is {len(data) / MEGABYTE:,.0f} MB, and the limit is {limits.upload_mb:,} MB. {_SHRINK}", name
        )
    if not is_zip(data):
        raise not_one
    target = io.BytesIO()
    with opened_zip(name, data) as archive, zipfile.ZipFile(target, "w") as copy:
        size = sum(member.file_size for member in archive.infolist()) / MEGABYTE
        if size > limits.unpacked_mb:
            raise refusal(
                f"This unpacks to {size:,.0f} MB, and the limit is {limits.unpacked_mb:,} MB. {_SHRINK}", name
            )
        if len(archive.infolist()) > _MOST_PARTS:
            raise refusal(f"This holds more than {_MOST_PARTS:,} files. {_SHRINK}", name)
        types = member_bytes(archive, _TYPES) if _TYPES in archive.namelist() else b""
        if _PRESENTATION not in types and _TEMPLATE not in types:
            raise not_one
        copy.writestr(_TYPES, types.replace(_TEMPLATE, _PRESENTATION))
        for member in dict.fromkeys(archive.namelist()):
            if member != _TYPES:
                copy.writestr(member, member_bytes(archive, member))
    return target


def _drop_slides(deck: Any) -> None:
    """With all that points to them, which PowerPoint would offer to repair."""
    lists = "p:sldIdLst/* | p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"
    for element in deck.element.xpath(lists):
        element.getparent().remove(element)
    package = deck.part.package
    for part in [package, *package.iter_parts()]:
        related = part._rels
        for key in [key for key, each in related.items() if each.reltype.endswith(_OF_EXAMPLES)]:
            related.pop(key)
            for link in part._element.xpath("//*[@r:id]") if hasattr(part, "_element") else ():
                if key in link.attrib.values():
                    link.getparent().remove(link)


def read_template(name: str, data: bytes, limits: ReadLimits | None = None) -> Template:
    """Raises `CaseError` if the file is no template, is too large, or has no layout to write on."""
    source, target = _as_presentation(name, data, limits or ReadLimits()), io.BytesIO()
    try:
        deck = Presentation(source)
        _drop_slides(deck)
        layouts_of(deck, name)
        deck.save(target)
    except CaseError:
        raise
    except _FAULTS as error:
        raise refusal(f"This template is damaged. {_SAVE_AGAIN}", name) from error
    return Template(name, target.getvalue())
