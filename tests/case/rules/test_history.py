"""The table `history`, and its study keys."""

import datetime as dt
import io

import numpy as np
import pytest
import xlsxwriter

from engine import load_case, save_case
from engine.case.history import period_of, times_of
from engine.case.schema import TABLES, choices_of
from tests.support.builders import build, problems


def row(start="2021-03-04 05:06", **more):
    return {"id": "1", "start": start, "customers": 10, **more}


@pytest.mark.parametrize("ending", ["xlsx", "zip"])
def test_a_log_survives_a_round_trip(tmp_path, ending):
    rows = [row(duration_h=1.5, feeder="=A", planned=True), row("2021-03-04 05:06:07", again=True), row("2021-03-09")]
    case = build({"history_from": "2021-01-01", "history_until": "2021-12-31"}, history=rows)
    save_case(case, tmp_path / f"case.{ending}")
    assert load_case(tmp_path / f"case.{ending}") == case


def test_dates_typed_in_a_spreadsheet_are_read(tmp_path):
    save_case(build(), tmp_path)
    (tmp_path / "study.csv").unlink()
    with xlsxwriter.Workbook(data := io.BytesIO(), {"default_date_format": "dd.mm.yyyy hh:mm"}) as book:
        for name, rows in {
            "history": [
                ["id", "start", "customers"],
                [1, dt.datetime(2021, 3, 4, 5, 6), 1],
                [2, dt.date(2021, 4, 2), 1],
            ],
            "study": [["key", "value"], ["history_from", dt.date(2021, 1, 1)]],
            **{path.stem: [line.split(",") for line in path.read_text().split()] for path in tmp_path.glob("*.csv")},
        }.items():
            sheet = book.add_worksheet(name)
            for place, cells in enumerate(rows):
                sheet.write_row(place, 0, cells)
    (tmp_path / "case.xlsx").write_bytes(data.getvalue())
    case = load_case(tmp_path / "case.xlsx")
    start = times_of(case["history"]["start"])
    assert start.tolist() == [dt.datetime(2021, 3, 4, 5, 6), dt.datetime(2021, 4, 2)]
    assert period_of(case, start) == (np.datetime64("2021-01-01"), np.datetime64("2021-04-30"))


@pytest.mark.parametrize("start", ["04.03.2021", "2021-02-30", "2021-03-04 25:00", "44259", "2021-03-04 05:06+01:00"])
def test_a_start_that_is_no_time_names_its_cell(start):
    assert [(each.table, each.row, each.column) for each in problems(history=[row(), row(start)])] == [
        ("history", 3, "start")
    ]


@pytest.mark.parametrize(
    "study", [{"history_from": "May"}, {"history_from": "2022-01-01", "history_until": "2021-01-01"}]
)
def test_a_faulty_period_is_refused(study):
    assert [each.table for each in problems(study, history=[row()])] == ["study"]


def test_rows_outside_the_period_are_warned_of():
    assert "left out" in str(build({"history_from": "2021-04-01"}, history=[row(), row("2021-05-01")]).warnings[0])


def test_an_alternative_cannot_change_the_past():
    assert "history" not in choices_of("changes", TABLES["changes"].by_name["table"])
