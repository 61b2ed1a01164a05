"""The cheapest time for a planned outage."""

import pandas as pd
import streamlit as st

from engine.appraisal.maintenance_timing import LONGEST_H, PlannedOutage
from engine.arrays import Array
from engine.case.problems import CaseError
from engine.views.profiles.maintenance import maintenance_section
from pages.common import controls, session, show

_SCOPES = {"": "Whole system", "point": "One point", "cause": "A branch or event"}


def _name(label: str, names: Array, key: str) -> str:
    if len(names) <= controls.MOST_OPTIONS:
        return controls.select(label, names.tolist(), key)
    typed = st.text_input(label, placeholder=names[0], **controls.remembered(f"{key} typed", ""))
    return (typed or "").strip() or names[0]


def draw() -> None:
    solver = session.solver()
    model = solver.model()
    names = {"point": model.demand.ids, "cause": model.exposure.outages.causes.name}
    what, which, length, limit, day = st.columns([4, 4, 3, 4, 4], vertical_alignment="bottom")
    with what:
        scopes = {key: name for key, name in _SCOPES.items() if not key or len(names[key])}
        scope = controls.select("What is out", scopes, "timing scope")
    with which:
        name = _name("Which", pd.unique(names[scope]), f"timing {scope}") if scope else ""
    hours = length.number_input(
        "Length, h", 0.25, float(LONGEST_H), step=1.0, format="%g", **controls.remembered("timing hours", 4.0)
    )
    working = None
    if limit.toggle("Working hours only", **controls.remembered("timing limited", False)):
        working = day.slider("Working day", 0, 24, format="%d:00", **controls.remembered("timing day", (7, 17)))
    try:
        job = PlannedOutage(hours, name * (scope == "point"), name * (scope == "cause"), working)
        show.section(maintenance_section(solver, job))
    except CaseError as error:
        show.problems(error, "This outage cannot be priced")
