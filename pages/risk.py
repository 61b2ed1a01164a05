"""How bad can a year be?"""

from functools import partial

import streamlit as st

from engine.views.common.terms import method_name
from engine.views.risk.sentences import against_expectation, bad_year
from pages.common import controls, frame, session, show
from pages.sections.risk import precision, spread, tornado, weather

frame.enter()
solver = session.solver()
result = solver.run(session.study().simulation)
with (top := st.container(gap=None)):
    show.answer(f"How bad can a year be? · {method_name(result.method)} method", *bad_year(result))
controls.tabs(
    "risk tab",
    {
        "A year": spread.draw,
        "One interruption": partial(spread.draw, yearly=False),
        "Weather": weather.draw,
        "Which assumption decides": tornado.draw,
        "Length of the run": precision.draw,
    },
)
show.warnings(result.warnings)
with top:  # last, as it takes more solves
    show.text(against_expectation(solver, result.method))
