"""What are we studying?"""

import streamlit as st

from engine.methods.inputs.curves import average_load_kw
from engine.views.case.sentences import contents
from engine.views.common.formats import power
from pages.common import controls, frame, session, show, ways
from pages.sections.case import adding, diagram, files, history, supply, tables

frame.enter()
case = session.study().case


def about() -> None:
    show.text(case.setting("description") or "The case has no description.")
    show.note(f"The average load is {power(average_load_kw(session.solver().model()))}.")
    if source := case.setting("source"):
        show.note(f"Source: {source}")
    if year := case.setting("price_year"):
        show.note(f"Money is in {case.currency or 'prices'} of {year:.0f}.")


def open_case() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        with st.container():
            show.answer("What are we studying?", contents(case))
        described = st.popover("About", key="about the case", on_change="rerun")
        with st.popover("Download or share"):
            files.keeping_and_sharing()
    if described.open:
        with described:
            about()
    sections = {"Diagram": diagram.draw, "Supply": supply.draw}
    if len(case["history"]):
        sections["History"] = history.draw
    controls.tabs(session.CASE_TAB.key, sections | {"Edit tables": tables.draw, "Add data": adding.draw})
    show.warnings(case.warnings)


if session.CASE_TAB.get() == ways.OPENING:
    files.opening()
else:
    open_case()
