"""A drawing fitted beside the panel."""

import plotly.graph_objects as go

_TOP, _LEGEND = 24, 120  # px, for the toolbar and for a legend with every mark


def with_legend_below(figure: go.Figure, in_sight: int | None = None) -> go.Figure:
    """The legend grows with the marks. Above the drawing it would shift it between one click and the next.

    With `in_sight`, all but the legend takes so many pixels.
    """
    margin = figure.layout.margin
    height = in_sight or figure.layout.height - margin.t + _TOP
    return figure.update_layout(
        height=height + _LEGEND,
        margin={"t": _TOP, "b": margin.b + _LEGEND},
        legend={"yref": "container", "y": _LEGEND / (height + _LEGEND), "yanchor": "top"},
    )
