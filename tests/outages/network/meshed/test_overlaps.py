import re
from itertools import product

import numpy as np
import pytest
from pytest import approx

from engine.case.scenario import Scenario
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.outages.event_list import event_list
from engine.outages.network.cut_set_coverage import chance_of_more
from engine.views.supply.cut_sets import cut_sets_section
from engine.views.supply.derived_events import events_section
from tests.outages.network.solving import outages_of
from tests.support.builders import branch, build, point, problems, sample, switch

TWO = [branch("1", "S", "P"), branch("2", "S", "P")]
REST = Scenario()


def rows(case, scenario=REST):
    """(rate, hours) by (event, point). An overlap's rates for each member failing last are added."""
    frame, _ = event_list(outages_of(case, scenario), case["delivery_points"].ids, scenario)
    by_event = frame.assign(id=frame["id"].str.replace(r" #\d+$", "", regex=True)).groupby(["id", "delivery_point"])
    return {key: (rows["rate_per_year"].sum(), rows["duration_h"].max()) for key, rows in by_event}


def cuts(found, at):
    return {"".join(sorted(re.findall(r"\d", name))): value for (name, where), value in found.items() if where == at}


def kind(id="line", rate=0.5, hours=10, **more):
    return {"id": id, "rate_per_year": rate, "repair_h": hours, **more}


def test_twin_feeder():
    halves = [(branch(f"L{n}", "S", f"M{n}"), branch(f"T{n}", f"M{n}", "P", "transformer")) for n in (1, 2)]
    case = build(branches=[*halves[0], *halves[1]], component_types=[kind(), kind("transformer", 0.01, 100)])
    system = Solver(case).run().system
    assert (system["saifi"], system["saidi_h"]) == approx((6.9863e-4, 4.1096e-3), rel=2e-5)


def test_ring_to_third_order():
    found, bus, lines = rows(sample("ring")), (0.01, 5), (3.13e-11, 3.33)
    published = {
        "Load 2": {"1": bus, "2": bus, "456": lines, "457": lines, "345": (1.04e-11, 2.5)},
        "Load 3": {"1": bus, "3": bus, "26": (3.42e-7, 3.33), "67": (9.13e-7, 5), "456": lines},
    }
    for at, expected in published.items():
        assert cuts(found, at) == {cut: approx(value, rel=3e-3, abs=0) for cut, value in expected.items()}
    assert Solver(sample("ring")).run().eens_kwh == approx(2250, rel=3e-3)


def test_bridge():
    ends = {"1": "SA", "2": "SB", "3": "AB", "4": "AP", "5": "BP"}
    case = build({"cut_order": 3}, branches=[branch(name, *pair) for name, pair in ends.items()])
    assert set(cuts(rows(case), "P")) == {"12", "45", "135", "234"}


def test_h_station_has_the_published_events():
    def code(part):
        if "Q7" in part:
            return "A7"
        if active := re.search(r"Q(\d)", part):
            return f"A{active[1]}"
        return ("R" if "Bus" in part else "B") + re.search(r"\d", part)[0]

    found = {key: value for key, value in rows(sample("h_station")).items() if " and " not in key[0]}  # one stuck
    published = ["B1B2", "B1R4", "B2R3", "R3R4", "R3B6", "R4B5", "B5B6", "A1B6", "A2B5", "A5B2", "A6B1", "A7"]
    # The publication counts a breaker's own faults in its block's repairs as well, so these lie within B1B2 and so on.
    within = ["A1B2", "A2B1", "A1R4", "A2R3", "A5R4", "A6R3", "A5B6", "A6B5"]
    coded = {name: frozenset(map(code, name.split(" + "))) for name, _ in found}
    published, within = ({frozenset(re.findall("..", each)) for each in names} for names in (published, within))
    assert set(coded.values()) == published | within
    assert {each for name, each in coded.items() if "active fault" not in name} == published
    assert found["Q7 (active fault)", "Town"] == approx((0.01 * 0.98**2, 1))  # neither Q1 nor Q2 is stuck
    assert sum(rate for (name, _), (rate, _) in rows(sample("h_station")).items() if name[:2] == "Q7") == approx(0.01)
    assert found["Line 1 (Q1 stuck) + T6", "Town"] == approx((0.6 * 0.02 * 0.98**2 * 0.03 * 121 / 8760, 120 / 121))
    assert found["Q1 (active fault) + T6 (maintenance)", "Town"] == approx((0.01 * 0.98**2 * 0.5 * 24 / 8760, 24 / 25))


def test_maintenance_and_common_mode():
    storm = [{"id": "Storm", "branch": name, "rate_per_year": 0.05, "repair_h": 6} for name in "12"]
    case = build(branches=TWO, component_types=[kind(planned_per_year=2, planned_h=15)], common_modes=storm)
    during = approx((0.5 * 2 * 15 / 8760, 6))
    assert rows(case) == {
        ("Storm", "P"): approx((0.05, 6)),
        ("1 + 2", "P"): approx((5 / 8760, 5)),
        ("1 + 2 (maintenance)", "P"): during,
        ("2 + 1 (maintenance)", "P"): during,
    }
    assert [each.column for each in problems(branches=TWO, component_types=[kind(planned_per_year=2)])] == ["planned_h"]
    storm[1]["repair_h"] = 7
    assert [each.column for each in problems(branches=TWO, common_modes=storm)] == ["repair_h"]


def test_a_tie_shortens_an_overlap_and_sliders_count_twice():
    case = build(
        {"assume_breakers": True},
        branches=[*TWO, branch("tie", "P", "N", None)],
        sources=[{"node": "S"}, {"node": "N"}],
        switches=[switch("tie", "P", switching_h=0.5, open=True)],
    )
    assert rows(case) == {("1 + 2", "P"): approx((0.08 / 8760, 0.5))}
    scenario = REST.set("failure_rate", 3).set("duration", 2)
    assert rows(case, scenario) == {("1 + 2", "P"): approx((18 * 0.08 / 8760, 1))}


def test_a_spur_trips_its_node_until_it_is_isolated():
    case = build(
        {"assume_breakers": True},
        branches=[*TWO, branch("3", "P", "Q")],
        switches=[switch("3", "P")],
        delivery_points=[point(), point("Q")],
    )
    found = rows(case)
    assert (found["3", "P"], found["3", "Q"]) == ((0.1, 1), (0.1, 4))


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_bound_is_the_chance_of_more_outages(order):
    q = np.array([0.1, 0.3, 0.02, 0.5, 0.2])
    states = [state for state in product([0, 1], repeat=5) if sum(state) > order]
    assert chance_of_more(q, order) == approx(sum(np.where(state, q, 1 - q).prod() for state in states))


def test_loops_are_warned_of():
    (warning,) = build(branches=TWO).warnings
    assert "closed loop: 2, 1" in warning.message
    (warning,) = build(branches=TWO[:1], sources=[{"node": "S"}, {"node": "P"}]).warnings
    assert "closed loop by 1" in warning.message
    assert build({"meshed": True}, branches=TWO).warnings == ()


def test_assumed_breakers_are_named():
    assert "Ideal breakers are assumed at both ends of 1, 2" in Solver(build(branches=TWO)).run().warnings[0]
    result = Solver(build({"assume_breakers": False}, branches=TWO)).run()
    assert (result.system["saifi"], result.warnings) == (approx(0.2), ())


def test_what_is_left_out_follows_the_sliders():
    case, out = build({"cut_order": 1}, branches=TWO), 3 * 0.1 * 4 / (8760 + 3 * 0.1 * 4)
    found = Solver(case, REST.set("failure_rate", 3)).run().details["cut_sets"]
    assert (found["left_out_probability"], found["events_by_order"]) == (approx(out**2), [0])
    assert Solver(build(branches=TWO)).run().details["cut_sets"]["events_by_order"] == [0, 1]


def test_monte_carlo_agrees_with_the_expectation():
    scenario = REST.set("failure_rate", 20)
    for variable in ("duration", "load", "cost"):
        scenario = scenario.set("distribution", "fixed", variable)
    solver = Solver(sample("h_station"), scenario, effort=Effort(20_000))
    (simulated,) = solver.run("monte-carlo").delivery_points.itertuples()
    assert abs(simulated.eic - solver.run().eic) < 4 * simulated.eic_error


def test_the_event_list_reproduces_the_case_and_is_bounded():
    solver = Solver(sample("ring"))
    (exhibit,) = events_section(solver, "time-correlated", "existing").exhibits
    tables = {name: solver.case[name].records() for name in ("delivery_points", "damage_functions")}
    tables["delivery_points"] = [row | {"node": None} for row in tables["delivery_points"]]
    assert Solver(build(events=exhibit.content.to_dict("records"), **tables)).run().eic == approx(solver.run().eic)
    frame, total = event_list(solver.model().exposure.outages, solver.model().demand.ids, REST, 3)
    assert (len(frame), total) == (3, 20)
    assert "Bus 1" in cut_sets_section(solver, "time-correlated", "existing").answer
