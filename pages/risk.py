"""How bad can a year be?"""

from functools import partial

from engine.views import risk
from pages.common import controls, frame, session, show
from pages.sections import risk_precision, risk_spread, sensitivity

frame.enter()
result = session.solver().run(session.study().simulation)
show.answer("How bad can a year be?", *risk.bad_year(result))
controls.tabs(
    "risk tab",
    {
        "A year": risk_spread.draw,
        "One interruption": partial(risk_spread.draw, yearly=False),
        "Which assumption decides": sensitivity.draw,
        "Length of the run": risk_precision.draw,
    },
)
show.warnings(result.warnings)
