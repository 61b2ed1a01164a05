"""OpenDSS's lines of script, split into words as its own parser splits them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_VALUE = r""""[^"]*"?|'[^']*'?|\([^)]*\)?|\[[^\]]*\]?|\{[^}]*\}?|(?:[^\s,=!/]+|/(?!/))++"""
_WORD = re.compile(rf"(!.*|//.*)|({_VALUE})(?:\s*(=)\s*({_VALUE})?)?")
_CLOSING = {'"': '"', "'": "'", "(": ")", "[": "]", "{": "}"}
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")

Word = tuple[str, str]  # (the name before "=" in lower case, or ""; the value with any quotes or brackets)


class Statement(NamedTuple):
    file: str
    line: int
    words: list[Word]

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"


def bare(value: str) -> str:
    """Without its quotes or brackets."""
    return value[1:].removesuffix(_CLOSING[value[0]]).strip() if value[:1] in _CLOSING else value


def _closed(value: str) -> str:
    closing = _CLOSING.get(value[:1], "")
    return value + closing if closing and not value[1:].endswith(closing) else value


def words_of(line: str) -> list[Word]:
    words = [
        (first.lower(), second) if equals else ("", first)
        for comment, first, equals, second in _WORD.findall(line)
        if not comment
    ]
    if words:
        words[-1] = (words[-1][0], _closed(words[-1][1]))
    return words


def statements_of(file: str, text: str) -> Iterator[Statement]:
    """A block comment begins at the start of a line, and takes the whole of its last line."""
    in_comment = False
    for number, line in enumerate(map(str.strip, re.split(r"\r\n|\r|\n", _CONTROL.sub(" ", text))), 1):
        if in_comment or line.startswith("/*"):
            in_comment = "*/" not in line
        elif words := words_of(f"~ {line[1:]}" if line.startswith("~") else line):
            yield Statement(file, number, words)
