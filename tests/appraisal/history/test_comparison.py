"""Recorded indices by hand, and the model beside them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks.utility.history import with_drawn_log
from engine import CaseError, Scenario
from engine.appraisal.history.comparison import compare_history
from engine.appraisal.history.log import spans_of
from engine.appraisal.history.major_days import major_threshold, thresholds_of
from engine.methods.solver import Solver
from engine.views.history.sentences import cautions
from tests.appraisal.history.logs import YEAR, faults, match_of, one_point, recorded, row, two_feeders
from tests.support.builders import event, profile

FOUR = ("saifi", "saidi_h", "caidi_h", "maifi")


def test_stages_short_interruptions_and_planned_work():
    rows = [
        row("1", customers=60, duration_h=1),
        row("1", customers=40, duration_h=3),
        row("1", customers=10, duration_h=2, again=True),
        row("2", customers=50, duration_h=0.05),
        row("3", customers=20, duration_h=5, customer_hours=70),
        row("4", customers=30, duration_h=4, planned=True),
    ]
    whole = match_of(one_point(rows)).whole
    # 60 + 40 + 20 customers, and 60 + 120 + 20 + 70 hours, among 100
    assert recorded(whole, *FOUR) == approx([1.2, 2.7, 2.25, 0.5])
    assert recorded(whole, "saifi_planned", "saidi_planned_h") == approx([0.3, 1.2])


def test_customers_who_stay_off_after_a_short_stage_have_one_long_interruption():
    rows = [row("1", duration_h=0.02), row("1", customers=30, duration_h=2, again=True)]
    assert recorded(match_of(one_point(rows)).whole, *FOUR) == approx([0.3, 0.6, 2, 0.7])
    halves = [rows[0], *(row("1", customers=15, duration_h=2, again=True) for _ in range(2))]
    assert recorded(match_of(one_point(halves)).whole, *FOUR) == approx([0.3, 0.6, 2, 0.7])


def test_copies_and_stages_that_count_customers_twice_are_named():
    case = two_feeders([row("1", feeder="A"), row("1", feeder="A")])
    said = " ".join(cautions(case, match_of(case)))
    assert "counted again: 3" in said and "than their feeder has: 2" in said


@pytest.mark.parametrize(("limit", "saifi", "maifi"), [(3, 1, math.nan), (5, 0, 1)])
def test_the_limit_is_the_same_on_both_sides(limit, saifi, maifi):
    tables = {"events": [event(duration_h=4 / 60)], "uncertainty": [{"variable": "duration", "distribution": "fixed"}]}
    study = YEAR | {"short_interruption_min": limit}
    whole = match_of(one_point([row("1", duration_h=4 / 60)], study, **tables)).whole
    assert recorded(whole, "saifi", "maifi") == approx([saifi, maifi], nan_ok=True)
    assert whole["saifi"].mean == approx(saifi, abs=0.03)


def test_an_unknown_duration_counts_as_long_with_the_mean_wait():
    case = one_point([row("1", duration_h=3), row("2", customers=20, duration_h=None)])
    match = match_of(case)
    assert recorded(match.whole, *FOUR[:3]) == approx([1.2, 3.6, 3]) and "17 %" in cautions(case, match)[0]
    unknown = match_of(one_point([row("1", duration_h=None)])).whole
    assert math.isnan(unknown["saidi_h"].recorded) and unknown["saidi_h"].side == "not judged"


def test_a_part_year_stands_beside_the_same_days_of_the_model():
    winter = {
        "events": [event(rate_per_year=6, failure_profile="w")],
        "profiles": [profile("w", "month", [1] * 3 + [0] * 9)],
    }
    study = {"history_from": "2021-07-01", "history_until": "2022-12-31"}
    match = match_of(one_point([*faults(3, year=2022), row("early", "2021-01-05")], study, **winter))
    assert match.log.years == approx(1 + 184 / 365) and match.log.left_out == 1
    assert [each["saifi"][:2] for each in match.by_span] == [(0, 0), approx((3, 6), rel=0.04)]
    assert match.whole["saifi"].recorded == approx(3 / (1 + 184 / 365))


def test_the_threshold_of_the_worked_example():
    assert major_threshold(np.array([0, 0.5, 1, 2, 4, 8])) == approx(30.971, abs=5e-4)


def test_a_threshold_is_from_up_to_five_preceding_years_and_the_first_year_borrows():
    spans = spans_of(np.datetime64("2013-01-01"), np.datetime64("2019-12-31"))
    daily = np.concatenate([np.full(span.days, 100.0 if span.year == 2013 else 2.0) for span in spans])
    found = thresholds_of(daily, spans)
    assert [each.basis for each in found] == ["borrowed"] + ["preceding"] * 6
    assert (found[1].saidi_h, found[6].saidi_h) == approx((100, 2)) and found[5].saidi_h > 100
    assert thresholds_of(np.ones(9), spans[:1])[0] == (math.inf, "none")


def test_a_major_day_takes_the_whole_of_an_incident_that_began_on_it():
    before = [each | {"duration_h": 4 ** (place % 2)} for place, each in enumerate(faults(12))]
    storm = [row("s", "2022-02-01 23:50", duration_h=6), row("s", "2022-02-02 05:50", duration_h=7, again=True)]
    study = YEAR | {"history_until": "2022-12-31"}
    match = match_of(one_point([*before, *storm, row("t", "2022-03-01", duration_h=12)], study))
    assert match.thresholds[1].saidi_h == approx(2 * 2 ** (2.5 * math.sqrt(12 / 11)))  # 12.2
    assert match.major_days == {"2022-02-01": approx(13)}
    assert recorded(match.by_span[1], "saifi", "saidi_h", "saifi_normal", "saidi_normal_h") == approx([2, 25, 1, 12])
    assert match.by_span[1]["saidi_normal_h"].mean < match.by_span[1]["saidi_h"].mean == approx(2, rel=0.05)


def test_any_name_in_a_feeder_places_a_row_and_others_are_named():
    names = ("A", "a", "P", "A@S", "q", "Nowhere")
    case = two_feeders([row(name, customers=50, feeder=name) for name in names])
    match = match_of(case)
    assert list(match.feeders.names) == ["A", "B"]
    assert [each["saifi"].recorded for each in match.by_feeder] == approx([2, 1 / 6])
    assert [each["saifi"].mean for each in match.by_feeder] == approx([4, 2], rel=0.04)
    assert match.whole["saifi"][:2] == approx((0.75, 2.5), rel=0.04)
    assert "Nowhere" in cautions(case, match)[0] and match.by_feeder[0]["saifi"].side == "not judged"


@pytest.mark.parametrize(("count", "side"), [(5, "below"), (20, "within"), (40, "above")])
def test_the_range_is_poissons(count, side):
    rows = [each | {"duration_h": 1 + place % 3} for place, each in enumerate(faults(count))]
    match = match_of(one_point(rows, events=[event(rate_per_year=20)]))
    saifi = match.whole["saifi"]
    assert saifi.side == side and 9 <= saifi.low <= 12 and 29 <= saifi.high <= 32  # 20 ± 2.3 × √20
    assert bool(match.differences) == (side != "within")


def test_sliders_do_not_apply():
    case = one_point(faults(2))
    moved = compare_history(Solver(case, Scenario().set("failure_rate", 3)))
    assert moved.whole["saifi"] == match_of(case).whole["saifi"]


def test_more_customers_interrupted_than_served_names_the_cell():
    with pytest.raises(CaseError, match=r"history, row 3, customers: 900 .* history_customers"):
        match_of(one_point([row("1"), row("2", customers=900)]))
    served = match_of(one_point([row("2", customers=900)], YEAR | {"history_customers": 1000}))
    assert served.whole["saifi"].recorded == approx(0.9)


def test_logs_drawn_from_the_model_seldom_raise_an_alarm():
    solver = Solver(two_feeders([]))
    logs = (replace(solver, case=with_drawn_log(solver, seed)) for seed in range(1, 101))
    assert 1 <= sum(bool(compare_history(each).differences) for each in logs) <= 11  # 5 expected


def test_a_period_taken_from_few_rows_is_warned_of():
    case = one_point(faults(2), {})
    assert "2021-01-01 to 2021-02-28, is taken from the rows" in cautions(case, match_of(case))[0]
