"""The network as a map, an overview or a single-line diagram, with a panel for what is pointed at."""

from functools import partial

import streamlit as st

from engine.appraisal.pointing.fault import branch_fault
from engine.appraisal.pointing.selection import Selection, branch_of
from engine.case.alternatives.changes import describe
from engine.case.case import Case
from engine.case.supply.positions import positions_of
from engine.views.common.marks import Marks, picked
from engine.views.costs.by_feeder import Feeders, feeders_of
from engine.views.diagram import diagram, overview
from engine.views.map import COLOURINGS, has_map, network_map
from engine.views.pointing.fitting import with_legend_below
from engine.views.pointing.marks import places_of, with_fault
from pages.common import controls, session, show
from pages.sections.case.selection import panel
from pages.sections.case.selection.state import pointing, search_box
from pages.sections.investments.suggest import last_plan
from pages.sections.overview import feeder_detail
from pages.sections.overview.feeder_detail import DIAGRAM_ALTERNATIVE, DIAGRAM_KIND, DIAGRAM_PART

_CHART = "chart diagram"
_HEIGHT = 440


def _clicked(built: Case, feeders: Feeders | None) -> None:
    things = (picked(built, point) for point in st.session_state[_CHART]["selection"]["points"])
    if not (thing := next(filter(None, things), None)):
        return
    if thing[0] == "feeder":
        DIAGRAM_PART.set(thing[1])
        DIAGRAM_KIND.set("Diagram")
    else:
        pointing().point_at(Selection(*thing), built, feeders)


def _view(built: Case) -> str:
    """A case opens on its map if it has one, and else on its diagram."""
    has_network = bool(len(built["branches"]))
    offered = {"Map": has_map(built), "Overview": has_network, "Diagram": True}
    views = [name for name, can in (offered | {"Events": has_network and len(built["events"])}).items() if can]
    if len(views) == 1:
        return views[0]
    default = "Map" if "Map" in views else "Diagram"
    bound = controls.remembered(DIAGRAM_KIND.key, default, views)
    return st.segmented_control("Draw", views, required=True, label_visibility="collapsed", **bound) or default


def _map_options(built: Case) -> tuple[str, bool]:
    names = {key: f"Colour by {name.lower()}" for key, name in COLOURINGS.items()}
    colouring = controls.select("Colour by", names, "map colouring", width=215, label_visibility="collapsed")
    meaning = "Your browser fetches map tiles from the internet, which tells their server what area you look at."
    tiles = positions_of(built).geographic and st.toggle(
        "Online background", help=meaning, **controls.remembered("map tiles", False)
    )
    return colouring, tiles


def draw() -> None:
    study, solver = session.study(), session.solver()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        alternative = controls.alternative(DIAGRAM_ALTERNATIVE.key, width=190, label_visibility="collapsed")
        built, result = solver.changed(alternative), solver.detailed(study.method, alternative)
        feeders = feeders_of(solver, study.method, alternative)
        view = _view(built)
        if view == "Map":
            drawing = partial(network_map, study.case, built, result, *_map_options(built))
        elif view == "Overview":
            drawing = partial(overview, built, result)
        else:
            part = None
            if feeders and view == "Diagram":
                part = feeder_detail.from_list(feeders, DIAGRAM_PART.key, label_visibility="collapsed")
            drawing = partial(diagram, study.case, built, result, part, view == "Events")

    selection, plan, fault = pointing().selected_in(built), last_plan(solver), None
    marks = Marks(selection, suggested=places_of(plan) if plan else ())
    if selection and (branch := branch_of(built, selection)):
        fault = branch_fault(solver, branch, study.method, alternative)
        marks = with_fault(marks, fault)
    left, right = st.columns([8, 5], gap="xsmall")
    with left, st.container(border=True):
        config = {"displayModeBar": "hover", "displaylogo": False, "scrollZoom": view == "Map"}
        figure, clicked = drawing(marks=marks), partial(_clicked, built, feeders)
        if len(built["branches"]) and view in ("Map", "Diagram"):
            figure = with_legend_below(figure, _HEIGHT - 16 if view == "Map" else None)
        st.plotly_chart(figure, key=_CHART, on_select=clicked, selection_mode="points", config=config)
    with right, st.container(border=True, height=_HEIGHT, gap="xsmall"):
        search_box(built, feeders)
        panel.draw(alternative, feeders, fault, plan)
    changes = solver.cache.get(
        ("described", study.case.digest, alternative), lambda: list(describe(study.case, alternative))
    )
    for line in changes[:20]:
        show.note(line)
