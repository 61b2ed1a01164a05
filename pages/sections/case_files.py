"""Opening a sample or the planner's own files, and downloading the case."""

import streamlit as st

from engine.case.problems import CaseError
from engine.files.containers import ENDINGS
from engine.files.read import read_case
from engine.files.write import case_bytes
from pages.common import controls, session, show


def _upload() -> None:
    state = session.state()
    state.views["upload error"] = None
    if files := st.session_state["upload"]:
        try:
            session.open_case(read_case((file.name, file.getvalue()) for file in files))
            state.views["case tab"] = "Diagram"
        except CaseError as error:
            state.views["upload error"] = error


def draw() -> None:
    case, state = session.study().case, session.state()
    left, right = st.columns([3, 2])
    with left, show.card("Upload your own case", "A workbook, a zip, or several CSV files dropped together."):
        st.file_uploader("Files", list(ENDINGS), True, key="upload", on_change=_upload, label_visibility="collapsed")
        if st.session_state["upload"] and (error := state.views.get("upload error")):
            show.problems(error, "These files cannot be used yet. The open case is unchanged.")
    with right:
        with show.card("Or pick a sample"):
            names = session.case_names()
            bound = controls.bound("sample", state.current, session.pick)
            st.selectbox("Sample", list(names), format_func=names.__getitem__, label_visibility="collapsed", **bound)
        with (
            show.card("Download this case", "With its alternatives and saved scenarios."),
            st.container(horizontal=True),
        ):
            for ending, label in (("xlsx", "Excel workbook"), ("zip", "Zip of CSV files")):
                st.download_button(
                    label,
                    lambda ending=ending: case_bytes(case, ending),  # type: ignore[misc]
                    show.file_name(case.name, ending),
                    on_click="ignore",
                    icon=":material/download:",
                )
