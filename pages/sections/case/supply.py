"""What the case's model of supply finds: its indices, events and weak components."""

from functools import partial

import streamlit as st

from engine.views.supply import expansion
from engine.views.supply.capacity_shortage import RISK_INDICES, TITLE, risk_index_name
from engine.views.supply.findings import findings_for
from pages.common import controls, session, show
from pages.sections.case import spares

_OF_UNITS = (TITLE, expansion.TITLE)
_HINTS = {
    "unit_candidates": "To plan which units to build in which year, fill in “Unit candidates” under Edit tables.",
    "neighbours": "To count on help over a tie, fill in the tables “Neighbours” and “Neighbour units”.",
}


def _risk_settings(by_year: bool) -> None:
    study = session.study()
    *sliders, measure, limit = st.columns(4 if by_year else 3)
    if by_year:
        with sliders[0]:
            controls.setting("Load growth a year", "load_growth", (-3, 6, 0.25))
        with sliders[1]:
            controls.setting("Horizon", "horizon_years", (1, 60, 1), "years", help="The years that are planned.")
    else:
        with sliders[0]:
            meaning = "How far the load may be from its forecast, as one standard deviation. More of it adds risk."
            controls.setting("Load forecast uncertainty", "forecast_spread", (0, 30, 0.5), help=meaning)
    index = study.sliders.value(study.case, "risk_index") or "lole_days"
    measure.selectbox(
        "Measure of risk",
        list(RISK_INDICES),
        format_func=risk_index_name,
        help="What the target limits. The target keeps its number when you change this.",
        **controls.bound("risk index", index, partial(session.move, "risk_index")),
    )
    target = study.sliders.value(study.case, "risk_target")
    limit.number_input(
        f"Target: most {RISK_INDICES[index]}",
        min_value=0.0,
        step=0.1,
        format="%g",
        placeholder="No target",
        help="The highest risk that you accept over the period of the load. It must be above zero.",
        **controls.bound(
            "risk target", None if target is None else float(target), partial(session.move, "risk_target")
        ),
    )


def draw() -> None:
    study = session.study()
    findings = findings_for(study.case)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        titles = sorted(findings, key=lambda title: title not in _OF_UNITS)
        title = controls.switch("Show", titles, "finding")
        alternative = controls.alternative("diagram alternative", width=280, label_visibility="collapsed")
    if title in _OF_UNITS:
        _risk_settings(by_year=title == expansion.TITLE)
    section = findings[title](session.solver(), study.method, alternative)
    show.section(section, session.before(lambda saved: findings[title](saved, study.method, alternative)))
    show.warnings(section.warnings)
    if title == TITLE and (hints := [hint for table, hint in _HINTS.items() if not len(study.case[table])]):
        show.note(*hints)
    spares.draw()
