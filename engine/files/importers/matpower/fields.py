"""The fields of a MATPOWER case, as data. A .m file is a program: it is never run, and is refused if it calculates."""

import io
import re
import struct
import zlib
from typing import Any

import numpy as np
from scipy.io import loadmat

from engine.arrays import Array
from engine.case.problems import quoted, refusal
from engine.files.sheets.limits import MEGABYTE, ReadLimits

SAVE = "In MATLAB or Octave, run savecase('plain.m', loadcase('this file')), and import plain.m."
_OLD = f"This is a MATPOWER case of version 1, and only version 2 is read. {SAVE}"
_WANTED = ("version", "baseMVA", "bus", "gen", "branch", "bus_name", "dcline", "genfuel")
_TEXT = r"'(?:[^'\n]|'')*+'|\"[^\"\n]*+\""
_TEXT_OR_COMMENT = re.compile(rf"({_TEXT})|[%#][^\n]*|(\.\.\.[^\n]*\n)")
_HEADER = re.compile(r"\s*+function\s++(\[[^\]]*+\]|\w++)\s*+=[^\n]*+")
_FIELD = re.compile(
    rf"(\w++)\.([\w.]++)\s*+=\s*+(\[[^\]]*+\]|\{{(?:{_TEXT}|[^}}'\"])*+\}}|{_TEXT}|[-+.\deE]++)[ \t]*+[;,\n]"
)
_GAP = re.compile(r"(?:[\s;]|\b(?:end|endfunction|return)\b)*+")
_COMPRESSED = 15  # the type of an element of a .mat file


def _without_comments(text: str) -> str:
    """With as many lines as before, but for continued ones."""
    lines, depth = [], 0
    for line in text.splitlines():
        depth += line.strip() == "%{"
        lines.append("" if depth else line)
        depth -= bool(depth) and line.strip() == "%}"
    return _TEXT_OR_COMMENT.sub(lambda found: found[1] or (" " if found[2] else ""), "\n".join([*lines, ""]))


def _matrix(text: str, place: str, limits: ReadLimits) -> Array:
    lines = [line for line in re.split(r"[;\n]", text.replace(",", " ")) if line.strip()]
    width = len(lines[0].split()) if lines else 0
    limits.check_grid(len(lines) + 1, width, place)
    matrix = np.empty((len(lines), width))
    for at, line in enumerate(lines):
        if len(cells := line.split()) != width:
            raise refusal(
                f"This has {len(cells)} numbers, and row 1 has {width}. Correct it.", f"{place}, row {at + 1}"
            )
        try:
            matrix[at] = [float(cell) for cell in cells]
        except ValueError:
            raise refusal(f"{quoted(line.strip())} is not plain numbers. {SAVE}", f"{place}, row {at + 1}") from None
    return matrix


def _from_script(name: str, data: bytes, limits: ReadLimits) -> dict[str, Any]:
    text, fields = _without_comments(data.decode("utf-8-sig", "replace")), dict[str, Any]()
    header = _HEADER.match(text)
    if header and "," in header[1]:
        raise refusal(_OLD, name)
    at, case = (header.end(), header[1].strip("[] ")) if header else (0, "mpc")
    while (gap := _GAP.match(text, at)) and (at := gap.end()) < len(text):
        if not (found := _FIELD.match(text, at)) or found[1] != case:
            statement = quoted(text[at : at + 100].partition("\n")[0].strip())
            message = f"{statement} is code, which is never run here and may change the data, such as its units. {SAVE}"
            raise refusal(message, name)
        field, value, at = found[2], found[3], found.end()
        if field in _WANTED and value.startswith("{"):
            fields[field] = [each[1:-1].replace("''", "'") for each in re.findall(_TEXT, value)]
        elif field == "version":
            fields[field] = value.strip("'\"")
        elif field in _WANTED:
            fields[field] = _matrix(value.strip("[]"), f"{name}, {field}", limits)
    return fields


def _check_unpacked(name: str, data: bytes, limits: ReadLimits) -> None:
    order, at, size = "<" if data[126:128] == b"IM" else ">", 128, 0
    while at + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, at)
        packed, stream, at = data[at + 8 : at + 8 + length], zlib.decompressobj(), at + 8 + length
        while kind == _COMPRESSED and packed and not stream.eof:
            size += len(stream.decompress(packed, 10 * MEGABYTE))
            packed = stream.unconsumed_tail
            limits.check_unpacked(size, name)


def _from_binary(name: str, data: bytes, limits: ReadLimits) -> dict[str, Any]:
    if data.startswith(b"MATLAB 7.3"):
        raise refusal("This is a MAT-file of version 7.3, which is not read. Save it with save(…, '-v7').", name)
    if data[126:128] not in (b"IM", b"MI"):
        raise refusal(f"This is not a MAT-file of version 5 to 7. {SAVE}", name)
    _check_unpacked(name, data, limits)
    variables = loadmat(io.BytesIO(data), simplify_cells=True)
    cases = [each for each in variables.values() if isinstance(each, dict) and "bus" in each]
    if not cases and "bus" in variables:
        raise refusal(_OLD, name)
    if len(cases) != 1:
        raise refusal(f"This holds {len(cases)} MATPOWER cases. Save one, with savecase.", name)
    return {field: cases[0][field] for field in _WANTED if field in cases[0]}


def read_fields(name: str, data: bytes, limits: ReadLimits) -> dict[str, Any]:
    """Those that the import uses, of a case of version 2."""
    limits.check_upload(len(data), name)
    fields = (_from_binary if name.lower().endswith(".mat") else _from_script)(name, data, limits)
    if (version := str(fields.get("version", "2")).removesuffix(".0")) != "2":
        raise refusal(f"This is a MATPOWER case of version {quoted(version)}, and only version 2 is read. {SAVE}", name)
    if missing := [field for field in ("baseMVA", "bus", "gen", "branch") if field not in fields]:
        raise refusal(f"This is not a whole MATPOWER case, as it lacks mpc.{missing[0]}. Save it with savecase.", name)
    return fields
