"""From the bytes of a text file to its text, whatever the encoding."""

import codecs
import re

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


def _code_page(data: bytes) -> str:
    if not _OTHER_SCRIPT.search(data):
        for encoding in ("cp1252", "cp850", "mac_roman"):
            if _WESTERN.fullmatch(data.decode(encoding, "replace")):
                return encoding
    import charset_normalizer

    best = charset_normalizer.from_bytes(data).best()
    return best.encoding if best else "cp1252"


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text of a file, and a note if its encoding had to be guessed."""
    marked = next((found for mark, found in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:200]
    if not marked and head.count(0) * 3 > len(head):
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8"), ""
    except UnicodeDecodeError:
        chosen = marked or encoding or _code_page(data)
    try:
        text = data.decode(chosen)
    except (UnicodeError, LookupError):
        raise refusal(f"This cannot be read as {chosen} text. Save it as CSV UTF-8.", name) from None
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    if encoding or not word:
        return text, ""
    return (
        text,
        f"The file is not UTF-8 and was read as {chosen}. If {quoted(word[0])} looks wrong, save it as CSV UTF-8.",
    )
