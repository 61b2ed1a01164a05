"""The ways to a first investment."""

import streamlit as st

from pages.common import session, ways
from pages.sections.overview.feeder_detail import DIAGRAM_KIND


def draw() -> None:
    """Nothing, for a case that has an investment. No button leads to the tab that is open."""
    case = session.study().case
    if len(case.alternatives) > 1:
        return
    open_tab = ways.FIRST_ALTERNATIVE_TAB.get() if session.state().page == "Investments" else ""
    with st.container(horizontal=True, gap="xsmall"):
        if open_tab != "Alternatives":
            ways.button("Describe an investment", ways.investing("Alternatives"), type="primary", icon=":material/add:")
        if len(case["branches"]):
            if open_tab != "Suggest":
                ways.button("Let Suggest search for one", ways.investing("Suggest"), icon=":material/search:")
            ways.button(
                "Point at the drawing",
                ways.Place("case", ((session.CASE_TAB, "Diagram"), (DIAGRAM_KIND, ""))),
                icon=":material/ads_click:",
                help="Click a line or a switch, and price a measure there.",
            )
