"""The selected part's fault or costs, and the way to build there."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from engine.appraisal.pointing.fault import BranchFault
from engine.appraisal.pointing.point import point_costs
from engine.appraisal.pointing.selection import Selection, is_in, nodes_of
from engine.appraisal.suggest.suggestion import Plan
from engine.case.case import Case
from engine.views.common.formats import counted, digits, joined, money_name, named
from engine.views.costs.by_feeder import Feeders
from engine.views.pointing import sentences, tables
from engine.views.pointing.marks import place_of
from engine.views.suggest.sentences import measure_name
from pages.common import controls, session, show
from pages.sections.case.selection import build
from pages.sections.case.selection.state import pointing

_MOST_TERMS = 5
_MOST_SUGGESTED = 8


def _lines(lines: Sequence[tables.Line], total: float, currency: str) -> None:
    rows = "".join(
        f"<tr><td>{escape(title)}<small>{escape(detail)}</small></td><td>{digits(eic)}</td></tr>"
        for title, detail, eic in lines
    )
    last = f"<tr><th>In all, {escape(money_name(currency))} a year</th><th>{digits(total)}</th></tr>"
    st.html(f'<table class="lines">{rows}{last}</table>')


def _fault(fault: BranchFault, selection: Selection, currency: str) -> None:
    on = [f"It sits on {named(fault.branch)}, which the rest is about."] if selection.kind == "switch" else []
    show.note(*on, sentences.fault_cost(fault, currency), sentences.what_trips(fault))
    if fault.parts:
        _lines(tables.fault_lines(fault), fault.eic, currency)
        show.note(*sentences.fault_notes(fault), sentences.stand_in(session.study().method, fault.method))
        show.download(lambda: tables.fault_table(fault, currency), "branch-outages")


def _point(name: str, alternative: str, currency: str) -> None:
    method = session.study().method
    costs = point_costs(session.solver(), name, method, alternative)
    show.note(sentences.point_cost(costs, currency), sentences.stand_in(method, costs.method))
    if len(costs.terms):
        _lines(tables.point_lines(costs, currency, _MOST_TERMS), costs.eic, currency)
        show.note(*sentences.calculation_notes(costs, _MOST_TERMS))
        show.download(lambda: tables.point_table(costs, currency), "point-failures")


def _matches(built: Case, feeders: Feeders | None) -> None:
    state = pointing()
    if state.searched and not state.matches:
        show.note(f"Nothing has {named(state.searched)} in its name.")
    elif len(matches := [each for each in state.matches if is_in(built, each)]) > 1:
        st.selectbox(
            "Matches",
            range(len(matches)),
            format_func=lambda place: sentences.selection_name(matches[place]),
            label_visibility="collapsed",
            **controls.bound(
                "matches",
                matches.index(state.selection) if state.selection in matches else 0,
                lambda place: state.select(matches[place], built, feeders),
            ),
        )


def _nothing_selected(built: Case, feeders: Feeders | None, plan: Plan | None) -> None:
    show.heading("Point at it")
    if len(built["branches"]):
        show.note("Click a line to see what its fault trips, who is off and for how long, and to try a measure there.")
    show.note("Click a delivery point to see which failures cost it most.")
    if plan and plan.measures:
        show.note(f"Stars mark the {counted(len(plan.measures), 'measure')} from Investments → Suggest.")
        for number, measure in enumerate(plan.measures[:_MOST_SUGGESTED]):
            label, place = show.literal(measure_name(measure)), (Selection(*place_of(measure)), built, feeders)
            st.button(label, key=f"suggested {number}", type="tertiary", on_click=pointing().select, args=place)


def draw(alternative: str, feeders: Feeders | None, fault: BranchFault | None, plan: Plan | None) -> None:
    built, state = session.solver().built(alternative), pointing()
    state.far_end_key = ""
    _matches(built, feeders)
    if not (selection := state.selected_in(built)):
        _nothing_selected(built, feeders, plan)
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show.heading(sentences.selection_name(selection))
        st.button("Clear", type="tertiary", on_click=state.select, args=(None, built, None))
    if here := [measure_name(each) for each in (plan.measures if plan else ()) if place_of(each) == selection]:
        show.note(f"Suggested here: {joined(here)}.")
    can_build = len(built["branches"]) and nodes_of(built, selection)
    if selection.kind == "node" or (
        can_build and controls.switch("Panel", ("What it costs", "Build here"), "selection panel") == "Build here"
    ):
        build.draw(selection, alternative)
    elif fault:
        _fault(fault, selection, built.currency)
    else:
        _point(selection.id, alternative, built.currency)
