"""Which assumption decides: tornado charts and switching values."""

import streamlit as st

from engine.appraisal.sensitivity import Analysis, Tornado, Tornadoes
from engine.case.case import EXISTING
from engine.views.common.formats import named
from engine.views.sensitivity.charts import tornado_chart
from engine.views.sensitivity.sentences import sensitivity_basis, switching_sentences, what_decides
from engine.views.sensitivity.tables import switching_table
from pages.common import controls, session, show


def _tornado(title: str, bars: Tornado, found: Tornadoes, axis: str) -> None:
    net = bars is found.net_benefit
    with show.card(title, "Right of the dashed line, it pays." if net else "Each bar's ends give the input's value."):
        if bars.bars:
            show.chart(tornado_chart(bars, axis, found.currency, break_even=net), f"tornado {axis}")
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
    analysis = Analysis(solver, study.method, chosen or None)
    bars = analysis.tornadoes()  # drawn first, as the search for switching values can take far longer
    if options:
        left, right = st.columns(2)
        with left:
            _tornado("Cost of the existing system", bars.cost, bars, "Cost")
        with right:
            _tornado(f"Net benefit of {named(options[bars.alternative])}", bars.net_benefit, bars, "Net benefit")
    else:
        _tornado("What moves the interruption cost", bars.cost, bars, "Interruption cost")
    found = analysis.sensitivity()
    with opening:
        show.heading(what_decides(found), sensitivity_basis(found, study.method))
    if not options:
        return
    meaning = "The slider position at which the net present value is zero, or equal to that of another alternative."
    with show.card("Switching values", meaning):
        for sentence in switching_sentences(found):
            show.text(sentence)
    controls.folded("Switching values as a table", lambda: show.table(switching_table(found), "switching-values"))
