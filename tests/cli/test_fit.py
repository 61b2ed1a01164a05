"""`gridworth fit` on files that were once misread. Each is invented, and its right value is worked out by hand."""

import json
from pathlib import Path

import pytest

import engine

FILES = Path(__file__).parents[1] / "records" / "files"


def fit(gridworth, name, *flags):
    kind = "faults" if name.startswith("log") else "meter"
    return gridworth("fit", kind, str(FILES / f"{name}.csv"), *flags)


@pytest.mark.parametrize(
    ("name", "count", "rate", "hours"),
    [
        ("log_customer_minutes", 12, 12, 2),
        ("log_stages", 12, 12, 6),
        ("log_planned", 12, 12, 2),
        ("log_month_spill", 124, 4 * 365.25, 2),
        ("log_unknown_end", 12, 12, 2),
        ("log_dotted_pm", 12, 12, 2),
    ],
)
def test_logs(gridworth, name, count, rate, hours):
    found = json.loads(fit(gridworth, name, "--json").out)
    assert (found["faults"], found["rate_per_year"], found["mean_duration_h"]) == pytest.approx((count, rate, hours))
    if name == "log_planned":
        assert found["planned"] == pytest.approx({"outages": 12, "rate_per_year": 12, "mean_duration_h": 8})
    if name == "log_dotted_pm":
        assert found["failure_profile"]["hour"][14] == max(found["failure_profile"]["hour"]) > 2


@pytest.mark.parametrize(
    ("name", "peak", "average", "hour"),
    [
        ("meter_price_column", 150, 100 + 50 / 24, 18),
        ("meter_utc_header", 150, 100 + 50 / 24, 18),
        ("meter_register", 150, 100 + 50 / 24, 17),  # the register has risen by 150 when it is read at 18:00
        ("meter_import_export_rows", 100, 100, 0),
        ("meter_day_per_row", 5, 5, 0),
        ("meter_time_range", 100_000, 100_000, 0),
        ("meter_hour_number", 150_000, 100_000 + 50_000 / 24, 18),
    ],
)
def test_meters(gridworth, name, peak, average, hour):
    found = json.loads(fit(gridworth, name, "--json", *(["--zone", "America/New_York"] if "utc" in name else [])).out)
    assert (found["peak_kw"], found["average_kw"], found["busiest_hour"]) == pytest.approx((peak, average, hour))


def test_the_columns_and_units_are_said(gridworth):
    said = fit(gridworth, "meter_price_column").out
    assert 'reading: "Consumption (kWh)"' in said and "Readings are in kWh, 60 minutes apart" in said


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("meter_utc_header", "", "--zone"),
        ("meter_utc_header", "--zone Oslo", "not a time zone"),
        ("log_planned", "--where Component=line", "--where COLUMN=VALUE"),
        ("log_planned", "--column start=Begin", 'no column "Begin"'),
        ("log_planned", "--from 2023-13-01", "--from"),
        ("log_planned", "--dates year", "day or month"),
        ("log_planned", "--target cable", "--into"),
        ("log_planned", "--into trondheim", "--out"),
        ("log_planned", "--into trondheim --out new", "--covers"),
        ("log_dotted_pm", "--into trondheim --out new", "--target"),
        ("meter_register", "--into trondheim --out new", "--sector"),
    ],
)
def test_an_open_question_names_its_flag(gridworth, tmp_path, name, flags, words):
    ended = fit(gridworth, name, *flags.split())
    assert ended.status == 2 and words in ended.err and not ended.out and not (tmp_path / "new").exists()


def test_fits_go_into_a_case(gridworth, tmp_path):
    first, second = str(tmp_path / "first.xlsx"), str(tmp_path / "second")
    flags = ["--into", "trondheim", "--out", first, "--target", "cable", "--covers", "200", "--json"]
    assert json.loads(fit(gridworth, "log_stages", *flags).out)["faults"] == 12
    assert fit(gridworth, "meter_price_column", "--into", first, "--out", second, "--point", "N7").status == 0
    case = engine.load_case(second)
    cable = case["component_types"].take(case["component_types"]["id"] == "cable").record(0)
    assert (cable["rate_per_km_year"], cable["repair_h"]) == pytest.approx((0.06, 6))
    assert case["history"]["customers"].sum() == 12 * 510 and len(case["history"].ids) == 12
    points = case["delivery_points"].take(case["delivery_points"]["id"] == "N7")
    assert (points["peak_kw"].sum(), points["average_kw"].sum()) == pytest.approx((150, 100 + 50 / 24))
