"""Distributions of inputs and of simulated years."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from engine.appraisal.cost_benefit import Comparison
from engine.arrays import Array
from engine.methods.simulation import statistics
from engine.methods.simulation.distributions import Distribution
from engine.methods.solver import Solver
from engine.methods.tally import COUNT
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import money_unit
from engine.views.investments.charts import colours_of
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


def density_chart(distribution: Distribution) -> go.Figure:
    """An input's multiplier about its mean."""
    edges = np.linspace(0, max(2.0, float(distribution.quantile(0.99))), 41) * (1 + 1e-9)
    return style.figure(
        [_columns(100 * edges, -np.diff(distribution.tail(edges)[0]), COLOUR), style.upright(100, "Mean", style.GREY)],
        height=140,
        xaxis=style.titled("Per cent of the mean", nticks=4),
        yaxis={"visible": False},
        yaxis2=style.FULL_HEIGHT,
    )


def _reach(sample: Sample) -> float:
    """Where a chart of a sample ends."""
    return max(sample.percentiles[0.99], 1.15 * sample.cvar) or 1.0


def histogram_chart(sample: Sample, colour: str = COLOUR) -> go.Figure:
    """The last column holds all that lies beyond the chart."""
    size, top = sample.unit.size, _reach(sample)
    edges = np.arange(-0.5, top + 1) if sample.quantity == COUNT and top < 40 else np.linspace(0, top, 41)
    shares = np.histogram(np.minimum(sample.values, edges[-1]), edges)[0] / max(len(sample.values), 1)
    marks = (("VaR", sample.var, style.ORANGE, "dash"), ("CVaR", sample.cvar, style.RED, "solid"))
    return style.figure(
        [_columns(edges / size, shares, colour), *(style.upright(x / size, name, *look) for name, x, *look in marks)],
        height=270,
        showlegend=True,
        xaxis=style.titled(sample.title, nticks=4),
        yaxis=style.titled(f"Share of {sample.noun}s", **_PER_CENT),
        yaxis2=style.FULL_HEIGHT,
    )


def exceedance_chart(samples: Mapping[str, tuple[Sample, str]], limit: float | None = None) -> go.Figure:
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
        height=270,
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
