"""Small networks worked out by hand."""

import json

import pytest

import engine
from tests.outages.network.solving import by_point
from tests.support.builders import alternative, branch, build, change, damage, point, profile, switch

# 10 per kW at once, and 10 for each hour.
PRICES = damage("shop", (0, 10), (1, 20), (10_000, 100_010))


def test_a_rating_that_never_binds_keeps_the_temporary_faults():
    case = build(
        branches=[branch("L1", "S", "A")],
        component_types=[{"id": "line", "rate_per_year": 0.2, "temporary_per_year": 5, "repair_h": 4}],
        switches=[switch("L1", "S", "breaker")],
        delivery_points=[point("A", average_kw=1000)],
        damage_functions=damage("shop", (0, 10), (1, 20), (2, 30)),
        alternatives=[alternative("rate", 500_000, 30)],
        changes=[change("set", "branches", "L1", "rating_kw", 1_000_000, "rate")],
    )
    comparison = engine.compare(case)
    assert [each.eic for each in comparison.alternatives] == pytest.approx([5 * 1000 * 20 + 0.2 * 1000 * 50] * 2)
    assert comparison["rate"].npv == pytest.approx(-500_000)
    assert comparison.best.id == "existing"


def test_closing_a_ring_brings_no_free_breakers():
    case = build(
        {"meshed": True},
        branches=[branch("L1", "S", "A"), branch("L2", "A", "B"), branch("L3", "B", "C"), branch("L4", "C", "S")],
        component_types=[{"id": "line", "rate_per_year": 1, "repair_h": 4}],
        switches=[switch("L1", "S", "breaker"), switch("L4", "S", "breaker"), switch("L4", "C", id="N", open=True)],
        delivery_points=[point(name, average_kw=1000) for name in "ABC"],
        damage_functions=PRICES,
        alternatives=[alternative("close", 1000, 30)],
        changes=[change("set", "switches", "N", "open", "no", "close")],
    )
    comparison = engine.compare(case)
    assert comparison["existing"].eic == pytest.approx(3 * 3000 * 50)
    # Closed, a fault in L4 also stops everyone, for the hour until N is open. That ends L4's fault for the points, so
    # it overlaps nothing: a fault in the other three cuts them all off anyway.
    assert comparison["close"].eic == pytest.approx(3 * 3000 * 50 + 3000 * 20)


@pytest.mark.parametrize(
    ("rating_kw", "capacity_kw", "hours"), [(100, 20, 10), (100, None, 10), (None, 20, 10), (1000, 1000, 1)]
)
def test_a_tie_keeps_to_its_rating_and_its_source(rating_kw, capacity_kw, hours):
    case = build(
        sources=[{"node": "S1"}, {"node": "S2", "capacity_kw": capacity_kw}],
        branches=[branch("L1", "S1", "A"), branch("T", "S2", "A", None) | {"rating_kw": rating_kw}],
        component_types=[{"id": "line", "rate_per_year": 1, "repair_h": 10}],
        switches=[switch("L1", "S1", "breaker"), switch("L1", "A"), switch("T", "A", open=True)],
        delivery_points=[point("A", average_kw=1000)],
        damage_functions=PRICES,
    )
    assert engine.run(case).eic == pytest.approx(1000 * (10 + 10 * hours))


def test_a_branch_with_its_own_rate_needs_no_type():
    own = {"id": "a", "from_node": "S", "to_node": "P", "rate_per_year": 0.5, "repair_h": 8}
    system = engine.run(build(branches=[own], component_types=[])).system
    assert [system["saifi"], system["saidi_h"], system["eens_kwh"]] == pytest.approx([0.5, 4, 400])


def run_pandapower(path, buses, lines, loads, breakers=()):
    """Bus 0 is the source. Lines are overhead (from, to, km), loads (bus, MW) and breakers (bus, line)."""

    def frame(columns, rows):
        content = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
        return {
            "_module": "pandas.core.frame",
            "_class": "DataFrame",
            "_object": json.dumps(content),
            "orient": "split",
        }

    tables = {
        "bus": frame("name vn_kv in_service", [[f"N{bus}", 20.0, True] for bus in range(buses)]),
        "ext_grid": frame("bus in_service", [[0, True]]),
        "line": frame("from_bus to_bus length_km type parallel in_service", [[*each, "ol", 1, True] for each in lines]),
        "load": frame("bus p_mw scaling in_service", [[*each, 1.0, True] for each in loads]),
        "switch": frame("bus element et type closed", [[*each, "l", "CB", True] for each in breakers]),
    }
    path.write_text(json.dumps({"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": tables}))
    return engine.run(engine.load_case(path)).system


def test_an_imported_ring_has_only_its_two_breakers(tmp_path):
    lines = [(bus, (bus + 1) % 4, 5.0) for bus in range(4)]
    system = run_pandapower(tmp_path / "ring.json", 4, lines, [(bus, 1.0) for bus in (1, 2, 3)], [(0, 0), (0, 3)])
    assert [system["saifi"], system["saidi_h"]] == pytest.approx([20 * 0.06, 20 * 0.06 * 5])


def test_an_imported_customer_who_draws_nothing_still_loses_supply(tmp_path):
    system = run_pandapower(tmp_path / "idle.json", 2, [(0, 1, 10.0)], [(1, 1.0), (1, 0.0)])
    assert [system["saifi"], system["saidi_h"]] == pytest.approx([0.6, 3])


def sound(name, one, other, rating_kw=None):
    return branch(name, one, other, None) | {"rating_kw": rating_kw}


def outage_h(tables, points):
    found = by_point(tables)
    return [found[name, "outage_h"] for name in points]


def two_laterals(spare_kw):
    """A yearly fault of 10 h in F cuts off A, of 60 kW, and B, of 100 kW. Each has a tie to C, which takes 50 kW."""
    return {
        "sources": [{"node": "S"}, {"node": "R"}],
        "branches": [
            branch("F", "S", "M"),
            *(sound(f"M{name}", "M", name) for name in "AB"),
            *(sound(f"C{name}", "C", name) for name in "AB"),
            sound("RC", "R", "C", 50 + spare_kw),
        ],
        "component_types": [{"id": "line", "rate_per_year": 1, "repair_h": 10}],
        "switches": [
            switch("F", "S", "breaker"),
            *(switch(f"M{name}", "M") for name in "AB"),
            *(switch(f"C{name}", name, open=True) for name in "AB"),
        ],
        "delivery_points": [point("A", peak_kw=60), point("B", peak_kw=100), point("C", peak_kw=50)],
    }


@pytest.mark.parametrize(("spare_kw", "hours"), [(59, [10, 10]), (60, [1, 10]), (159, [1, 10]), (160, [1, 1])])
def test_of_two_parts_that_share_a_limit_the_lighter_comes_first(spare_kw, hours):
    assert outage_h(two_laterals(spare_kw), "ABC") == pytest.approx([*hours, 0])


def test_two_parts_share_a_limit_slot_by_slot():
    """At night the loads are halved, and 30 + 50 + 25 kW fit 170 kW. By day only A fits beside C."""
    tables = two_laterals(120) | {
        "sectors": [{"id": "shop", "load_profile": "day"}],
        "profiles": [profile("day", "hour", [0.5] * 6 + [1] * 18)],
    }
    assert outage_h(tables, "AB") == pytest.approx([1, 0.25 * 1 + 0.75 * 10])


def test_a_point_without_backfeed_takes_no_room():
    tables = two_laterals(100)
    tables["delivery_points"][0]["backfeed"] = False
    assert outage_h(tables, "AB") == pytest.approx([10, 1])


@pytest.mark.parametrize(("spare_kw", "hours"), [(59, [10, 10]), (159, [1, 10]), (160, [1, 1])])
def test_a_part_fed_through_another_must_fit_the_first_way_too(spare_kw, hours):
    tables = two_laterals(spare_kw)
    tables["branches"] = [row | {"from_node": "A"} if row["id"] == "CB" else row for row in tables["branches"]]
    assert outage_h(tables, "AB") == pytest.approx(hours)


@pytest.mark.parametrize(("rating_kw", "hours"), [(149, 10), (150, 1)])
def test_a_backfeed_through_a_station_that_has_lost_a_transformer(rating_kw, hours):
    """One cause takes out A's line and a transformer of the other station. Its twin must then carry 100 + 50 kW.

    A's line also fails alone, twice a year, and then the two transformers have room.
    """
    tables = {
        "study": {"meshed": True, "cut_order": 1},
        "sources": [{"node": "S"}, {"node": "R"}],
        "branches": [
            branch("F", "S", "A"),
            sound("T1", "R", "C", rating_kw),
            sound("T2", "R", "C", rating_kw),
            sound("CA", "C", "A"),
        ],
        "component_types": [{"id": "line", "rate_per_year": 2, "repair_h": 10}],
        "common_modes": [{"id": "flood", "branch": name, "rate_per_year": 1, "repair_h": 10} for name in ("F", "T1")],
        "switches": [
            switch("F", "S", "breaker"),
            switch("F", "A"),
            switch("CA", "A", open=True),
            *(switch(name, node, "breaker") for name in ("T1", "T2") for node in "RC"),
        ],
        "delivery_points": [point("A", peak_kw=100), point("C", peak_kw=50)],
    }
    assert outage_h(tables, "AC") == pytest.approx([2 * 1 + hours, 0])


def test_an_overlap_has_the_profiles_of_the_member_that_fails_last():
    """X fails only at night, at a load of 20 kW, and Y only by day, at 100 kW, when its repair takes twice as long."""
    tables = {
        "study": {"meshed": True},
        "branches": [branch("X", "S", "P", "nightly"), branch("Y", "S", "P", "daily")],
        "component_types": [
            {"id": "nightly", "rate_per_year": 2, "repair_h": 30, "failure_profile": "night"},
            {"id": "daily", "rate_per_year": 3, "repair_h": 6, "failure_profile": "day", "duration_profile": "slow"},
        ],
        "sectors": [{"id": "shop", "load_profile": "load"}],
        "profiles": [
            profile(name, "hour", [night] * 12 + [day] * 12)
            for name, night, day in (("night", 1, 0), ("day", 0, 1), ("slow", 1, 2), ("load", 0.2, 1))
        ],
    }
    x_last, y_last, hours = 2 * 3 * 6 / 8760, 2 * 3 * 30 / 8760, 30 * 6 / (30 + 6)
    found = by_point(tables)
    assert found["P", "interruptions"] == pytest.approx(x_last + y_last)
    assert found["P", "outage_h"] == pytest.approx(x_last * hours + y_last * 2 * hours)
    assert found["P", "eens_kwh"] == pytest.approx(x_last * hours * 20 + y_last * 2 * hours * 100)


def test_a_fault_during_maintenance_has_the_profile_of_the_fault():
    tables = {
        "study": {"meshed": True},
        "branches": [branch("X", "S", "P", "failing"), branch("Y", "S", "P", "kept")],
        "component_types": [
            {"id": "failing", "rate_per_year": 2, "repair_h": 30, "failure_profile": "night"},
            {
                "id": "kept",
                "rate_per_year": 0,
                "repair_h": 1,
                "planned_per_year": 3,
                "planned_h": 6,
                "planned_profile": "load",
            },
        ],
        "sectors": [{"id": "shop", "load_profile": "load"}],
        "profiles": [profile("night", "hour", [1] * 12 + [0] * 12), profile("load", "hour", [0.2] * 12 + [1] * 12)],
    }
    assert by_point(tables)["P", "eens_kwh"] == pytest.approx(2 * 3 * 6 / 8760 * 5 * 20)


def test_no_tie_feeds_across_a_dead_branch_that_is_faulted():
    tables = {
        "sources": [{"node": "S"}, {"node": "R"}],
        "branches": [sound(name, *name) for name in ("SP", "SK", "SD", "PD", "RD")],
        "switches": [switch("SP", "P"), *(switch(f"{node}D", node, open=True) for node in "SPR")],
        "common_modes": [{"id": "dig", "branch": name, "rate_per_year": 1, "repair_h": 9} for name in ("SK", "SD")],
    }
    assert outage_h(tables, "P") == pytest.approx([9])


def test_a_tie_from_a_source_that_had_to_clear_the_fault():
    """Whether or not the fuse is stuck, P is back once it is parted from the fault, after 3 h."""
    tables = {
        "branches": [sound("SM", "S", "M"), branch("F", "M", "P"), sound("T", "P", "S")],
        "switches": [
            switch("SM", "M", switching_h=0.25),
            switch("F", "M", "fuse", clearing_failure=0.25),
            switch("F", "P", switching_h=3),
            switch("T", "S", open=True, switching_h=0.25),
        ],
    }
    assert outage_h(tables, "P") == pytest.approx([0.1 * 3])
