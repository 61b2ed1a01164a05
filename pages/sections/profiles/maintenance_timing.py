"""The cheapest time for a planned outage."""

from typing import Any

import numpy as np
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


def _work_on_a_branch() -> dict[str, Any]:
    switched, varying, recall = st.columns([8, 6, 5], vertical_alignment="bottom")
    return {
        "switched": switched.toggle(
            "Isolate it and close ties first",
            help="Otherwise all that a fault on it interrupts is out for the whole job.",
            **controls.remembered("timing switched", False),
        ),
        "varying_repairs": varying.toggle(
            "Repair times vary",
            help="A second failure's repair time is then exponential, and not always its mean.",
            **controls.remembered("timing varying", False),
        ),
        "recall_h": recall.number_input(
            "Recall time, h",
            0.1,
            float(LONGEST_H),
            step=1.0,
            format="%g",
            placeholder="No recall",
            help="How soon the crew can put the branch back if something else fails.",
            **controls.remembered("timing recall", None),
        ),
    }


def draw() -> None:
    solver = session.solver()
    model = solver.model()
    branches = solver.case["branches"]["id"]
    names = {"point": model.demand.ids, "cause": np.append(branches, model.exposure.outages.causes.name)}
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
    chosen: dict[str, Any] = {scope: name} if scope else {}
    if scope == "cause" and name in branches:
        chosen |= _work_on_a_branch()
    try:
        job = PlannedOutage(hours, working_hours=working, **chosen)
        show.section(maintenance_section(solver, job))
    except CaseError as error:
        show.problems(error, "This outage cannot be priced")
