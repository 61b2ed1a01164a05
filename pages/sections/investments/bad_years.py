"""The alternatives in good years and bad."""

import streamlit as st

from engine.appraisal.cost_benefit import compare
from engine.views.common.terms import method_name
from engine.views.risk.charts import alternatives_exceedance_chart, two_rules_chart
from engine.views.risk.sentences import against_expectation, two_rules
from engine.views.risk.tables import rankings_table
from pages.common import session, show


def draw() -> None:
    solver, method = session.solver(), session.study().simulation
    comparison = compare(solver, method)
    show.text(f"By the {method_name(method)} method:", two_rules(comparison))
    left, right = st.columns(2)
    with left, show.card("Net benefit, on average and in bad years"):
        show.chart(two_rules_chart(comparison), "rules")
    with right, show.card("How often a year passes each cost"):
        show.chart(alternatives_exceedance_chart(solver, comparison), "exceedances")
    show.table(rankings_table(comparison), "risk rankings")
    show.note(
        "Every alternative meets the same simulated years. The risk-neutral rank goes by the net present value,",
        "and the risk-averse one by how much the worst 5 % of years (CVaR) are relieved, after the investment's cost.",
        against_expectation(solver, method),
    )
