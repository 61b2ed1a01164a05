"""Horizontal bar charts, each bar with its value."""

from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.views.common import style
from engine.views.common.formats import Unit

_LETTER = 0.035  # of the width of a narrow chart


def bars(values: Sequence[float], unit: Unit, colour: str | list[str], **more: Any) -> dict[str, Any]:
    """Horizontal bars at 0, 1, 2 …, each with its value."""
    return {
        "type": "bar",
        "orientation": "h",
        "x": [value / unit.size for value in values],
        "y": list(range(len(values))),
        "marker": {"color": colour},
        "text": unit.marks(values),
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "text",
        "hovertext": [style.plain(unit(value)) for value in values],
        "meta": {"unit": unit.to_json(), "values": list(values)},  # for `change.charts`
        **more,
    }


def _label_ends(traces: list[dict[str, Any]], stop: float) -> Iterator[float]:
    """How far left the labels of negative bars reach on a narrow chart. One that is cut reads as another number."""
    for trace in traces:
        if trace.get("type") == "bar" and "base" not in trace:
            for value, text in zip(trace["x"], trace.get("text") or (), strict=False):
                if value < 0:
                    share = min(_LETTER * len(text), 0.4)
                    yield value - (stop - value) * share / (1 - share)


def bar_figure(
    traces: list[dict[str, Any]], names: Sequence[str], title: str, reach: Sequence[float], **layout: Any
) -> go.Figure:
    """A figure of horizontal bars, the first on top, with room for labels beyond the values in `reach`."""
    low, high = min(0, *reach, 0), max(0, *reach, 0)
    room = 0.22 * (high - low) or 1
    start = min([low - room * (low < 0), *_label_ends(traces, high + room)])
    return style.figure(
        traces,
        layout.pop("height", 70 + 34 * max(len(names), 3)),
        **{"bargap": 0.3, "meta": {"rows": list(map(str, names))}} | layout,
        xaxis=style.titled(title, range=[start, high + room], nticks=5, zeroline=True),
        yaxis=style.named_axis(names, 22, range=[len(names) - 0.5, -0.5], zeroline=False),
    )
