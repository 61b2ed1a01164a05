"""What do interruptions cost, and what should we do?"""

from functools import partial

import streamlit as st

from engine.appraisal.cost_benefit import compare
from engine.views import sentences, style, tables
from engine.views.charts import investments, methods, results
from engine.views.feeders import feeders_of
from engine.views.terms import MAIN_METHODS, key_figures, method_name
from engine.views.verdict import decision, trust
from pages.common import controls, frame, session, show
from pages.sections.overview import feeder_detail

frame.enter()
study, solver = session.study(), session.solver()
result, comparison = solver.detailed(study.method), compare(solver, study.method)
has_alternatives = len(comparison.alternatives) > 1

with (top := st.container(gap=None)):
    answer = decision(study, solver)
    show.answer(
        f"What do interruptions cost, and what should we do? · {method_name(study.method)} method",
        f"{sentences.cost(result)} {answer}" if has_alternatives else answer,
    )
show.figures(key_figures(result))

colour = style.METHOD_COLOURS[study.method]
cards = [*st.columns(2), *st.columns(2)]
first_card = cards.pop(0)
if has_alternatives:
    with cards.pop(0), show.card("Total cost of each alternative"):
        show.chart(investments.total_cost(comparison), "total")
feeders = feeders_of(solver, study.method)
with cards.pop(0), show.card(f"{'Feeders' if feeders else 'Delivery points'} that lose most"):
    places = feeders.ranking if feeders else result.delivery_points
    show.chart(results.costliest(places, result.currency, colour), "points")
with cards.pop(0), show.card("Failures that cost most"):
    show.chart(results.costliest(result.causes, result.currency, colour), "causes")
if cards:
    with cards.pop(0), show.card("Sectors that lose most"):
        show.chart(results.costliest(result.sectors, result.currency, colour), "sectors")
show.warnings(comparison.warnings)

# What needs the other methods comes last, so that a large case shows its answer meanwhile.
with top:
    show.text(*filter(None, trust(study, solver)))
with first_card, show.card("The cost by three methods"):
    show.chart(methods.side_by_side({method: solver.run(method) for method in MAIN_METHODS}), "methods")


def breakdown() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method = controls.method()
        alternative = controls.alternative("breakdown alternative", width=280)
    by = controls.switch("Split by", tables.SPLITS, "split")
    show.table(tables.split(solver.detailed(method, alternative), by), f"results by {by.lower()}")


if feeders:
    controls.folded("Look into a feeder, or find a point or branch", partial(feeder_detail.draw, feeders))
controls.folded("All results, by point, cause, sector or time", breakdown)
