"""Fits against the records that they came from."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.arrays import ratio
from engine.case.ageing.laws import cumulative_hazard
from engine.case.schema import AXES
from engine.case.schema.ageing import LIFE_LAWS
from engine.records.faults.fit import FaultFit
from engine.records.faults.shrinkage import AxisFit
from engine.records.lives.fit import LifeFit
from engine.records.lives.observed import kaplan_meier
from engine.records.meters.fit import LoadFit
from engine.records.stamps import places
from engine.records.times import DAY
from engine.views.common import style
from engine.views.profiles.charts import VARIABLE_COLOURS, Curve, three_axes_chart

_MARGIN = {"l": 60}


def _against(data: Curve, fitted: Curve, name: str, title: str) -> go.Figure:
    figure = three_axes_chart({name: data, "Fitted profile": fitted}, title)
    figure.update_traces({"mode": "markers", "marker": {"color": style.GREY, "size": 7}}, selector={"name": name})
    return figure.update_layout(height=250, margin=_MARGIN)


def pattern_chart(axes: Mapping[str, AxisFit], variable: str) -> go.Figure:
    raw, shrunk = ({axis: getattr(fit, part) for axis, fit in axes.items()} for part in ("raw", "shrunk"))
    return _against((raw, style.GREY, "dot"), (shrunk, VARIABLE_COLOURS[variable], "solid"), "Log", "Times the mean")


def durations_chart(fit: FaultFit) -> go.Figure:
    """The share of faults in each bin, with that of each distribution. The last bin holds all longer faults."""
    hours = fit.levelled_h
    edges = np.linspace(0, np.quantile(hours, 0.98), int(np.clip(1.5 * np.sqrt(len(hours)), 5, 30)) + 1)
    middles, open_edges = (edges[1:] - edges[1] / 2).tolist(), [*edges[:-1], np.inf]
    hover = {"x": middles, "hovertemplate": "About %{x:.3~g} h: %{y:.1%}"}
    shares = np.histogram(hours, open_edges)[0] / len(hours)
    traces = [{"type": "bar", "name": "Log", "y": shares.tolist(), "marker": {"color": style.faded(style.GREY, 0.5)}}]
    for rank, (each, colour) in enumerate(zip(fit.distributions, style.SERIES, strict=False)):
        line = {"color": colour, "width": 1.5 if rank else 3, "dash": "dot" if rank else "solid"}
        name = each.name.capitalize() if rank else f"{each.name.capitalize()} (best)"
        fitted = np.diff(each.law.cdf(open_edges)).tolist()
        traces.append({"type": "scatter", "mode": "lines", "name": name, "y": fitted, "line": line})
    return style.figure(
        [trace | hover for trace in traces],
        showlegend=True,
        bargap=0.05,
        xaxis=style.titled("Duration, h (the last bar holds all longer faults)"),
        yaxis=style.titled("Share of faults", tickformat=".0%"),
    )


def load_axes_chart(fit: LoadFit) -> go.Figure:
    at = places(fit.clock)
    read, fitted = (
        {
            axis: ratio(np.bincount(at[axis], kw / fit.peak_kw, size), np.bincount(at[axis], minlength=size), np.nan)
            for axis, size in AXES.items()
        }
        for kw in (fit.kw, fit.fitted_kw)
    )
    return _against((read, style.GREY, "dot"), (fitted, style.BLUE, "solid"), "Meter", "Mean share of the peak")


def peak_weeks_chart(fit: LoadFit) -> go.Figure:
    """The meter and the profile, hour by hour, for a week each side of the peak. Gaps break the lines."""
    near = np.abs(fit.clock - fit.clock[np.argmin(np.abs(fit.kw - fit.peak_kw))]) <= 7 * DAY
    frame = pd.DataFrame({"Meter": fit.kw[near], "Fitted profile": fit.fitted_kw[near]})
    frame = frame.set_index(pd.to_datetime(fit.clock[near], unit="s")).resample("h").mean()
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "line": {"color": colour, "width": 2}}
        | {"x": frame.index.astype(str).tolist(), "y": frame[name].tolist(), "hovertemplate": "%{x}: %{y:,.3~r} kW"}
        for name, colour in zip(frame, (style.GREY, style.BLUE), strict=True)
    ]
    return style.figure(
        traces, height=250, margin=_MARGIN, showlegend=True, yaxis=style.titled("Load, kW", rangemode="tozero")
    )


def survival_chart(fit: LifeFit) -> go.Figure:
    """Kaplan-Meier's steps and each law, all as shares of the assets that reach the age at which the steps start."""
    ages, shares = kaplan_meier(fit.lives)
    shown = np.unique(np.linspace(0, len(ages) - 1, 2000).round().astype(int))
    line: dict[str, Any] = {"color": style.GREY, "width": 3, "shape": "hv"}
    traces = [{"name": "Register", "x": ages[shown].tolist(), "y": shares[shown].tolist(), "line": line}]
    smooth = np.linspace(ages[0], ages[-1], 120)
    for law, each in fit.laws.items():
        hazard, leads = cumulative_hazard(law, smooth, each.scale, each.shape), each is fit.leading
        colour = style.SERIES[LIFE_LAWS.index(law)]
        line = {"color": colour, "width": 3 if leads else 1.5, "dash": "solid" if leads else "dot"}
        survival = np.exp(hazard[0] - hazard).tolist()
        traces.append({"name": law.capitalize(), "x": smooth.tolist(), "y": survival, "line": line})
    return style.figure(
        [{"type": "scatter", "mode": "lines", "hovertemplate": "%{x:.3~g} years: %{y:.1%}"} | each for each in traces],
        height=320,
        showlegend=True,
        xaxis=style.titled("Age, years"),
        yaxis=style.titled("Share not yet failed", tickformat=".0%", range=[0, 1.02]),
    )
