import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import CaseError, run
from engine.case.demand.profiles import SHAPE, Profile
from engine.case.validate import validated
from engine.records.apply import with_loads
from engine.records.meters.assignment import assigned, fitted_loads, read_owners
from tests.records.reading import asked, csv, meters
from tests.support.builders import build, point

TRUE = Profile({"month": np.linspace(1, 0.5, 12), "weekday": np.linspace(1, 0.7, 7), "hour": np.linspace(0.2, 1, 24)})


def series(freq="h", first="2024-01-01", until="2025-01-01"):
    times = pd.date_range(first, until, freq=freq, tz="Europe/Oslo", inclusive="left")
    return times, 500 * TRUE.slots().reshape(SHAPE)[times.month - 1, times.day_of_week, times.hour]


def fitted(*files, **answers):
    return meters(*files, **answers).total


def is_true(fit, peak_kw=500):
    return fit.profile.slots() * fit.peak_kw == pytest.approx(peak_kw * TRUE.slots())


@pytest.mark.parametrize(
    ("minutes", "header", "clock"),
    [(60, "From", "local"), (60, "Til", "local"), (15, "Time", "local"), (60, "End", "offset"), (60, "Fra", "utc")],
)
def test_a_leap_year_with_clock_changes_gives_back_its_profile(minutes, header, clock):
    times, kw = series(f"{minutes}min")
    times += pd.Timedelta(minutes=minutes * (header in ("Til", "End", "Time")))
    stamps = {"local": times.tz_localize(None), "offset": times, "utc": times.tz_convert("UTC")}[clock]
    fits = meters({header: stamps, "kWh": kw * minutes / 60}, zone="Europe/Oslo" if clock == "utc" else "")
    fit = fits.total
    assert fit.profile.slots() == pytest.approx(TRUE.slots())
    assert (fit.peak_kw, fit.error) == pytest.approx((500, 0), abs=1e-6)
    assert (len(fit.kw), fits.readings.clock_changes, fits.readings.missing_h) == (8784, 2, 0)


def test_gaps_and_noise_do_not_tilt_the_profile():
    times, kw = series()
    kw = kw * np.random.default_rng(0).normal(1, 0.05, len(kw))
    kept = ~((times.month == 1) & (times.day > 10))
    fits = meters({"From": times[kept], "Load (MW)": kw[kept] / 1000})
    fit = fits.total
    assert fit.profile.slots() * fit.peak_kw == pytest.approx(500 * TRUE.slots(), rel=0.02)
    assert fits.readings.missing_h == 21 * 24
    assert 0.05 < fit.error < 0.06
    edited = validated(with_loads(build(), fitted_loads(fits, assigned(fits, build(), all_at="P"))))
    assert run(edited).eens_kwh == pytest.approx(2 * 500 * 0.75 * 0.85 * 0.6, rel=0.005)


def test_what_would_be_misread_is_refused():
    times, kw = series(until="2024-01-15")
    quarters = series("15min", "2024-01-15", "2024-01-25")[0]
    for columns, words in (
        ({"From": times.append(times[5:6]), "kW": [*kw, 1]}, "row 338, From: An earlier row"),
        ({"From": times, "kW": kw.cumsum()}, "running totals"),
        ({"From": times, "Import (kWh)": kw, "Demand (kW)": kw[::-1]}, "equally likely"),
        ({"From": times, "Price (EUR/MWh)": kw}, "No column seems to hold the reading"),
        ({"From": times.repeat(2), "kW": kw.repeat(2) * np.tile([1, 2], len(kw))}, "several different readings"),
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


DECOYS = ["Price (EUR/MWh)", "Cost (NOK)", "Temperature (°C)", "Export (kWh)", "Reactive (kVArh)", "Voltage", "Status",
          "Forecast load (kW)", "Solar generation (kW)", "Spotpris (øre/kWh)", "Meter ID"]  # fmt: skip


@given(
    st.sampled_from(
        [
            ("Consumption (kWh)", 1),
            ("load_mw", 1e-3),
            ("Forbruk (Wh)", 1e3),
            ("kW", 1),
            ("Use k Wh", 1),
            ("ImportKWh", 1),
        ]
    ),
    st.sets(st.sampled_from(DECOYS)),
    st.randoms(use_true_random=False),
)
def test_no_other_column_or_order_of_columns_changes_the_load(load, decoys, random):
    times, kw = series(until="2024-01-08")
    columns = [("Time", times), (load[0], kw * load[1]), *((name, 900 + np.arange(168) % 5) for name in sorted(decoys))]
    random.shuffle(columns)
    assert fitted(dict(columns)).kw == pytest.approx(kw)


@pytest.mark.parametrize(
    ("header", "zone"), [("Time (UTC)", "UTC"), ("Time UTC+05:30", "Asia/Kolkata"), ("Start (CET)", "Etc/GMT-1"),
                         ("Start (CET/CEST)", "Europe/Oslo"), ("Start [EET/EEST]", "Europe/Helsinki")]
)  # fmt: skip
def test_a_zone_in_the_header(header, zone):
    times, kw = series()
    table = {header: times.tz_convert(zone).tz_localize(None), "kW": kw}
    assert is_true(fitted(table, zone="Europe/Oslo"))
    if zone == "UTC":
        assert asked(meters, table) == "zone"
        assert is_true(fitted(table | {"Local time": times.tz_localize(None)}))


def test_a_register_with_a_dropout_a_spike_and_a_new_meter():
    times, kw = series("15min")
    total = 7000 + np.append(0, kw.cumsum()[:-1]) / 4
    total[20_000:] -= total[20_000] - 3
    total[[500, 9000]] = 0, 9e8
    assert is_true(fitted({"Time": times, "Reading (kWh)": total}))


@pytest.mark.parametrize("minutes", [60, 30])
def test_numbered_intervals_down_the_rows_or_across_them(minutes):
    times, kw = series(f"{minutes}min")
    long = pd.DataFrame({"Date": times.strftime("%m/%d/%Y"), "kWh": kw * minutes / 60})
    long.insert(1, "Period", long.groupby("Date").cumcount() + 1)  # a day with a clock change has more or fewer
    assert is_true(fitted(long))
    assert is_true(fitted("Use in kWh\n" + long.pivot(index="Date", columns="Period", values="kWh").to_csv()))


def test_a_zip_of_monthly_files_that_overlap():
    times, kw = series()
    table, data = pd.DataFrame({"Fra": times.strftime("%d.%m.%Y %H:%M"), "Forbruk (kWh)": kw}), io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for month in np.random.default_rng(0).permutation(12) + 1:
            rows = (times.month == month) | np.roll(times.month == month, 1)
            archive.writestr(f"{month}.csv", csv(table[rows], sep=";", decimal=","))
    assert is_true(fitted(data.getvalue()))


def many():
    """Four meters, of which Q misses much of March."""
    times, kw = series()
    wide = pd.DataFrame({"Time": times.tz_localize(None), "A": kw, "B": 2 * kw, "Q": 3 * kw, "D": 0 * kw + 50})
    wide.loc[(times.month == 3) & (times.day < 20), "Q"] = np.nan
    return wide


@pytest.mark.parametrize("layout", ["wide", "long", "by time", "newest first", "files", "with export"])
def test_many_meters_in_any_layout(layout):
    wide = many()
    long = wide.melt("Time", var_name="Meter", value_name="kWh").dropna()
    files = {
        "wide": [wide.rename(columns=lambda name: name if name == "Time" else f"{name} (kW)")],
        "long": [long],
        "by time": [long.sort_values("Time", kind="stable")],
        "newest first": [long[::-1]],
        "files": [each.drop(columns="Meter") for _, each in long.groupby("Meter")],
        "with export": [pd.concat([long.assign(Flow="Export", kWh=7.0), long.assign(Flow="Import")])],
    }[layout]
    fits = meters(*files)
    mean = TRUE.slots().mean()
    assert sorted(fits.peak_kw) == pytest.approx([50, 500, 1000, 1500])
    assert sorted(fits.average_kw) == pytest.approx([50, 500 * mean, 1000 * mean, 1500 * mean])
    assert (fits.total.peak_kw, len(fits.total.kw), fits.readings.clock_changes) == pytest.approx((3050, 8784, 2))


def test_meters_go_to_their_points_and_sectors():
    case = build(delivery_points=[point("P"), point("Q"), point("R")])
    fits = meters(many(), unit="kW", columns={"load": "*"})
    owners = read_owners([("list.csv", b"Meter,Delivery point\nA,P\nb,p\nZ,P")], case)
    assignment = assigned(fits, case, owners)
    assert assignment.point.tolist() == ["P", "P", "Q", ""]
    assert "(1): D" in assignment.notes[0] and "(1): Z" in assignment.notes[1]
    edited = validated(with_loads(case, fitted_loads(fits, assignment)))
    points = edited["delivery_points"]
    assert points["peak_kw"][:2] == pytest.approx([1500, 1500])
    assert points["average_kw"][:2] == pytest.approx(1500 * TRUE.slots().mean())
    assert points.record(2) == case["delivery_points"].record(2)
    assert edited["sectors"]["load_profile"].tolist() == ["metered_load_shop"]
    with pytest.raises(CaseError, match='row 2, Delivery point: The case has no "X"'):
        read_owners([("list.csv", b"Meter,Delivery point\nA,X")], case)


def test_two_columns_may_be_two_meters_or_not():
    table = many()[["Time", "A", "B"]]
    assert asked(meters, table, unit="kW") == "columns load"
    assert is_true(fitted(table, unit="kW", columns={"load": "*"}), 1500)
    assert is_true(fitted(table, unit="kW", columns={"load": "B"}), 1000)
    assert asked(meters, many().assign(Total=1.0), unit="kW") == "columns load"


WEEK, WEEK_KW = series("30min", until="2024-01-15")
LOCAL = WEEK.tz_localize(None)


def rows(column, **factors):
    return pd.concat(
        pd.DataFrame({"From": LOCAL, column: name, "kW": WEEK_KW * each}) for name, each in factors.items()
    )


def by_day():
    labels = [f"{(minutes // 60) % 24}:{minutes % 60:02d}" for minutes in range(30, 1441, 30)]
    return pd.DataFrame(WEEK_KW.reshape(14, 48) / 2, pd.Index(LOCAL[::48], name="date"), labels).to_csv()


@pytest.mark.parametrize(
    "table",
    [
        rows("Zone", North=0.25, South=0.75, RTO=1),
        rows("Meter", A=0.5, B=0.5, Total=1.2),
        rows("Direction", I=1, E=0.3),
        rows("Series", Actual=1, Forecast=1.1),
        by_day(),
        {"Fra": LOCAL, "Forbruk (kWh/t)": WEEK_KW},
        {"From": LOCAL, "Read type": "Active Import Interval (kW)", "Read value": WEEK_KW},
        {"Date": LOCAL.date, "Hour": LOCAL.hour, "Minute": LOCAL.minute, "kW": WEEK_KW},
        {"From": WEEK.tz_convert("UTC").tz_localize(None), "Time zone": "UTC", "kW": WEEK_KW},
        {"From": LOCAL, "kW": WEEK_KW, "Pressure": 1013, "Dew point": 3, "Irradiance": 90},
        "Id;Kind;First date;Last date;Quantity;Unit\n1;Curve;x;y;Power;W\n"
        + csv({"From": LOCAL, "kW": WEEK_KW}, sep=";").decode(),
    ],
    ids=range(11),
)
def test_one_load_in_the_layouts_of_public_files(table):
    assert fitted(table, zone="Europe/Oslo").kw == pytest.approx(WEEK_KW[::2])


def test_what_would_be_added_or_scaled_wrongly_is_asked_about():
    assert asked(meters, rows("Channel", X=1, Y=2)) == "columns meter"
    assert asked(meters, {"From": LOCAL, "Load (1000 kWh)": WEEK_KW}) == "unit"
    assert asked(meters, {"Time": LOCAL, "Today (kWh)": WEEK_KW.reshape(14, 48).cumsum(axis=1).ravel()}) == "readings"
    assert "not applied" in meters({"From": LOCAL, "kW": WEEK_KW, "Multiplier": 40}).readings.reading.notes[0]
    missing = np.arange(len(LOCAL)) // 48 == 3
    fit = fitted({"From": LOCAL, "kW": np.where(missing, 0, WEEK_KW), "Status": np.where(missing, "Missing", "OK")})
    assert fit.kw == pytest.approx(WEEK_KW[~missing][::2])
