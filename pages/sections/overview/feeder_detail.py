"""Choosing one feeder of a large network, and looking into it."""

from typing import Any

import streamlit as st

from engine.resources import DASHBOARD
from engine.views.common import style
from engine.views.common.formats import counted, money
from engine.views.common.tables import with_index_headers
from engine.views.costs.by_feeder import Feeders
from engine.views.costs.charts import costliest_chart
from pages.common import controls, session, show

DIAGRAM_PART = session.Choice("diagram part", "")
DIAGRAM_KIND = session.Choice("diagram kind", "")
DIAGRAM_ALTERNATIVE = session.Choice("diagram alternative", "")


def from_list(feeders: Feeders, key: str, **more: Any) -> str:
    """A list of the costliest feeders."""
    ranking, feeder = feeders.ranking, session.Choice(key, "")
    listed = (ranking["id"] == feeder.get()).to_numpy(copy=True)
    listed[: controls.MOST_OPTIONS] = True
    names = {
        name: f"{name}: {counted(points, 'point')}, {money(eic, feeders.result.currency)} a year"
        for name, points, eic in ranking.loc[listed, ["id", "points", "eic"]].to_numpy()
    }
    meaning = "A feeder is named after its first branch. Type here to narrow the list."
    return controls.select("Feeder, costliest first", names, key, width=330, help=meaning, **more)


def choose(feeders: Feeders, key: str) -> str:
    """A list of the costliest feeders, and a search that reaches all the others."""
    feeder, not_found = session.Choice(key, ""), session.Choice(f"{key} missing", "")

    def search() -> None:
        name, st.session_state[f"{key} search"] = st.session_state[f"{key} search"].strip(), ""
        if found := feeders.holding(name):
            feeder.set(found)
        elif name:
            not_found.set(name)

    chosen = from_list(feeders, key)
    st.text_input("Find a point, branch or node", key=f"{key} search", on_change=search, width=220)
    if missing := not_found.get():
        not_found.forget()
        show.note(f"No feeder has a point, branch or node named “{missing}”. Type the whole name.")
    return chosen


def _open_diagram(feeder: str) -> None:
    session.CASE_TAB.set("Diagram")
    DIAGRAM_PART.set(feeder)
    DIAGRAM_KIND.set("Diagram")
    DIAGRAM_ALTERNATIVE.forget()


def draw(feeders: Feeders) -> None:
    currency, colour = feeders.result.currency, style.METHOD_COLOURS[feeders.result.method]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        feeder = choose(feeders, "overview feeder")
        if st.button("See its diagram", icon=":material/account_tree:", on_click=_open_diagram, args=(feeder,)):
            st.switch_page(DASHBOARD / "pages" / "case.py")
    show.text(feeders.sentence(feeder))
    points, branches = feeders.points(feeder), feeders.branches(feeder)
    left, right = st.columns(2)
    with left, show.card("Its delivery points that lose most"):
        show.chart(costliest_chart(points, currency, colour), "feeder points")
    with right, show.card("Its branches whose failures cost most"):
        show.chart(costliest_chart(branches, currency, colour), "feeder branches")
    shown = {
        "Its points": with_index_headers(points, "Delivery point", currency),
        "Its branches": with_index_headers(branches, "Branch", currency),
        "All feeders": feeders.table(),
    }
    name = controls.switch("List", list(shown), "feeder list")
    show.table(shown[name], name.lower())
