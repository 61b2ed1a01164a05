"""What a workbook's number format says of a cell's unit."""

import re

from engine.files.units import unit_named

PERCENT_FORMATS = {9: "0%", 10: "0.00%"}  # those that Excel has built in, by number
_NOT_CODE = r'"[^"]*"|[\\_*].|\[[^\]]*\]'


def is_percent_format(code: str) -> bool:
    """Whether a number format shows a hundred times the value. A quoted or escaped sign is only text."""
    return "%" in re.sub(_NOT_CODE, "", code).split(";")[0]


def literal_unit(code: str) -> str:
    """The unit that a format writes beside the number as it is stored, or "". A plain currency is none."""
    section = re.match(rf"(?:{_NOT_CODE}|[^;])*", code[:255])
    code = section[0] if section else ""
    if is_percent_format(code) or re.search(r"[0#?],(?![0#?])", re.sub(_NOT_CODE, " ", code)):  # shown scaled
        return ""
    pieces = re.findall(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]|([ /€$£])', code)
    text = " ".join("".join(map("".join, pieces)).split())
    unit = unit_named(text)
    if not unit or not unit.kinds - {"count"} or (unit.currency and unit.size == 1 and len(unit.parts) == 1):
        return ""
    return "" if unit.currency == "SEK" and text.isupper() and unit.kinds == {"time"} else text
