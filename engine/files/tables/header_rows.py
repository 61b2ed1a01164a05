"""Finding a table's header, which may have two rows and a row of units, and making one label of each column's."""

import re
from dataclasses import dataclass

from engine.files.headers import fits, is_quantity, match_header, read_header, squeezed, stated_unit
from engine.files.mapping import answer_for
from engine.files.planner_names import UNIT_HEADERS
from engine.files.sheets.sheet import ReadOptions, Sheet
from engine.files.units import unit_named, words_of

_HEADER_WITHIN = 30  # filled rows
_NO_UNIT = ("", "text", "tekst", "name", "navn", "id", "na", "npera", "none", "yesperno", "japernei", *UNIT_HEADERS)
_QUALIFIERS = {"temporary", "transient", "momentary", "planned", "maintenance", "forbigående", "planlagt", "planlagte"}


@dataclass(frozen=True)
class HeaderRows:
    labels: list[str]  # of each column
    row: int  # the position of its main row
    last: int  # and of its last
    count: int  # how many of the table's columns its main row names


def _is_unit(text: str) -> bool:
    unit = unit_named(text)
    return bool(unit and unit.parts)


def _is_filler(text: str) -> bool:
    return squeezed(text) in _NO_UNIT and not _is_unit(text)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit.strip('()[]')})"


def _spread(sheet: Sheet, position: int, row: list[str]) -> list[str]:
    """A row with each heading repeated over the columns that it spans: those merged with it, or else the blanks."""
    spread = row.copy()
    areas = [(left, right) for (first, left), (last, right) in sheet.merged if first <= position <= last]
    for left, right in areas:
        for place in range(left + 1, min(right + 1, len(row))):
            spread[place] = spread[left]
    for place in range(1, len(row)) if not areas else ():
        spread[place] = spread[place] or spread[place - 1]
    return spread


def _under_heading(table: str, heading: str, text: str) -> str:
    """The label of a header under a heading, which counts only where it tells something."""
    alone, both = read_header(table, text), _with_unit(text, heading) if _is_unit(heading) else f"{heading} {text}"
    if not heading or (alone and not any(map(is_quantity, alone.named))):
        return text
    if _is_unit(text) and not alone:
        return _with_unit(heading, text)
    joined = read_header(table, both)
    if joined and (_is_unit(heading) or not (alone and alone.own and alone.header and not alone.header.open)):
        return both
    if joined and alone and joined.fitting and not set(joined.fitting) & set(alone.fitting):  # "Temporary" over a rate
        return both
    if not alone:
        return both if read_header(table, heading) else text
    words = words_of(heading)
    if len(words) < 5 and _QUALIFIERS & set(words) and not alone.whole:
        return both
    stated, noted = stated_unit(text), re.search(r"[(\[][^()\[\]]*[)\]]$|%$", heading)
    unit = unit_named(noted[0]) if noted and stated and not stated.parts else None
    if noted and unit and unit.parts and any(fits(unit, column) for column in alone.named if column.unit):
        return text if alone.whole and unit.size == 1 and not unit.currency else _with_unit(text, noted[0])
    return text


def _with_row_above(sheet: Sheet, table: str, position: int, labels: list[str]) -> list[str]:
    above = sheet.row(position)
    joined = []
    for own, heading, text in zip(above, _spread(sheet, position, above), labels, strict=True):
        if not text:
            joined.append(own if sum(map(bool, above)) > 1 and read_header(table, own) else "")
        elif labels.count(text) > 1 and heading:
            joined.append(_with_unit(heading, text) if _is_unit(text) else f"{heading} {text}")
        else:
            joined.append(_under_heading(table, heading if own or not _is_unit(heading) else "", text))
    return joined


def _with_row_below(table: str, labels: list[str], spread: list[str], below: list[str]) -> list[str] | None:
    """The labels with a second row of names or units in them, or None if that row is data."""
    joined, tells = [], False
    for own, heading, text in zip(labels, spread, below, strict=True):
        above, both = read_header(table, own), f"{heading} {text}".strip()
        textual = above and not any(map(is_quantity, above.named))
        if _is_filler(text) or (textual and re.fullmatch(r"[(\[].*[)\]]", text)):
            joined.append(own)
            tells |= bool(above and not textual and text and not text.strip("-–—[]()"))  # a dash for "no unit"
        elif _is_unit(text) and not textual and (own or read_header(table, heading)):
            joined.append(_with_unit(heading, text))
            tells = True
        elif re.match(r"[+−-]?[.,]?[0-9]", text) or (
            above and textual and (above.whole or not read_header(table, both))
        ):
            return None
        elif read_header(table, both):
            joined.append(both)
            tells = True
        elif read_header(table, text) and not (above and above.whole):
            joined.append(_under_heading(table, heading, text))
            tells = True
        else:
            joined.append(_with_unit(own, text) if above else both if own else text)
    return joined if tells else None


def find_header(sheet: Sheet, table: str, options: ReadOptions) -> HeaderRows:
    """The header, around the row that is most like one."""
    mapped = options.targets(table)

    def named(position: int) -> tuple[int, int]:
        row, found = sheet.row(position), dict[str, bool]()
        for text in filter(None, row):
            if (target := answer_for(text, mapped)) and target.column:
                found[target.column] = True
            elif reading := read_header(table, text):
                found[(reading.fitting or reading.named)[0].name] = reading.own
        return (len(found), sum(found.values())) if not all(map(str.isdigit, found)) else (0, sum(map(bool, row)))

    filled = sheet.filled_rows[: _HEADER_WITHIN + 2].tolist()
    ours = all((header := match_header(table, text)) and header.column.name == text for text in sheet.row(filled[0]))
    row = filled[0] if ours else max(filled[:_HEADER_WITHIN], key=named)
    labels, last, place = sheet.row(row), row, filled.index(row)
    for below in filled[place + 1 : place + 3]:
        if not (joined := _with_row_below(table, labels, _spread(sheet, last, labels), sheet.row(below))):
            break
        labels, last = joined, below
    if row - 1 in filled:
        labels = _with_row_above(sheet, table, row - 1, labels)
    return HeaderRows([" ".join(label.split()) for label in labels], row, last, named(row)[0])
