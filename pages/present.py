"""For the projector: the verdict, the main sliders and two charts, on one screen."""

from functools import partial
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from engine.appraisal.cost_benefit import compare
from engine.methods.solver import Solver
from engine.views.change.charts import Look
from engine.views.common import style
from engine.views.common.formats import counted
from engine.views.common.terms import MAIN_METHODS, Term, method_name
from engine.views.costs.charts import costliest_chart
from engine.views.costs.tables import key_figures
from engine.views.investments.sentences import decision
from engine.views.methods.charts import methods_chart
from pages.common import choice, frame, main_sliders, session, show

frame.enter()
st.html(Path(__file__).parent / "common" / "present.css")
study, solver = session.study(), session.solver()

with st.container(horizontal=True, vertical_alignment="center"):
    show.note(f"{study.case.name} · {study.label} · {method_name(study.method)} method")
    to_know = st.container(width="content")
    back = partial(session.change, lambda now: now.in_scenario(now.scenario_name))
    st.button("Reset sliders", icon=":material/restart_alt:", disabled=not study.moved, on_click=back)
    if st.button("Leave presentation", icon=":material/close:"):
        st.switch_page(Path(__file__).with_name(f"{session.state().left_page.lower()}.py"))
left, right = st.columns([1, 3.3], gap="medium")
with left:
    main_sliders.draw("present")


def costs(own: Solver) -> dict[Term, tuple[str, str]]:
    return key_figures(own.detailed(study.method))


def causes(own: Solver, like: Look) -> go.Figure:
    result = own.detailed(study.method)
    return costliest_chart(result.causes, result.currency, style.METHOD_COLOURS[study.method], 5, like, kinds=True)


def by_method(own: Solver, like: Look) -> go.Figure:
    return methods_chart({method: own.run(method) for method in MAIN_METHODS}, unit=like.unit)


comparison = compare(solver, study.method)
with right, st.container(key="stage", gap="xsmall"):
    show.answer("", decision(solver, study.method), change=choice.change())
    show.figures(costs(solver), session.before(costs))
    first, second = st.columns(2)
    if len(comparison.alternatives) > 1:
        with first, show.card("Total cost: least is best"):
            choice.total_costs(large=True)
    else:
        with first, show.card("The cost by three methods"):
            show.moving_chart(by_method, "methods", large=True)
    with second, show.card("Failures that cost most"):
        show.moving_chart(causes, "causes", large=True)
if comparison.warnings:
    with to_know, st.popover(f"{counted(len(set(comparison.warnings)), 'thing')} to know", icon=":material/warning:"):
        show.warnings(comparison.warnings)
