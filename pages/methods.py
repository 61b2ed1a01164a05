"""How much does the method matter?"""

import streamlit as st

from engine.appraisal.gap import expected_steps
from engine.methods.expectation.diagnostics import bridge
from engine.methods.result import Result
from engine.methods.solver import Solver
from engine.views.common.terms import METHOD_TERMS
from engine.views.methods.charts import methods_chart, waterfall_chart
from engine.views.methods.sentences import against_traditional, fuzzy_range
from engine.views.methods.tables import correction_factors_table, methods_table
from engine.views.risk.sentences import two_uncertainties, why_the_mean_differs
from engine.views.risk.tables import duration_distributions_table
from pages.common import controls, frame, session, show
from pages.sections.methods import decision, fuzzy_corners


def by_method(solver: Solver) -> dict[str, Result]:
    return {method: solver.run(method) for method in session.study().methods}


frame.enter()
solver = session.solver()
results = by_method(solver)
show.answer("How much does the method matter?", against_traditional(results), fuzzy_range(results["fuzzy"]))
under_the_answer = st.container()


def side_by_side() -> None:
    left, right = st.columns(2)
    with left, show.card("Every method on one axis"):
        index = controls.switch("Show", {"eic": "Cost", "eens_kwh": "Energy", "epns_kw": "Power"}, "method index")
        show.moving_chart(lambda own, look: methods_chart(by_method(own), index, look.unit), "methods")
    why = (
        "The traditional method multiplies yearly averages, so it misses whether failures come when load and cost are "
        "high. Each step lets one more thing vary with time. The other methods are explained below."
    )
    with right, show.card("From traditional to time-correlated", why):
        show.moving_chart(lambda own, _: waterfall_chart(bridge(own.model()), own.case.currency), "waterfall")
    show.glossary(METHOD_TERMS[method] for method in results)
    show.table(methods_table(results), "results by method")


def spread() -> None:
    simulated, model, variability = results["monte-carlo"], solver.model(), solver.variability
    titles = ("Fuzzy: doubt about the average", "Monte Carlo: good years and bad")
    for column, title, text in zip(st.columns(2), titles, two_uncertainties(results["fuzzy"], simulated), strict=True):
        with column, show.card(title):
            show.text(text)
    steps = expected_steps(solver)
    with show.card("Why the simulated mean is not the time-correlated one", why_the_mean_differs(steps, simulated)):
        show.chart(waterfall_chart(steps, model.currency, "monte-carlo"), "spread steps")
    show.heading("The exact effect of the duration's distribution", "The mean duration is the same in every row.")
    show.table(duration_distributions_table(model, variability.duration.spread), "cost by duration distribution")


def factors() -> None:
    show.text(
        "For a hand calculation: multiply rate × peak load by the power factor, rate × duration × peak load by the",
        "energy factor, and rate × peak load × cost per kW by the cost factor. The traditional method is right when",
        "a factor equals its break-even value. The factors do not apply where an outage leaves some capacity.",
    )
    show.table(correction_factors_table(solver.model()), "correction factors")


controls.tabs(
    "methods tab",
    {
        "Side by side": side_by_side,
        "Fuzzy range": fuzzy_corners.draw,
        "Monte Carlo": spread,
        "Correction factors": factors,
    },
)
show.warnings(results["time-correlated"].warnings)
with under_the_answer:
    decision.verdict()
