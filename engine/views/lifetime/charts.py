"""An investment over its life."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.lifetime import lifetime
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import energy_unit, money_name, money_unit
from engine.views.lifetime.tables import FLOW_NAMES

_MOST_BARS = 7
_FLOW_COLOURS = (
    style.RED,
    style.GREEN,
    style.SKY,
    style.YELLOW,
    "#5B4B9A",
    style.ORANGE,
    style.PINK,
    "#7A1F2B",
    style.GREY,
)
_MOST_LABELS = 8


def _points(name: str, x: Sequence[float], y: Sequence[float], marker: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker, **more}


def _ring(name: str, x: float, y: float) -> dict[str, Any]:
    return _points(name, [x], [y], {"symbol": "circle-open", "size": 22, "color": style.GREEN, "line": {"width": 3}})


def cash_flow_chart(solver: Solver, method: str, alternative: str) -> go.Figure:
    """Each year's money in and out, and its present value so far, which ends at the NPV."""
    life = lifetime(solver, method, alternative)
    flows, years = life.cash_flows(), list(range(life.years + 1))
    so_far = np.cumsum(np.sum(list(flows.values()), axis=0) * np.append(1, life.discount))
    unit = money_unit(np.concatenate([so_far, *flows.values()]), solver.case.currency)
    traces: list[dict[str, Any]] = [
        {"type": "bar", "name": name, "x": years, "y": (flows[kind] / unit.size).tolist(), "marker": {"color": colour}}
        for (kind, name), colour in zip(FLOW_NAMES.items(), _FLOW_COLOURS, strict=True)
        if flows[kind].any()
    ]
    line = {"color": style.BLUE, "width": 3}
    traces.append(_points("Present value so far", years, (so_far / unit.size).tolist(), {}, mode="lines", line=line))
    return style.figure(
        traces,
        380,
        barmode="relative",
        showlegend=True,
        xaxis=style.titled("Year (0 is today)"),
        yaxis=style.titled(f"Cash flow, {money_name(unit.name)}", zeroline=True, hoverformat=",.3r"),
    )


def start_years_chart(solver: Solver, method: str, alternative: str, best_year: int | None) -> go.Figure:
    """The NPV for each start year."""
    npv = lifetime(solver, method, alternative).npv_by_start
    unit = money_unit(npv, solver.case.currency)
    values, years = (npv / unit.size).tolist(), list(range(1, len(npv) + 1))
    traces = [{"type": "bar", "name": "Net present value", "x": years, "y": values, "marker": {"color": style.BLUE}}]
    if best_year:
        traces.append(_ring("Best year", best_year, values[best_year - 1]))
    return style.figure(
        traces,
        380,
        showlegend=True,
        xaxis=style.titled("First year in service"),
        yaxis=style.titled(f"NPV, {money_name(unit.name)}", zeroline=True, hoverformat=",.3r"),
    )


def cost_against_reliability_chart(comparison: Comparison) -> go.Figure:
    """Each system's yearly costs at today's load against its energy not supplied, with the least feasible total."""
    options = sorted(comparison.alternatives, key=lambda each: each.eens_kwh)
    unit = money_unit([each.total_cost for each in options], comparison.currency)
    energy = energy_unit([each.eens_kwh for each in options])
    x = [each.eens_kwh / energy.size for each in options]
    total, eic = ([getattr(each, key) / unit.size for each in options] for key in ("total_cost", "eic"))
    names = {"hovertext": [style.plain(each.name) for each in options]}
    labels = [style.plain(each.name, 30) if len(options) <= _MOST_LABELS else "" for each in options]
    middle = (x[0] + x[-1]) / 2
    sides = [f"top {'right' if at < middle else 'left'}" for at in x]
    if len(options) > 2:  # neighbours' names go above and below in turn
        sides = [side.replace("top", "bottom") if place % 2 else side for place, side in enumerate(sides)]
    dotted = names | {"mode": "lines+markers", "line": {"dash": "dot", "width": 1}}
    named = names | {"mode": "markers+text", "text": labels, "textposition": sides, "cliponaxis": False}
    traces = [
        _points("Total cost", x, total, {"color": style.BLUE, "size": 11}, **named),
        _points("Customers' cost", x, eic, {"color": style.ORANGE, "size": 7}, **dotted),
        _points("Utility's cost", x, np.subtract(total, eic).tolist(), {"color": style.GREY, "size": 7}, **dotted),
    ]
    if feasible := [place for place, each in enumerate(options) if each.feasible]:
        least = min(feasible, key=total.__getitem__)
        traces.append(_ring("Optimum", x[least], total[least]))
    if barred := [place for place, each in enumerate(options) if not each.feasible]:
        cross = {"symbol": "x", "size": 15, "color": style.RED}
        traces.append(_points("Infeasible", [x[at] for at in barred], [total[at] for at in barred], cross))
    lowest = min(0, *np.subtract(total, eic)) - 0.04 * max(eic)
    return style.figure(
        traces,
        340,
        showlegend=True,
        xaxis=style.titled(f"Energy not supplied, {energy.per_year} (left is more reliable)"),
        yaxis=style.titled(
            f"Cost, {unit.per_year}", range=[1.1 * lowest, 1.18 * max(*total, *eic) or 1], hoverformat=",.3r"
        ),
    )


def gains_chart(gains: pd.DataFrame, currency: str) -> go.Figure:
    """The largest changes in interruption cost, from `tables.gains`."""
    top = gains.loc[gains["eic"].abs().nlargest(_MOST_BARS).index.sort_values()]
    values = top["eic"].tolist()
    unit = money_unit(values, currency)
    traces = [bars(values, unit, [style.GREEN if value >= 0 else style.RED for value in values])]
    return bar_figure(traces, top["id"].tolist(), f"Saving, {unit.per_year}", [value / unit.size for value in values])
