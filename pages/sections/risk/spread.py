"""The distributions that go into a simulation, and those that come out."""

import streamlit as st

from engine.case.schema import DRAWN
from engine.methods.tally import COUNT
from engine.views.common.formats import with_unit
from engine.views.common.terms import INPUT_TERMS
from engine.views.risk.charts import COLOUR, density_chart, exceedance_chart, histogram_chart
from engine.views.risk.sample import QUANTITY_NAMES, Sample
from engine.views.risk.tables import DURATION_KINDS
from pages.common import controls, session, show

_KINDS = {
    "duration": DURATION_KINDS,
    "load": ("fixed", "normal"),
    "cost": ("fixed", "normal", "lognormal", "histogram"),
}
_MOST_SPREAD = {"duration": 300, "load": 50, "cost": 300}


def _inputs() -> None:
    case, variability = session.study().case, session.solver().variability
    variable = controls.select("What varies", {name: INPUT_TERMS[name].name for name in DRAWN}, "drawn input")
    now = getattr(variability, variable)
    own = ["histogram"] if variable in case["histograms"].ids else []
    st.selectbox(
        "Distribution",
        list(dict.fromkeys([*_KINDS[variable], *own, now.kind])),
        format_func=str.capitalize,
        help="Every distribution keeps the mean. The built-in histogram is illustrative; a case can hold its own.",
        **controls.bound(f"distribution {variable}", now.kind, lambda new: session.move("distribution", new, variable)),
    )
    if now.kind == "histogram":
        label, parameter, value, span = "Share at zero", "zero_share", now.zero_share, (0, 95, 1)
    else:
        label, parameter, value, span = "Spread", "spread", now.spread, (0, _MOST_SPREAD[variable], 5)
    if now.kind not in ("fixed", "exponential"):
        meaning = "The standard deviation over the mean." if parameter == "spread" else "How many report no cost."
        key = f"{parameter} {variable}"
        controls.slider(label, key, value, lambda new: session.move(parameter, new, variable), span, help=meaning)
    show.chart(density_chart(now), "density")
    always = session.study().simulation == "chronological"
    st.toggle(
        "Follow the load",
        help="On: the load changes hour by hour during an interruption. Off: it stays as it was at the start.",
        disabled=always,
        **controls.bound(
            "follow load",
            variability.follow_load or always,
            lambda on: session.move("load_during_outage", "followed" if on else "held"),
        ),
    )


def _sample(yearly: bool) -> Sample:
    solver = session.solver()
    quantities = {key: name for key, name in QUANTITY_NAMES.items() if yearly or key != COUNT}
    with st.container(horizontal=True, wrap=False):
        quantity = controls.select("Quantity", quantities, "risk quantity")
        where = st.container()
        alternative = controls.alternative("risk alternative", "Alternative")
        with where:
            point = controls.point(solver.model(alternative).demand.ids, "risk point")
    return Sample.of(solver, session.study().simulation, alternative, point, quantity, yearly)


def draw(yearly: bool = True) -> None:
    left, right = st.columns([1, 3.4])
    with left:
        _inputs()
    with right:
        sample = _sample(yearly)
        with st.container(border=True, gap="xsmall"):
            histogram, curve = st.columns(2)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                label = show.literal(with_unit("Your limit", sample.unit.name))
                choice = session.Choice(f"limit {session.state().current} {sample.title}", sample.usual_limit)
                choice.set(choice.get())  # so that it stays put while the sliders move
                kept = controls.remembered(choice.key, choice.default)
                typed = st.number_input(label, 0.0, format="%g", width=170, **kept)
                limit = (typed or 0.0) * sample.unit.size
                show.text(sample.passing(limit))
            with histogram:
                show.chart(histogram_chart(sample), "histogram")
            with curve:
                show.chart(exceedance_chart({"": (sample, COLOUR)}, limit), "exceedance")
    show.figures(sample.figures())
    show.note(
        "The histogram's last column holds all that lies beyond it.",
        "For the whole system, a year's interruptions and time are the average customer's."
        if yearly
        else "For the whole system, one interruption is a failure with all its points, until the last is back.",
    )
    controls.folded("Percentiles", lambda: show.table(sample.table(), f"percentiles per {sample.noun}"))
