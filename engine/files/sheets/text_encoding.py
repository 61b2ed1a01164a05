"""From the bytes of a text file to UTF-8, whatever the encoding."""

import codecs
import io
import re

import pyarrow as pa

from engine.case.problems import quoted, refusal

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What Western text holds beyond ASCII. Statistical detection needs more than the odd å that a table offers.
_WESTERN = re.compile(r"[\x00-\x7fÀ-ÿŠšŽžŒœ€£°§µ±²³½¼·«»–—‘’“”…\u00a0]*")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")
_PIECE_BYTES = 1 << 20


def _code_page(data: bytes) -> str:
    if not _OTHER_SCRIPT.search(data):
        beyond_ascii = data.translate(None, bytes(range(128)))
        for encoding in ("cp1252", "cp850", "mac_roman"):
            if _WESTERN.fullmatch(beyond_ascii.decode(encoding, "replace")):
                return encoding
    import charset_normalizer

    best = charset_normalizer.from_bytes(data).best()
    return best.encoding if best else "cp1252"


def _is_utf8(data: bytes) -> bool:
    offsets = pa.array([0, len(data)], pa.int64()).buffers()[1]
    try:
        pa.Array.from_buffers(pa.large_string(), 1, [None, offsets, pa.py_buffer(data)]).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _recoded(data: bytes, encoding: str) -> bytes:
    """In pieces, as the whole text could take four bytes for each character."""
    target = io.BytesIO()
    with io.TextIOWrapper(io.BytesIO(data), encoding, newline="") as source:
        while piece := source.read(_PIECE_BYTES):
            target.write(piece.encode())
    return target.getvalue()


def _first_foreign_word(text: bytes) -> str:
    if not (first := re.search(rb"[\x80-\xff]", text)):
        return ""
    around = text[max(0, first.start() - 20) : first.start() + 200].decode(errors="ignore")
    return word[0] if (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", around)) else ""


def as_utf8(name: str, data: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """A file as UTF-8, which is not copied if it is so already, and a note if its encoding had to be guessed."""
    marked = next((found for mark, found in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:200]
    if not marked and head.count(0) * 3 > len(head):
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if marked in (None, "utf-8-sig") and _is_utf8(data):
        return data, ""
    chosen = marked or encoding or _code_page(data)
    try:
        text = _recoded(data, chosen)
    except (UnicodeError, LookupError):
        raise refusal(f"This cannot be read as {chosen} text. Save it as CSV UTF-8.", name) from None
    if marked or encoding or not (word := _first_foreign_word(text)):
        return text, ""
    return text, f"The file is not UTF-8 and was read as {chosen}. If {quoted(word)} looks wrong, save it as CSV UTF-8."
