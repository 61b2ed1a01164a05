"""What the case's model of supply finds: its indices, events and weak components."""

import streamlit as st

from engine.views.supply import findings_for
from pages.common import controls, session, show


def draw() -> None:
    study = session.study()
    findings = findings_for(study.case)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        title = controls.switch("Show", list(findings), "finding")
        alternative = controls.alternative("diagram alternative", width=280, label_visibility="collapsed")
    show.section(findings[title](session.solver(), study.method, alternative))
