"""The distributions that go into a simulation, and those that come out."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.case.schema import DRAWN
from engine.methods.solver import Solver
from engine.methods.tally import COUNT
from engine.views.common.formats import with_unit
from engine.views.common.terms import MAIN_METHODS
from engine.views.risk.charts import COLOUR, densities_chart, exceedance_chart, histogram_chart
from engine.views.risk.sample import QUANTITY_NAMES, Sample
from engine.views.risk.tables import DURATION_KINDS
from pages.common import controls, session, show
from pages.sections.methods import results

_KINDS = {
    "duration": DURATION_KINDS,
    "load": ("fixed", "normal"),
    "cost": ("fixed", "normal", "lognormal", "histogram"),
}
_MOST_SPREAD = {"duration": 300, "load": 50, "cost": 300}
_HEIGHT = 225  # of the charts, with which the results fit on a projector


def _as_gamma(variable: str, spread: float) -> None:
    sliders = session.study().sliders.set("distribution", "gamma", variable).set("spread", spread, variable)
    session.change(lambda study: study.with_sliders(sliders))


def _distribution(variable: str) -> None:
    now, name = getattr(session.solver().variability, variable), variable.capitalize()
    own = ["histogram"] if variable in session.study().case["histograms"].ids else []
    left, right = st.columns([1, 1.1], gap="xsmall")
    left.selectbox(
        f"{name} shape",
        list(dict.fromkeys([*_KINDS[variable], *own, now.kind])),
        format_func=str.capitalize,
        help="Every distribution keeps the mean. The built-in histogram is illustrative; a case can hold its own.",
        **controls.bound(f"distribution {variable}", now.kind, lambda new: session.move("distribution", new, variable)),
    )
    if now.kind == "histogram":
        label, parameter, value, span = f"{name} at zero", "zero_share", now.zero_share, (0, 95, 1)
    else:
        label, parameter, value, span = f"{name} spread", "spread", now.spread, (0, _MOST_SPREAD[variable], 5)
    with right:
        if now.kind == "fixed":
            show.note("Always its mean. Pick a shape to give it a spread.")
            return
        meaning = "The standard deviation over the mean." if parameter == "spread" else "How many report no cost."
        write = partial(session.move, parameter, target=variable)
        if now.kind == "exponential":
            meaning += " The exponential shape is the gamma shape at 100 %, so a move makes it gamma."
            value, write = 1.0, partial(_as_gamma, variable)
        controls.slider(label, f"{parameter} {variable}", value, write, span, help=meaning)


def _inputs() -> None:
    variability = session.solver().variability
    for variable in DRAWN:
        _distribution(variable)
    show.chart(densities_chart(variability), "density")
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


def _choice(yearly: bool) -> tuple[str, Callable[[Solver], Sample]]:
    """The alternative chosen, and how to get the chosen quantity from a solver."""
    quantities = {key: name for key, name in QUANTITY_NAMES.items() if yearly or key != COUNT}
    quantity = controls.select("Quantity", quantities, "risk quantity")
    where = st.container()
    alternative = controls.alternative("risk alternative", "Alternative")
    with where:
        point = controls.point(session.solver().model(alternative).demand.ids, "risk point")
    method = session.study().simulation
    return alternative, lambda solver: Sample.of(solver, method, alternative, point, quantity, yearly)


def _limit(sample: Sample) -> float:
    label = show.literal(with_unit("Your limit", sample.unit.name))
    choice = session.Choice(f"limit {session.state().current} {sample.title}", sample.usual_limit)
    choice.set(choice.get())  # so that it stays put while the sliders move
    typed = st.number_input(label, 0.0, format="%g", **controls.remembered(choice.key, choice.default))
    return (typed or 0.0) * sample.unit.size


def draw(yearly: bool = True) -> None:
    left, right = st.columns([1, 2.05])
    with left, st.container(gap="xsmall"):
        _inputs()
    with st.container(horizontal=True):
        alternative, sample_of = _choice(yearly)
        sample, saved = sample_of(session.solver()), session.before(sample_of)
        drawn = sample.like(saved)
        limit = _limit(drawn)
    show.text(sample.passing(limit))
    with right, st.container(gap="xsmall"):
        histogram, curve = st.container(border=True).columns(2)
        with histogram:
            show.chart(histogram_chart(drawn, saved=saved, height=_HEIGHT), "histogram")
        with curve:
            old = exceedance_chart({"": (saved, COLOUR)}, limit, _HEIGHT) if saved else None
            show.chart(exceedance_chart({"": (drawn, COLOUR)}, limit, _HEIGHT), "exceedance", saved=old)
        results.draw([*MAIN_METHODS, session.study().simulation], alternative)
        show.note(
            "The whole system's average year. A distribution cannot move the first three:",
            "they use only each input's mean, which every shape keeps.",
        )
    show.figures(sample.figures(), saved.figures() if saved else None)
    show.note(
        "The histogram's last column holds all that lies beyond it.",
        "For the whole system, a year's interruptions and time are the average customer's."
        if yearly
        else "For the whole system, one interruption is a failure with all its points, until the last is back.",
    )
    controls.folded("Percentiles", lambda: show.table(sample.table(), f"percentiles per {sample.noun}"))
