"""What the visitor has pointed at, by a click or by the search box."""

from dataclasses import dataclass, field

import streamlit as st

from engine.appraisal.pointing.selection import Selection, branch_of, is_in, nodes_of, search
from engine.case.case import Case
from engine.views.costs.by_feeder import Feeders
from pages.common import session
from pages.sections.overview.feeder_detail import DIAGRAM_PART

_SEARCH = "selection search"


@dataclass
class Pointing:
    selection: Selection | None = None
    turn: int = 0  # counts the selections, so that each starts with a fresh form
    far_end_key: str = ""  # of the choice that the next click fills in, in place of selecting
    searched: str = ""
    matches: list[Selection] = field(default_factory=list)
    kept: str = ""  # the name of the alternative that was just kept

    def select(self, selection: Selection | None, built: Case, feeders: Feeders | None) -> None:
        self.selection, self.turn, self.far_end_key, self.kept = selection, self.turn + 1, "", ""
        if selection and feeders and (part := feeders.holding(branch_of(built, selection) or selection.id)):
            DIAGRAM_PART.set(part)

    def point_at(self, selection: Selection, built: Case, feeders: Feeders | None) -> None:
        self.searched, self.matches = "", []
        if self.far_end_key and (nodes := nodes_of(built, selection)):
            session.Choice[str | None](self.far_end_key, None).set(nodes[0])
        else:
            self.select(selection, built, feeders)

    def selected_in(self, built: Case) -> Selection | None:
        """None if the case or the shown alternative has no such thing."""
        return self.selection if self.selection and is_in(built, self.selection) else None


def pointing() -> Pointing:
    return session.kept(Pointing, session.state().current)


def search_box(built: Case, feeders: Feeders | None) -> None:
    def find() -> None:
        state, text, st.session_state[_SEARCH] = pointing(), st.session_state[_SEARCH].strip(), ""
        if found := search(built, text):
            state.select(found[0], built, feeders)
        state.searched, state.matches = text, found

    st.text_input(
        "Find a branch, point, switch or node",
        key=_SEARCH,
        on_change=find,
        placeholder="Find a branch, point, switch or node",
        label_visibility="collapsed",
        icon=":material/search:",
    )
