"""The alternatives against each other."""

from collections.abc import Mapping

import plotly.graph_objects as go

from engine.appraisal.cost_benefit import Comparison
from engine.methods.fuzzy import FuzzyNumber
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import Unit, money_unit
from engine.views.common.terms import method_name
from engine.views.methods.charts import memberships_chart
from engine.views.methods.ranges import with_ranges


def colours_of(comparison: Comparison) -> dict[str, str]:
    return style.alternative_colours(each.id for each in comparison.alternatives)


def total_cost_chart(comparison: Comparison, unit: Unit | None = None) -> go.Figure:
    """Interruption cost, with the yearly cost of the investment and the utility's other costs on top of it."""
    options, colours = comparison.alternatives, list(colours_of(comparison).values())
    unit = unit or money_unit([each.total_cost for each in options], comparison.currency)
    traces = [
        bars([each.eic for each in options], unit, colours, name="Interruptions", text=None),
        bars(
            [each.total_cost - each.eic for each in options],
            unit,
            colours,
            name="Investment and other costs" if any(each.other_cost for each in options) else "Investment",
            marker=style.hatched(colours),
            text=None,
        ),
        {
            "type": "scatter",
            "mode": "text",
            "x": [max(each.total_cost, each.eic) / unit.size for each in options],
            "text": [f" {mark}" for mark in unit.marks([each.total_cost for each in options])],
            "y": list(range(len(options))),
            "textposition": "middle right",
            "cliponaxis": False,
            "showlegend": False,
            "hoverinfo": "skip",
        },
    ]
    return bar_figure(
        traces,
        [each.name for each in options],
        f"Total cost, {unit.per_year}",
        [max(each.total_cost, each.eic) / unit.size for each in options],
        barmode="stack",
        showlegend=True,
        height=100 + 36 * max(len(options), 3),
    )


def net_benefit_chart(comparison: Comparison, fuzzy: Comparison, unit: Unit | None = None) -> go.Figure:
    """Each alternative's net benefit, with its fuzzy range."""
    options = comparison.alternatives[1:]
    values = [each.net_benefit for each in options]
    corners = {place: fuzzy[each.id].net_benefit_corners or [] for place, each in enumerate(options)}
    unit = unit or money_unit(values, comparison.currency)
    colours = list(colours_of(comparison).values())[1:]
    estimate = "Best estimate" if comparison.method == "fuzzy" else method_name(comparison.method)
    return bar_figure(
        with_ranges(bars(values, unit, colours, showlegend=False), corners, unit, thickness=0.5, estimate=estimate),
        [each.name for each in options],
        f"Net benefit, {unit.per_year}",
        [value / unit.size for value in (*values, *(end for each in corners.values() for end in each))],
        showlegend=True,
        bargap=0.5,
        shapes=[{"type": "line", "x0": 0, "x1": 0, "y0": 0, "y1": 1, "yref": "paper", "line": {"color": style.GREY}}],
        height=100 + 36 * max(len(options) + 1, 3),
    )


def fuzzy_net_benefits_chart(comparison: Comparison, numbers: Mapping[str, FuzzyNumber]) -> go.Figure:
    colours = colours_of(comparison)
    unit = money_unit([end for number in numbers.values() for end in number.corners], comparison.currency)
    named = {comparison[key].name: (number, colours[key]) for key, number in numbers.items()}
    return memberships_chart(named, unit, f"Net benefit, {unit.per_year}", {"Break-even": (0.0, style.GREY)})
