"""The single-line diagram."""

import streamlit as st

from engine.case.changes import describe
from engine.views.diagram import diagram, parts
from engine.views.formats import counted, money
from pages.common import controls, session, show


def draw() -> None:
    study, solver = session.study(), session.solver()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        alternative = controls.alternative("diagram alternative", width=320, label_visibility="collapsed")
        built, result = solver.built(alternative), solver.detailed(study.method, alternative)
        mixed = len(built["branches"]) and len(built["events"])
        events = bool(mixed) and controls.switch("Draw", ("Network", "Events"), "diagram kind") == "Events"
        key = (solver.key(alternative), study.method, study.sliders, study.effort)
        feeders, part = solver.cache.get(("feeders", key), lambda: parts(built, result)), None
        if len(feeders) and not events:
            names = {
                row.id: f"{row.id}: {counted(row.points, 'point')}, {money(row.eic, result.currency)} a year"
                for row in feeders.head(5000).itertuples()
            }
            part = controls.select("Feeder, costliest first; type to search", names, "diagram part", width=420)
    with st.container(border=True):
        show.chart(diagram(study.case, built, result, part, events), "diagram", zoom=True)
    changes = solver.cache.get(
        ("described", study.case.digest, alternative), lambda: list(describe(study.case, alternative))
    )
    for line in changes[:20]:
        show.note(line)
