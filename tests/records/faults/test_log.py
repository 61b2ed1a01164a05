import contextlib
import datetime as dt
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import CaseError
from engine.case.validate import validated
from engine.records.apply import with_history
from engine.records.faults.fit import fit_faults
from engine.views.records.sentences import fault_notes, fault_summary, load_notes, load_quality, load_summary
from tests.records.reading import asked, faults, log, meters
from tests.support.builders import build

START = dt.datetime(2024, 3, 14, 13, 30, tzinfo=dt.UTC).timestamp()
MONTHLY = pd.date_range("2023-01-15 10:00", periods=12, freq="30D")


@pytest.mark.parametrize(
    "text",
    [
        "Start,Duration (h)\n2024-03-14 13:30,1.5",
        "Feillogg 2024\n\nDato;Klokkeslett;Varighet (timer)\n14.03.2024;13.30;1,5",
        "Start,duration_min\n3/14/2024 1:30 PM,90",
        "Tidspunkt;Varighet\n14. mars 2024 kl. 13:30;1:30",
        "Start,End\n2024-03-14T13:30:00+01:00,2024-03-14T16:00:00+02:00",
        "Date,Start time,End time\n14-Mar-24,13:30,15:00",
        "Startdato;Starttid;Sluttdato;Sluttid\n14.03.24;13:30;14.03.24;15:00",
        "Start,Hours\n45365.5625,1.5",
        "Year,Month,Day,Time,Outage duration\n2024,3,14,1330,1 h 30 min",
        "Time off,Time on\nThu 14 Mar 2024 1:30 p.m.,Thu 14 Mar 2024 3 PM",
        "Date Event Began,Time Event Began,Date of Restoration,Time of Restoration\n3/14/2024,13:30,3/14/2024,15:00",
        "Reported,OutageStart,ETR,Restored\n2024-03-14 13:50,2024-03-14 13:30,2024-03-14 18:00,2024-03-14 15:00",
        "Start;Duration\n;min\n2024-03-14 13:30;90",
        "Start,Duration (mm:ss)\n2024-03-14 13:30,90:00",
        "Start,Duration (days)\n2024-03-14 13:30,0.0625",
        "Start,Duration,End\n2024-03-14 13:30,5400,2024-03-14 15:00",
        "Start,Duration (h),Duration (min)\n2024-03-14 13:30,1.5,90",
        "Start,End,Customers,Minutes lost\n2024-03-14 13:30,2024-03-14 15:00,10,900",
        "Start,Customers,CMI\n2024-03-14 13:30,10,900",
        "OUTAGE.START.DATE,OUTAGE.START.TIME,OUTAGE.RESTORATION.DATE,OUTAGE.RESTORATION.TIME,OUTAGE.DURATION\n"
        '"March 14, 2024",1:30:00 PM,"March 14, 2024",3:00:00 PM,90',
        "Date,Start time,Outage restoration time\n2024-03-14,13:30,15:00",
        "Date,Time,AM/PM,Hours\n2024-03-14,1:30,PM,1.5",
        "Date,Hour,Minute,Duration (hh.mm)\n2024-03-14,13,30,1.30",
        "Start,Duration (dd:hh:mm)\n2024-03-14 13:30,00:01:30",
        "Start,Duration hours,Minutes\n2024-03-14 13:30,1,30",
        "Unavailability period\n14.03.2024 13:30 - 14.03.2024 15:00",
        "De-Energization,Closed\n2024-03-14 13:30,2024-03-14 15:00",
        "Start,Average customer duration (min)\n2024-03-14 13:30,90",
        "ID,NaFIRS Ref,Stage,Start,End\n1,A7,1,2024-03-14 13:30,2024-03-14 14:00\n"
        "2,A7,2,2024-03-14 13:45,2024-03-14 15:00",
        "Incident ID,Stage,Start,End\nF1,1,2024-03-14 13:30,2024-03-14 14:00\n,2,2024-03-14 13:45,2024-03-14 15:00",
        "A,B,Hours\n2024-03-14 15:00,2024-03-14 13:30,1.5",
        "Start,Hours\n2024-03-14 13:30,1.5\nTotal,1.5\nPrinted by the control room,",
    ],
)
def test_one_fault_in_many_spellings(text):
    read = log(text)
    assert (read.incidents.start.tolist(), read.incidents.hours.tolist()) == ([START], [1.5])


def test_a_workbook_with_its_own_dates_and_times():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["Faults"], ["Date", "Time", "Duration"], [dt.date(2024, 3, 14), dt.time(13, 30), dt.timedelta(1.25)]):
        book.active.append(row)
    book.save(data)
    read = log(data.getvalue())
    assert (read.incidents.start.tolist(), read.incidents.hours.tolist()) == ([START], [30])


@pytest.mark.parametrize(
    ("text", "topic", "answer", "start", "hours"),
    [
        ("Start,Hours\n03/04/2024 13:30,2", "dates", "day", START + 20 * 86400, 2),
        ("Start;Hours\n2024-03-14 13.30;1,250", "decimal", "comma", START, 1.25),
        ("Date;Time;Hours\n2024-03-14;13.30;1,250", "decimal", "point", START, 1250),
        ("Start,Duration\n2024-03-14 13:30,30", "unit", "minutes", START, 0.5),
        ("Start,Hours\n2024-03-14T12:30Z,2", "zone", "Europe/Oslo", START, 2),
    ],
)
def test_what_reads_two_ways_is_asked(text, topic, answer, start, hours):
    assert asked(log, text) == topic
    read = log(text, **{topic: answer})
    assert (read.incidents.start[0], read.incidents.hours[0]) == (start, hours)


def test_other_rows_can_prove_the_reading():
    read = log("Start;Hours\n03/04/2024 13:30;1,250\n14/03/2024 13:30;0,5")
    assert (read.incidents.start.tolist(), read.incidents.hours.tolist()) == ([START + 20 * 86400, START], [1.25, 0.5])


def test_a_fault_across_a_clock_change_lasts_its_real_time():
    assert log("Start,End\n2024-03-31 01:30,2024-03-31 03:30", zone="Europe/Oslo").incidents.hours.tolist() == [1]


def test_bad_rows_are_named_and_left_out_only_on_request():
    text = "Title\nStart,Hours\n2023-02-29 10:00,1\n2024-02-29 10:00,1\n\n2024-03-01 10:00,-1\n2024-03-02 10:00,"
    with pytest.raises(CaseError) as error:
        log(text)
    assert [(each.row, each.column) for each in error.value.problems] == [(3, "Start"), (6, "Hours")]
    read = log(text, skip_bad=True)
    assert np.nan_to_num(read.incidents.hours, nan=-9).tolist() == [1, -9, -9] and len(read.reading.left_out) == 2


HEADERS = ["Start", "Time", "End", "Slutt kl", "Hours", "Duration", "kWh", "Type", ""]
CELLS = st.one_of(
    st.sampled_from(["", "0", "1,250", "1e300", "-1", "24:00", "1:30", "45000.5", "31.02.2024", "01/02/03", "nan"]),
    st.datetimes().map(str),
    st.integers(0, 5).map(lambda hour: f"2024-10-27 0{hour}:00"),
    st.integers(0, 5).map(lambda hour: f"2024-03-31T0{hour}:00Z"),
    st.text(max_size=6),
)
TABLES = st.builds(
    lambda headers, rows: "\n".join(map(";".join, [["Start", *headers], *rows])).encode(),
    st.lists(st.sampled_from(HEADERS), min_size=2, max_size=2),
    st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=8),
)


@given(TABLES | st.binary(max_size=60), st.sampled_from(["", "Europe/Oslo"]), st.booleans())
def test_no_file_gives_a_traceback(data, zone, answered):
    said = {"dates": "day", "decimal": "comma", "stamp": "end"} if answered else {}
    with contextlib.suppress(CaseError):
        read = log(data, zone=zone, skip_bad=True, unit="hours", **said)
        fit = fit_faults(read.incidents, read.period)
        assert "nan " not in " ".join([fault_summary(read, fit), *fault_notes(read, fit)])
    with contextlib.suppress(CaseError):
        fits = meters(data, zone=zone, skip_bad=True, unit="kWh", **said)
        assert fits.total.peak_kw > 0 and "nan " not in " ".join(
            [load_summary(fits), load_quality(fits), *load_notes(fits)]
        )


DECOYS = {
    "Customer minutes lost": lambda hours: hours * 60 * 40,
    "CML": lambda hours: hours * 2400,
    "Kundetimer": lambda hours: hours * 40,
    "Response time (min)": lambda hours: hours * 7,
    "Energy not supplied (kWh)": lambda hours: hours * 311,
    "Voltage (kV)": lambda hours: 0 * hours + 22,
    "Hour": lambda hours: MONTHLY.hour,
    "Last updated": lambda hours: MONTHLY + pd.Timedelta(days=3),
    "Estimated restoration": lambda hours: MONTHLY + pd.Timedelta(hours=9),
    "Install date": lambda hours: ["1987-05-01"] * 12,
    "Fault code": lambda hours: [17] * 12,
    "Cause": lambda hours: ["Tree", "Lack of maintenance"] * 6,
    "Customers": lambda hours: [40] * 12,
}
LENGTHS = {
    "End": lambda hours: MONTHLY + pd.to_timedelta(hours, "h"),
    "Duration (h)": lambda hours: hours,
    "Varighet (min)": lambda hours: hours * 60,
    "Outage duration": lambda hours: [f"{each // 1:.0f} h {each % 1 * 60:.0f} min" for each in hours],
}


@given(
    st.lists(st.integers(1, 200), min_size=12, max_size=12),
    st.sets(st.sampled_from(sorted(DECOYS))),
    st.sets(st.sampled_from(sorted(LENGTHS)), min_size=1),
    st.randoms(use_true_random=False),
)
def test_no_other_column_or_order_of_columns_changes_the_faults(quarters, decoys, lengths, random):
    hours = np.array(quarters) / 4
    columns = [("Start", MONTHLY), *((name, (DECOYS | LENGTHS)[name](hours)) for name in sorted(decoys | lengths))]
    random.shuffle(columns)
    read = log(dict(columns)).incidents
    assert read.hours == pytest.approx(hours) and not read.planned.any()
    assert read.start.tolist() == MONTHLY.as_unit("s").asi8.tolist()


def test_columns_that_remain_plausible_are_asked_about():
    end, hours = MONTHLY + pd.Timedelta(hours=2), np.arange(1.0, 13)
    two = {"Start": MONTHLY, "Outage duration (h)": hours, "Repair time (h)": 3 * hours}
    assert asked(log, two) == "columns duration"
    assert faults(two, columns={"duration": "repair time (h)"}).mean_h == pytest.approx(19.5)
    at_odds = {"Start": MONTHLY, "End": end, "Duration (h)": hours + 5}
    assert asked(log, at_odds) == "columns duration"
    assert faults(at_odds, columns={"duration": ""}).mean_h == pytest.approx(2)
    assert asked(log, {"Start": MONTHLY, "End": end, "Duration (h)": 120}) == "unit"
    assert asked(log, {"First": MONTHLY, "Second": end}) == "columns start"


def test_stages_become_one_incident_and_a_reused_number_does_not():
    read = log(
        "Incident no,Start,End,Customers restored,Re-interruption stage,Feeder\n"
        '7,2023-03-01 10:00,2023-03-01 10:30,"1,250",N,F1\n'
        "7,2023-03-01 12:00,2023-03-01 16:00,50,Y,F1\n"
        "7,2023-03-01 12:00,2023-03-01 16:00,50,Y,F1\n"
        "8,2023-03-01 10:00,2023-03-01 11:00,5,N,F2\n"
        "8,2023-03-01 10:00,n/a,,N,F2\n"
        "7,2024-03-01 10:00,2024-03-01 11:00,9,N,F1\n"
    )
    assert np.nan_to_num(read.incidents.hours, nan=-1).tolist() == [6, -1, 1]
    assert "exact copies of earlier rows (1): 4" in read.reading.notes[0]
    case = validated(with_history(build(), read))
    history = case["history"]
    assert history["id"].tolist() == ["#1", "#1", "8", "#3"] and history["start"][1] == "2023-03-01 12:00"
    assert (history["customers"].tolist(), history["again"].tolist()) == ([1250, 50, 5, 9], [0, 1, 0, 0])
    assert (case.setting("history_from"), case.setting("history_until")) == ("2023-03-01", "2024-03-31")
    assert "1 rows without customers" in case.setting("history_source")


@pytest.mark.parametrize(
    ("header", "work", "fault"),
    [
        ("Planned", "Y", ""),
        ("IsPlanned", "1.0", "0.0"),
        ("Kind", "Planned", "Un-planned"),
        ("Kind", "Scheduled", "Not scheduled"),
        ("Kind", "Maintenance outage", "Trip"),
        ("Unplanned", "FALSE", "TRUE"),
        ("Planned/Unplanned", "P", "U"),
        ("Outage type", "Pre-arranged", "Fault"),
        ("Category", "Scheduled", "Unscheduled"),
        ("Type", "Varslet", "Ikke varslet"),
        ("Cause", "Planned maintenance", "Wind"),
    ],
)
def test_planned_work_is_fitted_apart(header, work, fault):
    table = {"Start": MONTHLY, "Hours": [8, 2, 2] * 4, header: [work, fault, fault] * 4}
    unplanned, planned = faults(table), faults(table, planned=True)
    assert (unplanned.count, unplanned.mean_h, planned.count, planned.mean_h) == pytest.approx((8, 2, 4, 8))


def test_a_category_or_a_rounded_number_joins_no_incidents():
    starts = pd.date_range("2023-01-01", periods=60, freq="7h")
    for header, names in (("Outage", ["Sustained", "Momentary"] * 30), ("Incident ID", "2.02201E+11")):
        assert faults({header: names, "Start": starts, "Hours": 2}).count == 60


def test_what_may_be_a_clock_a_duration_or_no_value_is_asked_about():
    assert asked(log, {"Start": MONTHLY, "Restoration time": "2:30"}) == "columns duration"
    assert (
        faults({"Start": MONTHLY, "Restoration time": "2:30"}, columns={"duration": "Restoration time"}).mean_h == 2.5
    )
    assert asked(log, {"Start": MONTHLY, "Minutes": [60] * 11 + [99999]}) == "skip_bad"


def test_sheets_may_differ_in_their_unit():
    shared = {"Feeder": "F1", "Cause": "Tree", "Customers": 5}
    later = MONTHLY + pd.DateOffset(years=1)
    fit = faults({"Start": MONTHLY, "Duration (min)": 90} | shared, {"Start": later, "Duration (h)": 2.5} | shared)
    assert (fit.count, fit.mean_h) == pytest.approx((24, 2))


def test_customers_who_are_still_off_are_not_counted_again():
    read = log(
        "Incident,Start,End,Customers\nI1,2023-01-05 10:00,2023-01-05 11:00,90\nI1,2023-01-05 11:00,2023-01-05 14:00,30"
    )
    assert read.stages["again"].tolist() == [False, True] and read.incidents.hours.tolist() == [4]


def test_a_filter_keeps_the_logs_period_unless_it_picks_a_time():
    starts = pd.date_range("2022-01-01 05:00", "2023-12-31 23:00", freq="D")
    table = pd.DataFrame({"Start": starts, "Hours": 1.5, "Year": starts.year, "Feeder": "F1", "Customers": starts.day})
    table.loc[[100, 130, 400], "Feeder"] = "f2"
    assert faults(table, where=["feeder=F2"]).rate == pytest.approx(1.5)
    assert faults(table, where=["Year=2023"]).rate == pytest.approx(365)
    assert faults(table, where=["Customers>30", "Feeder!=f2"]).count == 14
    assert faults(table, first_day="2020-01-01").rate == pytest.approx(730 / 4)
    assert asked(log, table, where=["Feeder=F3"]) == "where"


def test_sheets_and_files_are_one_log():
    one, other = ({"Start": MONTHLY + pd.DateOffset(years=years), "Hours": 2 + years} for years in (0, 1))
    fit = faults(one, pd.DataFrame(other)[["Hours", "Start"]], one, "Code,Meaning\n1,Tree")
    assert (fit.count, fit.rate, fit.mean_h) == pytest.approx((24, 12, 2.5))
    assert "file4.csv" in log(one, other, one, "Code,Meaning\n1,Tree").reading.notes[0]
    assert faults(one, other, sheets=("file2.csv",)).mean_h == pytest.approx(3)
    with pytest.raises(CaseError, match=r"file2\.csv, row 2, Start"):
        log(one, "Start,Hours\n2024-13-01 10:00,1")
