"""Rates, profiles and durations from a fault log."""

import datetime as dt

import streamlit as st

from engine.case.problems import CaseError
from engine.records import apply
from engine.records.examples import example_log
from engine.records.fault_fit import FaultFit, fit_faults, fits_by_type
from engine.records.fault_log import UNITS, FaultLog, Period, read_log
from engine.records.record_table import guess_columns
from engine.records.stamps import YEARS
from engine.views.common.formats import digits
from engine.views.records.charts import durations_chart, pattern_chart
from engine.views.records.sentences import distribution_verdict, fault_notes, fault_summary, pattern_verdict
from engine.views.records.tables import distributions_table, pattern_tests_table, rates_table
from pages.common import controls, session, show
from pages.sections.profiles import records_file

_SOURCE = records_file.RecordKind(
    "fault log",
    "A CSV file or workbook with a row for each fault: its start, its duration or end, and if you like what failed.",
    example_log,
    {
        "start": "Start",
        "start_clock": "Start time, if apart",
        "duration": "Duration",
        "end": "Or the end",
        "end_clock": "End time, if apart",
        "type": "Component type",
    },
    guess_columns,
    tuple(UNITS),
    ("unit", "order", "decimal", "zone"),
)
_PARTS = {
    "profiles": "Both profiles",
    "rate": "Failure rate",
    "duration": "Mean duration",
    "distribution": "Distribution, for the whole case",
}


def _scope(log: FaultLog, key: str) -> tuple[Period, str]:
    cells, span = st.columns(3), (dt.date(YEARS[0], 1, 1), dt.date(YEARS[1] + 1, 12, 31))
    meaning = "Days without faults count too, so give the whole time for which the log was kept."
    first, last = (
        cell.date_input(label, None, *span, help=meaning, format="YYYY-MM-DD", **controls.remembered(key + label, day))
        or day
        for cell, label, day in zip(cells, ("Log kept from", "Log kept until"), log.period, strict=False)
    )
    with cells[2]:
        kinds = {"": "All types"} | {kind: kind for kind in sorted(set(log.types))[: controls.MOST_OPTIONS]}
        return (first, last), controls.select("Faults of", kinds, f"{key} kind")


def _put(fit: FaultFit, kind: str, key: str) -> None:
    case = session.study().case
    targets = {
        f"{table}:{name}": f"{name} ({noun})"
        for table, noun in (("component_types", "component type"), ("events", "event"))
        for name in sorted(
            case[table].ids[: controls.MOST_OPTIONS], key=lambda name: name.casefold() != kind.casefold()
        )
    }
    if not targets:
        return
    with show.card("Use it in the case", "What you tick replaces the case's own values. You can undo it."):
        left, right = st.columns(2)
        with left:
            table, _, target = controls.select("For", targets, f"{key} target {kind}").partition(":")
        larger = apply.covers_more(case, fit, table, target)
        if larger:
            show.note(
                "The log has over five times the faults that the case expects here, so its rate is left unticked.",
                "It may cover a larger network, or more types.",
            )
        with st.container(horizontal=True):
            parts = [
                part
                for part, label in _PARTS.items()
                if st.checkbox(
                    label, **controls.remembered(f"{key} {part} {target} {larger}", part != "rate" or not larger)
                )
            ]
        covered = None
        if table == "component_types" and "rate" in parts:
            own, unit = apply.extent(case, target)
            memory = controls.remembered(f"{key} covered {target} {own}", own)
            covered = right.number_input(f"The log covers, in {unit}", 0.0, format="%g", **memory)
            types, column = case[table], "rate_per_km_year" if unit == "km" else "rate_per_year"
            if covered:
                show.note(
                    f"The yearly rate per {'km' if unit == 'km' else 'branch'} becomes {digits(fit.rate / covered)};",
                    f"it is now {digits(types[column][types['id'] == target][0])}. The case has {digits(own)} {unit}",
                    "of this type: if the log is from a larger network, enter that network's figure.",
                )
        records_file.put_button(lambda case: apply.with_faults(case, fit, table, target, parts, covered), not parts)


def _details(log: FaultLog, fit: FaultFit, key: str) -> None:
    by_type = session.cache().get((key, fit.period), lambda: fits_by_type(log, fit.period), 2 * log.start.nbytes)
    show.table(rates_table(session.study().case, by_type), "rates by type")
    left, right = st.columns(2)
    with left:
        show.table(pattern_tests_table(fit), "pattern tests")
    if fit.distributions:
        with right:
            show.table(distributions_table(fit), "duration distributions")


def draw() -> None:
    if not (found := records_file.read(_SOURCE, read_log)):
        return
    log, key = found
    period, kind = _scope(log, key)
    try:
        fit = session.cache().get((key, period, kind), lambda: fit_faults(log, period, kind), log.start.nbytes)
    except CaseError as error:
        show.problems(error, "Nothing can be fitted.")
        return
    show.heading(fault_summary(fit))
    show.warnings(fault_notes(log, fit))
    with show.card("When faults happen", pattern_verdict(fit.failures)):
        show.chart(pattern_chart(fit.failures, "failures"), "logged failures")
    with show.card("When they last longest", pattern_verdict(fit.durations)):
        show.chart(pattern_chart(fit.durations, "duration"), "logged durations")
    with show.card("How long they last", distribution_verdict(fit)):
        if fit.distributions:
            show.chart(durations_chart(fit), "logged histogram")
    controls.folded("Rates by type, and the tests", lambda: _details(log, fit, key))
    _put(fit, kind, key)
