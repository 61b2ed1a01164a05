"""Numbers as people write them: decimal commas, thousands separators and per cent."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from engine.case.problems import quoted

PLAIN_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$"
AMBIGUOUS_NUMBER = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"  # 1,250 is 1.25 or 1250
_OPENDOCUMENT_TIME = r"PT([0-9]{1,6})H([0-9]{2})M([0-9]{2}(?:\.[0-9]+)?)S"  # how a time past 24:00 arrives


def _pattern(mark: str, other: str) -> str:
    """A number with the decimal `mark`, whose digits may be grouped by `other`, a space or an apostrophe."""
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{other} '’][0-9]{{3}})+|[1-9][0-9]?(?:{other}[0-9]{{2}})+{other}[0-9]{{3}}"
    return rf"^[+-]?(?:(?:[0-9]+|{grouped})(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?$"


_PATTERNS = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}


class CellError(ValueError):
    """A cell cannot be read; the message says how to write it."""


class AmbiguousNumberError(CellError):
    """A number that reads two ways."""


def _tidy(text: str) -> str:
    return re.sub(r"[\u00a0\u2009\u202f]", " ", text).replace("−", "-").removeprefix("'")


def _meanings(text: str) -> dict[str, float]:
    """What a text means with a decimal point and with a decimal comma, where it means anything."""
    text, found = _tidy(text), {}
    for decimal, mark in (("point", "."), ("comma", ",")):
        if len(text) < 400 and re.match(_PATTERNS[decimal], text):
            found[decimal] = float(re.sub(rf"[^-+0-9eE{mark}]", "", text).replace(",", "."))
    return found


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some texts prove, by reading one way only."""
    each = (_meanings(text.rstrip("% \u00a0")) for text in texts)
    return {next(iter(found)) for found in each if len(found) == 1}


def _not_a_number(text: str) -> CellError:
    if re.fullmatch(r"[+-]?(nan|inf|infinity|∞)", text, re.IGNORECASE):
        return CellError(f"{quoted(text)} is not a finite number. Write a number, or leave the cell blank.")
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}$", text):
        return CellError(f"{quoted(text)} is a date. Format the cell as a number and type it again.")
    if text.startswith(("#", "=")):
        return CellError(f"{quoted(text)} is a formula with no result. Repair it, or type the number.")
    if re.fullmatch(r"[+-]?\d+(?:[.,]\d+)?\s*[^\d\s.,-].*", text):
        return CellError(f"{quoted(text)} is not a number. Convert it to the column's unit, and write only the number.")
    return CellError(f"{quoted(text)} is not a number. Write one such as 1.2 or 1,2, or leave the cell blank.")


def parse_number(text: str, decimal: str | None, unit: str = "", written_unit: str = "") -> float:
    """A written number. `decimal` settles those that read two ways.

    Per cent is accepted where the `unit` is a share or nothing, and h:mm where it is hours.
    `written_unit` followed the number in its cell, so advice keeps it.
    """
    if unit == "h" and (clock := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?", text)):
        return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if unit == "h" and (span := re.fullmatch(_OPENDOCUMENT_TIME, text)):
        return int(span[1]) + int(span[2]) / 60 + float(span[3]) / 3600
    percent = unit in ("", "share") and text.endswith("%")
    found = _meanings(text[:-1].rstrip() if percent else text)
    if not found:
        raise _not_a_number(text)
    if len(set(found.values())) > 1 and decimal is None:
        small, large = sorted(found.values(), key=abs)
        kept = " %" if percent else f" {written_unit}".rstrip()
        raise AmbiguousNumberError(
            f"{quoted(text)} can mean {small:g} or {large:g}: its mark may be a decimal or a thousands separator. "
            f"Write {small:.4f}{kept} or {large:g}{kept}, or say which decimal mark the file uses."
        )
    value = found.get(decimal or "", next(iter(found.values())))
    if not math.isfinite(value):
        raise CellError(f"{quoted(text)} is not a finite number. Write a smaller one.")
    return float(Decimal(repr(value)) / 100) if percent else value
