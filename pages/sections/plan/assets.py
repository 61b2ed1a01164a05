"""The cost of doing nothing as the assets age, and when each is best replaced."""

import streamlit as st

from engine.appraisal.plan.result import Plan
from engine.views.ageing.charts import failures_chart
from engine.views.ageing.register import register_of
from engine.views.ageing.sentences import BASIS, HOW_TO_ADD_AGES, NO_AGES, due, failures_rise
from engine.views.ageing.tables import assets_table
from engine.views.plan.charts import index_chart
from engine.views.plan.sentences import doing_nothing
from pages.common import controls, session, show
from pages.sections.plan import importance


def _ageing(plan: Plan | None) -> None:
    if not (register := register_of(session.solver(), session.study().method)):
        show.heading(NO_AGES, f"{HOW_TO_ADD_AGES} See Case → Edit tables, and Case → Add data for the register.")
        return
    show.heading(due(register))
    columns = st.columns(2 if plan else 1)
    if plan:
        explanation = f"{doing_nothing(plan)} That includes any growth of load and prices."
        with columns[0], show.card("The cost of doing nothing", explanation):
            show.chart(index_chart(plan, "eic", False), "doing nothing")
    with columns[-1], show.card("Failures from age", failures_rise(register)):
        show.chart(failures_chart(register), "failures from age")
    show.table(assets_table(register, plan), "replacement years")
    show.note(BASIS)


def draw(plan: Plan | None) -> None:
    """`plan` is None if none can be made."""
    has_network = len(session.study().case["branches"]) > 0
    if has_network and controls.switch("Show", ["Ageing", "Importance"], "assets view") == "Importance":
        importance.draw()
    else:
        _ageing(plan)
