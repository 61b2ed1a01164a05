"""Recorded figures beside the model's means and ranges."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from engine.appraisal.history.comparison import Figure, Match
from engine.appraisal.history.simulated import METHOD
from engine.views.common import style
from engine.views.common.formats import digits
from engine.views.history.tables import year_names

MOST_FEEDERS = 12


def _paired(names: Sequence[str], figures: Sequence[Figure], key: str) -> go.Figure:
    bars = {"type": "bar", "orientation": "h", "y": list(range(len(names))), "hoverinfo": "text"}
    recorded = {
        "name": "Recorded",
        "x": [float(np.nan_to_num(each.recorded)) for each in figures],
        "marker": {"color": style.BLUE},
        "hovertext": [f"Recorded: {digits(each.recorded)}" for each in figures],
    }
    whiskers = {
        "array": [max(each.high - each.mean, 0) for each in figures],
        "arrayminus": [max(each.mean - each.low, 0) for each in figures],
    }
    model = {
        "name": "Model's mean",
        "x": [each.mean for each in figures],
        "marker": {"color": style.METHOD_COLOURS[METHOD]},
        "error_x": {"type": "data", "symmetric": False, "color": style.GREY, "thickness": 1.5, "width": 3, **whiskers},
        "hovertext": [f"Model: {digits(each.mean)} ({digits(each.low)} to {digits(each.high)})" for each in figures],
    }
    known = not all(np.isnan(each.recorded) for each in figures)
    return style.figure(
        [bars | each for each in ([recorded, model] if known else [model])],
        90 + 32 * max(len(names), 4),
        barmode="group",
        showlegend=True,
        xaxis=style.titled("Hours per customer" if key.endswith("_h") else "Interruptions per customer"),
        yaxis=style.named_axis(names, 22, range=[len(names) - 0.5, -0.5], zeroline=False),
    )


def years_chart(match: Match, key: str) -> go.Figure:
    figures = [match.whole[key], *(each[key] for each in match.by_span)]
    return _paired(["Average year", *year_names(match)], figures, key)


def feeders_chart(match: Match, key: str) -> go.Figure:
    """For a year, the feeders with the highest recorded figure."""
    worst = np.argsort([-each[key].recorded for each in match.by_feeder], kind="stable")[:MOST_FEEDERS]
    return _paired(match.feeders.names[worst].tolist(), [match.by_feeder[at][key] for at in worst], key)
