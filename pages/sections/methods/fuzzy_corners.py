"""The fuzzy inputs, and the membership functions that they give."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.methods.fuzzy import memberships
from engine.methods.solver import Solver
from engine.views.common.terms import INPUT_TERMS, MAIN_METHODS
from engine.views.methods.charts import fuzzy_index_chart
from pages.common import controls, session, show
from pages.sections.methods import results

_NAMES = {"failure_rate": "Failure rate", "duration": "Duration", "load": "Load", "cost": "Cost"}
_RELATIVE = "100 % is the value in this scenario."


def _set(variable: str, corners: Sequence[float]) -> None:
    session.change(lambda study: study.with_sliders(study.sliders.with_corners(study.case, variable, corners)))


def _ranges(variable: str, labels: tuple[str, str], places: Sequence[DeltaGenerator]) -> None:
    """An input's two ranges. Moving one past the other takes the other along."""
    study = session.study()
    a1, a2, a3, a4 = study.sliders.corners(study.case, variable)

    def plausible(low: float, high: float) -> None:
        _set(variable, (min(a1, low), low, high, max(a4, high)))

    def possible(low: float, high: float) -> None:
        _set(variable, (low, min(max(a2, low), high), min(max(a3, low), high), high))

    top = max(300.0, math.ceil(a4) * 100.0)
    for label, place, ends, write in zip(labels, places, ((a2, a3), (a1, a4)), (plausible, possible), strict=True):
        bound = controls.bound(
            f"{label} {variable} {top}",
            tuple(round(end * 100, 9) for end in ends),
            lambda new, write=write: write(new[0] / 100, new[1] / 100),  # type: ignore[misc]
        )
        place.slider(label, 0.0, top, step=5.0, format="%g %%", **bound)


def _certain(variable: str, label: str, **more: Any) -> None:
    study = session.study()
    certain = set(study.sliders.corners(study.case, variable)) == {1}
    st.button(label, f"certain {variable}", on_click=_set, args=(variable, (1, 1, 1, 1)), disabled=certain, **more)


def sliders(variables: Sequence[str]) -> None:
    """The ranges of one input at a time, for a narrow column."""
    names = {name: INPUT_TERMS[name].name for name in variables}
    variable = controls.select("Uncertain input", names, "fuzzy input", help=_RELATIVE)
    _ranges(variable, ("Fully plausible", "Possible"), (st.container(), st.container()))
    _certain(variable, "Take it as certain")


def _chart(solver: Solver, index: str) -> go.Figure:
    found = {method: solver.run(method) for method in MAIN_METHODS}
    return fuzzy_index_chart(memberships(found["fuzzy"])[index], found, index)


def draw() -> None:
    left, right = st.columns([1, 1.45], gap="medium")
    with left:
        with st.container(gap=None):
            for variable, name in _NAMES.items():
                _ranges(variable, (f"{name}: plausible", f"{name}: possible"), st.columns(2))
        show.note(_RELATIVE, "Take as certain:")
        with st.container(horizontal=True, gap="xsmall"):
            for variable, name in _NAMES.items():
                _certain(variable, name)
    with right, st.container(gap="xsmall"):
        with st.container(border=True, gap="xsmall"):
            indices = {"eic": "Cost", "eens_kwh": "Energy", "iear": "Cost per kWh"}
            index = controls.switch("Show", indices, "fuzzy index")
            show.moving_chart(lambda solver, _: _chart(solver, index), "membership")
        results.draw()
    show.note(
        "A plausibility of 1 is fully plausible, and 0 is ruled out. The ranges move only the fuzzy result.",
        "Its best estimate is the middle of the fully plausible range. It usually lies above the time-correlated",
        "value because the inputs multiply: 20 % more of each adds more than 20 % less of each takes away.",
    )
