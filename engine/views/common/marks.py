"""What a click on a drawing means, and what is marked on it in return. The map and the diagrams share both."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from engine.case.case import Case
from engine.views.common.style import BLUE, GREEN, ORANGE, PINK, RED, faded, wrapped

Thing = tuple[str, str]  # (kind, id), the kind being "branch", "point", "node", "switch" or "feeder"

MOST_LABELS = 8
_MARKUP = {ord(sign): f"%{ord(sign):02X}" for sign in "%<>&$"}
_NAMES = {"branch": "branches", "point": "delivery_points", "node": "nodes", "switch": "switches"}


@dataclass(frozen=True)
class Marks:
    selected: Thing | None = None
    tripped: tuple[str, ...] = ()  # switches
    operated: tuple[str, ...] = ()  # switches and ties
    off: tuple[str, ...] = ()  # delivery points that wait for the repair
    restored: tuple[str, ...] = ()  # delivery points that switching brings back
    suggested: tuple[Thing, ...] = ()
    labelled: tuple[tuple[Thing, str], ...] = ()  # with the words for each, in a report
    groups: tuple[tuple[str, str, str, tuple[Thing, ...]], ...] = ()  # each with its name, symbol and colour


NO_MARKS = Marks()


def tag(kind: str, name: str) -> str:
    """The `customdata` of a marker that can be clicked. It names the thing, so it outlives a change of the case."""
    return f"{kind}:{name.translate(_MARKUP)}"


def picked(built: Case, point: Mapping[str, Any]) -> Thing | None:
    """What a point of a chart's selection stands for, or None if that is nothing which `built` has."""
    data = point.get("customdata")
    if isinstance(data, list | tuple) and data:
        data = data[0]
    if not isinstance(data, str):
        return None
    kind, _, name = unquote(data).partition(":")
    if kind == "feeder" or (kind in _NAMES and (built.names(_NAMES[kind]) == name).any()):
        return kind, name
    return None


def mark_traces(marks: Marks, spot_of: Callable[[Thing], Any]) -> Iterator[dict[str, Any]]:
    """A trace with a legend entry for each kind of mark. `spot_of` gives (x, y), or None for what is not drawn."""

    def switch_or_tie(name: str) -> Thing:
        return ("switch" if spot_of(("switch", name)) is not None else "branch"), name

    looks = (
        ("Off until the repair", [("point", name) for name in marks.off], "x-thin", 9, RED),
        ("Back after switching", [("point", name) for name in marks.restored], "circle", 13, GREEN),
        ("Suggested measure", marks.suggested, "star", 24, PINK),
        ("Operated", map(switch_or_tie, marks.operated), "diamond", 20, BLUE),
        ("Trips", [("switch", name) for name in marks.tripped], "square", 19, ORANGE),
        *((name, things, symbol, 24, colour) for name, symbol, colour, things in marks.groups),
        ("Selected", [marks.selected] if marks.selected else [], "circle", 28, BLUE),
    )
    for name, things, symbol, size, colour in looks:
        spots = [spot for spot in map(spot_of, things) if spot is not None]
        if spots:
            x, y = ([float(spot[axis]) for spot in spots] for axis in (0, 1))
            marker = {
                "symbol": symbol,
                "size": size,
                "color": faded(colour, 0.2),
                "line": {"color": colour, "width": 2},
            }
            trace = {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}
            yield trace | {"hoverinfo": "skip", "showlegend": True, "unselected": {"marker": {"opacity": 1}}}


def callouts(marks: Marks, spot_of: Callable[[Thing], Any], x_range: Any, y_range: Any, inset: float) -> list[Any]:
    """Annotations along the top and bottom, `inset` of the height inside. Each is named by its place in `marks`."""
    found = [(spot_of(thing), str(place), words) for place, (thing, words) in enumerate(marks.labelled)]
    found = sorted((each for each in found if each[0] is not None), key=lambda each: each[0][1])
    (left, right), (low, high), half, annotations = x_range, sorted(y_range), len(found) // 2, []
    for row, y in ((found[:half], low + inset * (high - low)), (found[half:], high - inset * (high - low))):
        slot, x = (right - left) / max(len(row), 3), -math.inf
        for column, (spot, name, words) in enumerate(sorted(row, key=lambda each: each[0][0])):
            x = min(max(spot[0], x + slot, left + slot / 2), right - slot * (len(row) - column - 0.5))
            label = {"name": name, "text": wrapped(words, 16 if len(row) > 3 else 22, 3), "showarrow": True}
            label |= {"font": {"size": 12, "color": "#1B2733"}, "bgcolor": "#FFFFFF", "bordercolor": "#1B2733"}
            label |= {"x": float(spot[0]), "y": float(spot[1]), "ax": float(x), "ay": float(y), "arrowwidth": 1}
            annotations.append(label | {"axref": "x", "ayref": "y", "arrowcolor": "#1B2733"})
    return annotations
