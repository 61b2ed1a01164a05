"""Buttons that lead to a place on another page."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.resources import DASHBOARD
from pages.common import session

OPENING = "Open a case"  # as the Case page's tab, it takes the whole page
START_FROM = session.Choice("start from", "Your files")
DATA_KIND = session.Choice("data kind", "Fault log")
FIRST_ALTERNATIVE_TAB = session.Choice("first alternative tab", "Alternatives")


@dataclass(frozen=True)
class Place:
    """A page, and what is chosen on it."""

    page: str
    choices: tuple[tuple[session.Choice[str], str], ...] = ()

    def choose(self) -> None:
        for choice, value in self.choices:
            choice.set(value)

    def turn_to(self) -> None:
        if session.state().page.lower() != self.page:
            st.switch_page(DASHBOARD / "pages" / f"{self.page}.py")


def opening(way: str) -> Place:
    return Place("case", ((session.CASE_TAB, OPENING), (START_FROM, way)))


def adding(kind: str) -> Place:
    return Place("case", ((session.CASE_TAB, "Add data"), (DATA_KIND, kind)))


def investing(tab: str) -> Place:
    return Place("investments", ((session.INVESTMENTS_TAB, tab), (FIRST_ALTERNATIVE_TAB, tab)))


def button(label: str, place: Place, **more: Any) -> None:
    if st.button(label, on_click=place.choose, **more):
        place.turn_to()
