"""The programme year by year, and what it does."""

import streamlit as st

from engine.appraisal.plan.result import Plan
from engine.views.plan.charts import index_chart, spending_chart, timeline_chart
from engine.views.plan.sections import INDEX_TITLES, programme_workbook
from engine.views.plan.sentences import what_is_chosen
from engine.views.plan.tables import programme_table, years_table
from engine.views.plan.terms import reliability_index
from pages.common import controls, session, show


def draw(plan: Plan) -> None:
    study = session.study()
    with st.container(horizontal=True, vertical_alignment="center"):
        show.note(what_is_chosen(plan))
        if plan.built:
            name = show.file_name(f"{study.case.name} programme", "xlsx")
            show.file("Download the programme", lambda: programme_workbook(plan, study.case.name, study.label), name)
    if plan.built:
        left, right = st.columns([3, 2])
        with left, show.card("Timeline"):
            show.chart(timeline_chart(plan), "timeline")
        with right, show.card("Investment by year"):
            show.chart(spending_chart(plan), "spending")
    for column, index in zip(st.columns(2), ("eic", reliability_index(plan)), strict=True):
        with column, show.card(f"{INDEX_TITLES[index]} {'by year' if plan.built else 'with nothing built'}"):
            show.chart(index_chart(plan, index, bool(plan.built)), f"plan {index}")
    if plan.built:
        show.table(programme_table(plan), "programme")
    controls.folded("Figures for each year", lambda: show.table(years_table(plan), "plan by year"))
