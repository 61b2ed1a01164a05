import pytest

from engine import CaseError, run
from engine.files.read import read_case
from tests.support.builders import alternative, branch, build, change, damage, event, point, problems, profile, switch

LINE = [branch("1", "S", "P")]
SHOP = {"id": "shop"}
PRICE = {"sector": "shop", "duration_h": 1}
TWICE = {"scenario": "X", "parameter": "load", "value": 2}

# the tables, then the place and some words of the one problem
FAULTS = [
    ({"delivery_points": [point(sector="nobody")]}, "delivery_points, row 2, sector", "not in sectors"),
    ({"events": [event(), event("F", "Q")]}, "events, row 3, delivery_point", "not in delivery_points"),
    ({"events": [event(failure_profile="failures_al")]}, "events, row 2, failure_profile", 'mean "failures_all"'),
    ({"branches": [branch("1", "S", "P", "rope")]}, "branches, row 2, type", "not in component_types"),
    ({"branches": LINE, "delivery_points": [point(node="X")]}, "delivery_points, row 2, node", "not a node"),
    ({"branches": LINE, "switches": [switch("9", "S")]}, "switches, row 2, branch", "not in branches"),
    ({"branches": LINE, "switches": [switch("1", "X")]}, "switches, row 2, node", '"S" or "P"'),
    ({"changes": [change("remove", "events", "E")]}, "changes, row 2, alternative", "not in alternatives"),
    ({"scenarios": [TWICE | {"target": "mill"}]}, "scenarios, row 2, target", "not among the sectors"),
    ({"events": [event(rate_per_year=-1)]}, "events, row 2, rate_per_year", "negative"),
    ({"events": [event(duration_h=float("inf"))]}, "events, row 2, duration_h", "too large"),
    ({"events": [event(duration_h=None)]}, "events, row 2, duration_h", "blank"),
    ({"study": {"discount_rate": 7}}, "study, row 3, value", "write 0.07"),
    ({"study": {"horizon_years": 2.5}}, "study, row 3, value", "whole number"),
    ({"study": {"format_version": 2}}, "study", "Upgrade"),
    ({"alternatives": [alternative(lifetime_years=0)]}, "alternatives, row 2, lifetime_years", "more than 0"),
    ({"alternatives": [alternative("existing")]}, "alternatives, row 2, id", "unchanged system"),
    ({"branches": [*LINE, branch("1", "P", "Q")]}, "branches, row 3, id", "already in row 2"),
    ({"events": [event(), event()]}, "events, row 3, id", "hits a point once"),
    ({"scenarios": [TWICE, TWICE]}, "scenarios, row 3, scenario", "already in row 2"),
    ({"profiles": [profile("k", "weekday", [1] * 7)] * 2}, "profiles, row 3, profile", "one row for each axis"),
    ({"events": []}, "events", "Nothing can fail"),
    ({"delivery_points": [point(peak_kw=None)]}, "delivery_points, row 2, peak_kw", "No load"),
    (
        {"delivery_points": [point(backfeed=True), point(backfeed=False)]},
        "delivery_points, row 3, backfeed",
        "differs from row 2",
    ),
    (
        {"delivery_points": [point(), point("Q")], "events": [event(), event("E", "Q", 5)]},
        "events, row 3, rate_per_year",
        "must agree",
    ),
    ({"sectors": [SHOP | {"cost_basis": "reference_load"}]}, "delivery_points, row 2, reference_kw", "cost basis"),
    (
        {"sectors": [SHOP | {"k_cost": 1}], "delivery_points": [point(average_kw=5)]},
        "delivery_points, row 2, peak_kw",
        "correction factors",
    ),
    ({"sectors": [SHOP], "damage_functions": []}, "sectors, row 2, id", "no damage function"),
    (
        {"sectors": [SHOP | {"currency": "EUR"}], "study": {"currency": "NOK"}},
        "sectors, row 2, price_factor",
        "NOK per EUR",
    ),
    ({"damage_functions": [PRICE]}, "damage_functions, row 2, cost_per_kw", "No cost"),
    (
        {"damage_functions": [PRICE | {"cost_per_kw": 1, "cost_per_kwh": 1}]},
        "damage_functions, row 2, cost_per_kwh",
        "twice",
    ),
    (
        {"damage_functions": damage("shop", (1, 1), (1, 2), (1, 3))},
        "damage_functions, row 4, duration_h",
        "three times",
    ),
    ({"profiles": [profile("k", "month", [1] * 11)]}, "profiles, row 2, 12", "all 12 values"),
    ({"profiles": [profile("k", "weekday", [1] * 8)]}, "profiles, row 2, 8", "only 7 values"),
    (
        {"profiles": [profile("k", "weekday", [0] * 7)], "events": [event(failure_profile="k")]},
        "profiles, row 2, 1",
        "zero",
    ),
    ({"uncertainty": [{"variable": "load", "a1": 1}]}, "uncertainty, row 2, a1", "all four"),
    ({"uncertainty": [{"variable": "load", "a1": 2, "a2": 1, "a3": 3, "a4": 4}]}, "uncertainty, row 2, a1", "not fall"),
    ({"branches": [branch("1", "S", "P", length_km=None)]}, "branches, row 2, length_km", "fails per km"),
    (
        {"branches": LINE, "component_types": [{"id": "line", "repair_h": 1}]},
        "component_types, row 2, rate_per_km_year",
        "No failure rate",
    ),
    ({"branches": LINE, "sources": []}, "sources, node", "no source"),
    ({"branches": [branch("1", "S", "A")]}, "delivery_points, row 2, node", "on no node"),
    ({"branches": [branch("1", "A", "P")]}, "delivery_points, row 2, node", "No source reaches"),
    (
        {"branches": LINE, "switches": [switch("1", "P", open=True)]},
        "delivery_points, row 2, node",
        "No source reaches",
    ),
    ({"branches": [*LINE, branch("2", "P", "P")]}, "branches, row 3, to_node", "same node"),
]


@pytest.mark.parametrize(("tables", "place", "words"), FAULTS, ids=[f"{place}: {words}" for _, place, words in FAULTS])
def test_a_fault_is_named_once_with_its_place(tables, place, words):
    (problem,) = problems(**tables)
    assert str(problem).startswith(f"{place}: ")
    assert words in problem.message


def test_all_faults_are_reported_at_once():
    found = problems(
        delivery_points=[point(peak_kw=-5), point("Island"), point("Q", "nobody")],
        branches=[*LINE, branch("2", "P", "Q"), branch("3", "Q", "S"), branch("2", "Island", "Rock")],
    )
    words = ["negative", "No source reaches", "not in sectors", "already in row"]
    assert len(found) == len(words)
    assert all(any(each in problem.message for problem in found) for each in words)


@pytest.mark.parametrize("text", ["nan", "NaN", "inf", "-inf", "1e999"])
def test_a_value_that_is_not_finite_is_never_taken_for_a_blank(text):
    files = {
        "study.csv": "key,value\nformat_version,1\nname,Test\n",
        "delivery_points.csv": "id,sector,peak_kw\nP,industrial,100\n",
        "events.csv": f"id,delivery_point,rate_per_year,duration_h,capacity_kw\nE,P,1,2,{text}\n",
    }
    with pytest.raises(CaseError, match="events, row 2, capacity_kw"):
        read_case((name, content.encode()) for name, content in files.items())


def test_a_source_that_no_branch_touches_is_allowed():
    assert problems(branches=LINE, sources=[{"node": "S"}, {"node": "Spare"}]) == []


def test_another_price_year_is_a_warning_and_a_price_factor_converts():
    (warning,) = build({"price_year": 2020}, sectors=[SHOP | {"price_year": 1995}]).warnings
    assert "prices of 1995" in warning.message
    case = build({"currency": "NOK"}, sectors=[SHOP | {"currency": "EUR", "price_factor": 11}])
    assert run(case).eic == pytest.approx(22_000)


def test_a_library_sector_is_embedded_but_never_merged_into_the_cases_own():
    points = [point(sector="industrial")]
    assert {"load_industrial", "cost_industrial"} <= set(build(delivery_points=points)["profiles"].ids)
    own = build(delivery_points=points, damage_functions=damage("industrial", (4, 4)))
    assert run(own).eic == pytest.approx(200)
