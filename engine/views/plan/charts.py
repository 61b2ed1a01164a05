"""A plan over its years, and against other budgets and scenarios."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.appraisal.plan.choices import Spread
from engine.appraisal.plan.projects import ALTERNATIVE, MEASURE, REPLACEMENT
from engine.appraisal.plan.result import Plan
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import counted, digits, money, money_name, money_unit
from engine.views.common.terms import index_unit, unit_label
from engine.views.plan.sentences import misses_targets
from engine.views.plan.terms import KIND_NAMES, budget_name, project_name, year_name, year_number

_KIND_COLOURS = {ALTERNATIVE: style.GREEN, MEASURE: style.PINK, REPLACEMENT: style.SKY}
_INDEX_NAMES = {"eic": "Cost", "saidi_h": "SAIDI", "eens_kwh": "EENS"}
_MOST_ROWS = 10


def year_axis(years: Sequence[int]) -> dict[str, Any]:
    span = [years[0] - 0.6, years[-1] + 0.6]
    step = 1 if len(years) < 7 else 2 if len(years) < 15 else 5 if len(years) < 36 else 10
    return style.titled("Year", range=span, tick0=years[0], dtick=step, tickformat="d", showgrid=False, zeroline=False)


def value_axis(title: str) -> dict[str, Any]:
    return {"title": {"text": style.plain(title), "standoff": 16}, "rangemode": "tozero", "hoverformat": ",.3r"}


def columns(name: str, years: Sequence[int], values: Sequence[float], colour: str) -> dict[str, Any]:
    return {"type": "bar", "name": name, "x": list(years), "y": list(values), "marker": {"color": colour}}


def _ceiling(name: str, years: Sequence[int], values: Sequence[float | None]) -> dict[str, Any]:
    """A dashed line at each year's own height."""
    x, y = [year + side for year in years for side in (-0.5, 0.5)], [value for value in values for _ in range(2)]
    line = {"color": style.RED, "dash": "dash", "width": 2}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": line, "hoverinfo": "y+name"}


def spending_chart(plan: Plan) -> go.Figure:
    years = list(map(year_number, plan.years))
    unit = money_unit([value for each in plan.years for value in (each.spent, each.budget)], plan.currency)
    traces = []
    for kind, colour in _KIND_COLOURS.items():
        spent = [sum(own.outlay.investment for own in each.projects if own.kind == kind) for each in plan.years]
        if any(spent):
            traces.append(columns(f"{KIND_NAMES[kind]}s", years, [each / unit.size for each in spent], colour))
    budgets = [None if each.budget is None else each.budget / unit.size for each in plan.years]
    if any(each is not None for each in budgets):
        traces.append(_ceiling("Budget", years, budgets))
    yaxis = value_axis(f"Invested, {money_name(unit.name)}")
    return style.figure(traces, 250, barmode="stack", showlegend=True, xaxis=year_axis(years), yaxis=yaxis)


def index_chart(plan: Plan, index: str, with_plan: bool = True) -> go.Figure:
    """The cost or an index in each year, with the plan and without."""
    years = list(map(year_number, plan.years))
    without, own = ([getattr(getattr(each, side), index) for each in plan.years] for side in ("without", "state"))
    unit = index_unit(index, [*without, *own], plan.currency)
    traces = [columns("Without the plan", years, [each / unit.size for each in without], style.GREY)]
    if with_plan:
        traces.append(columns("With it", years, [each / unit.size for each in own], style.BLUE))
        if index == "saidi_h" and (target := plan.settings.saidi_h) is not None:
            held = years[plan.settings.targets_from - 1 :]
            traces.append(_ceiling("Target", held, [target] * len(held)))
    yaxis = value_axis(f"{_INDEX_NAMES[index]}, {unit_label(index, unit)}")
    return style.figure(traces, 250, showlegend=with_plan, xaxis=year_axis(years), yaxis=yaxis)


def timeline_chart(plan: Plan) -> go.Figure:
    """A row for each of the dearest projects, from the year in which it is built. The others share a row by kind."""
    built, years = plan.built, list(map(year_number, plan.years))
    dearest = sorted(range(len(built)), key=lambda at: -built[at][1].outlay.investment)
    own = sorted(dearest if len(built) <= _MOST_ROWS else dearest[: _MOST_ROWS - len(_KIND_COLOURS)])
    rows = [(project_name(built[at][1]), [built[at]]) for at in own]
    for kind, name in KIND_NAMES.items():
        if rest := [built[at] for at in dearest[len(own) :] if built[at][1].kind == kind]:
            rows.append((counted(len(rest), f"more {name.lower()}"), rest))
    unit, traces = money_unit([each.outlay.investment for _, each in built], plan.currency), []
    for place, (name, members) in enumerate(rows):
        colour, starts = _KIND_COLOURS[members[0][1].kind], {year.year: year for year, _ in members}
        x, words = [year_number(each) for each in starts.values()], []
        counts = [sum(year is each for year, _ in members) for each in starts.values()]
        for each in starts.values():
            spent = sum(project.outlay.investment for year, project in members if year is each)
            words.append(style.plain(f"{name}: {money(spent, plan.currency)} in {year_name(each)}"))
        line = {"color": style.faded(colour, 0.15), "width": 20}
        traces.append({"mode": "lines", "x": [min(x), years[-1] + 0.5], "y": [place] * 2, "line": line})
        dots: dict[str, Any] = {
            "mode": "markers+text",
            "x": x,
            "y": [place] * len(x),
            "hovertext": words,
            "hoverinfo": "text",
        }
        dots |= {"marker": {"color": colour, "size": 20, "symbol": "square"}, "cliponaxis": False}
        if len(members) > 1:
            traces.append(dots | {"text": list(map(str, counts)), "textfont": {"color": "#1B2733", "size": 12}})
        else:
            side = "middle left" if x[0] > (years[0] + years[-1]) / 2 else "middle right"
            price = digits(members[0][1].outlay.investment / unit.size)
            traces.append(dots | {"text": [style.plain(f" {price} {unit.name} ")], "textposition": side})
    return style.figure(
        ({"type": "scatter", "hoverinfo": "skip"} | each for each in traces),
        max(250, 60 + 27 * len(rows)),
        xaxis=year_axis(years) | {"showgrid": True},
        yaxis=style.named_axis([], range=[max(len(rows), 3) - 0.5, -0.5], zeroline=False)
        | {"tickvals": list(range(len(rows))), "ticktext": [style.plain(name, 30) for name, _ in rows]},
    )


def _npv_bars(values: list[float], names: list[str], colours: list[str], currency: str) -> go.Figure:
    unit = money_unit(values, currency)
    title = f"Net present value, {money_name(unit.name)}"
    return bar_figure([bars(values, unit, colours)], names, title, [each / unit.size for each in values])


def budgets_chart(plans: Mapping[float, Plan], own: Plan) -> go.Figure:
    """The NPV for each budget. `own` is the plan that is shown."""
    found = list(plans.values())
    names = [budget_name(each) + (", targets missed" if misses_targets(each) else "") for each in found]
    colours = [style.BLUE if each.settings == own.settings else style.GREY for each in found]
    return _npv_bars([each.npv for each in found], names, colours, own.currency)


def scenarios_chart(spread: Spread) -> go.Figure:
    values = [each.npv for each in spread.scenarios.values()]
    colours = [style.BLUE if each >= 0 else style.RED for each in values]
    return _npv_bars(values, list(spread.scenarios), colours, spread.plan.currency)
