"""Which components matter most."""

import streamlit as st

from engine.views.importance.section import importance_section
from engine.views.importance.sentences import TERMS
from pages.common import controls, session, show

_INDICES = {"eic": "By cost", "saidi_h": "By outage time"}


def draw() -> None:
    study = session.study()
    if not len(study.case["branches"]):
        show.note("Importance ranks the branches and busbars of a network. Add branches on Case, under Edit tables.")
        return
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        index = controls.switch("Rank", _INDICES, "importance index")
        alternative = controls.alternative("importance alternative", width=280, label_visibility="collapsed")
    saved = session.before(lambda own: importance_section(own, study.method, alternative, index))
    show.section(importance_section(session.solver(), study.method, alternative, index), saved)
    show.glossary(TERMS)
