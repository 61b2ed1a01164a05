"""What the workbook reader does not tell, found in the file itself before it runs.

It reads error cells and formulas with no stored result as blanks, it gives no number formats, and it lays out every
cell up to the farthest one in memory before its size can be asked for.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.number_formats import PERCENT_FORMATS, is_percent_format, literal_unit
from engine.files.sheets.sheet import Area

NO_RESULT = "#NO RESULT"


class LockedError(Exception):
    """The workbook is encrypted."""


@dataclass
class Survey:
    """One sheet: how far its filled cells reach, and those that hold no value. Places count from 0."""

    rows: int = 0
    columns: int = 0
    filled: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    percent: list[Area] | None = field(default_factory=list)  # the cells formatted as per cent, if they can be placed
    units: dict[str, list[Area]] = field(default_factory=dict)  # the cells whose format writes each unit

    def add(self, row: int, column: int, height: int = 1, width: int = 1) -> None:
        self.rows, self.columns = max(self.rows, row + height), max(self.columns, column + width)
        self.filled += height * width


_TAG = rb"<(?:\w+:)?"
_FILLED = re.compile(_TAG + rb"c\s[^>]*?\br=[\"']([A-Za-z]+)(\d+)[^>]*(?<!/)>(?!</)")
_SUSPECT = re.compile(rb"\bt=[\"']e[\"']|" + _TAG + rb"f[\s/>]")
_ROW_OR_CELL = re.compile(_TAG + rb"(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)(?:</(?:\w+:)?c>|\Z)))", re.DOTALL)
_PLACE = re.compile(rb"\br=[\"']([A-Za-z]*)(\d+)")
_VALUE = re.compile(_TAG + rb"v\b[^>]*>([^<]*)")


def member_bytes(archive: zipfile.ZipFile, member: str | zipfile.ZipInfo) -> bytes:
    """A file in a zip, never unpacked past the size that it declares."""
    info = archive.getinfo(member) if isinstance(member, str) else member
    with archive.open(info) as content:
        return content.read(info.file_size + 1)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _xlsx_faults(xml: bytes, uncalculated: bool) -> dict[tuple[int, int], str]:
    faults, row, column = {}, -1, -1
    for match in _ROW_OR_CELL.finditer(xml):
        of_row, of_cell, content = match.groups()
        place = _PLACE.search(of_row or of_cell or b"")
        if of_row is not None:
            row, column = int(place[2]) - 1 if place else row + 1, -1
            continue
        row, column = (int(place[2]) - 1, _column(place[1])) if place else (row, column + 1)
        if content and _SUSPECT.search(of_cell + content):
            value = found[1].decode() if (found := _VALUE.search(content)) else ""
            if re.search(rb"\bt=.e\b", of_cell):
                faults[row, column] = value or NO_RESULT
            elif (not value or (uncalculated and value == "0")) and not re.search(rb"\bt=.(str|inlineStr)\b", of_cell):
                faults[row, column] = NO_RESULT
    return faults


def _formats(styles: bytes) -> list[str]:
    """The number format of each style."""
    root = ElementTree.fromstring(styles)
    codes = {str(number): code for number, code in PERCENT_FORMATS.items()}
    codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    return [codes.get(style.get("numFmtId", ""), "") for style in root.iterfind("{*}cellXfs/{*}xf")]


def _styled(xml: bytes, styles: list[int]) -> list[Area] | None:
    if 0 in styles:  # the style of every cell that names none
        return None
    areas = []
    for found in re.finditer(rb"s=[\"'](?:%b)[\"']" % "|".join(map(str, styles)).encode(), xml) if styles else ():
        tag = xml[xml.rfind(b"<", 0, found.start()) : xml.find(b">", found.end()) + 1]
        if re.match(_TAG + rb"c\s", tag) and xml[found.start() - 1 : found.start()].isspace() and tag[-2:] != b"/>":
            if not (place := _PLACE.search(tag)):
                return None
            cell = (int(place[2]) - 1, _column(place[1]))
            areas.append((cell, cell))
    return areas


def _xlsx_sheet(xml: bytes, uncalculated: bool, percent_styles: list[int], unit_styles: dict[str, list[int]]) -> Survey:
    survey, letters, start = Survey(), set[bytes](), 0
    while start < len(xml):  # in pieces, as a list of every cell would outgrow the sheet
        end = xml.find(b"row>", start + 4_000_000) + 1 or len(xml)
        if found := _FILLED.findall(xml, start, end):
            columns, rows = zip(*found, strict=True)
            letters.update(columns)
            survey.rows, survey.filled = max(survey.rows, *map(int, set(rows))), survey.filled + len(found)
        start = end
    survey.columns = max(map(_column, letters), default=-1) + 1
    if any(sign in xml for sign in (b'"e"', b"'e'", b"<f>", b"<f ", b"<f/", b":f>", b":f ")):
        survey.faults = _xlsx_faults(xml, uncalculated)
    survey.percent = _styled(xml, percent_styles)
    survey.units = {unit: areas for unit, styles in unit_styles.items() if (areas := _styled(xml, styles))}
    return survey


def _xlsx(archive: zipfile.ZipFile) -> dict[str, Survey]:
    links = ElementTree.fromstring(member_bytes(archive, "xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    surveys = {}
    book = ElementTree.fromstring(member_bytes(archive, "xl/workbook.xml"))
    # A script that writes formulas stores 0 for each, and asks the spreadsheet program to calculate them.
    uncalculated = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    styles = next((targets[link.get("Id")] for link in links if link.get("Type", "").endswith("/styles")), "styles.xml")
    member = members.get(f"xl/{styles}".lower())
    formats = _formats(member_bytes(archive, member)) if member else []
    percent_styles = [style for style, code in enumerate(formats) if is_percent_format(code)]
    unit_styles: dict[str, list[int]] = {}
    for style, code in enumerate(formats):
        if style and code and (unit := literal_unit(code)):
            unit_styles.setdefault(unit, []).append(style)
    for sheet in book.iterfind(".//{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if link in targets:
            surveys[sheet.attrib["name"]] = _xlsx_sheet(
                member_bytes(archive, members[f"xl/{targets[link]}".lower()]), uncalculated, percent_styles, unit_styles
            )
    return surveys


class _OpenDocument:
    """Walks content.xml, where one element may stand for a million equal rows."""

    def __init__(self, limits: ReadLimits) -> None:
        self.limits, self.surveys = limits, dict[str, Survey]()
        self.name, self.row, self.height, self.column = "", 0, 0, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.name, self.row, self.height = attributes.get("table:name", ""), 0, 0
            self.surveys[self.name] = Survey()
        elif tag == "table:table-row":
            self.row, self.column = self.row + self.height, 0
            self.height = int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            width = int(attributes.get("table:number-columns-repeated", 1))
            self._cell(self.surveys[self.name], attributes, width)
            self.column += width

    def _cell(self, survey: Survey, attributes: dict[str, str], width: int) -> None:
        row, column = self.row, self.column
        down, across = (
            int(attributes.get("table:number-rows-spanned", 1)),
            int(attributes.get("table:number-columns-spanned", 1)),
        )
        if down * across > 1:
            survey.merged.append(((row, column), (row + down - 1, column + across - 1)))
        if "office:value-type" in attributes:
            survey.add(row, column, self.height, width)
        if attributes.get("office:value-type") == "percentage" and survey.percent is not None:
            survey.percent.append(((row, column), (row + self.height - 1, column + width - 1)))
        if attributes.get("calcext:value-type") == "error":
            self.limits.check_grid(row + self.height, column + width, self.name)
            places = ((row + i, column + j) for i in range(self.height) for j in range(width))
            survey.faults |= dict.fromkeys(places, "#ERROR")


def survey_zipped(data: bytes, limits: ReadLimits) -> dict[str, Survey]:
    """The sheets of an .xlsx or .ods file, by name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        manifest = "META-INF/manifest.xml"
        if any(member.flag_bits & 1 for member in archive.infolist()) or (
            manifest in archive.namelist() and b"encryption-data" in member_bytes(archive, manifest)
        ):
            raise LockedError
        for member in archive.infolist():  # a false size fails its checksum here, before the reader trusts it
            with archive.open(member) as content:
                while content.read(1 << 20):
                    pass
        if "content.xml" not in archive.namelist():
            return _xlsx(archive)
        document, parser = _OpenDocument(limits), expat.ParserCreate()
        parser.StartElementHandler = document.start
        with archive.open("content.xml") as content:
            parser.ParseFile(content)
        return document.surveys
