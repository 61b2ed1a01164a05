"""Does the model match our history?"""

import streamlit as st

from engine.appraisal.history.calibration import calibrate, outcome_of
from engine.appraisal.history.comparison import Match, compare_history
from engine.case.case import Case
from engine.case.problems import CaseError
from engine.views.history import sentences, tables
from engine.views.history.calibration import (
    calibration_answer,
    calibration_basis,
    calibration_cautions,
    factors_table,
    firm_factors,
    outcome_table,
)
from engine.views.history.charts import MOST_FEEDERS, feeders_chart, years_chart
from engine.views.history.terms import NAMES, keys_of
from pages.common import controls, session, show

_VIEWS = ("By year", "By feeder", "What is compared", "Calibrate")
_DAYS = ("All days", "Without major event days")
_WHISKERS = "Whiskers show the model's range."


def _by_year(match: Match, normal: bool) -> None:
    for column, key in zip(st.columns(2), keys_of(normal), strict=False):
        with column, show.card(NAMES[key], _WHISKERS):
            show.chart(years_chart(match, key), f"history by year {key}")
    show.heading("The whole period")
    show.table(tables.whole_table(match), "log against model")
    show.heading("Each year, without major event days" if normal else "Each year")
    show.table(tables.years_table(match, normal), "log by year")
    show.heading("Major event days")
    show.table(tables.major_days_table(match), "major event days")


def _by_feeder(match: Match, normal: bool) -> None:
    keys = keys_of(normal)[:2]
    show.text(sentences.feeder_verdict(match, keys))
    if not match.by_feeder:
        return
    some = f" These are the {MOST_FEEDERS} highest." if len(match.by_feeder) > MOST_FEEDERS else ""
    for column, key in zip(st.columns(2), keys, strict=True):
        with column, show.card(f"{NAMES[key]}, a year", _WHISKERS + some):
            show.chart(feeders_chart(match, key), f"history by feeder {key}")
    show.table(tables.feeders_table(match, normal), "log by feeder")


def _apply(previewed: Case, calibrated: Case) -> None:
    session.change(lambda study: study.with_case(calibrated) if study.case == previewed else study)


def _calibration(match: Match) -> None:
    solver = session.solver()
    try:
        calibration = calibrate(solver)
    except CaseError as error:
        show.text(str(error))
        if session.state().undo.get(session.state().current):
            st.button("Undo the last edit", icon=":material/undo:", on_click=session.step, args=(True,))
        return
    outcome = outcome_of(solver, calibration)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.text(calibration_answer(match, calibration, outcome), firm_factors(calibration))
        meaning = "One edit of the case, which Undo takes back."
        st.button(
            "Apply these factors", type="primary", help=meaning, on_click=_apply, args=(solver.case, calibration.case)
        )
    show.warnings(calibration_cautions(match, calibration, outcome))
    show.table(factors_table(calibration), "calibration factors")
    show.table(outcome_table(match, calibration, outcome), "before and after calibration")
    show.notice("How the factors are found", calibration_basis(calibration), mild=True)


def draw() -> None:
    solver = session.solver()
    match = compare_history(solver)
    show.heading(
        sentences.verdict(match), " ".join([*sentences.verdict_details(solver.case, match), sentences.AT_REST])
    )
    show.figures(tables.key_figures(match))
    show.warnings(sentences.cautions(solver.case, match))
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        view = controls.switch("Show", _VIEWS, "history view")
        normal = view in _VIEWS[:2] and controls.switch("Days", _DAYS, "history days") == _DAYS[1]
    if view == "By year":
        _by_year(match, normal)
    elif view == "By feeder":
        _by_feeder(match, normal)
    elif view == "Calibrate":
        _calibration(match)
    else:
        show.notice("What is compared", sentences.basis(solver, match), mild=True)
