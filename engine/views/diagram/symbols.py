"""The symbols, and a canvas that gathers them into one trace and one legend entry for each kind."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.views.common.formats import money_unit
from engine.views.common.marks import NO_MARKS, Marks, Thing, callouts, mark_traces, tag
from engine.views.common.style import COST_SCALE, GREEN, GREY, PINK, SKY, faded, figure, plain
from engine.views.diagram.differences import ADDED, CHANGED, REMOVED
from engine.views.diagram.routing import Path, Spot

SOURCE, POINT, EVENT, OPEN, STUB = "Source", "Delivery point", "Event", "Open switch", "To another part"
JUNCTION, HOVER, UNIT, FEEDER = "Junction", "Branch", "Generating unit", "Feeder"
BRANCH, TIE, DEAD, BUSBAR = "Thicker: costlier", "Open tie", "Not supplied", "Busbar"

# Plotly's symbol and its size in pixels, in the legend's order.
SYMBOLS = {
    SOURCE: ("square-x-open", 22),
    UNIT: ("hexagram-open", 26),
    FEEDER: ("square", 22),
    EVENT: ("diamond", 17),
    POINT: ("circle", 15),
    "Breaker": ("square", 10),
    "Fuse": ("diamond", 10),
    "Disconnector": ("line-ne-open", 11),
    OPEN: ("circle-open", 11),
    STUB: ("triangle-right-open", 11),
    JUNCTION: ("circle", 7),
    HOVER: ("circle", 8),
}
_SWITCHES = ("Breaker", "Fuse", "Disconnector", OPEN)
_PRICED = (POINT, EVENT, FEEDER)
_HIGHLIGHTS = {ADDED: GREEN, CHANGED: SKY}
_LINES = {
    BRANCH: (GREY, "solid"),
    BUSBAR: (GREY, "solid"),
    TIE: (GREY, "6px,4px"),
    DEAD: (GREY, "8px,3px,2px,3px"),
    REMOVED: (faded(GREY, 0.7), "2px,3px"),
    **{status: (faded(colour, 0.55), "solid") for status, colour in _HIGHLIGHTS.items()},
}
_LEGEND = [*SYMBOLS, BRANCH, TIE, DEAD, ADDED, CHANGED, REMOVED]
_UNLISTED = (JUNCTION, HOVER, BUSBAR)


def line_width(cost: float, highest: float) -> float:
    """From 1.5 to 5.1 pixels, in a few steps so that lines share traces."""
    return 1.5 + round(6 * max(cost, 0) / highest) * 0.6 if highest > 0 else 1.5


def _scatter(name: str, mode: str, spots: Iterable[Any], **more: Any) -> dict[str, Any]:
    x, y = zip(*spots, strict=True)
    base = {"type": "scatter", "name": name, "mode": mode, "x": list(x), "y": list(y)}
    return base | {"showlegend": False, "hoverinfo": "skip"} | more


def _marker(kind: str, scale: float) -> dict[str, Any]:
    symbol, size = SYMBOLS[kind]
    colour = PINK if kind in _SWITCHES else GREEN if kind == UNIT else GREY
    line = {"color": colour, "width": 2.4 * scale if symbol.endswith("open") else 1}
    return {"symbol": symbol, "size": size * scale, "color": colour, "line": line, "opacity": float(kind != HOVER)}


def _legend_entry(kind: str) -> dict[str, Any]:
    if kind in SYMBOLS:
        marker = _marker(kind, 1) | {"size": min(SYMBOLS[kind][1], 13)}
        if kind in _PRICED:
            marker["color"] = COST_SCALE[1]
        return _scatter(kind, "markers", [(None, None)], marker=marker, showlegend=True)
    line = {"color": _LINES[kind][0], "dash": _LINES[kind][1], "width": 5 if kind in (BRANCH, *_HIGHLIGHTS) else 2}
    return _scatter(kind, "lines", [(None, None)], line=line, showlegend=True)


class Canvas:
    """A drawing in the making. `scale` shrinks the symbols of a crowded one."""

    def __init__(self, scale: float = 1.0, font: float = 13) -> None:
        self.scale, self.font = scale, font
        self._lines: dict[tuple[str, float], list[Any]] = defaultdict(list)
        self._marks: dict[tuple[str, bool], list[tuple[Spot, str, str, float]]] = defaultdict(list)
        self.spots: dict[Thing, Spot] = {}
        self._halos: dict[str, list[tuple[Spot, float]]] = defaultdict(list)
        self._labels: list[tuple[Spot, str, str, float]] = []

    def size(self, kind: str) -> float:
        return SYMBOLS[kind][1] * self.scale

    def line(self, kind: str, path: Path, width: float = 1.5, status: str = "") -> None:
        self._lines[REMOVED if status == REMOVED else kind, width] += [*path, (None, None)]
        if status in _HIGHLIGHTS:
            self._lines[status, width + 9 * self.scale] += [*path, (None, None)]

    def mark(
        self, kind: str, spot: Spot, hover: str, status: str = "", cost: float = 0.0, things: Sequence[Thing] = ()
    ) -> None:
        """A symbol that stands for some things, of which a click picks the first."""
        clicked = tag(*things[0]) if things and status != REMOVED else ""
        self._marks[kind, status == REMOVED].append((spot, hover, clicked, cost))
        for thing in things:
            self.spots.setdefault(thing, spot)
        if status in _HIGHLIGHTS:
            self._halos[status].append((spot, self.size(kind) + 13 * self.scale))

    def label(self, spot: Spot, text: str, position: str, beside: float) -> None:
        """Text, already made plain, beside a symbol of some size."""
        self._labels.append((spot, text, position, beside))

    def _traces(self, money_size: float) -> Iterable[dict[str, Any]]:
        for (kind, width), corners in sorted(self._lines.items(), key=lambda item: item[0][0] not in _HIGHLIGHTS):
            line = {"color": _LINES[kind][0], "dash": _LINES[kind][1], "width": width}
            yield _scatter(kind, "lines", corners, line=line)
        for status, halos in self._halos.items():
            spots, sizes = zip(*halos, strict=True)
            colour = _HIGHLIGHTS[status]
            halo = {"size": list(sizes), "color": faded(colour, 0.3), "line": {"color": colour, "width": 2}}
            yield _scatter(
                status, "markers", spots, marker=halo | {"opacity": 1}, unselected={"marker": {"opacity": 1}}
            )
        for kind, ghost in sorted(self._marks, key=lambda key: (not key[1], key[0] == POINT)):
            spots, hovers, tags, costs = zip(*self._marks[kind, ghost], strict=True)
            marker = _marker(kind, self.scale)
            if ghost:
                marker["opacity"] = 0.35
            elif kind in _PRICED:
                marker |= {"color": [cost / money_size for cost in costs], "coloraxis": "coloraxis"}
            name = f"{REMOVED} {kind.lower()}" if ghost else kind
            more: dict[str, Any] = {"customdata": list(tags), "unselected": {"marker": {"opacity": marker["opacity"]}}}
            yield _scatter(name, "markers", spots, marker=marker, hovertext=list(hovers), hoverinfo="text", **more)
        if self._labels:
            spots, text, positions, sizes = zip(*self._labels, strict=True)
            more = {"text": list(text), "textposition": list(positions), "textfont": {"size": self.font}}
            yield _scatter("Labels", "markers+text", spots, marker={"size": list(sizes), "opacity": 0}, **more)

    def figure(
        self,
        x_range: Spot,
        y_range: Spot,
        height: float,
        currency: str,
        notes: list[str],
        marks: Marks = NO_MARKS,
        view: str = "events",
    ) -> go.Figure:
        """The drawing, `height` pixels high, with the legend above it and the colour bar and notes below.

        The user's zoom is kept for as long as `view` stays the same.
        """
        costs = [cost for (kind, _), own in self._marks.items() if kind in _PRICED for *_, cost in own]
        unit = money_unit(costs, currency)
        present = {kind for kind, _ in self._lines} | {kind for kind, _ in self._marks} | self._halos.keys()
        present |= {REMOVED for _, ghost in self._marks if ghost}
        legend = [_legend_entry(kind) for kind in _LEGEND if kind in present and kind not in _UNLISTED]
        legend += mark_traces(marks, self.spots.get)
        top, bottom = 34 if len(legend) < 5 else 58, 72 + 18 * len(notes)
        title = {"text": plain(f"Interruption cost ({unit.per_year})"), "side": "top", "font": {"size": 13}}
        bar = {"orientation": "h", "x": 0, "xanchor": "left", "y": 0, "yanchor": "top", "len": 0.5, "thickness": 10}
        bar |= {"title": title, "tickfont": {"size": 12}, "outlinewidth": 0, "ypad": 4, "tickformat": ",~r"}
        note = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top", "yshift": -68}
        note |= {"text": "<br>".join(notes), "showarrow": False, "align": "left", "font": {"size": 13}}
        return figure(
            [*self._traces(unit.size), *legend],
            round(height) + top + bottom,
            margin={"l": 4, "r": 4, "t": top, "b": bottom},
            showlegend=True,
            legend={"y": 1, "font": {"size": 12}, "itemclick": False, "itemdoubleclick": False},
            xaxis={"visible": False, "fixedrange": False, "range": list(x_range)},
            yaxis={"visible": False, "fixedrange": False, "range": list(y_range[::-1])},
            coloraxis={
                "colorscale": [[step / (len(COST_SCALE) - 1), colour] for step, colour in enumerate(COST_SCALE)],
                "cmin": 0,
                "cmax": max(costs, default=0) / unit.size or 1,
                "colorbar": bar,
            },
            annotations=[*callouts(marks, self.spots.get, x_range, y_range, 28 / height), *([note] if notes else [])],
            dragmode="pan",
            uirevision=view,
            hovermode="closest",
            hoverlabel={"align": "left"},
        )
