"""The map's layers, put together as a figure."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.arrays import Array
from engine.views.common.marks import Marks, callouts, mark_traces
from engine.views.common.style import figure
from engine.views.map.layers import Layers
from engine.views.map.tiles import ATTRIBUTION, on_tiles, tiled_view

# The branches up to which each kind of trace is SVG, not WebGL. With no graphics card, SVG lines pan far faster.
MOST_IN_SVG = {"markers": 1500, "lines": 20_000}
_HEIGHT, _TOP = 440, 64
PRINTED_SHAPE = 672 / _HEIGHT  # width over height, in a report


def window_around(spots: Array, margin: float, least: float = 0.0) -> Array:
    """(lower left, upper right), with a margin that is a share of the longer side."""
    low, high = np.nanmin(spots, axis=0), np.nanmax(spots, axis=0)
    room = max(margin * (high - low).max(), least) or 1.0
    return np.array([low - room, high + room])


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
        traces = [each | {"type": "scattergl"} if count > MOST_IN_SVG[each["mode"]] else each for each in traces]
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
        annotations=[*callouts(marks, layers.spot_of, *view.T, 0.08), *([note] if notes else [])],
        dragmode="pan",
        hovermode="closest",
        hoverlabel={"align": "left"},
        uirevision=kept,
        **frame,
    )
