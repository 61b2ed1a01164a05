"""Units on nodes beside switching, and back-feeds after faults in several places. All values are by hand."""

import pytest
from pytest import approx

from engine import Scenario, compare, run
from tests.outages.network.solving import by_point
from tests.support.builders import alternative, branch, build, change, point, profile, switch

KINDS = [{"id": "line", "rate_per_year": 1, "repair_h": 10}]
BREAKERS = [switch("L", "S", "breaker"), switch("L", "A", "breaker")]


def unit(kw, **more):
    return [{"id": "G", "node": "A", "capacity_kw": kw, "unavailability": 0, "repair_h": 10} | more]


def feeder(switches, study=None, kinds=KINDS, **tables):
    lines = [branch("L", "S", "A"), *tables.pop("branches", [])]
    tables |= {"delivery_points": [point("A", peak_kw=200)], "component_types": kinds}
    return build({"meshed": True} | (study or {}), branches=lines, switches=switches, **tables)


def indices(case):
    return [run(case).system[key] for key in ("saifi", "saidi_h", "eens_kwh")]


def test_a_small_unit_leaves_the_tie_in_use():
    tie = {"branches": [branch("t", "R", "A", None)], "sources": [{"node": "S"}, {"node": "R"}]}
    case = feeder([*BREAKERS, switch("t", "A", open=True)], units=unit(1), **tie)
    assert indices(case) == approx([1, 1, 200])
    assert "G stops whenever it is cut off" in run(case).warnings[0]
    assert run(case.with_setting("islanding", False)).warnings == ()
    assert "whatever the ties" in run(case.with_setting("islanding", True)).warnings[0]


def test_a_small_unit_leaves_temporary_faults_and_counts_no_hour_twice():
    switches = [switch("L", "S", "breaker", reclosing_h=0.02), switch("L", "A")]
    case = feeder(switches, kinds=[KINDS[0] | {"temporary_per_year": 5}], units=unit(1))
    assert indices(case) == approx([6, 10.1, 2020])


def test_between_breakers_a_unit_runs_on_as_an_island():
    out_h = 8760 * 10 / 8770
    assert indices(feeder(BREAKERS, units=unit(150))) == approx([out_h / 10, out_h, 50 * out_h])
    assert indices(feeder(BREAKERS, {"islanding": False}, units=unit(150))) == approx([1, 10, 2000])


@pytest.mark.parametrize("missing", [{"count": 0}, {"unavailability": 1}])
def test_a_unit_that_never_runs_is_no_source(missing):
    assert indices(feeder(BREAKERS, units=unit(150, **missing))) == approx([1, 10, 2000])


def test_a_unit_that_stops_with_the_source_still_relieves_it():
    case = feeder(BREAKERS, {"islanding": False}, units=unit(40), sources=[{"node": "S", "capacity_kw": 150}])
    assert run(case).eens_kwh == approx(2000 + 10 * 8760 * 8760 / 8770)


def test_an_alternative_keeps_what_is_assumed_of_islands():
    changes = [change("set", "switches", "L@A", "kind", "fuse")]
    case = feeder(BREAKERS, units=unit(150), alternatives=[alternative()], changes=changes)
    assert compare(case)["A"].eic == approx(run(case).eic)


def test_local_generation_under_a_rating_is_named():
    lines = [branch("L", "S", "P") | {"rating_kw": 150}]
    case = build(branches=lines, delivery_points=[point(local_generation_kw=30)])
    assert "The local generation of P" in run(case).warnings[0]


def test_what_the_shedding_leaves_unused_is_named():
    twins = [branch(each, "S", "P") | {"rating_kw": 80} for each in ("T1", "T2")]
    tie = {"switches": [switch("t", "P", open=True)], "sources": [{"node": "S"}, {"node": "R"}]}
    case = build({"meshed": True, "assume_breakers": True}, branches=[*twins, branch("t", "R", "P", None)], **tie)
    assert "no tie is used to move it" in run(case).warnings[-1]
    assert any("cut_order 1" in each for each in run(case.with_setting("cut_order", 1)).warnings)
    on_bus = build(branches=twins[:1], units=unit(60, node=None))
    assert "counts twice" in run(on_bus).warnings[0]


def common_mode(*names):
    return [{"id": "c", "branch": each, "rate_per_year": 1, "repair_h": 9} for each in names]


@pytest.mark.parametrize(("rating_kw", "hours"), [(111, 9), (140, 2)])
def test_a_back_feed_must_fit_the_transformer_that_is_left(rating_kw, hours):
    twins = [branch("T1", "R", "C", None), branch("T2", "R", "C", None) | {"rating_kw": rating_kw}]
    tables = {
        "study": {"meshed": True},
        "sources": [{"node": "S"}, {"node": "R"}],
        "delivery_points": [point("A", peak_kw=40), point("C")],
        "branches": [branch("f", "S", "A", None), *twins, branch("t", "C", "A", None)],
        "switches": [
            switch("f", "A"),
            *(switch("T1", at, "breaker") for at in "RC"),
            switch("t", "C", open=True, switching_h=2),
        ],
        "common_modes": common_mode("f", "T1"),
    }
    assert by_point(tables)["A", "outage_h"] == approx(hours)


@pytest.mark.parametrize(("rating_kw", "hours"), [(159, 9), (160, 2)])
def test_only_the_load_behind_a_branch_flows_back_through_it_when_a_second_fault_lies_below(rating_kw, hours):
    lines = [branch(*each, None) for each in ("fSA", "hBC", "tSB")] + [
        branch("g", "A", "B", None) | {"rating_kw": rating_kw}
    ]
    tables = {
        "delivery_points": [point("A", peak_kw=160), point("B"), point("C", peak_kw=50)],
        "branches": lines,
        "switches": [switch("f", "S"), switch("f", "A", switching_h=2), switch("h", "B"), switch("t", "S", open=True)],
        "common_modes": common_mode("f", "h"),
    }
    assert [by_point(tables)[each, "outage_h"] for each in "ABC"] == approx([hours, hours, 9])


@pytest.mark.parametrize(("start", "hours", "peaks"), [(0, 20, 1), (8, 10, 1), (12, 48, 2), (15, 20, 0), (13, 1, 0.5)])
def test_planned_work_meets_the_peaks_of_the_hours_that_it_lasts(start, hours, peaks):
    profiles = [
        profile("peak", "hour", [0.5] * 12 + [1] * 2 + [0.5] * 10),
        profile("work", "hour", [1.0 * (each == start) for each in range(24)]),
    ]
    case = build(
        {"meshed": True},
        profiles=profiles,
        sectors=[{"id": "shop", "load_profile": "peak"}],
        component_types=[
            {"id": "t", "repair_h": 1, "planned_per_year": 1, "planned_h": hours, "planned_profile": "work"}
        ],
        branches=[branch(each, "S", "P", "t") | {"rating_kw": 100} for each in ("T1", "T2")],
        delivery_points=[point(peak_kw=150)],
    )
    result = run(case)
    assert (result.eens_kwh, result.details["bulk"]["shed_kwh"]) == approx([2 * peaks * 2 * 50] * 2)


def test_hourly_loads_under_a_rating_and_settings_without_units_are_named():
    hours = [{"delivery_point": "P", "hour": hour + 1, "load_kw": 180 if hour == 12 else 60} for hour in range(24)]
    case = build({"forecast_spread": 0.1}, branches=[branch("L", "S", "P") | {"rating_kw": 100}], hourly_load=hours)
    idle, hourly = run(case).warnings
    assert ("forecast_spread" in idle, "hourly_load" in hourly) == (True, True)


def test_the_calendar_keeps_an_overload_that_sheds_a_whole_point():
    case = build(
        profiles=[profile("day", "hour", [0.5] * 8 + [1] * 8 + [0.5] * 8)],
        sectors=[{"id": "shop", "load_profile": "day"}],
        branches=[branch("L", "S", "N", None) | {"rating_kw": 100}],
        delivery_points=[point("A", node="N", peak_kw=50, shed_order=1), point("B", node="N")],
        uncertainty=[{"variable": each, "distribution": "fixed"} for each in ("duration", "load", "cost")],
    )
    result = run(case, "chronological", scenario=Scenario().set("weather", "off"), years=300)
    assert abs(result.eens_kwh - 365 * 8 * 50) < 4 * result.details["standard_error"]["eens_kwh"] < 3000


@pytest.mark.parametrize("twins", [["Z1"], ["Z1", "Z2"]])
def test_an_assumed_breaker_is_reset_with_the_device_that_was_stuck(twins):
    case = build(
        {"meshed": True, "assume_breakers": True},
        branches=[*(branch(each, "S", "M", None) for each in twins), branch("F", "M", "P")],
        switches=[switch("F", "M", "breaker", clearing_failure=0.1, reclosing_h=0.01)],
        component_types=[{"id": "line", "temporary_per_year": 1, "repair_h": 10}],
    )
    assert run(case).system["saidi_h"] == approx(0.9 * 0.01 + 0.1 * 1)
