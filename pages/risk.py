"""How bad can a year be?"""

from functools import partial

import streamlit as st

from engine.views import risk
from engine.views.terms import method_name
from pages.common import controls, frame, session, show
from pages.sections import risk_precision, risk_spread, risk_weather, sensitivity

frame.enter()
solver = session.solver()
result = solver.run(session.study().simulation)
with (top := st.container(gap=None)):
    show.answer(f"How bad can a year be? · {method_name(result.method)} method", *risk.bad_year(result))
controls.tabs(
    "risk tab",
    {
        "A year": risk_spread.draw,
        "One interruption": partial(risk_spread.draw, yearly=False),
        "Weather": risk_weather.draw,
        "Which assumption decides": sensitivity.draw,
        "Length of the run": risk_precision.draw,
    },
)
show.warnings(result.warnings)
with top:  # last, as it takes more solves
    show.text(risk.against_expectation(solver, result.method))
