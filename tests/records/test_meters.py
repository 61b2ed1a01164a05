import numpy as np
import pandas as pd
import pytest

from engine import CaseError, run
from engine.case.demand.profiles import SHAPE, Profile
from engine.case.validate import validated
from engine.records.apply import with_load
from engine.records.load_fit import fit_load
from engine.records.meters import meter_columns, read_meter
from engine.records.record_reader import Answers
from engine.records.record_table import guess_columns, read_record_tables
from tests.support.builders import build

TRUE = Profile({"month": np.linspace(1, 0.5, 12), "weekday": np.linspace(1, 0.7, 7), "hour": np.linspace(0.2, 1, 24)})


def series(freq="h", first="2024-01-01", until="2025-01-01"):
    times = pd.date_range(first, until, freq=freq, tz="Europe/Oslo", inclusive="left")
    return times, 500 * TRUE.slots().reshape(SHAPE)[times.month - 1, times.day_of_week, times.hour]


def fitted(columns, **answers):
    record_table = read_record_tables(("meter.csv", pd.DataFrame(columns).to_csv(index=False).encode()))[0]
    return fit_load(read_meter(record_table, meter_columns(guess_columns(record_table)), Answers(**answers)))


@pytest.mark.parametrize(
    ("minutes", "header", "clock"),
    [(60, "From", "local"), (60, "Til", "local"), (15, "Time", "local"), (60, "End", "offset"), (60, "Fra", "utc")],
)
def test_a_leap_year_with_clock_changes_gives_back_its_profile(minutes, header, clock):
    times, kw = series(f"{minutes}min")
    times += pd.Timedelta(minutes=minutes * (header in ("Til", "End", "Time")))
    stamps = {"local": times.tz_localize(None), "offset": times, "utc": times.tz_convert("UTC")}[clock]
    fit = fitted({header: stamps, "kWh": kw * minutes / 60}, zone="Europe/Oslo" * (clock == "utc"))
    assert fit.profile.slots() == pytest.approx(TRUE.slots())
    assert (fit.peak_kw, fit.error) == pytest.approx((500, 0), abs=1e-6)
    assert (len(fit.readings.kw), fit.readings.clock_changes, fit.readings.missing_h) == (8784, 2, 0)


def test_gaps_and_noise_do_not_tilt_the_profile():
    times, kw = series()
    kw = kw * np.random.default_rng(0).normal(1, 0.05, len(kw))
    kept = ~((times.month == 1) & (times.day > 10))
    fit = fitted({"From": times[kept], "Load (MW)": kw[kept] / 1000})
    assert fit.profile.slots() * fit.peak_kw == pytest.approx(500 * TRUE.slots(), rel=0.02)
    assert fit.readings.missing_h == 21 * 24
    assert 0.05 < fit.error < 0.06
    edited = validated(with_load(build(), fit, "shop", "P"))
    assert run(edited).eens_kwh == pytest.approx(2 * 500 * 0.75 * 0.85 * 0.6, rel=0.005)


def test_what_would_be_misread_is_refused():
    times, kw = series(until="2024-01-15")
    quarters = series("15min", "2024-01-15", "2024-01-25")[0]
    for columns, words in (
        ({"From": times.append(times[5:6]), "kW": [*kw, 1]}, "row 338, From: An earlier row"),
        ({"From": times, "kWh": kw.cumsum()}, "only rise"),
        ({"From": times.append(quarters), "kWh": 1}, "at one interval"),
        ({"Time": times[3:], "kW": kw[3:]}, "start or the end"),
        ({"From": times, "Value": kw}, "unit"),
        ({"From": times[:48], "kW": kw[:48]}, "one whole week"),
    ):
        with pytest.raises(CaseError, match=words):
            fitted(columns)


def test_a_span_of_time_is_not_taken_for_an_offset():
    times, kw = series(until="2024-01-15")
    spans = [f"{hour:02d}:00-{hour + 1:02d}:00" for hour in times.hour]
    fit = fitted({"Dato": times.strftime("%d.%m.%Y"), "Klokkeslett": spans, "Forbruk (kWh)": kw})
    assert fit.profile.axis("hour") == pytest.approx(TRUE.axis("hour"))
    assert len(fit.unseen_months) == 11
