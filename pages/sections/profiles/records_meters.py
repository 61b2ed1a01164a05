"""A load profile from meter readings."""

import streamlit as st

from engine.case.problems import CaseError
from engine.records import apply
from engine.records.examples import example_meter
from engine.records.load_fit import LoadFit, fit_load
from engine.records.meters import UNITS, meter_columns, read_meter
from engine.records.record_table import guess_columns
from engine.views.records.charts import load_axes_chart, peak_weeks_chart
from engine.views.records.sentences import how_read, load_notes, load_summary
from pages.common import controls, session, show
from pages.sections.profiles import records_file

_SOURCE = records_file.RecordKind(
    "meter readings",
    "A CSV file or workbook with one meter's hourly or quarter-hourly readings, best for a whole year.",
    example_meter,
    {"start": "Date, or date and time", "start_clock": "Time of day, if apart", "load": "Reading"},
    lambda table: meter_columns(guess_columns(table)),
    tuple(UNITS),
    ("unit", "stamp", "order", "decimal", "zone"),
)


def _put(fit: LoadFit) -> None:
    points = session.study().case["delivery_points"]
    explanation = (
        "This replaces the sector's load profile, and clears any correction factors of its own. You can undo it."
    )
    with show.card("Use it in the case", explanation):
        left, right = st.columns(2)
        with left:
            sector = controls.select("Load profile of", list(dict.fromkeys(points["sector"])), "records sector")
        with right:
            names = {name: name for name in points["id"][points["sector"] == sector][: controls.MOST_OPTIONS]}
            point = controls.select("Peak and average of", {"": "No delivery point"} | names, "records point")
        records_file.put_button(lambda case: apply.with_load(case, fit, sector, point))


def draw() -> None:
    if not (found := records_file.read(_SOURCE, read_meter)):
        return
    readings, key = found
    try:
        fit = session.cache().get((key, "fit"), lambda: fit_load(readings), 3 * readings.kw.nbytes)
    except CaseError as error:
        show.problems(error, "Nothing can be fitted.")
        return
    show.heading(load_summary(fit), how_read(fit))
    show.warnings(load_notes(fit))
    with show.card("When the load is high", "The fit matches the meter's mean in each month, weekday and hour."):
        show.chart(load_axes_chart(fit), "metered axes")
    with show.card(
        "Hour by hour, around the peak", "The profile is a typical year: it misses cold snaps and holidays."
    ):
        show.chart(peak_weeks_chart(fit), "metered weeks")
    _put(fit)
