"""Months, weekdays and hours as people name them, in English and Norwegian."""

import re

from engine.case.demand.profiles import split_target
from engine.case.schema import AXES
from engine.files.headers import keyword, squeezed

MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar mars april mai juni juli august september oktober november desember",
)
_NAMES = {
    "month": MONTH_NAMES,
    "weekday": (
        "monday tuesday wednesday thursday friday saturday sunday",
        "mandag tirsdag onsdag torsdag fredag lørdag søndag",
        "måndag tysdag onsdag torsdag fredag laurdag sundag",
    ),
}
_PLACES = {
    name[:length]: (axis, place)
    for axis, languages in _NAMES.items()
    for names in languages
    for place, name in enumerate(names.split(), 1)
    for length in range(3, len(name) + 1)
}
_AXES = {"måned": "month", "ukedag": "weekday", "day": "weekday", "dag": "weekday", "time": "hour"}
_HOUR = r"(\d\d?)(?:[:.]00){0,2}"


def axis_named(text: str) -> str:
    return keyword(text, AXES) or keyword(squeezed(text).removesuffix("s"), AXES) or _AXES.get(squeezed(text), "")


def place_named(text: str) -> tuple[str, int] | None:
    """(axis, number) of a label such as Jan, lørdag or 18:00. A bare number has the axis ""."""
    if number := re.fullmatch(r"(\d\d?)(?:[.,]0)?", text, re.ASCII):
        return "", int(number[1])
    if clock := re.fullmatch(_HOUR, text, re.ASCII):
        return "hour", int(clock[1])
    if (span := re.fullmatch(rf"{_HOUR} ?[-–] ?{_HOUR}", text, re.ASCII)) and (int(span[2]) - int(span[1])) % 24 == 1:
        return "hour", int(span[1]) + 1
    return _PLACES.get(squeezed(text))


def numbered_label(axis: str, label: str) -> str:
    """The number of a named month or weekday on its own axis; any other label as it is."""
    found = place_named(label)
    return str(found[1]) if found and found[0] == axis != "hour" else label


def numbered_target(target: str) -> str:
    """A target such as load:Month:Jan, as load:month:1."""
    profile, axis, place = split_target(target)
    axis = axis_named(axis)
    return f"{profile.strip()}:{axis}:{numbered_label(axis, place.strip())}" if profile and axis else target
