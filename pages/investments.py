"""Which alternative pays?"""

import plotly.graph_objects as go
import streamlit as st

from engine.appraisal.cost_benefit import compare, fuzzy_net_benefit
from engine.methods.solver import Solver
from engine.views.change.charts import Look
from engine.views.common.terms import INPUT_TERMS
from engine.views.costs.sentences import yearly_cost
from engine.views.investments.charts import fuzzy_net_benefits_chart, net_benefit_chart
from engine.views.investments.sentences import certainties, recommendation, safety_margin
from engine.views.investments.tables import cost_benefit_table
from pages.common import choice, controls, frame, session, show, ways
from pages.sections.investments import alternative_editor, bad_years, lifetime, next_step, suggest, who_pays
from pages.sections.methods import fuzzy_corners

frame.enter()
study, solver = session.study(), session.solver()
independent_costs = session.Choice("independent", False)
independent = independent_costs.get()
comparison, fuzzy = compare(solver, study.method, independent), compare(solver, "fuzzy", independent)
options = comparison.alternatives[1:]

left, right = st.columns([4, 1])
with right:
    controls.method()
with left:
    if not options:
        show.answer(
            "Which alternative pays?",
            "This case has no alternatives yet.",
            yearly_cost(solver.run(study.method)),
            "That is the most that any investment could save.",
        )
    else:
        margin = safety_margin(comparison, fuzzy)
        show.answer("Which alternative pays?", recommendation(comparison), margin, change=choice.change(independent))


def net_benefits(own: Solver, like: Look) -> go.Figure:
    return net_benefit_chart(compare(own, study.method, independent), compare(own, "fuzzy", independent), like.unit)


def side_by_side() -> None:
    left, right = st.columns(2)
    with left, show.card("Total cost: least is best"):
        choice.total_costs(independent)
    with right, show.card("Net benefit: above zero pays"):
        show.moving_chart(net_benefits, "net")
    show.table(cost_benefit_table(comparison, fuzzy), "cost-benefit")


def certainty() -> None:
    left, right = st.columns([1, 3])
    with left:
        fuzzy_corners.sliders(list(INPUT_TERMS))
        meaning = (
            "Off: both systems face the same unknown costs and failure rates. On: their costs are subtracted as "
            "unrelated numbers, as in Kjølle's thesis, which gives a wider range."
        )
        st.toggle(
            "Independent costs", help=meaning, **controls.remembered(independent_costs.key, independent_costs.default)
        )
    with right, show.card("How plausible each net benefit is", certainties(fuzzy)):
        numbers = {each.id: fuzzy_net_benefit(solver, each.id, independent) for each in options}
        show.chart(fuzzy_net_benefits_chart(comparison, numbers), "fuzzy")


def now_and_later() -> None:
    side_by_side()
    controls.folded("Over the lifetime: present value, payback and the best year", lambda: lifetime.draw(comparison))


def risk() -> None:
    kinds = {"Uncertain inputs": certainty, "Good years and bad": bad_years.draw}
    kinds[controls.switch("Kind of risk", list(kinds), "investment risk")]()


def alternatives() -> None:
    alternative_editor.draw(comparison)


suggestions = {"Suggest": suggest.draw} if len(study.case["branches"]) else {}
if options:
    controls.tabs(
        session.INVESTMENTS_TAB.key,
        {
            "Compare": now_and_later,
            "Risk": risk,
            "Who pays": who_pays.draw,
            "Alternatives": alternatives,
        }
        | suggestions,
    )
else:
    next_step.draw()
    first = {"Alternatives": alternatives} | suggestions | {"Who pays": who_pays.draw}
    controls.tabs(ways.FIRST_ALTERNATIVE_TAB.key, first)
show.warnings(comparison.warnings)
