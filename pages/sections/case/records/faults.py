"""Rates, profiles and durations from a fault log."""

import streamlit as st

from engine.records import apply
from engine.records.examples import example_log
from engine.records.faults.columns import ROLES, log_columns
from engine.records.faults.fit import FaultFit, fit_faults, fits_by_type, fitted_faults
from engine.records.faults.log import FaultLog, read_log
from engine.records.fitted import FittedFaults
from engine.records.times import DURATION_UNITS
from engine.views.records import sentences
from engine.views.records.charts import durations_chart, pattern_chart
from engine.views.records.tables import distributions_table, pattern_tests_table, rates_table
from pages.common import controls, session, show
from pages.sections.case.records import source

_KIND = source.RecordKind[FaultLog](
    "faults",
    "fault log",
    "CSV files or workbooks with a row for each fault or stage of restoration: its start, its duration or end, and if "
    "you have them what failed and how many customers were off.",
    example_log,
    ROLES,
    tuple(DURATION_UNITS),
    ("unit", "dates", "decimal", "zone", "first_day", "last_day"),
    lambda table, answers: log_columns(table, answers).picks,
    read_log,
    lambda log: log.reading,
)
_PARTS = {
    "profiles": "Both profiles",
    "rate": "Failure rate",
    "duration": "Mean duration",
    "distribution": "Distribution, for the whole case",
    "planned": "Planned work",
}


def _put(fit: FittedFaults, kind: str, key: str) -> None:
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
    with show.card("Use the fit in the case", "What you tick replaces the case's own values. You can undo it."):
        left, right = st.columns(2)
        with left:
            table, _, target = controls.select("For", targets, f"{key} target {kind}").partition(":")
        larger, parts = apply.covers_more(case, fit, table, target), []
        if larger:
            show.note(
                "The log has over five times the faults that the case expects here, so its rates are left unticked.",
                "It may cover a larger network, or more types.",
            )
        with st.container(horizontal=True):
            for part in apply.parts_of(fit, table):
                ticked = not (larger and part in apply.RATE_PARTS)
                if st.checkbox(_PARTS[part], **controls.remembered(f"{key} {part} {target} {larger}", ticked)):
                    parts.append(part)
        covered = None
        if table == "component_types" and set(apply.RATE_PARTS) & set(parts):
            own, unit = apply.extent(case, target)
            memory = controls.remembered(f"{key} covered {target} {own}", own)
            covered = right.number_input(f"The log covers, in {unit}", 0.0, format="%g", **memory)
            if covered and fit.faults and "rate" in parts:
                show.note(sentences.rate_change(case, target, fit.faults.rate_per_year, covered))
        show.note(*apply.cautions(case, table, target))
        source.put_button(
            "Put it in the case", lambda case: apply.with_faults(case, fit, table, target, parts, covered), not parts
        )


def _as_history(log: FaultLog) -> None:
    with show.card("Does the model match this history?", sentences.history_offer(session.study().case, log)):
        source.put_button(
            "Use the log as the case's history", lambda case: apply.with_history(case, log), not log.has_customers
        )


def _details(log: FaultLog, fit: FaultFit, key: str) -> None:
    by_type = session.cache().get((key, "types"), lambda: fits_by_type(log.incidents, log.period), 16 * len(log.stages))
    show.table(rates_table(session.study().case, by_type), "rates by type")
    left, right = st.columns(2)
    with left:
        show.table(pattern_tests_table(fit), "pattern tests")
    if fit.distributions:
        with right:
            show.table(distributions_table(fit), "duration distributions")


def _charts(fit: FaultFit) -> None:
    with show.card("When faults happen", sentences.pattern_verdict(fit.failures)):
        show.chart(pattern_chart(fit.failures, "failures"), "logged failures")
    if fit.mean_h is None:
        return
    with show.card("When they last longest", sentences.pattern_verdict(fit.durations)):
        show.chart(pattern_chart(fit.durations, "duration"), "logged durations")
    with show.card("How long they last", sentences.distribution_verdict(fit)):
        if fit.distributions:
            show.chart(durations_chart(fit), "logged histogram")


def draw() -> None:
    if not (found := source.read(_KIND)):
        if (earlier := source.earlier_fit(_KIND)) and isinstance(values := earlier.fitted, FittedFaults):
            _put(values, "", f"earlier {earlier.source}")
        return
    (log, key), upload = found, source.held(_KIND).key
    kinds = {"": "All types"} | {kind: kind for kind in sorted(set(log.incidents.types))[: controls.MOST_OPTIONS]}
    kind = controls.select("Faults of", kinds, f"{upload} kind", width=280) if len(kinds) > 2 else ""
    fit, planned = session.cache().get(
        (key, kind),
        lambda: [fit_faults(log.incidents, log.period, kind, each) for each in (False, True)],
        8 * len(log.stages),
    )
    summary, read = (
        [sentences.fault_summary(log, fit), sentences.planned_summary(planned)],
        sentences.how_read(log.reading, ROLES),
    )
    show.heading(" ".join(summary), " ".join(read))
    show.warnings(sentences.fault_notes(log, fit))
    values = fitted_faults(fit, planned)
    source.keep(_KIND, [" ".join(summary), f"Faults of {kinds[kind]}." if kind else "", *read], values)
    _as_history(log)
    if fit:
        _charts(fit)
        controls.folded("Rates by type, and the tests", lambda: _details(log, fit, key))
    if fit or planned:
        _put(values, kind, upload)
