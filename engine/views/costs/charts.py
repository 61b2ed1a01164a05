"""Where and when the cost of one result arises."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.case.demand.profiles import LABELS
from engine.methods.result import Result
from engine.views.change.charts import Look
from engine.views.change.figures import SAME
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import money_unit
from engine.views.common.labels import kind_names


def costliest_chart(
    frame: pd.DataFrame, currency: str, colour: str, most: int = 6, like: Look | None = None, kinds: bool = False
) -> go.Figure:
    """The rows of a result's table that cost most. Those of `like` keep their places, and newcomers follow them.

    `kinds` are causes or sectors, whose ids are put in words.
    """
    like, costs, ids = like or Look(), frame["eic"].reset_index(drop=True), frame["id"].to_numpy()
    ids = np.array(list(kind_names(ids).values()), object) if kinds else ids
    kept = [int(place) for name in like.names for place in np.flatnonzero(ids == name)]
    rows = list(dict.fromkeys(kept))
    # One that only ties with the least of those kept is no newcomer.
    least = costs[rows].min() if len(rows) >= most else -np.inf
    rows += [place for place, cost in costs.nlargest(most).items() if place not in rows and cost > least * (1 + SAME)]
    values, names = costs[rows].tolist(), ids[rows].tolist()
    unit = like.unit or money_unit(values, currency)
    reach = [value / unit.size for value in values]
    return bar_figure([bars(values, unit, colour)], names, f"Cost, {unit.per_year}", reach)


def month_hour_map(values: Any, title: str, currency: str) -> go.Figure:
    """Money by month and hour of the day."""
    unit = money_unit([values.max()], currency)
    trace = {
        "type": "heatmap",
        "z": (values / unit.size).tolist(),
        "x": [hour + 0.5 for hour in range(24)],
        "zmin": 0,
        "colorscale": [[place / 4, colour] for place, colour in enumerate(style.COST_SCALE)],
        "text": [
            [style.plain(f"{month} {hour:02d}:00: {unit(value)}") for hour, value in enumerate(row)]
            for month, row in zip(LABELS["month"], values, strict=True)
        ],
        "hoverinfo": "text",
        "colorbar": {"title": {"text": style.plain(f"{title}, {unit.name}"), "side": "right"}, "thickness": 12},
    }
    return style.figure(
        [trace],
        height=320,
        xaxis=style.titled("Hour at which the interruption starts", dtick=3),
        yaxis=style.named_axis(LABELS["month"], autorange="reversed", zeroline=False),
    )


def cost_map_chart(result: Result) -> go.Figure:
    return month_hour_map(result.cost_by_slot().sum(axis=1), "Yearly cost", result.currency)
