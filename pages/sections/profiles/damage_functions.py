"""The sectors' damage functions, and their composite."""

import streamlit as st

from engine.case.composite import BOUNDARY_H, BY_ENERGY, BY_PEAK, Mix, damage_rows
from engine.files.spreadsheets import csv_bytes
from engine.views.common import style
from engine.views.common.labels import kind_names
from engine.views.costs.sources import cost_sources
from engine.views.profiles.charts import damage_functions_chart
from pages.common import controls, session, show, ways

_WEIGHTINGS = {"both": "Peak if short, energy if long", "peak": "Peak load", "energy": "Energy"}


def _boundary() -> float:
    meaning = "The composite is the sectors' mean, weighted by their shares of the peak load or of the energy."
    weighting = controls.select("Weight the sectors by", _WEIGHTINGS, "damage weighting", help=meaning)
    if weighting != "both":
        return BY_PEAK if weighting == "peak" else BY_ENERGY
    kept = controls.remembered("damage boundary", BOUNDARY_H)
    return st.number_input("Long means at least, h", 0.0, 1000.0, step=0.25, format="%g", **kept)


def _curves(mix: Mix, boundary_h: float, currency: str) -> None:
    functions = dict(zip(kind_names(mix.names).values(), mix.functions, strict=True))
    if not mix.loaded:
        show.chart(damage_functions_chart(functions, currency), "cdf")
        show.note("There is no load here to weight the sectors by, so there is no composite.")
        return
    name, composite = "Composite", mix.composite(boundary_h)
    while name in functions:
        name += " of the mix"
    figure = damage_functions_chart(functions | {name: composite}, currency)
    for trace in figure.data[-2:]:
        trace.update(line={"color": style.GREY, "width": 4})
    show.chart(figure, "cdf")
    rows = damage_rows("composite", composite)
    show.file("Download the composite", lambda: csv_bytes(rows), "composite damage function.csv", type="tertiary")


def draw() -> None:
    study = session.study()
    ids = study.case["delivery_points"].ids
    left, right = st.columns([1, 3])
    with left:
        place = controls.point(ids, "damage point")
        mix = Mix.of(study.case, study.sliders, None if place is None else ids[place])
        boundary_h = _boundary()
        sector = controls.select("Sector", kind_names(mix.names), "damage sector")
        controls.multiplier("cost", sector)
        controls.multiplier("load", sector)
    explanation = (
        "At the survey's reference time. A dotted line continues the last surveyed slope. "
        "The composite sums up the mix; results price each sector on its own."
    )
    with right, show.card("What one interruption costs", explanation):
        _curves(mix, boundary_h, study.case.currency)
        show.note(*cost_sources(study.case))
    controls.folded("Each sector's weight in the composite", lambda: show.table(mix.shares(), "sector weights"))
    ways.button("Add a sector from the library", ways.adding("Sector library"), icon=":material/add:")
