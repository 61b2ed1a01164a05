"""CSV text as blocks of whole rows, tidied so that pyarrow can read each by itself.

pyarrow refuses rows of unequal length, and passes over a misplaced quotation mark, which may swallow many rows.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Array

BLOCK_BYTES = 4_000_000  # also the longest row
_QUOTE, _CR, _LF = b'"\r\n'
_QUOTED = r'"[^"]*+(?:""[^"]*+)*+"'


class UnreadableRowError(Exception):
    """The row after the last block is too long, or else has a misplaced quotation mark."""

    def __init__(self, too_long: bool) -> None:
        self.too_long = too_long


def _is_strict(block: bytes, mark: str) -> bool:
    """Whether quotation marks only enclose whole cells, and all are closed."""
    pattern = rf'\A(?:(?:"(?:[^"]|"")*"|[^"{mark}\r\n]*)[{mark}\r\n])*\z'
    return _QUOTE not in block or pc.match_substring_regex(pa.scalar(block), pattern).as_py()


def _made_strict(block: bytes, mark: str) -> tuple[bytes, int]:
    """The sound rows at the start of a block, and how long they were.

    Spaces around a quoted cell are padding, and a quotation mark within a plain cell is text.
    """
    cell = rf' *+(?:{_QUOTED} *+|(?!")[^{mark}\r\n]*+)'
    sound = re.match(rf"(?:{cell}(?:{mark}{cell})*+[\r\n])*+".encode(), block)
    block = sound[0] if sound else b""
    if _is_strict(block, mark):
        return block, len(block)
    with_quote = rf'(?<![^{mark}\r\n]) *+(?:({_QUOTED}) *+|[^"{mark}\r\n]*+"[^{mark}\r\n]*+)'
    strict = re.sub(with_quote.encode(), lambda found: found[1] or b'"%b"' % found[0].replace(b'"', b'""'), block)
    return strict, len(block)


def blocks(text: memoryview, delimiter: str) -> Iterator[bytes]:
    """Strictly quoted blocks, each ending in a line end. The delimiter is ASCII."""
    mark, start = rf"\x{ord(delimiter):02x}", 0
    while start < len(text):
        piece = bytes(text[start : start + BLOCK_BYTES])
        if start + len(piece) == len(text):
            block = piece if piece[-1] in (_CR, _LF) else piece + b"\n"
        else:  # a CR at the very end may be half of a CRLF
            block = piece[: max(piece.rfind(_LF), piece.rfind(_CR, 0, -1)) + 1]
        too_long, used = not block, len(block)
        if not _is_strict(block, mark):
            block, used = _made_strict(block, mark)
        if not block:
            raise UnreadableRowError(too_long)
        yield block
        start += used


def line_ends(text: bytes | memoryview) -> int:
    """How many lines end in some text, within quoted cells too."""
    codes, count = np.frombuffer(text, np.uint8), 0
    for start in range(0, len(codes), BLOCK_BYTES):
        piece = codes[start : start + BLOCK_BYTES + 1]
        feeds, returns = piece == _LF, piece == _CR
        returns[:-1] &= ~feeds[1:]
        count += int(np.count_nonzero((feeds | returns)[:BLOCK_BYTES]))
    return count


@dataclass(frozen=True)
class Rows:
    """Where each row of a block ends, and how many cells it has."""

    block: bytes
    delimiter: str
    ends: Array
    widths: Array

    @classmethod
    def of(cls, block: bytes, delimiter: str) -> "Rows":
        codes = np.frombuffer(block, np.uint8)
        outside = ~np.logical_xor.accumulate(codes == _QUOTE)
        feeds, returns = codes == _LF, codes == _CR
        feeds[1:] &= ~returns[:-1]
        ends = np.flatnonzero((feeds | returns) & outside)
        before = np.cumsum((codes == ord(delimiter)) & outside, dtype=np.int32)[ends]
        return cls(block, delimiter, ends, np.diff(before, prepend=np.int32(0)) + 1)

    def padded(self, width: int) -> bytes:
        """The block with blank cells added to its short rows."""
        missing = width - self.widths
        if not missing.any():
            return self.block
        padded = np.full(len(self.block) + int(missing.sum()), ord(self.delimiter), np.uint8)
        shifts = np.zeros(len(self.block), np.int64)
        shifts[self.ends] = missing
        places = np.cumsum(shifts, out=shifts)
        places += np.arange(len(places), dtype=np.int32)
        padded[places] = np.frombuffer(self.block, np.uint8)
        return padded.tobytes()
