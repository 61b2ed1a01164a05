"""What the case's model of supply finds: its indices, events and weak components."""

from functools import partial

import streamlit as st

from engine.views.supply.capacity_shortage import RISK_INDICES, TITLE, risk_index_name
from engine.views.supply.findings import findings_for
from pages.common import controls, session, show
from pages.sections.case import spares


def _risk_settings() -> None:
    study = session.study()
    spread, measure, limit = st.columns(3)
    with spread:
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
        titles = sorted(findings, key=lambda title: title != TITLE)
        title = controls.switch("Show", titles, "finding")
        alternative = controls.alternative("diagram alternative", width=280, label_visibility="collapsed")
    if title == TITLE:
        _risk_settings()
    show.section(findings[title](session.solver(), study.method, alternative))
    spares.draw()
