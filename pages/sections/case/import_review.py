"""The review of an imported network: what was read, left out and assumed, and the fixes to accept."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.case.library import catalogue
from engine.files.importers.assumptions import LARGEST, NUMBERS, Assumptions
from engine.files.importers.review import Review
from engine.views.costs.sources import about_sector
from engine.workspace.upload import Topic
from pages.common import controls, show

Bind = Callable[[Topic, Any], dict[str, Any]]  # the arguments of a widget that shows a value and answers a topic


def _source(review: Review, bind: Bind) -> None:
    nodes, chosen, label = review.draft.case.network.nodes, review.options.source, "Node where supply enters"
    if len(nodes) <= controls.MOST_OPTIONS:
        st.selectbox(label, nodes.tolist(), None, width=320, **bind(Topic("source"), chosen or None))
    else:
        st.text_input(label, width=320, placeholder=f"Such as {nodes[0]}", **bind(Topic("source"), chosen))


def _fixes(review: Review, bind: Bind) -> None:
    for fix, accepted in review.fixes:
        with st.container(border=True, gap="xsmall"):
            show.text(fix.finding)
            if fix.key == "source":
                _source(review, bind)
            st.checkbox(show.literal(fix.remedy), **bind(Topic("fix", subject=fix.key), accepted))


def _assumptions(review: Review, bind: Bind) -> None:
    show.note("The file does not hold these, and the defaults are illustrative. Put in your own if you can.")
    assumed, needs_load = review.options.assumed, any(fix.key == "loads_at_ends" for fix, _ in review.fixes)
    with st.container(horizontal=True):
        for name in dict.fromkeys([*review.draft.uses, *(["load_kw"] if needs_load else [])]):
            (label, unit), step = NUMBERS[name], 0.01 if name.endswith("rate") else 0.25 if name.endswith("_h") else 1.0
            bound = bind(Topic("assumption", subject=name), float(getattr(assumed, name)))
            st.number_input(f"{label}, {unit}", 0.0, LARGEST, step=step, format="%g", width=270, **bound)
        labels = catalogue.labels()
        names = list(dict.fromkeys([Assumptions().sector, *labels]))
        bound = bind(Topic("assumption", subject="sector"), assumed.sector)
        st.selectbox("Sector of loads that name none", names, format_func=labels.__getitem__, width=270, **bound)
    show.note("The case takes this sector's currency and prices.", *about_sector(assumed.sector))


def draw(review: Review, bind: Bind) -> None:
    if review.fixes:
        show.heading("To decide")
        _fixes(review, bind)
    parts = {"Read": review.read, "Left out": review.draft.left_out or ("Nothing.",), "Assumed": review.assumed}
    for column, (title, lines) in zip(st.columns(3), parts.items(), strict=True):
        with column:
            show.heading(title)
            for line in lines:
                show.note(line)
    controls.folded("Change the assumptions", lambda: _assumptions(review, bind))
