"""Which assumption decides: tornado charts and switching values."""

import streamlit as st

from engine.appraisal.sensitivity import Sensitivity, Tornado, sensitivity
from engine.case.case import EXISTING
from engine.views import sensitivity as words
from engine.views.charts.sensitivity import tornado
from engine.views.sentences import named
from pages.common import controls, session, show


def _tornado(title: str, bars: Tornado, found: Sensitivity, axis: str) -> None:
    net = bars is found.net_benefit
    with show.card(title, "Right of the dashed line, it pays." if net else "Each bar's ends give the input's value."):
        if bars.bars:
            show.chart(tornado(bars, axis, found.currency, break_even=net), f"tornado {axis}")
        else:
            show.note("No input moves this within its range.")


def draw() -> None:
    study, solver = session.study(), session.solver()
    options = {key: name for key, name in study.case.alternatives.items() if key != EXISTING}
    opening, chosen = st.container(), ""
    if len(options) > 1:
        opening, picker = st.columns([3, 1])
        with picker:
            chosen = controls.select("Alternative", {"": "The best investment"} | options, "sensitivity alternative")
    found = sensitivity(solver, study.method, chosen or None)
    with opening:
        show.heading(words.headline(found), words.basis(found, study.method))
    if not options:
        _tornado("What moves the interruption cost", found.cost, found, "Interruption cost")
        return
    left, right = st.columns(2)
    with left:
        _tornado("Cost of the existing system", found.cost, found, "Cost")
    with right:
        _tornado(f"Net benefit of {named(options[found.alternative])}", found.net_benefit, found, "Net benefit")
    meaning = "The slider position at which the net present value is zero, or equal to that of another alternative."
    with show.card("Switching values", meaning):
        for sentence in words.switching_sentences(found):
            show.text(sentence)
    controls.folded("Switching values as a table", lambda: show.table(words.switching_table(found), "switching-values"))
