"""What do interruptions cost, and what should we do?"""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from engine.appraisal.cost_benefit import compare, takes_a_while
from engine.methods.solver import Solver
from engine.views.change.charts import Look
from engine.views.common import style
from engine.views.common.terms import MAIN_METHODS, method_name
from engine.views.costs.by_feeder import feeders_of
from engine.views.costs.charts import costliest_chart
from engine.views.costs.sentences import yearly_cost
from engine.views.costs.sources import cost_sources
from engine.views.costs.tables import SPLITS, key_figures, split_table
from engine.views.history.sentences import in_brief
from engine.views.investments.sentences import decision
from engine.views.investments.trust import trust
from engine.views.methods.charts import methods_chart
from pages.common import choice, controls, frame, session, show
from pages.sections.investments import next_step
from pages.sections.methods.decision import pointer
from pages.sections.overview import feeder_detail

frame.enter()
study, solver = session.study(), session.solver()
result, has_alternatives = solver.detailed(study.method), len(study.case.alternatives) > 1
question = f"What do interruptions cost, and what should we do? · {method_name(study.method)} method"

headline = (top := st.container(gap=None)).empty()
if has_alternatives and takes_a_while(solver, study.method):
    with headline:
        show.answer(
            question,
            f"{yearly_cost(result)} The investments are being weighed against that, and the recommendation follows…",
        )
next_step.draw()
show.figures(key_figures(result), session.before(lambda saved: key_figures(saved.detailed(study.method))))
comparison, answer = compare(solver, study.method), decision(solver, study.method)
with headline:
    show.answer(question, f"{yearly_cost(result)} {answer}" if has_alternatives else answer, change=choice.change())


def costliest(kind: str, own: Solver, like: Look) -> go.Figure:
    """`kind` is "feeders", or a table of the result."""
    by_feeder = feeders_of(own, study.method) if kind == "feeders" else None
    rows = by_feeder.ranking if by_feeder else getattr(own.detailed(study.method), kind)
    return costliest_chart(
        rows, result.currency, style.METHOD_COLOURS[study.method], like=like, kinds=kind in ("causes", "sectors")
    )


def by_method(own: Solver, like: Look) -> go.Figure:
    return methods_chart({method: own.run(method) for method in MAIN_METHODS}, unit=like.unit)


cards = [*st.columns(2), *st.columns(2)]
first_card = cards.pop(0)
if has_alternatives:
    with cards.pop(0), show.card("Total cost of each alternative"):
        choice.total_costs()
feeders = feeders_of(solver, study.method)
with cards.pop(0), show.card(f"{'Feeders' if feeders else 'Delivery points'} that lose most"):
    show.moving_chart(partial(costliest, "feeders" if feeders else "delivery_points"), "points")
with cards.pop(0), show.card("Failures that cost most"):
    show.moving_chart(partial(costliest, "causes"), "causes")
if cards:
    with cards.pop(0), show.card("Sectors that lose most"):
        show.moving_chart(partial(costliest, "sectors"), "sectors")
show.warnings(comparison.warnings)

# What needs the other methods comes last, so that a large case shows its answer meanwhile.
with top:
    show.text(*filter(None, trust(study, solver)))
with first_card, show.card("The cost by three methods"):
    show.moving_chart(by_method, "methods")
    pointer()


def breakdown() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = controls.method()
        alternative = controls.alternative("breakdown alternative", width=280)
    by = controls.switch("Split by", SPLITS, "split")
    show.table(split_table(solver.detailed(method, alternative), by), f"results by {by.lower()}")


if feeders:
    controls.folded("Look into a feeder, or find a point or branch", partial(feeder_detail.draw, feeders))
controls.folded("All results, by point, cause, sector or time", breakdown)
if sources := cost_sources(study.case):
    show.note(*sources)

# Last of all, as it simulates once for each case.
if against_log := in_brief(solver):
    with top:
        show.note(against_log)
