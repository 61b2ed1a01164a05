"""The alternatives in good years and bad."""

import streamlit as st

from engine.appraisal.cost_benefit import compare
from engine.views import risk
from engine.views.charts import risk as charts
from engine.views.terms import method_name
from pages.common import session, show


def draw() -> None:
    solver, method = session.solver(), session.study().simulation
    comparison = compare(solver, method)
    show.text(f"By the {method_name(method)} method:", risk.two_rules(comparison))
    left, right = st.columns(2)
    with left, show.card("Net benefit, on average and in bad years"):
        show.chart(charts.two_rules(comparison), "rules")
    with right, show.card("How often a year passes each cost"):
        show.chart(charts.exceedances(solver, comparison), "exceedances")
    show.table(risk.rankings(comparison), "risk rankings")
    show.note(
        "Every alternative meets the same simulated years. The risk-neutral rank goes by the net present value,",
        "and the risk-averse one by how much the worst 5 % of years (CVaR) are relieved, after the investment's cost.",
        risk.against_expectation(solver, method),
    )
