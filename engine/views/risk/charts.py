"""Distributions of inputs and of simulated years."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from engine.appraisal.cost_benefit import Comparison
from engine.arrays import Array
from engine.case.schema import DRAWN
from engine.methods.simulation import statistics
from engine.methods.simulation.distributions import Variability
from engine.methods.solver import Solver
from engine.methods.tally import COUNT
from engine.views.change.charts import BEFORE
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import money_unit
from engine.views.investments.charts import colours_of
from engine.views.profiles.charts import VARIABLE_COLOURS
from engine.views.risk.sample import Sample

COLOUR = style.METHOD_COLOURS["monte-carlo"]
_PER_CENT = {"ticksuffix": " %", "rangemode": "tozero"}


def _columns(edges: Array, shares: Array, colour: str) -> dict:
    return {
        "type": "bar",
        "x": ((edges[1:] + edges[:-1]) / 2).tolist(),
        "y": (100 * shares).tolist(),
        "width": np.diff(edges).tolist(),
        "marker": {"color": colour},
        "showlegend": False,
        "hovertemplate": "About %{x:,.3~r}: %{y:.2~r} %<extra></extra>",
    }


def densities_chart(variability: Variability) -> go.Figure:
    """The shapes of the drawn inputs about their means. Each is as high as the chart, so that a wide one shows."""
    edges = np.arange(-2.5, 305, 5)
    traces = []
    for name in DRAWN:
        shares = -np.diff(np.append(1, getattr(variability, name).tail(edges[1:] / 100)[0]))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": name.capitalize(),
                "x": (edges[1:] - 2.5).tolist(),
                "y": (shares / shares.max()).tolist(),
                "line": {"color": VARIABLE_COLOURS[name], "shape": "hvh"},
                "fill": "tozeroy",
                "fillcolor": style.faded(VARIABLE_COLOURS[name], 0.15),
                "hoverinfo": "name",
            }
        )
    return style.figure(
        traces,
        height=135,
        showlegend=True,
        legend={"orientation": "v", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top", "bgcolor": "rgba(0,0,0,0)"},
        xaxis=style.titled("Per cent of the mean", range=[-3, 300], dtick=100),
        yaxis={"visible": False, "range": [0, 1.05]},
    )


def _reach(sample: Sample) -> float:
    """Where a chart of a sample ends."""
    return max(sample.percentiles[0.99], 1.15 * sample.cvar) or 1.0


def histogram_chart(sample: Sample, colour: str = COLOUR, saved: Sample | None = None, height: int = 270) -> go.Figure:
    """The last column holds all that lies beyond the chart. A `saved` sample is outlined, and the axes keep it in."""
    size, top = sample.unit.size, max(_reach(sample), _reach(saved or sample))
    edges = np.arange(-0.5, top + 1) if sample.quantity == COUNT and top < 40 else np.linspace(0, top, 41)

    def columns(own: Sample) -> dict:
        shares = np.histogram(np.minimum(own.values, edges[-1]), edges)[0] / max(len(own.values), 1)
        return _columns(edges / size, shares, colour)

    marks = (("VaR", sample.var, style.ORANGE, "dash"), ("CVaR", sample.cvar, style.RED, "solid"))
    traces = [columns(sample), *(style.upright(x / size, name, *look) for name, x, *look in marks)]
    if saved:
        old, line = columns(saved), {"color": style.GREY, "shape": "hvh", "width": 2}
        outline = {"type": "scatter", "mode": "lines", "name": BEFORE, "line": line, "hoverinfo": "skip"}
        traces.append(outline | {"x": old["x"], "y": old["y"]})
    return style.figure(
        traces,
        height=height,
        showlegend=True,
        xaxis=style.titled(sample.title, nticks=4),
        yaxis=style.titled(f"Share of {sample.noun}s", **_PER_CENT),
        yaxis2=style.FULL_HEIGHT,
    )


def exceedance_chart(
    samples: Mapping[str, tuple[Sample, str]], limit: float | None = None, height: int = 270
) -> go.Figure:
    """The chance of passing each value, on a scale of tens; each sample is given by its name with its colour."""
    first = next(iter(samples.values()))[0]
    traces = []
    for name, (sample, colour) in samples.items():
        values, chances = statistics.exceedance(sample.values)
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": style.plain(name, 40),
                "showlegend": len(samples) > 1,
                "x": (values / first.unit.size).tolist(),
                "y": chances.tolist(),
                "line": {"color": colour, "width": 2.5},
                "hovertemplate": "%{y:.2~%} pass %{x:,.3~r}<extra></extra>",
            }
        )
    if limit is not None:
        traces.append(style.upright(limit / first.unit.size, "Your limit", style.GREY))
    ticks = {"tickvals": [1, 0.1, 0.01, 0.001], "ticktext": ["Every", "1 in 10", "1 in 100", "1 in 1,000"]}
    return style.figure(
        traces,
        height=height,
        showlegend=True,
        xaxis=style.titled(first.title, nticks=4, rangemode="tozero"),
        yaxis=style.titled(f"{first.noun.capitalize()}s that pass it", type="log", range=[-3.1, 0.1], **ticks),
        yaxis2=style.FULL_HEIGHT,
    )


def convergence_chart(yearly: Array, currency: str) -> go.Figure:
    """The mean cost so far, within two standard errors."""
    years, mean, error = statistics.convergence(yearly)
    unit = money_unit([mean[-1]], currency)
    band = {
        "type": "scatter",
        "mode": "none",
        "name": "Within two standard errors",
        "x": [*years.tolist(), *years[::-1].tolist()],
        "y": (np.concatenate([mean + 2 * error, np.maximum(mean - 2 * error, 0)[::-1]]) / unit.size).tolist(),
        "fill": "toself",
        "fillcolor": style.faded(COLOUR),
        "hoverinfo": "skip",
    }
    line = {"type": "scatter", "mode": "lines", "name": "Mean so far", "line": {"color": COLOUR}}
    return style.figure(
        [line | {"x": years.tolist(), "y": (mean / unit.size).tolist()}, band],
        showlegend=True,
        xaxis=style.titled("Years simulated", type="log", dtick=1),
        yaxis=style.titled(f"Cost, {unit.per_year}"),
    )


def two_rules_chart(comparison: Comparison) -> go.Figure:
    """Each alternative's net benefit in the average year, and in the worst years."""
    options, colours = comparison.alternatives[1:], list(colours_of(comparison).values())[1:]
    mean, worst = [each.net_benefit for each in options], [each.risk_averse_benefit or 0.0 for each in options]
    unit = money_unit(mean + worst, comparison.currency)
    return bar_figure(
        [
            bars(mean, unit, colours, name="Average"),
            bars(worst, unit, colours, name="Worst 5 %", marker=style.hatched(colours)),
        ],
        [each.name for each in options],
        f"Net benefit, {unit.per_year}",
        [value / unit.size for value in mean + worst],
        showlegend=True,
        barmode="group",
        height=max(270, 100 + 60 * len(options)),
    )


def alternatives_exceedance_chart(solver: Solver, comparison: Comparison) -> go.Figure:
    """The yearly cost of every alternative in a simulated comparison."""
    return exceedance_chart(
        {
            comparison[key].name: (Sample.of(solver, comparison.method, key), colour)
            for key, colour in colours_of(comparison).items()
        }
    )
