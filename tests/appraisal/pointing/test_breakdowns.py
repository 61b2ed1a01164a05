import numpy as np
import pytest
from pytest import approx

from engine.appraisal.pointing.fault import branch_fault
from engine.appraisal.pointing.point import point_costs
from engine.case.scenario import Scenario
from engine.files.read import sample_names
from engine.methods.solver import Solver
from engine.views.pointing import sentences, tables
from tests.support.builders import branch, build, event, point, profile, sample, switch
from tests.support.pointing import feeder


def lines(case, name, scenario=None):
    return tables.fault_lines(branch_fault(Solver(case, scenario or Scenario()), name))


def test_a_fault_names_who_waits_for_which_switch():
    assert sentences.what_trips(branch_fault(Solver(feeder()), "L2")) == (
        "A lasting fault, 0.1 a year, trips the breaker “CB” and cuts off 3 delivery points."
    )
    assert lines(feeder(), "L2") == [
        ("1 h: “PA”, 10 customers, 100 kW", "Open “D2”, switch back on.", approx(0.1 * 100 * 10)),
        ("2 h: “PC”, 30 customers, 300 kW", "Open “D3”, close “Tie”.", approx(0.1 * 300 * 20)),
        ("4 h: “PB”, 20 customers, 200 kW", "Wait for the repair.", approx(0.1 * 200 * 40)),
    ]


def test_the_scenario_is_in_rates_waits_and_costs():
    scenario = Scenario().set("failure_rate", 2, "line").set("duration", 1.5).set("load", 0.5)
    fault = branch_fault(Solver(feeder(), scenario), "L2")
    assert fault.rate == approx(0.2)
    assert [(each.hours, each.kw, each.eic) for each in fault.groups] == approx(
        np.array([(1.5, 50, 0.2 * 50 * 15), (3, 150, 0.2 * 150 * 30), (6, 100, 0.2 * 100 * 60)])
    )


def test_temporary_faults_planned_work_and_stuck_devices_are_lines_of_their_own():
    line = {"temporary_per_km_year": 0.5, "planned_per_km_year": 0.2, "planned_h": 3, "planned_cost_factor": 0.5}
    switches = [
        switch("L1", "S", "breaker", reclosing_h=0.01),
        switch("L3", "B", "fuse", clearing_failure=0.1, id="F"),
    ]
    fault = branch_fault(Solver(feeder(line, switches=switches, sources=[{"node": "S"}])), "L3")
    assert [(each.kind, each.name) for each in fault.tripped] == [("fuse", "F")]
    assert {each.kind: (each.rate, each.eic) for each in fault.parts} == {
        "fault": approx((0.09, 0.09 * 300 * 40)),
        "stuck": approx((0.01, 0.01 * (300 * 40 + 300 * 10))),
        "temporary": approx((0.5, 0.45 * 300 * 10 + 0.05 * 600 * 0.1)),
        "planned": approx((0.2, 0.2 * 300 * 30 * 0.5)),
    }


def test_a_limited_tie_takes_only_the_part_that_fits():
    assert [each[:2] for each in lines(feeder(tie={"capacity_kw": 350}), "L1")] == [
        ("2 h: “PC”, 30 customers, 300 kW", "Open “D3”, close “Tie”, if the load fits."),
        ("4 h: “PA” and “PB”, 30 customers, 300 kW", "Wait for the repair."),
    ]


def test_a_tie_that_may_fail_gives_the_other_wait():
    _, detail, cost = lines(feeder(tie={"transfer_failure": 0.25}), "L2")[1]
    assert detail == "Open “D3”, close “Tie”. That holds in 75 % of faults; otherwise 4 h."
    assert cost == approx(0.1 * 300 * (0.75 * 20 + 0.25 * 40))


def test_in_a_mesh_both_ends_trip_and_only_the_overlap_costs():
    case = build(
        branches=[branch("A", "S", "P"), branch("B", "S", "P")],
        switches=[switch(line, node, "breaker") for line in "AB" for node in "SP"],
    )
    fault = branch_fault(Solver(case), "A")
    assert ({each.name for each in fault.tripped}, fault.groups) == ({"A@S", "A@P"}, ())
    both = 0.1 * 0.1 * 8 / 8760
    assert [(each.kind, each.rate, each.eic) for each in fault.parts] == [
        ("fault", approx(0.1), 0),
        ("overlap", approx(both), approx(both * 100 * 20)),
    ]


def test_with_no_breaker_the_source_trips():
    fault = branch_fault(Solver(build(branches=[branch("L", "S", "P")])), "L")
    assert "trips the supply at “S”" in sentences.what_trips(fault)
    assert "no lasting faults" in sentences.what_trips(branch_fault(Solver(feeder()), "R"))


def test_a_point_has_a_product_for_each_failure_and_a_line_for_the_rest():
    assert tables.point_lines(point_costs(Solver(feeder()), "PB"), "NOK", 2) == [
        ("L2, 4 h", "0.100 a year × 200 kW × 40.0 NOK/kW × 1.00", approx(800)),
        ("L1, 2 h", "0.100 a year × 200 kW × 20.0 NOK/kW × 1.00", approx(400)),
        ("The rest", "1 smaller term", approx(200)),
    ]


@pytest.mark.parametrize(("method", "used", "factor"), [("traditional", "traditional", 1), ("fuzzy", None, 4 / 3)])
def test_the_factor_is_the_coincidence_of_failures_and_load(method, used, factor):
    """All failures come in the half of the day with 100 kW, and the other half has 50."""
    case = build(
        events=[event(failure_profile="early")],
        delivery_points=[point()],
        sectors=[{"id": "shop", "load_profile": "load"}],
        profiles=[profile("early", "hour", [1] * 12 + [0] * 12), profile("load", "hour", [1] * 12 + [0.5] * 12)],
    )
    costs = point_costs(Solver(case), "P", method)
    assert costs.method == (used or "time-correlated")
    assert bool(sentences.stand_in(method, costs.method)) == (used is None)
    assert costs.terms.loc[0, ["rate", "kw", "cost_per_kw", "factor"]].tolist() == approx([1, 75, 20, factor])


def some(names, count):
    return names[:: max(len(names) // count, 1)]


@pytest.mark.parametrize("name", sample_names())
def test_the_parts_add_up_to_the_result_on_every_sample(name):
    case = sample(name)
    solver = Solver(case, Scenario().set("failure_rate", 1.5).set("duration", 1.2).set("load", 1.1).set("cost", 0.7))
    systems = [("time-correlated", "existing"), ("correction-factors", list(case.alternatives)[-1])]
    for method, alternative in systems[: 1 if name == "utility" else 2]:
        result = solver.run(method, alternative)
        components, points = (each.set_index("id")["eic"] for each in (result.components, result.delivery_points))
        for each in some(solver.built(alternative)["branches"]["id"], 15):
            fault = branch_fault(solver, each, method, alternative)
            assert sum(line.eic for line in tables.fault_lines(fault)) == approx(components.get(each, 0))
            assert all(group.by_repair or group.restorations for group in fault.groups)
        for each in some(points.index, 5):
            terms = point_costs(solver, each, method, alternative).terms
            assert terms[["rate", "kw", "cost_per_kw", "notice", "factor"]].prod(axis=1).sum() == approx(points[each])


def test_a_fault_is_counted_once_where_a_device_sticks_above_a_tie():
    head, second, third, tie = feeder()["switches"].records()
    case = feeder(switches=[head, second, third | {"kind": "breaker", "clearing_failure": 0.1}, tie])
    fault = branch_fault(Solver(case), "L3")
    assert fault.rate == approx(0.1)
    assert tables.fault_lines(fault)[-1][1:] == (
        "0.01 a year; what they cost beyond the lines above",
        approx(0.01 * (100 + 200) * 10),
    )


def test_a_point_that_its_own_generation_covers_is_not_cut_off():
    case = feeder(delivery_points=[point("PA", node="A", local_generation_kw=500), point("PB", node="B")])
    assert [each.points for each in branch_fault(Solver(case), "L2").groups] == [("PB",)]


def test_a_failing_switch_with_the_name_of_a_branch_is_warned_of():
    head, second, third, tie = feeder()["switches"].records()
    case = feeder(switches=[head, second, third | {"id": "L2", "active_per_year": 0.5}, tie])
    assert any("as that branch's" in each for each in Solver(case).run().warnings)
