"""How long the simulation runs, and how precise that makes it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.methods.simulation.run import run_of
from engine.views.common.formats import percent
from engine.views.risk.charts import convergence_chart
from engine.views.risk.tables import means_table
from pages.common import controls, session, show

_YEARS = (1000, 10_000, 100_000, 1_000_000, 10_000_000)
_PRECISIONS = (0.02, 0.01, 0.005, 0.002, 0.001)


def _set(**settings: Any) -> None:
    session.change(lambda study: replace(study, effort=replace(study.effort, **settings)))


def draw() -> None:
    study, solver = session.study(), session.solver()
    lengths: dict[tuple[int | None, float | None], str] = {
        (None, None): f"Usual: {solver.usual_years(study.simulation):,} years"
    }
    hosting = session.settings().hosting
    most = hosting.years if hosting else None
    lengths |= {(years, None): f"{years:,} years" for years in _YEARS if years <= (most or years)}
    lengths |= {(most, precision): f"Until the error is {percent(precision)}" for precision in _PRECISIONS}
    left, right = st.columns([1, 2.6])
    with left:
        now = (study.effort.years, study.effort.precision)
        lengths.setdefault(now, f"{now[0] or 0:,} years")
        st.selectbox(
            "Simulate",
            list(lengths),
            format_func=lengths.__getitem__,
            help="The error is the standard error of the mean cost. Four times the years halves it."
            + (f" This server simulates up to {most:,} years." if most else ""),
            **controls.bound("effort", now, lambda new: _set(years=new[0], precision=new[1])),
        )
        meaning = "The same seed gives the same numbers."
        seed = controls.bound("seed", study.effort.seed, lambda new: _set(seed=new))
        st.number_input("Random seed", 0, 2**31, help=meaning, **seed)
    result = solver.run(study.simulation)
    with right, show.card("The mean settles as the years add up"):
        show.chart(convergence_chart(run_of(result).yearly, result.currency), "convergence")
    show.note(
        "The means draw rare failures more often and weight them down, so they are a little sharper than the curve."
    )
    show.table(means_table(result), "means and standard errors")
