"""Whether the method changes the decision, and the way to a sample where it does."""

import streamlit as st

from engine.views.case.samples import WHERE_THE_METHOD_DECIDES
from engine.views.methods.wrong_pick import differ_little, wrong_pick
from pages.common import session, show, ways


def verdict() -> None:
    """Nothing, if the methods pick the same winner. It solves every alternative, so call it last."""
    if not (sentences := wrong_pick(session.solver())):
        return
    lines, study = [" ".join(sentences)], session.study()
    if study.case == session.samples()[WHERE_THE_METHOD_DECIDES] and not study.sliders.entries:
        lines.append(study.case.setting("description").partition(". ")[2])
    show.notice("Here the method changes the decision.", lines, mild=True)


def pointer() -> None:
    """Nothing, unless the methods differ little in this case."""
    if session.state().current == WHERE_THE_METHOD_DECIDES or not differ_little(session.solver()):
        return
    label = "See a case where the methods pick different investments"
    if st.button(label, type="tertiary", icon=":material/arrow_forward:"):
        session.pick(WHERE_THE_METHOD_DECIDES)  # not by a callback, after which this button would not be drawn
        ways.Place("methods").turn_to()
