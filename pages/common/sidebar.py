"""The sidebar: the case, the active scenario and its main sliders."""

from pathlib import Path

import streamlit as st

from engine.case.rules.study import targets_of
from engine.case.scenario import BASE
from engine.views.common.labels import kind_names
from engine.views.common.terms import INPUT_TERMS
from pages.common import controls, main_sliders, picker, session, show

_GROUPS = (
    ("Component type or event", "causes", ("failure_rate", "duration")),
    ("Sector", "sectors", ("load", "cost")),
    ("Alternative", "alternatives", ("investment",)),
)


def _save() -> None:
    name, description = st.session_state["scenario name"], st.session_state["scenario description"]
    session.change(lambda study: study.saved_as(name, description))
    if not session.state().refused:
        st.session_state.update({"scenario name": "", "scenario description": "", "saving": False})


def _scenario() -> None:
    study = session.study()
    st.selectbox(
        "Scenario :orange-badge[sliders moved]" if study.moved else "Scenario",
        [BASE, *study.case.scenarios],
        help="A named set of slider positions.",
        **controls.bound(
            "scenario", study.scenario_name, lambda name: session.change(lambda now: now.in_scenario(name))
        ),
    )
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.button(
            "Reset",
            help="Put every slider back where this scenario has it.",
            disabled=not study.moved,
            on_click=session.change,
            args=(lambda now: now.in_scenario(now.scenario_name),),
            width="stretch",
        )
        with st.popover("Save", width="stretch", key="saving", on_change="rerun"):
            with st.form("save scenario", border=False):
                st.text_input("Name of the new scenario", key="scenario name", max_chars=80)
                st.text_input("What it assumes (optional)", key="scenario description")
                st.form_submit_button("Save as a new scenario", type="primary", on_click=_save)
            if study.moved and study.scenario_name != BASE:
                label = f"Update “{show.literal(study.scenario_name)}”"
                st.button(label, on_click=session.change, args=(lambda now: now.saved_over(),))
        if st.button("Present", help="The verdict, the sliders and two charts, for the projector.", width="stretch"):
            session.state().left_page = session.state().page
            st.switch_page(Path(__file__).parents[1] / "present.py")


def _targeted() -> None:
    study = session.study()
    show.note("These multiply with the sliders above.")
    for label, kind, parameters in _GROUPS:
        if targets := targets_of(study.case, kind)[: controls.MOST_OPTIONS]:
            names = (
                {each: study.case.alternatives[each] for each in targets}
                if kind == "alternatives"
                else kind_names(targets)
            )
            target = controls.select(label, names, f"target {kind}")
            for parameter in parameters:
                controls.multiplier(parameter, target, f"{INPUT_TERMS[parameter].name} of {names[target]}", "sidebar")


def undo_buttons(place: str) -> None:
    state = session.state()
    for label, steps in (("Undo", state.undo), ("Redo", state.redo)):
        st.button(
            label,
            key=f"{place} {label}",
            icon=f":material/{label.lower()}:",
            help=f"{label} an edit of the case, its alternatives or its scenarios.",
            type="tertiary",
            disabled=not steps.get(state.current),
            on_click=session.step,
            args=(label == "Undo",),
        )


def draw() -> None:
    with st.container(gap="xsmall"):
        picker.draw()
        _scenario()
    main_sliders.draw("sidebar")
    controls.folded("By sector, type or alternative", _targeted)
    if session.state().current in session.state().undo:
        with st.container(horizontal=True):
            undo_buttons("sidebar")
