"""Life laws from an asset register."""

import streamlit as st

from engine.case.case import Case
from engine.records.examples import REGISTER_ANSWERS, example_register
from engine.records.fitted import FittedLives
from engine.records.lives import into_case
from engine.records.lives.columns import ROLES, register_columns
from engine.records.lives.fit import USUAL_LAW, fit_lives
from engine.records.lives.register import Register, read_register
from engine.views.common.formats import counted
from engine.views.common.labels import kind_names
from engine.views.records import life_sentences
from engine.views.records.charts import survival_chart
from engine.views.records.sentences import how_read
from engine.views.records.tables import laws_table
from pages.common import controls, session, show
from pages.sections.case.records import source

_KIND = source.RecordKind[Register](
    "lives",
    "asset register",
    "CSV files or workbooks with a row for each asset, both those in service and those that failed or were removed: "
    "its type, when it was installed, and when and why it left.",
    example_register,
    ROLES,
    (),
    ("records_from", "records_until", "failed", "dates", "decimal"),
    register_columns,
    read_register,
    lambda register: register.reading,
    REGISTER_ANSWERS,
)
_MODES = {"end_of_life": "Ends the asset's life", "repairable": "Is repaired"}
_PARAMETERS = (
    "The scale is the age by which 63 % have failed for the Weibull, the median for the lognormal, and else the mean. "
    "A Weibull shape above 1 means wear-out; the normal's is its standard deviation in years. A lower AIC is better."
)


def _put(fit: FittedLives, kind: str, key: str, register: Register | None = None) -> None:
    case = session.study().case
    names = sorted(case["component_types"].ids, key=lambda name: name.casefold() != kind.casefold())
    years, passed = into_case.installed_years(case, register) if register else ({}, [])
    has_law = bool(names and fit.laws)
    if not (has_law or years):
        show.note("A law goes into a component type, and this case has none." if fit.laws else "")
        return
    with show.card("Use the fit in the case", "It replaces the case's own values. You can undo it."):
        if has_law:
            left, middle, right = st.columns(3)
            with left:
                target = controls.select(
                    "For the type", kind_names(names[: controls.MOST_OPTIONS]), f"{key} target {kind}"
                )
            with middle:
                laws = {law: law.capitalize() for law in sorted(fit.laws, key=lambda law: law != USUAL_LAW)}
                law = controls.select("Law", laws, f"{key} law {kind}")
            with right:
                mode = controls.select("A failure", _MODES, f"{key} mode")
            show.note(*into_case.law_cautions(case, target))
        label = f"Set the year of installation of {counted(len(years), 'branch', 'branches')} that the register names"
        dated = bool(years) and st.checkbox(label, **controls.remembered(f"{key} years", True))
        if not years:
            passed.append("A law acts on branches that have a year of installation: give those under Edit tables.")
        show.note(*passed)

        def edit(case: Case) -> Case:
            case = into_case.with_years(case, years) if dated else case
            return into_case.with_law(case, fit, target, law, mode) if has_law else case

        source.put_button("Put it in the case", edit, not (has_law or dated))


def draw() -> None:
    if not (found := source.read(_KIND)):
        if (earlier := source.earlier_fit(_KIND)) and isinstance(values := earlier.fitted, FittedLives):
            _put(values, "", f"earlier {earlier.source}")
        return
    (register, key), upload = found, source.held(_KIND).key
    kinds = {kind: kind for kind in register.kinds[: controls.MOST_OPTIONS]} | {"": "All types together"}
    kind = controls.select("Lives of", kinds, f"{upload} kind", width=280) if len(kinds) > 2 else next(iter(kinds))
    fit = session.cache().get((key, kind), lambda: fit_lives(register.lives_of(kind)), 80 * len(register.types))
    summary, read = life_sentences.life_summary(fit), how_read(register.reading, ROLES)
    leading = life_sentences.law_line(fit.leading) if fit.leading else ""
    show.heading(summary, " ".join([leading, *read]))
    show.warnings([*register.reading.notes, *life_sentences.fit_notes(register, kind, fit)])
    values = into_case.fitted_lives(fit)
    source.keep(_KIND, [summary, f"Lives of {kind}." if kind else "", leading, *read], values)
    if fit.laws:
        with show.card("How long they last", life_sentences.survival_note(fit)):
            show.chart(survival_chart(fit), "survival")
        with show.card("The laws, best first", _PARAMETERS):
            show.table(laws_table(fit), "life laws")
    _put(values, kind, upload, register)
