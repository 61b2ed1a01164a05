"""One investment over its life: its worth, its cash flow, when to build it and who gains."""

import streamlit as st

from engine.appraisal.cost_benefit import Comparison, compare
from engine.views.lifetime.charts import cash_flow_chart, cost_against_reliability_chart, gains_chart, start_years_chart
from engine.views.lifetime.sentences import lifetime_summary
from engine.views.lifetime.tables import GROUPS, cash_flow_table, gains, gains_table, worth_figures, worth_table
from pages.common import controls, session, show


def _assumptions(comparison: Comparison) -> str:
    which, growth, escalation, horizon = st.columns([3, 2, 2, 2])
    with which:
        ranked = sorted(comparison.alternatives[1:], key=lambda each: (not each.feasible, -each.npv))
        names = {each.id: each.name for each in comparison.alternatives[1:]}
        remembered = controls.remembered("lifetime alternative", ranked[0].id, list(names))
        chosen = st.selectbox("Investment", list(names), format_func=names.__getitem__, **remembered)
    with growth:
        controls.setting("Load growth a year", "load_growth", (-3, 6, 0.25), place="lifetime")
    with escalation:
        meaning = "How much faster than other prices the customers' cost of an interruption rises."
        controls.setting("Cost escalation a year", "cost_escalation", (-3, 6, 0.25), help=meaning, place="lifetime")
    with horizon:
        meaning = "The years that the NPV covers."
        controls.setting("Horizon", "horizon_years", (1, 60, 1), "years", help=meaning, place="lifetime")
    return chosen


def draw(comparison: Comparison) -> None:
    solver, method = session.solver(), session.study().method
    chosen = _assumptions(comparison)
    show.text(lifetime_summary(comparison, chosen))
    saved = session.before(lambda own: worth_figures(compare(own, method)[chosen]))
    show.figures(worth_figures(comparison[chosen]), saved)
    left, right = st.columns(2)
    with left, show.card("Cash flow", "Against building nothing. The line ends at the net present value."):
        show.chart(cash_flow_chart(solver, method, chosen), "cash flow")
    with right, show.card("When to build", "The net present value for each start year."):
        show.chart(start_years_chart(solver, method, chosen, comparison[chosen].best_year), "start years")
    left, right = st.columns(2)
    with left, show.card("Cost against reliability", "At today's load; growth can favour another alternative."):
        show.chart(cost_against_reliability_chart(comparison), "reliability")
    with right, show.card("Who gains", "The largest changes in interruption cost, at today's load."):
        by = controls.switch("Gains by", list(GROUPS), "gains by")
        show.chart(gains_chart(gains(solver, method, chosen, by), comparison.currency), "gains")
        show.download(gains_table(solver, method, chosen, by), "who-gains")
    show.table(worth_table(comparison), "lifetime-measures")
    controls.folded("Cash flow, year by year", lambda: show.table(cash_flow_table(solver, method, chosen), "cash-flow"))
