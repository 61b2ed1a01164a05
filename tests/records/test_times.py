import contextlib
import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.files.numbers import CellError
from engine.records.times import moment, spelt_hours, time_of_day

DATES = {
    "day": ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%y", "%d-%b-%Y", "%d %B %Y", "%a, %d %b %Y", "%d%b%Y", "%Y%m%d"],
    "month": ["%m/%d/%Y", "%m-%d-%Y", "%B %d, %Y", "%A, %B %d, %Y", "%Y-%b-%d"],
}
TIMES = [" %H:%M", "T%H:%M:00", " %H.%M", " %I:%M %p", " %I:%M:00%p", " %Hh%M", " at %H:%M", " %H%M", " %H:%M:00.000"]
MOMENTS = st.datetimes(dt.datetime(1970, 1, 2), dt.datetime(2068, 1, 1)).map(
    lambda each: each.replace(second=0, microsecond=0)
)


@given(MOMENTS, st.sampled_from([(first, form) for first in DATES for form in DATES[first]]), st.sampled_from(TIMES))
def test_every_spelling_reads_back(when, date, time):
    first, form = date
    day, seconds, offset = moment(when.strftime(form + time), first)
    assert day + seconds == when.replace(tzinfo=dt.UTC).timestamp() and np.isnan(offset)


@given(MOMENTS, st.integers(-48, 56))
def test_an_offset_gives_the_same_instant(when, quarters):
    aware = when.replace(tzinfo=dt.timezone(dt.timedelta(minutes=15 * quarters)))
    day, seconds, offset = moment(aware.isoformat(), "")
    assert day + seconds - offset == aware.timestamp()


@given(st.text("0123456789 :.-/TZapm+hPH,", max_size=20))
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(CellError):
        day, seconds, _ = moment(text, "day")
        assert day % 86400 == 0 and not (seconds < 0 or seconds > 86400)
    assert (spelt_hours(text, lambda _: 1.0) or 0) >= 0


@pytest.mark.parametrize(
    ("text", "hours", "ahead"),
    [("12:00 a.m.", 0, None), ("12:30 P.M.", 12.5, None), ("2pm", 14, None), ("noon", 12, None), ("24:00", 24, None),
     ("2:00\u202fPM", 14, None), ("9:15 EDT", 9.25, -4), ("02:00 (CEST)", 2, 2), ("08:00 UTC+5:30", 8, 5.5)],
)  # fmt: skip
def test_times_of_day(text, hours, ahead):
    seconds, offset = time_of_day(text)
    assert (seconds / 3600, None if np.isnan(offset) else offset / 3600) == (hours, ahead)


@pytest.mark.parametrize("text", ["13:00 pm", "25:00", "12:60", "14", "2:00 XYZ"])
def test_what_is_no_time_of_day(text):
    with pytest.raises(CellError):
        time_of_day(text)


@pytest.mark.parametrize(
    ("text", "hours"),
    [("90 min", 1.5), ("1.5 hrs", 1.5), ("2h30", 2.5), ("1d 2h 30m", 26.5), ("2 hours and 15 minutes", 2.25),
     ("1 day, 2:30:00", 26.5), ("0 days 00:45:00", 0.75), ("PT1H30M", 1.5), ("P1DT6H", 30), ("1:02:30:00", 26.5),
     ("36:00:00", 36), ("2t 30min", 2.5), ("90", None), ("1:30", None), ("3 months", None), ("30 min 2 h", None)],
)  # fmt: skip
def test_lengths_that_name_their_units(text, hours):
    assert spelt_hours(text, float) == hours
