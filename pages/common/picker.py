"""The sidebar's choice of case, and the ways to a new one."""

import streamlit as st

from engine.views.case.samples import grouped
from pages.common import controls, session, ways

_HEADING = "\t"  # no case's key starts with a tab
_BROWSING = session.Choice("browsing samples", False)


def _options() -> dict[str, str]:
    names, samples = session.case_names(), session.samples()
    options = {key: name for key, name in names.items() if key not in samples}
    for title, members in grouped(samples).items():
        options |= {_HEADING + title: f"── {title.upper()}"} | {key: names[key] for key in members}
    return options


def _leave_the_opening() -> None:
    if session.CASE_TAB.get() == ways.OPENING:
        session.CASE_TAB.forget()


def _pick(key: str) -> None:
    """A list cannot have headings that are not options, so a heading leads to the samples' descriptions."""
    if key.startswith(_HEADING):
        _BROWSING.set(True)
    else:
        session.pick(key)
        _leave_the_opening()


def draw() -> None:
    options = _options()
    with st.container(gap=None, key="picker"):
        bound = controls.bound("case", session.state().current, _pick)
        st.selectbox("Case", list(options), format_func=options.__getitem__, label_visibility="collapsed", **bound)
        with st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall"):
            ways.button("Open your own", ways.opening("Your files"), type="tertiary")
            ways.button("Start a new case", ways.opening("A short form"), type="tertiary")
    if _BROWSING.get():
        _BROWSING.forget()
        gallery = ways.opening("A sample")
        gallery.choose()
        gallery.turn_to()
    if session.state().page != "Case":
        _leave_the_opening()
