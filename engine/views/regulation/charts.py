"""The worth of the alternatives from each viewpoint."""

import numpy as np
import plotly.graph_objects as go

from engine.appraisal.regulation.viewpoints import COMPANY, SOCIETY, Worth
from engine.methods.simulation.statistics import percentiles
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import money_unit
from engine.views.regulation.terms import VIEWPOINTS, Worths


def viewpoints_chart(found: Worths, names: dict[str, str], currency: str) -> go.Figure:
    values = {side: [each.expected for each in found[side].values()] for side in VIEWPOINTS}
    both = [*values[SOCIETY], *values[COMPANY]]
    unit, colours = money_unit(both, currency), {SOCIETY: style.SKY, COMPANY: style.GREY}
    return bar_figure(
        [bars(values[side], unit, colours[side], name=name) for side, name in VIEWPOINTS.items()],
        [names[key] for key in found[SOCIETY]],
        f"Expected NPV, {unit.name}",
        [1.3 * value / unit.size for value in both],
        showlegend=True,
        barmode="group",
        height=max(270, 100 + 30 * len(both)),
    )


def npv_range_chart(worths: dict[str, Worth], names: dict[str, str], currency: str) -> go.Figure:
    shares, colours = np.linspace(0.005, 0.995, 100), style.alternative_colours(names)
    curves = {key: percentiles(each.npv, shares.tolist()) for key, each in worths.items()}
    unit = money_unit([value for curve in curves.values() for value in curve], currency)
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": style.plain(names[key], 40),
            "x": [value / unit.size for value in curve],
            "y": (100 * (1 - shares)).tolist(),
            "line": {"color": colours[key], "width": 2.5},
            "hovertemplate": "%{y:.0f} % pass %{x:,.3~r}<extra></extra>",
        }
        for key, curve in curves.items()
    ]
    return style.figure(
        [*traces, style.upright(0, "Break-even", style.GREY)],
        height=270,
        showlegend=True,
        xaxis=style.titled(f"NPV, {unit.name}", nticks=5),
        yaxis=style.titled("Chance of more", ticksuffix=" %", range=[0, 102]),
        yaxis2=style.FULL_HEIGHT,
    )
