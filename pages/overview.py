"""What do interruptions cost, and what should we do?"""

from functools import partial

import streamlit as st

from engine.appraisal.cost_benefit import compare
from engine.views.common import style
from engine.views.common.terms import MAIN_METHODS, method_name
from engine.views.costs.by_feeder import feeders_of
from engine.views.costs.charts import costliest_chart
from engine.views.costs.sentences import yearly_cost
from engine.views.costs.sources import cost_sources
from engine.views.costs.tables import SPLITS, key_figures, split_table
from engine.views.history.sentences import in_brief
from engine.views.investments.charts import total_cost_chart
from engine.views.investments.sentences import decision
from engine.views.investments.trust import trust
from engine.views.methods.charts import methods_chart
from pages.common import controls, frame, session, show
from pages.sections.overview import feeder_detail

frame.enter()
study, solver = session.study(), session.solver()
result, comparison = solver.detailed(study.method), compare(solver, study.method)
has_alternatives = len(comparison.alternatives) > 1

with (top := st.container(gap=None)):
    answer = decision(solver, study.method)
    show.answer(
        f"What do interruptions cost, and what should we do? · {method_name(study.method)} method",
        f"{yearly_cost(result)} {answer}" if has_alternatives else answer,
    )
show.figures(key_figures(result))

colour = style.METHOD_COLOURS[study.method]
cards = [*st.columns(2), *st.columns(2)]
first_card = cards.pop(0)
if has_alternatives:
    with cards.pop(0), show.card("Total cost of each alternative"):
        show.chart(total_cost_chart(comparison), "total")
feeders = feeders_of(solver, study.method)
with cards.pop(0), show.card(f"{'Feeders' if feeders else 'Delivery points'} that lose most"):
    places = feeders.ranking if feeders else result.delivery_points
    show.chart(costliest_chart(places, result.currency, colour), "points")
with cards.pop(0), show.card("Failures that cost most"):
    show.chart(costliest_chart(result.causes, result.currency, colour), "causes")
if cards:
    with cards.pop(0), show.card("Sectors that lose most"):
        show.chart(costliest_chart(result.sectors, result.currency, colour), "sectors")
show.warnings(comparison.warnings)

# What needs the other methods comes last, so that a large case shows its answer meanwhile.
with top:
    show.text(*filter(None, trust(study, solver)))
with first_card, show.card("The cost by three methods"):
    show.chart(methods_chart({method: solver.run(method) for method in MAIN_METHODS}), "methods")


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
