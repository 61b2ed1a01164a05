"""The map's layers, put together as a figure."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.arrays import Array
from engine.views.common.marks import Marks, callouts, mark_traces
from engine.views.common.style import figure
from engine.views.map.layers import Layers, Trace
from engine.views.map.tiles import ATTRIBUTION, on_tiles, tiled_view

MOST_IN_SVG = 1500  # branches, beyond which markers are drawn with WebGL
MOST_IN_TRACES = 20_000  # branches, beyond which the lines of each colour are one SVG path
_HEIGHT, _TOP = 440, 64
PRINTED_SHAPE = 672 / _HEIGHT  # width over height, in a report


def window_around(spots: Array, margin: float, least: float = 0.0) -> Array:
    """(lower left, upper right), with a margin that is a share of the longer side."""
    low, high = np.nanmin(spots, axis=0), np.nanmax(spots, axis=0)
    room = max(margin * (high - low).max(), least) or 1.0
    return np.array([low - room, high + room])


def _path(trace: Trace, view: Array) -> dict[str, Any]:
    """A trace's lines as one shape. Without a graphics card, WebGL lines take ten times as long to pan."""
    places = max(0, 6 - math.floor(math.log10(np.ptp(view, axis=0).max())))
    drawn = ~np.isnan(trace["x"])
    steps = zip(*(each[drawn].tolist() for each in (np.roll(drawn, 1), trace["x"], trace["y"])), strict=True)
    path = "".join(f"{'L' if joined else 'M'}{x:.{places}f},{y:.{places}f}" for joined, x, y in steps)
    return {"type": "path", "layer": "below", "line": trace["line"], "path": path}


def map_figure(layers: Layers, marks: Marks, view: Array, tiles: bool = False) -> go.Figure:
    """`view` is what is in sight at first."""
    projection = layers.ground.projection
    traces = [*layers.differences(), *layers.lines(), *layers.markers(marks.selected)]
    traces = [{"showlegend": False} | each for each in (*traces, *mark_traces(marks, layers.spot_of))]
    notes, kept = layers.notes, layers.built["nodes"].digest
    axis = {"visible": False, "fixedrange": False}
    frame: dict[str, Any] = {
        "xaxis": axis | {"range": view[:, 0].tolist()},
        "yaxis": axis | {"range": view[:, 1].tolist(), "scaleanchor": "x", "scaleratio": 1},
    }
    if tiles and projection.geographic:
        traces = [on_tiles(each, projection) for each in traces]
        frame["map"] = tiled_view(view, projection, _HEIGHT) | {"uirevision": kept}
        notes.append(ATTRIBUTION)
    elif not layers.printed:
        count = len(layers.built["branches"])
        if count > MOST_IN_SVG:
            traces = [each | {"type": "scattergl"} if each["mode"] == "markers" else each for each in traces]
        if count > MOST_IN_TRACES:
            frame["shapes"] = [_path(each, view) for each in traces if each["mode"] == "lines"]
            traces = [each | {"x": [None], "y": [None]} if each["mode"] == "lines" else each for each in traces]
    bar = 62 if layers.colours.title else 4
    note = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top", "yshift": -bar}
    note |= {"text": "<br>".join(notes), "showarrow": False, "align": "left", "font": {"size": 12}}
    bottom = bar + 6 + 16 * len(notes)
    return figure(
        traces,
        _HEIGHT + _TOP + bottom,
        margin={"l": 4, "r": 4, "t": _TOP, "b": bottom},
        showlegend=True,
        legend={"y": 1, "font": {"size": 12}, "itemclick": False, "itemdoubleclick": False},
        coloraxis=layers.colours.axis(),
        annotations=[*callouts(marks, layers.spot_of, view[:, 0], view[:, 1], 0.08), *([note] if notes else [])],
        dragmode="pan",
        hovermode="closest",
        hoverlabel={"align": "left"},
        uirevision=kept,
        **frame,
    )
