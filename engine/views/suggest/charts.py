"""How far each sum invested brings the interruption cost down."""

from typing import Any

import plotly.graph_objects as go

from engine.appraisal.suggest.suggestion import Plan, Suggestion
from engine.views.common import style
from engine.views.common.formats import money, money_unit
from engine.views.suggest.sentences import plan_name, plans_by_investment


def frontier_chart(suggestion: Suggestion, chosen: Plan) -> go.Figure:
    """Investment against interruption cost. Each point's `customdata` is its place in `plans`."""
    found, currency = plans_by_investment(suggestion), suggestion.currency
    across = money_unit([plan.investment for plan in found], currency)
    up = money_unit([plan.eic + plan.added_cost + plan.yearly for plan in found], currency)

    def trace(name: str, shown: list[Plan], total: bool = False, **look: Any) -> dict[str, Any]:
        hover = (
            f"{plan_name(suggestion, plan)}: net {money(suggestion.net_benefit_of(plan), currency, True)} a year"
            for plan in shown
        )
        return {
            "type": "scatter",
            "name": name,
            "x": [plan.investment / across.size for plan in shown],
            "y": [(plan.eic + (plan.added_cost + plan.yearly) * total) / up.size for plan in shown],
            "customdata": [found.index(plan) for plan in shown],
            "hovertext": [style.plain(line) for line in hover],
            "hoverinfo": "text",
            "cliponaxis": False,
            "unselected": {"marker": {"opacity": 1}},
            "mode": "markers",
        } | look

    ring = {"symbol": "circle-open", "size": 24, "color": style.ORANGE, "line": {"width": 2}}
    traces = [
        trace("Interruptions", found, mode="lines+markers", marker={"size": 9, "color": style.BLUE}),
        trace("Total", found, True, mode="lines", line={"color": style.GREY, "dash": "dot"}),
        trace("Best", [suggestion.best], marker={"symbol": "star", "size": 17, "color": style.GREEN}),
        trace("Chosen", [chosen], marker=ring, showlegend=False),
    ]
    return style.figure(
        traces,
        300,
        showlegend=True,
        hovermode="closest",
        xaxis=style.titled(f"Investment, {across.name}".rstrip(", "), nticks=6),
        yaxis={"title": {"text": style.plain(f"Cost, {up.per_year}"), "standoff": 16}, "rangemode": "tozero"},
    )
