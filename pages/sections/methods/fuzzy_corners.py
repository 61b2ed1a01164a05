"""The fuzzy inputs, and the membership functions that they give."""

import math
from collections.abc import Sequence

import streamlit as st

from engine.methods.fuzzy import memberships
from engine.views.common.terms import INPUT_TERMS, MAIN_METHODS
from engine.views.methods.charts import fuzzy_index_chart
from pages.common import controls, session, show


def _set(variable: str, corners: Sequence[float]) -> None:
    session.change(lambda study: study.with_sliders(study.sliders.with_corners(study.case, variable, corners)))


def sliders(variables: Sequence[str]) -> None:
    """Two ranges for one input at a time. Moving one past the other takes the other along."""
    study = session.study()
    variable = controls.select("Uncertain input", {name: INPUT_TERMS[name].name for name in variables}, "fuzzy input")
    a1, a2, a3, a4 = study.sliders.corners(study.case, variable)

    def plausible(low: float, high: float) -> None:
        _set(variable, (min(a1, low), low, high, max(a4, high)))

    def possible(low: float, high: float) -> None:
        _set(variable, (low, min(max(a2, low), high), min(max(a3, low), high), high))

    top = max(300.0, math.ceil(a4) * 100.0)
    for label, ends, write in (("Fully plausible", (a2, a3), plausible), ("Possible", (a1, a4), possible)):
        bound = controls.bound(
            f"{label} {variable} {top}",
            tuple(round(end * 100, 9) for end in ends),
            lambda new, write=write: write(new[0] / 100, new[1] / 100),  # type: ignore[misc]
        )
        st.slider(label, 0.0, top, step=5.0, format="%g %%", help="Against the value in this scenario.", **bound)
    st.button("Take it as certain", on_click=_set, args=(variable, (1, 1, 1, 1)), disabled=a1 == a4 == 1)


def draw() -> None:
    solver = session.solver()
    left, right = st.columns([1, 3])
    with left:
        sliders(list(INPUT_TERMS)[:4])
    with right, show.card("How plausible each result is", "1 is fully plausible, and 0 is ruled out."):
        index = controls.switch("Show", {"eic": "Cost", "eens_kwh": "Energy", "iear": "Cost per kWh"}, "fuzzy index")
        results = {method: solver.run(method) for method in MAIN_METHODS}
        show.chart(fuzzy_index_chart(memberships(results["fuzzy"])[index], results, index), "membership")
    show.note(
        "The crisp value is the middle of the fully plausible range. It usually lies above the time-correlated",
        "value because the inputs multiply: 20 % more of each adds more than 20 % less of each takes away.",
    )
