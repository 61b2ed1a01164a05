"""CSV files in any usual encoding and with any usual delimiter."""

import csv
import io
import re

import pyarrow as pa
import pyarrow.csv

from engine.case.problems import CaseError, Problem, refusal
from engine.files.headers import is_header
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet
from engine.files.sheets.text_encoding import decode

_DELIMITERS = ",;\t|"


def _delimiter(text: str) -> str:
    """The character that splits off the most of our headers, or else the most words."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:20_000]).splitlines() if line.strip()][:40]

    def score(delimiter: str) -> tuple[int, int, int]:
        counts = [line.count(delimiter) for line in lines]
        header_like = [
            count * counts[place:].count(count)
            for place, (line, count) in enumerate(zip(lines, counts, strict=True))
            if not re.search(rf"[;\t]|\{delimiter} \w+ \w+ \w+", line) or delimiter != ","
        ]
        known = max((sum(map(is_header, line.split(delimiter)[:50])) for line in lines), default=0)
        return known if known > 1 else 0, max(header_like, default=0), sum(counts)

    return max(_DELIMITERS, key=score)


def _split_quickly(text: str, delimiter: str, width: int) -> list[Cells] | None:
    """The columns of a file with no quotes, or None if its rows differ in length."""
    names = [str(place) for place in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [Cells.of(column.combine_chunks()) for column in table.columns]


def _split(name: str, text: str, delimiter: str) -> list[list[str]]:
    # Spaces after a closing quote are padding, which the strict reader would refuse.
    cell = rf'((?:^|(?<=[{re.escape(delimiter)}\r])) *+"(?:[^"]|"")*+") *'
    text = re.sub(cell, r"\1", text, flags=re.MULTILINE) if '" ' in text else text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        message = 'A quotation mark is misplaced or never closed. Remove it, or write it twice ("") in a quoted cell.'
        raise CaseError([Problem(name, message, len(rows) + 1)]) from None
    return rows


def read_csv(name: str, data: bytes, options: ReadOptions) -> Sheet:
    text, note = decode(name, data, options.encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise refusal("This is not a text file. Save the table as CSV or as an Excel workbook.", name)
    options.limits.check_grid(max(text.count("\n"), text.count("\r")), 1, name)
    if declared := re.match(r'"?sep=([^\w\s"]|\t)"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if '"' not in text and delimiter.isascii():
        width = re.split(r"[\r\n]", text[:100_000], maxsplit=1)[0].count(delimiter) + 1
        options.limits.check_grid(text.count("\n"), width, name)
        if columns := _split_quickly(text, delimiter, width):
            return Sheet(name, columns, delimiter, note)
    rows = _split(name, text, delimiter)
    options.limits.check_grid(len(rows), max(map(len, rows), default=0), name)
    return Sheet.from_rows(name, rows, delimiter, note)
