"""The saved scenarios: rename, copy and delete."""

import streamlit as st

from engine.workspace.study import Study
from pages.common import session, show


def _row(name: str, description: str) -> None:
    def rename(study: Study) -> Study:
        return study.renamed(name, st.session_state[f"new name {name}"])

    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container():
            show.heading(name, description)
        with st.popover("Rename"), st.form(f"rename {name}", border=False):
            st.text_input("New name", name, key=f"new name {name}", max_chars=80)
            st.form_submit_button("Rename", on_click=session.change, args=(rename,), key=f"do rename {name}")
        st.button("Copy", key=f"copy {name}", on_click=session.change, args=(lambda study: study.copied(name),))
        with st.popover("Delete"):
            st.button(
                f"Delete “{show.literal(name)}”",
                key=f"delete {name}",
                type="primary",
                on_click=session.change,
                args=(lambda study: study.without(name),),
            )


def draw() -> None:
    study = session.study()
    if not study.case.scenarios:
        show.text("No scenario is saved yet. Move the sliders, then press Save in the sidebar.")
    for name in study.case.scenarios:
        _row(name, study.scenarios[name].get("description"))
