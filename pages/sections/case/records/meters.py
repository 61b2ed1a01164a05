"""Peaks, averages and load profiles from meter readings."""

import streamlit as st

from engine.case.problems import CaseError
from engine.files.sheets.containers import ENDINGS
from engine.records import apply
from engine.records.examples import example_meter
from engine.records.fitted import FittedLoads
from engine.records.meters.assignment import Owners, assigned, fitted_loads, read_owners
from engine.records.meters.fit import MeterFits
from engine.records.meters.layout import ROLES, UNITS, meter_layout
from engine.records.meters.readings import read_meters
from engine.views.common.labels import kind_names
from engine.views.records import sentences
from engine.views.records.charts import load_axes_chart, peak_weeks_chart
from engine.views.records.tables import meters_table
from pages.common import controls, session, show
from pages.sections.case.records import source

_KIND = source.RecordKind[MeterFits](
    "meter",
    "meter readings",
    "CSV files, workbooks or a zip with the readings of one meter or many, hourly or finer, best for a whole year.",
    example_meter,
    ROLES,
    tuple(UNITS),
    ("unit", "stamp", "readings", "dates", "decimal", "zone"),
    lambda table, answers: meter_layout(table, answers).picks,
    lambda table, answers: MeterFits(read_meters(table, answers)),
    lambda fits: fits.readings.reading,
)


def _owners(upload: str) -> Owners:
    label = "Or a list of the meters, with the columns meter, and delivery_point or sector or both"
    file = st.file_uploader(label, list(ENDINGS), key=f"{upload} owners", max_upload_size=source.limits().upload_mb)
    try:
        return read_owners([(file.name, file.getvalue())], session.study().case, source.limits()) if file else {}
    except CaseError as error:
        show.problems(error, "This list is not used.")
        return {}


def _put(loads: FittedLoads) -> None:
    if loads.points and loads.profiles:
        labels = {"points": "The points' peaks and averages", "profiles": "Their sectors' profiles"}
        with st.container(horizontal=True):
            ticked = [part for part, label in labels.items() if st.checkbox(label, **controls.remembered(label, True))]
        loads = loads.only(ticked)
    show.note(sentences.loads_effect(loads))
    source.put_button(
        "Put it in the case", lambda case: apply.with_loads(case, loads), not (loads.points or loads.profiles)
    )


def _assign(fits: MeterFits, key: str) -> FittedLoads:
    case, upload, many = session.study().case, source.held(_KIND).key, len(fits.names) > 1
    points = case["delivery_points"]
    explanation = (
        "A meter with the name of a delivery point belongs to it, and shapes its sector's profile." if many else ""
    )
    with show.card("Use it in the case", explanation):
        left, right = st.columns(2)
        with left:
            sectors = {"": "No sector"} | kind_names(points["sector"])
            sector = controls.select(
                "Other meters shape the profile of" if many else "Load profile of", sectors, f"{upload} sector"
            )
        with right:
            ids = list(dict.fromkeys(points["id"][(points["sector"] == sector) | (not sector)]))[
                : controls.MOST_OPTIONS
            ]
            names = {"": "No single point"} | {name: name for name in ids}
            point = controls.select(
                "All the meters are at" if many else "Peak and average of", names, f"{upload} point"
            )
        owners = _owners(upload) if many else {}
        inputs = key, case.digest_of("delivery_points", "sectors"), point, sector, repr(owners)
        assignment = session.cache().get((inputs, "owners"), lambda: assigned(fits, case, owners, point, sector))
        loads = session.cache().get((inputs, "loads"), lambda: fitted_loads(fits, assignment))
        if many:
            show.table(meters_table(fits, assignment), "meters")
            show.warnings(assignment.notes)
        _put(loads)
    return loads


def draw() -> None:
    if not (found := source.read(_KIND)):
        if (earlier := source.earlier_fit(_KIND)) and isinstance(loads := earlier.fitted, FittedLoads):
            _put(loads)
        return
    fits, key = found
    lines = [
        sentences.load_summary(fits),
        *sentences.how_read(fits.readings.reading, ROLES),
        sentences.load_quality(fits),
    ]
    show.heading(lines[0], " ".join(lines[1:]))
    show.warnings(sentences.load_notes(fits))
    with show.card("When the load is high", "The fit matches the readings' mean in each month, weekday and hour."):
        show.chart(load_axes_chart(fits.total), "metered axes")
    with show.card(
        "Hour by hour, around the peak", "The profile is a typical year: it misses cold snaps and holidays."
    ):
        show.chart(peak_weeks_chart(fits.total), "metered weeks")
    source.keep(_KIND, lines, _assign(fits, key))
