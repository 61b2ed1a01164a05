"""The single-line diagram."""

import streamlit as st

from engine.case.alternatives.changes import describe
from engine.views.costs.by_feeder import feeders_of
from engine.views.diagram import diagram
from pages.common import controls, session, show
from pages.sections.overview import feeder_detail
from pages.sections.overview.feeder_detail import DIAGRAM_ALTERNATIVE, DIAGRAM_KIND, DIAGRAM_PART


def draw() -> None:
    study, solver = session.study(), session.solver()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        alternative = controls.alternative(DIAGRAM_ALTERNATIVE.key, width=320, label_visibility="collapsed")
        built, result = solver.built(alternative), solver.detailed(study.method, alternative)
        mixed = len(built["branches"]) and len(built["events"])
        events = bool(mixed) and controls.switch("Draw", ("Network", "Events"), DIAGRAM_KIND.key) == "Events"
        feeders = None if events else feeders_of(solver, study.method, alternative)
        part = feeder_detail.choose(feeders, DIAGRAM_PART.key) if feeders else None
    with st.container(border=True):
        show.chart(diagram(study.case, built, result, part, events), "diagram", zoom=True)
    if len(built["units"]):
        show.note("Generating units are not drawn. The Supply tab tells whether they are enough.")
    changes = solver.cache.get(
        ("described", study.case.digest, alternative), lambda: list(describe(study.case, alternative))
    )
    for line in changes[:20]:
        show.note(line)
