"""The tornado: how far each input, moved alone, moves a result."""

from typing import Any

import plotly.graph_objects as go

from engine.appraisal.sensitivity import Tornado
from engine.views.common import style
from engine.views.common.formats import money_unit
from engine.views.sensitivity.sentences import input_name, position


def tornado_chart(found: Tornado, title: str, currency: str, break_even: bool = False) -> go.Figure:
    """Bars from the present value, the widest on top, with the input's slider position at each end."""
    bars = found.bars
    reach = [found.base, *(value for bar in bars for value in (bar.at_low, bar.at_high))]
    if break_even:
        reach.append(0.0)
    unit = money_unit(reach, currency)
    base, least, most = found.base / unit.size, min(reach) / unit.size, max(reach) / unit.size
    traces: list[dict[str, Any]] = []
    for name, colour, ends in (
        ("Low", style.BLUE, [(bar.input.low, bar.at_low) for bar in bars]),
        ("High", style.ORANGE, [(bar.input.high, bar.at_high) for bar in bars]),
    ):
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "base": base,
                "x": [value / unit.size - base for _, value in ends],
                "y": list(range(len(bars))),
                "marker": {"color": colour},
                "text": [position(at) for at, _ in ends],
                "textposition": "outside",
                "textfont": {"size": 12},
                "constraintext": "none",
                "cliponaxis": False,
                "hoverinfo": "text",
                "hovertext": [
                    style.plain(f"{input_name(bar.input)} at {position(at)}: {unit(value)} a year")
                    for bar, (at, value) in zip(bars, ends, strict=True)
                ],
            }
        )
    traces.append(style.upright(base, "Now", style.GREY, "solid") | {"showlegend": False})
    if break_even:
        traces.append(style.upright(0, "Break-even", style.RED) | {"showlegend": False})
    room = 0.25 * (most - least) or 1
    names = [input_name(bar.input, (each.input for each in bars)) for bar in bars]
    # Two ends on the same side of the present value would hide each other, so the bars then share the row.
    one_sided = any(
        (bar.at_low - found.base) * (bar.at_high - found.base) > 0 and bar.swing > room * unit.size / 25 for bar in bars
    )
    return style.figure(
        traces,
        100 + 30 * max(len(bars), 3),
        barmode="group" if one_sided else "overlay",
        bargap=0.3,
        showlegend=True,
        legend={"x": 1, "xanchor": "right", "font": {"size": 12}},
        xaxis=style.titled(f"{title}, {unit.per_year}", range=[least - room, most + room], nticks=5, zeroline=False),
        yaxis=style.named_axis(names, 24, range=[len(bars) - 0.5, -0.5], zeroline=False, tickfont={"size": 12}),
        yaxis2=style.FULL_HEIGHT,
    )
