"""Letting the tool propose the measures."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import streamlit as st

from engine.appraisal.suggest import prices
from engine.appraisal.suggest.search import suggest, suggestion_key
from engine.appraisal.suggest.suggestion import Plan, Suggestion, add_plan
from engine.methods.names import DEFAULT_METHOD
from engine.methods.solver import Solver
from engine.views.common.formats import money, money_name
from engine.views.common.marks import Marks
from engine.views.costs.by_feeder import feeders_of
from engine.views.diagram import diagram
from engine.views.map import has_map, network_map
from engine.views.pointing.marks import places_of
from engine.views.suggest.charts import frontier_chart
from engine.views.suggest.sentences import best_found, measure_counts, plan_name, plan_outcome, plans_by_investment
from engine.views.suggest.tables import measures_table
from pages.common import controls, session, show, ways
from pages.sections.overview import feeder_detail

_PLAN = session.Choice("suggested plan", 0)
_CHART = "chart frontier"


@dataclass
class _LastSearch:
    inputs: Hashable = None
    suggestion: Suggestion | None = None


def last_plan(solver: Solver) -> Plan | None:
    """The plan that is shown for the last search, unless the case or the sliders have changed since."""
    search = session.kept(_LastSearch, session.state().current)
    if not search.suggestion or search.inputs != suggestion_key(solver, search.suggestion.budget):
        return None
    plans = plans_by_investment(search.suggestion)
    return plans[_PLAN.get()] if _PLAN.get() < len(plans) else search.suggestion.best


def _clicked() -> None:
    for point in st.session_state[_CHART]["selection"]["points"][:1]:
        _PLAN.set(int(point["customdata"]))


def _adopt(plan: Plan) -> None:
    session.change(lambda study: study.with_case(add_plan(study.case, plan, study.sliders)))
    if not session.state().refused:
        session.INVESTMENTS_TAB.set("Compare")


def _diagram(solver: Solver, plan: Plan) -> None:
    case = solver.cache.get(("planned", solver.case.digest, repr(plan)), lambda: add_plan(solver.case, plan))
    trial, alternative = replace(solver, case=case), case["alternatives"]["id"][-1]
    built, result = trial.changed(alternative), trial.run(DEFAULT_METHOD, alternative)
    if has_map(built):
        marks = Marks(suggested=places_of(plan))
        show.chart(network_map(solver.case, built, result, marks=marks), "plan map", zoom=True)
        return
    feeders = feeders_of(trial, DEFAULT_METHOD, alternative)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        part = feeder_detail.choose(feeders, "plan part") if feeders else None
    show.chart(diagram(solver.case, built, result, part), "plan diagram", zoom=True)


def _result(solver: Solver, suggestion: Suggestion) -> None:
    plans = plans_by_investment(suggestion)
    show.heading(
        best_found(suggestion), "By the time-correlated method. The best plan has the highest net present value."
    )
    left, right = st.columns(2)
    with right, st.container(border=True, height="stretch", gap="xsmall"):
        with st.container(horizontal=True):
            names = {place: plan_name(suggestion, plan) for place, plan in enumerate(plans)}
            plan = plans[controls.select("Plan", names, _PLAN.key, label_visibility="collapsed")]
            st.button("Make it an alternative", on_click=_adopt, args=(plan,), disabled=not plan.measures)
        show.text(plan_outcome(suggestion, plan))
        show.note(measure_counts(plan))
    with (
        left,
        show.card(
            "What each sum buys",
            "Total adds the measures' cost and the change in repairs. Click a point to see its plan.",
        ),
    ):
        figure, config = frontier_chart(suggestion, plan), {"displayModeBar": False}
        st.plotly_chart(figure, key=_CHART, on_select=_clicked, selection_mode="points", config=config)
    if plan.measures:
        show.table(measures_table(plan, suggestion.currency), "suggested-measures")
        with show.card("Where the measures go"):
            _diagram(solver, plan)
    show.warnings(each for each in suggestion.warnings if each not in prices.price_warnings(solver.case))


def draw() -> None:
    solver, state = session.solver(), session.state()
    search = session.kept(_LastSearch, state.current)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        budget = st.number_input(
            show.literal(f"Budget, {money_name(solver.case.currency)}"),
            min_value=0.0,
            value=None,
            step=10_000.0,
            format="%.12g",
            placeholder="No limit",
            help="The most that may be invested.",
            width=200,
            **controls.remembered(f"budget of {state.current}", None),
        )
        asked = st.button("Find the best measures", type="primary", on_click=session.resume)
        ways.button("Edit the price list", ways.adding("Price list"))
        for warning in prices.price_warnings(solver.case):
            show.note(warning.replace("the measures table", "the price list"))
    inputs = suggestion_key(solver, budget)
    if asked:
        found = solver.cache.get(inputs, lambda: suggest(solver, budget))
        search.inputs, search.suggestion = inputs, found
        _PLAN.set(plans_by_investment(found).index(found.best))
    with st.container():
        if search.suggestion and search.inputs == inputs:
            _result(solver, search.suggestion)
        elif old := search.suggestion:
            lines = [
                "The sliders, the budget, the prices or the case have changed since. Press Find the best measures.",
                f"It had a net benefit of {money(old.net_benefit, old.currency)} a year.",
            ]
            show.notice("The last suggestion is out of date.", lines, mild=True)
