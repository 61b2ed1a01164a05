"""A cell that holds a number and perhaps its unit, such as "270 min" or "€ 1,200", in the unit of its column."""

import math
import re
from fractions import Fraction
from typing import TypeVar

from engine.arrays import Array
from engine.case.problems import quoted
from engine.files.headers import Header, fits
from engine.files.numbers import CellError, parse_number
from engine.files.units import IMPLIED, Unit, as_ours, factor_to, misfit, unit_named, units_offered

Values = TypeVar("Values", float, Array)

_DIGITS = r"[0-9]+(?::[0-9]{2}){1,2}|[.,]?[0-9]+(?:[.,][0-9]+|[\s'’][0-9]{3}(?![0-9]))*(?:[eE][+-]?[0-9]+)?"
_WITH_UNIT = re.compile(rf"(?P<before>[^\W\d]{{2,4}}\.?|[€$£])?\s*(?P<number>[+−-]?(?:{_DIGITS}))\s*(?P<after>.*)")
_STAGE = r"([0-9]+)\s*([^\W\d]+)\.?\s*"
_CLOCK = re.compile(r"[0-9]+(:[0-9]{2}){1,2}|PT[0-9]+H.*S")


def split_unit(text: str) -> tuple[str, str]:
    """(a cell's number, its unit as written or "")."""
    found = _WITH_UNIT.fullmatch(text) if len(text) < 100 else None
    if not found or not (found["before"] or found["after"]) or re.match(r"[-.,:0-9]|/[0-9]+/", found["after"]):
        return (found["number"], found["after"]) if found and found["after"].startswith("1/") else (text, "")
    if found["before"] and not (unit_named(found["before"]) or Unit()).currency:
        return text, ""
    written = f"{found['before'] or ''} {found['after']}".strip()
    return found["number"], "timer" if written == "time" else written


def _staged_hours(text: str) -> float | None:
    """A duration such as "4 h 30 min"."""
    if len(text) > 100 or not re.fullmatch(f"(?:{_STAGE}){{2,4}}", text):
        return None
    stages = [(int(number), unit_named(word) or Unit()) for number, word in re.findall(_STAGE, text)]
    sizes = [unit.size for _, unit in stages]
    if any(unit.kinds != {"time"} for _, unit in stages) or sizes != sorted(set(sizes), reverse=True):
        return None
    return float(sum(number * unit.size for number, unit in stages))


def own_unit(text: str) -> Unit | None:
    """The unit that a cell states by itself; one with no parts if it states none, and None if it is not known."""
    if _CLOCK.fullmatch(text) or _staged_hours(text) is not None:
        return unit_named("h")
    return unit_named(split_unit(text)[1])


def scaled(value: Values, factor: Fraction) -> Values:
    return value * factor.numerator / factor.denominator


def cell_unit(text: str, written: str, header: Header) -> Unit:
    """The cell's unit, with what it leaves unsaid taken from the header: "20 NOK" under "per MW" is per MW."""
    ours, unit = header.column.unit, unit_named(written)
    if unit is None or not unit.parts:
        raise CellError(f"{quoted(text)} is not a number with a known unit. {misfit(None, ours)}")
    unit = as_ours(unit, ours)
    inherited = dict(as_ours(header.unit, ours).parts)
    if unit.kinds == {"money"} and not header.open:
        inherited = dict((unit_named(ours) or Unit()).parts) | inherited
    else:
        inherited = {kind: size for kind, size in inherited.items() if kind in IMPLIED}
    unit = Unit(tuple((inherited | dict(unit.parts)).items()), unit.currency)
    if not fits(unit, header.column):
        raise CellError(f"The unit of {quoted(text)} does not fit here. {misfit(unit, ours)}")
    return unit


def parse_quantity(text: str, decimal: str | None, header: Header) -> float:
    """A cell's value in our unit. Its own unit holds against its header's. Raises `CellError`."""
    ours = header.column.unit
    if ours in ("h", "h/year") and (hours := _staged_hours(text)) is not None:
        return hours
    number, written = split_unit(text)
    unit = cell_unit(text, written, header) if written else as_ours(header.unit, ours)
    factor = factor_to(unit, ours)
    if ours == "h" and _CLOCK.fullmatch(number):
        if factor != 1 and number.count(":") == 1:
            raise CellError(f"{quoted(text)} may be hours or minutes. Write it as h:mm:ss, or as a number and a unit.")
        return parse_number(number, decimal, "h")
    if written == "%":
        return parse_number(text, decimal, "share")
    value = scaled(parse_number(number, decimal, "other", written), factor)
    if header.open and not written:
        usual = ", ".join(units_offered(ours))
        raise CellError(f"{quoted(text)} has no unit, and its name gives none. Add the one it is in: {usual}.")
    if not math.isfinite(value):
        raise CellError(f"{quoted(text)} is not a finite number. Write a smaller one.")
    return value
