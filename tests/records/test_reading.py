import contextlib
import datetime as dt
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import CaseError
from engine.records.fault_fit import fit_faults
from engine.records.fault_log import read_log
from engine.records.load_fit import fit_load
from engine.records.meters import meter_columns, read_meter
from engine.records.record_reader import Answers
from engine.records.record_table import guess_columns, read_record_tables
from engine.views.records.sentences import fault_notes, fault_summary

START = dt.datetime(2024, 3, 14, 13, 30, tzinfo=dt.UTC).timestamp()


def log(data, name="log.csv", **answers):
    record_table = read_record_tables((name, data if isinstance(data, bytes) else data.encode()))[0]
    return read_log(record_table, guess_columns(record_table), Answers(**answers))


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
    ],
)
def test_one_fault_in_many_spellings(text):
    read = log(text)
    assert (read.start.tolist(), read.hours.tolist()) == ([START], [1.5])


def test_a_workbook_with_its_own_dates_and_times():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["Faults"], ["Date", "Time", "Duration"], [dt.date(2024, 3, 14), dt.time(13, 30), dt.timedelta(1.25)]):
        book.active.append(row)
    book.save(data)
    read = log(data.getvalue(), "log.xlsx")
    assert (read.start.tolist(), read.hours.tolist()) == ([START], [30])


@pytest.mark.parametrize(
    ("text", "topic", "answer", "start", "hours"),
    [
        ("Start,Hours\n03/04/2024 13:30,2", "order", "day", START + 20 * 86400, 2),
        ("Start;Hours\n2024-03-14 13.30;1,250", "decimal", "comma", START, 1.25),
        ("Date;Time;Hours\n2024-03-14;13.30;1,250", "decimal", "point", START, 1250),
        ("Start,Duration\n2024-03-14 13:30,30", "unit", "minutes", START, 0.5),
        ("Start,Hours\n2024-03-14T12:30Z,2", "zone", "Europe/Oslo", START, 2),
    ],
)
def test_what_reads_two_ways_is_asked(text, topic, answer, start, hours):
    with pytest.raises(CaseError) as error:
        log(text)
    assert error.value.problems[0].question.topic == topic
    read = log(text, **{topic: answer})
    assert (read.start[0], read.hours[0]) == (start, hours)


def test_other_rows_can_prove_the_reading():
    read = log("Start;Hours\n03/04/2024 13:30;1,250\n14/03/2024 13:30;0,5")
    assert (read.start.tolist(), read.hours.tolist()) == ([START + 20 * 86400, START], [1.25, 0.5])


def test_a_fault_across_a_clock_change_lasts_its_real_time():
    assert log("Start,End\n2024-03-31 01:30,2024-03-31 03:30", zone="Europe/Oslo").hours.tolist() == [1]


def test_bad_rows_are_named_and_left_out_only_on_request():
    text = "Title\nStart,Hours\n2023-02-29 10:00,1\n2024-02-29 10:00,1\n\n2024-03-01 10:00,-1\n2024-03-02 10:00,"
    with pytest.raises(CaseError) as error:
        log(text)
    assert [(each.row, each.column) for each in error.value.problems] == [(3, "Start"), (6, "Hours"), (7, "Hours")]
    read = log(text, skip_bad=True)
    assert (len(read.start), len(read.left_out)) == (1, 3)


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
    said = {"order": "day", "decimal": "comma", "stamp": "end"} if answered else {}
    with contextlib.suppress(CaseError):
        read = log(data, zone=zone, skip_bad=True, unit="hours", **said)
        fit = fit_faults(read)
        assert fit.rate > 0
        assert "nan" not in " ".join([fault_summary(fit), *fault_notes(read, fit)])
    with contextlib.suppress(CaseError):
        record_table = read_record_tables(("meter.csv", data))[0]
        answers = Answers(zone=zone, skip_bad=True, unit="kWh", **said)
        assert fit_load(read_meter(record_table, meter_columns(guess_columns(record_table)), answers)).peak_kw > 0
