"""A chart beside its saved self: the old values marked, and the axes held still."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine.views.common import style
from engine.views.common.formats import Unit

Ranges = dict[str, tuple[float, float]]  # by axis; that of horizontal bars is in money, kWh and so on, not in millions

BEFORE = "Before"
_MOST_LINES = 4  # more old lines than these would hide the new ones
_LABEL_ROOM = 0.07  # of a bar chart's axis, which the labels can give up before it has to grow
_HEADROOM = 0.2  # an axis grows by this much more than it must, so that the next move finds it still


class Look(NamedTuple):
    """The unit and the rows of a chart of horizontal bars, for another to be drawn alike."""

    unit: Unit | None = None
    names: tuple[str, ...] = ()


def _plain(figure: go.Figure) -> dict[str, Any]:
    return {"data": [each.to_plotly_json() for each in figure.data], "layout": figure.layout.to_plotly_json()}


def _look(chart: dict[str, Any]) -> Look:
    metas = [each["meta"] for each in chart["data"] if each.get("type") == "bar" and "meta" in each]
    if not metas or "meta" not in chart["layout"]:
        return Look()
    return Look(Unit.from_json(metas[0]["unit"]), tuple(chart["layout"]["meta"]["rows"]))


def look_of(figure: go.Figure | None) -> Look:
    """Empty unless the figure is made by `bar_figure` from `bars`."""
    return Look() if figure is None else _look(_plain(figure))


def _grown(held: tuple[float, float], wanted: tuple[float, float], slack: float) -> tuple[float, float]:
    (low, high), room = held, slack * (held[1] - held[0])
    lower, higher = wanted[0] < low - (room if low else 0), wanted[1] > high + room
    if not (lower or higher):
        return held
    more = _HEADROOM * (wanted[1] - wanted[0])
    # On a longer axis a label takes more of it, so the negative end makes room whichever end was passed.
    least = wanted[0] - (more if lower else more / 2 if slack else 0) if wanted[0] < 0 else wanted[0]
    return min(low, least), wanted[1] + more if higher else max(high, wanted[1])


def _bar_ends(chart: dict[str, Any]) -> list[float]:
    """Each row's value, or nothing where a row has bars side by side or afloat."""
    found = [each for each in chart["data"] if each.get("type") == "bar"]
    if any("meta" not in each or "base" in each or list(each["y"]) != list(range(len(each["y"]))) for each in found):
        return []
    if len(found) > 1 and chart["layout"].get("barmode") != "stack":
        return []
    return np.sum([each["meta"]["values"] for each in found], axis=0).tolist()


def _mark_bars(now: dict[str, Any], saved: dict[str, Any], unit: Unit) -> None:
    rows, old_rows, ends = _look(now).names, _look(saved).names, _bar_ends(saved)
    if rows == old_rows:
        marks = dict(enumerate(ends))
    else:
        count = Counter((*rows, *old_rows))
        by_name = dict(zip(old_rows, ends, strict=False))
        marks = {
            place: by_name[name]
            for place, name in enumerate(rows)
            if name in by_name and count[name] == 2  # once in each
        }
    unmarked = {place for each in saved["data"] for place in each.get("meta", {}).get("unmarked", ())}
    marks = {place: value for place, value in marks.items() if place not in unmarked}
    if not marks:
        return
    half = (1 - now["layout"]["bargap"]) / 2
    now["data"].append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": BEFORE,
            "x": [value / unit.size for value in marks.values()],
            "y": [place - half for place in marks],  # on the bar's edge, and so clear of its label
            "marker": {
                "symbol": "triangle-down",
                "size": 13,
                "color": style.RED,
                "line": {"color": "white", "width": 1},
            },
            "cliponaxis": False,
            "showlegend": False,
            "hoverinfo": "text",
            "hovertext": [style.plain(f"{BEFORE}: {unit(value)}") for value in marks.values()],
        }
    )
    shadow = {
        "type": "rect",
        "layer": "below",
        "x0": 0,
        "fillcolor": style.faded(style.GREY, 0.16),
        "line": {"width": 0},
    }
    now["layout"]["shapes"] = [
        *now["layout"].get("shapes", ()),
        *(shadow | {"x1": value / unit.size, "y0": place - half, "y1": place + half} for place, value in marks.items()),
    ]
    now["layout"]["xaxis"]["title"]["text"] += f'  <span style="color:{style.RED}">▼</span> before'


def _is_line(trace: dict[str, Any]) -> bool:
    return trace.get("type") == "scatter" and "lines" in trace.get("mode", "") and "stackgroup" not in trace


def _mark_lines(now: dict[str, Any], saved: dict[str, Any]) -> None:
    lines = [each for each in saved["data"] if _is_line(each) and "yaxis" not in each and "y" in each]
    for place, line in enumerate(lines if len(lines) <= _MOST_LINES else []):
        old = {key: line[key] for key in ("type", "x", "y") if key in line}
        old["line"] = {"color": style.GREY} | line.get("line", {}) | {"dash": "dot", "width": 1.5}
        more = {"mode": "lines", "name": BEFORE, "opacity": 0.7, "showlegend": place == 0, "hoverinfo": "skip"}
        now["data"].append(old | more)


def _extent(chart: dict[str, Any], axis: str) -> tuple[float, float] | None:
    """The range that an axis is given, or else that of its lines. None where it cannot be told, or holds names."""
    layout = chart["layout"].get(f"{axis}axis", {})
    if "ticktext" in layout or layout.get("type", "linear") != "linear" or layout.get("autorange") == "reversed":
        return None
    if (given := layout.get("range")) is not None:
        return (given[0], given[1]) if None not in given and given[0] < given[1] else None
    if chart["layout"].get("shapes"):  # which a range from the lines alone could hide
        return None
    traces = [each for each in chart["data"] if f"{axis}axis" not in each]
    if not traces or any(each.get("type") != "scatter" or "stackgroup" in each or axis not in each for each in traces):
        return None
    values = [value for each in traces for value in each[axis] if value is not None]
    if not values or not all(isinstance(value, int | float | np.number) for value in values):
        return None
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    low = min(low, 0) if layout.get("rangemode") == "tozero" else low
    room = 0.05 * (high - low) if axis == "y" else 0
    return (low - (room if low else 0), high + room) if low < high else None


def _scales(chart: dict[str, Any]) -> list[object]:
    axes = (chart["layout"].get(name, {}) for name in ("xaxis", "yaxis"))
    return [(axis.get("title"), list(axis.get("ticktext", ()))) for axis in axes]


def against(figure: go.Figure, saved: go.Figure, held: Ranges | None = None) -> tuple[go.Figure, Ranges]:
    """The figure with the saved one's values marked and its axes, grown where they must. Neither is changed.

    `held` is the ranges that the last call gave, from which no axis shrinks. Horizontal bars get a shadow with a mark,
    and lines a dotted twin. Other than bars, figures whose axes differ in title or names are left as they are.
    """
    now, old, ranges = _plain(figure), _plain(saved), dict(held or {})
    unit, old_unit = _look(now).unit, _look(old).unit
    if unit and old_unit:
        (low, high), (old_low, old_high) = (each["layout"]["xaxis"]["range"] for each in (now, old))
        start = ranges.get("x", (old_low * old_unit.size, old_high * old_unit.size))
        ranges["x"] = _grown(start, (low * unit.size, high * unit.size), _LABEL_ROOM)
        now["layout"]["xaxis"]["range"] = [end / unit.size for end in ranges["x"]]
        _mark_bars(now, old, unit)
    elif _scales(now) == _scales(old):
        for axis in "xy":
            if (wanted := _extent(now, axis)) and (first := _extent(old, axis)):
                ranges[axis] = _grown(ranges.get(axis, first), wanted, 0)
                now["layout"][f"{axis}axis"]["range"] = list(ranges[axis])
        _mark_lines(now, old)
    return go.Figure(now, _validate=False), ranges


def for_projector(figure: go.Figure) -> go.Figure:
    """A chart of horizontal bars at one height, in type as large as its rows leave room for."""
    chart = _plain(figure)
    layout, rows = chart["layout"], _look(chart).names
    if len(rows) > 6:
        layout["yaxis"]["ticktext"] = [style.plain(name, 26) for name in rows]
    lines = len(rows) * (1 + any("<br>" in each for each in layout["yaxis"]["ticktext"]))
    font = {"size": 17 if lines <= 9 else 14 if lines <= 14 else 11}
    legend = layout["legend"] | {"font": {"size": 15}}
    layout |= {"height": 330, "font": font, "legend": legend}
    for axis in ("xaxis", "yaxis"):
        layout[axis]["tickfont"] = font
    layout["xaxis"]["title"]["font"] = {"size": 15}
    layout["margin"]["r"] = 28
    return go.Figure(chart, _validate=False)
