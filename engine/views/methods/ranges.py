"""A fuzzy result in a bar chart: a best estimate inside its fully plausible range, inside its possible one."""

from collections.abc import Mapping, Sequence
from typing import Any

from engine.views.common import style
from engine.views.common.formats import Unit, digits

_COLOUR = style.METHOD_COLOURS["fuzzy"]
_BANDS = (("Fully plausible", 1, 2, 0.4), ("Possible", 0, 3, 0.17))  # name, corners and opacity
_ROOM = "\u2003"  # between a marker and its value


def with_ranges(
    bar: dict[str, Any],
    corners: Mapping[int, Sequence[float]],
    unit: Unit,
    *,
    unmarked: Sequence[int] = (),
    offset: float = 0.0,
    thickness: float = 0.62,
    estimate: str = "Best estimate",
) -> list[dict[str, Any]]:
    """The trace of some bars, in which those with four `corners` give way to a marker inside two bands.

    Such a bar stays, unseen, to carry its value, and a slide draws it. An `unmarked` one has no best estimate.
    `offset` is the bars' distance from the middle of their rows, and `thickness` that of the bands, both in rows.
    `estimate` is the marker's name in the legend.
    """
    corners = {place: own for place, own in corners.items() if own and own[0] != own[3]}
    if not corners:
        return [bar]
    given = bar["marker"]["color"]
    colours = given if isinstance(given, list) else [given] * len(bar["x"])
    bar = bar | {key: list(bar[key]) for key in ("x", "text", "hovertext")}
    bar["marker"] = {"color": [style.faded(own, 0) if at in corners else own for at, own in enumerate(colours)]}
    bar["meta"] = bar["meta"] | {"unmarked": list(unmarked)}
    marked = [place for place in corners if place not in unmarked]
    for place, own in corners.items():
        spans = [style.plain(f"{name}: {unit(own[low])} to {unit(own[high])}") for name, low, high, _ in _BANDS]
        if place in marked:
            bar["text"][place] = f"{_ROOM}{bar['text'][place]}{_ROOM}"
            spans.insert(0, f"{estimate}: {bar['hovertext'][place]}")
        else:
            low, high = own[1] / unit.size, own[2] / unit.size
            bar["x"][place], bar["text"][place] = high, f"{digits(low)} to {digits(high)}"
        bar["hovertext"][place] = "<br>".join(spans)
    markers = {
        "type": "scatter",
        "mode": "markers",
        "name": estimate,
        "x": [bar["x"][place] for place in marked],
        "y": [place + offset for place in marked],
        "marker": {
            "symbol": "diamond",
            "size": 12,
            "color": [colours[place] for place in marked],
            "line": {"color": "#1B2733", "width": 1.5},
        },
        "hoverinfo": "text",
        "hovertext": [bar["hovertext"][place] for place in marked],
    }
    sides = [offset + side * thickness / 2 for side in (-1, -1, 1, 1, -1)]
    bands = [
        {
            "type": "scatter",
            "mode": "none",
            "name": name,
            "x": [
                x
                for own in corners.values()
                for x in (*(own[end] / unit.size for end in (low, high, high, low, low)), None)
            ],
            "y": [y for place in corners for y in (*(place + side for side in sides), None)],
            "fill": "toself",
            "fillcolor": style.faded(_COLOUR, opacity),
            "zorder": -1,
            "hoverinfo": "skip",
        }
        for name, low, high, opacity in _BANDS
    ]
    return [bar | {"showlegend": False}, markers, *bands]
