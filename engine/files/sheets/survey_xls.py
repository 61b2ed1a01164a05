"""The survey of an Excel 97-2003 workbook, after Microsoft's [MS-CFB] and [MS-XLS]."""

import struct
from collections.abc import Iterator, Sequence

from engine.files.sheets.number_formats import PERCENT_FORMATS, is_percent_format, literal_unit
from engine.files.sheets.sheet import Area
from engine.files.sheets.survey import LockedError, Survey

_END_OF_CHAIN = 0xFFFFFFFA  # and every number above it
_SHEET, _BEGIN, _END, _DIMENSIONS, _FORMULA, _FLAG_OR_ERROR, _NUMBERS = 0x85, 0x809, 0x0A, 0x200, 0x06, 0x205, 0xBD
_PASSWORD, _FORMAT, _STYLE = 0x2F, 0x41E, 0xE0
_CELLS = (_FORMULA, _FLAG_OR_ERROR, 0x203, 0x204, 0x27E, 0xD6, 0xFD)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def _integers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _END_OF_CHAIN:
        if len(parts) * size > len(data):
            raise ValueError("The sectors form a loop")
        parts.append(data[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def _workbook_stream(file: bytes) -> bytes:
    size = {9: 512, 12: 4096}[file[30]]
    data = file[size:]
    n_tables, directory, _, _, small_table, n_small, more, n_more = _integers(file[44:76])
    if max(n_tables, n_small, n_more) * size > len(data):
        raise ValueError("More sectors than the file holds")
    tables = list(_integers(file[76:512]))
    for _ in range(n_more):
        *found, more = _integers(data[more * size : (more + 1) * size])
        tables += found
    following = _integers(b"".join(data[each * size : (each + 1) * size] for each in tables[:n_tables]))
    entries = _chain(data, size, following, directory)
    starts = {
        entries[at : at + 64].decode("utf-16-le", "replace").split("\0")[0].lower(): _integers(entries[at + 116 :][:8])
        for at in range(0, len(entries), 128)
    }
    if "encryptedpackage" in starts:  # how an .xlsx with a password is stored
        raise LockedError
    start, length = starts.get("workbook") or starts["book"]
    if length >= 4096:
        return _chain(data, size, following, start)[:length]
    small = _chain(data, size, following, _integers(entries[116:120])[0])
    return _chain(small, 64, _integers(_chain(data, size, following, small_table)), start)[:length]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins at an offset, less those of charts inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _formats(records: list[tuple[int, bytes]]) -> list[str]:
    """The number format of each style."""
    codes, old = dict(PERCENT_FORMATS), records[0][1][:2] != b"\x00\x06"  # before Excel 97, texts had no flag
    for body in (body for kind, body in records if kind == _FORMAT):
        text = body[3:].decode("latin-1") if old else body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1")
        codes[struct.unpack_from("<H", body)[0]] = text
    formats = (struct.unpack_from("<H", body, 2)[0] for kind, body in records if kind == _STYLE)
    return [codes.get(number, "") for number in formats]


def _sheet(stream: bytes, at: int, percent_styles: set[int], unit_styles: dict[int, str]) -> Survey:
    percent: list[Area] = []
    survey = Survey(percent=percent)
    for kind, body in _records(stream, at):
        if kind == _DIMENSIONS and len(body) == 14:
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            if not (top <= bottom <= 65536 and left <= right <= 257):
                raise ValueError("The sheet is larger than the format allows")
        elif kind in _CELLS or kind == _NUMBERS:
            row, column = struct.unpack_from("<HH", body)
            width = (len(body) - 6) // 6 if kind == _NUMBERS else 1
            survey.add(row, column, 1, width)
            for step in range(width) if percent_styles or unit_styles else ():
                style, cell = struct.unpack_from("<H", body, 4 + 6 * step)[0], (row, column + step)
                if style in percent_styles:
                    percent.append((cell, cell))
                elif style in unit_styles:
                    survey.units.setdefault(unit_styles[style], []).append((cell, cell))
            if kind == _FLAG_OR_ERROR and body[7]:
                survey.faults[row, column] = _ERRORS.get(body[6], "#ERROR")
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                survey.faults[row, column] = _ERRORS.get(body[8], "#ERROR")
    return survey


def survey_xls(data: bytes) -> list[Survey]:
    """The sheets of an .xls file, in order."""
    stream = _workbook_stream(data)
    records = list(_records(stream, 0))
    if any(kind == _PASSWORD for kind, _ in records):
        raise LockedError
    formats = list(enumerate(_formats(records)))
    percent = {style for style, code in formats if is_percent_format(code)}
    units = {style: unit for style, code in formats if code and (unit := literal_unit(code))}
    return [_sheet(stream, _integers(body[:4])[0], percent, units) for kind, body in records if kind == _SHEET]
