"""CSV files in any usual encoding and with any usual delimiter, held to the limits block by block."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from engine.case.problems import CaseError, Problem, refusal
from engine.files.headers import is_header
from engine.files.sheets.csv_blocks import BLOCK_BYTES, Rows, UnreadableRowError, blocks, line_ends
from engine.files.sheets.limits import MEGABYTE, ReadLimits
from engine.files.sheets.sheet import Cells, ReadOptions, Sheet
from engine.files.sheets.text_encoding import as_utf8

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


def _trimmed(text: pa.Array) -> pa.Array:
    """Most columns hold only visible ASCII, which is much quicker to see than to trim."""
    codes = np.frombuffer(text.buffers()[2], np.int8)  # signed, so all beyond ASCII is below a space too
    return Cells.of(text).text if codes.min(initial=127) <= ord(" ") else text


class _Grid:
    """The columns read so far, each in pieces. It never grows past the limits."""

    def __init__(self, name: str, text: memoryview, delimiter: str, limits: ReadLimits) -> None:
        self.name, self.text, self.delimiter, self.limits = name, text, delimiter, limits
        self.pieces: list[list[pa.Array]] = []
        self.height = 0

    def check(self, more_rows: int, width: int) -> None:
        if not self.limits.holds(self.height + more_rows, width):  # tell the size of the whole file, not of this part
            lines = line_ends(self.text) + (self.text[-1] not in b"\r\n")
            self.limits.check_grid(max(lines, self.height + more_rows), width, self.name)

    def add(self, block: bytes) -> None:
        width = len(self.pieces)
        if width and self.limits.holds(self.height + line_ends(block), width):
            with suppress(pa.ArrowInvalid):  # its rows are not all as long as the longest so far
                self._append(block, width)
                return
        rows = Rows.of(block, self.delimiter)
        width = max(width, int(rows.widths.max()))
        self.check(len(rows.ends), width)
        self._append(rows.padded(width), width)

    def _append(self, block: bytes, width: int) -> None:
        names = [str(place) for place in range(width)]
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
        if added := width - len(self.pieces):
            blanks = pa.repeat("", self.height)
            self.pieces += [[blanks] for _ in range(added)]
        for pieces, column in zip(self.pieces, table.columns, strict=True):
            pieces.extend(map(_trimmed, column.chunks))
        self.height += len(table)

    def columns(self) -> list[Cells]:
        """Join each column's pieces, letting go of them as it does."""
        columns = []
        while self.pieces:
            columns.append(Cells(pa.concat_arrays(self.pieces.pop()), np.zeros(self.height, bool)))
            if columns[-1].text.nbytes > BLOCK_BYTES:
                pa.default_memory_pool().release_unused()
        return columns[::-1]


def _split(name: str, text: memoryview, delimiter: str, limits: ReadLimits) -> list[Cells]:
    if not delimiter.isascii():  # pyarrow takes no other, so a comma stands in for it, and a NUL for the comma
        swapped = bytes(text).replace(b",", b"\0").replace(delimiter.encode(), b",")
        return [
            Cells.of(pc.replace_substring(pc.replace_substring(cells.text, ",", delimiter), "\0", ","))
            for cells in _split(name, memoryview(swapped), ",", limits)
        ]
    grid = _Grid(name, text, delimiter, limits)
    try:
        for block in blocks(text, delimiter):
            grid.add(block)
    except UnreadableRowError as error:
        message = 'A quotation mark is misplaced or never closed. Remove it, or write it twice ("") in a quoted cell.'
        if error.too_long:
            message = (
                f"This row is over the limit of {BLOCK_BYTES / MEGABYTE:g} MB. "
                "Save the table as CSV, with each row on a line of its own."
            )
        raise CaseError([Problem(name, message, grid.height + 1)]) from None
    return grid.columns()


def _without_marks(name: str, data: bytes) -> memoryview:
    """The text between any byte order marks and any end-of-file padding."""
    start = marks.end() if (marks := re.match(rb"(?:\xef\xbb\xbf)++", data)) else 0
    end = len(data)
    while end > start and data[end - 1] in b"\x1a\x00":
        tail = data[max(start, end - BLOCK_BYTES) : end]
        end -= len(tail) - len(tail.rstrip(b"\x1a\x00"))
    if data.find(0, start, end) >= 0:
        raise refusal("This is not a text file. Save the table as CSV or as an Excel workbook.", name)
    return memoryview(data)[start:end]


def read_csv(name: str, data: bytes, options: ReadOptions) -> Sheet:
    data, note = as_utf8(name, data, options.encoding)
    text = _without_marks(name, data)
    head = str(text[:80_000], "utf-8", "ignore")
    if declared := re.match(r'"?sep=([^\w\s"]|\t)"?(?=[\r\n])', head):
        delimiter, text = declared[1], text[len(declared[0].encode()) :]
    else:
        delimiter = _delimiter(head)
    return Sheet(name, _split(name, text, delimiter, options.limits), delimiter, note)
