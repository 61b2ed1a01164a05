"""Cases with limits, from their tables to their results and views."""

import json

import pytest
from pytest import approx

from engine.case.table import Table
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.views.supply.load_flow import load_flow_section
from tests.outages.network.flow.systems import BASE, line, network, shed_kwh, six_bus, three_bus, unit
from tests.support.builders import build, damage, point, profile, sample

STRESSED = BASE.set("load", 1.17).set("failure_rate", 2).set("duration", 0.5)
COSTS = damage("s", (0, 10), (1, 20), (10000, 100010))  # 10 + 10 per hour


def station(points, kind, lines=(), study=None, **tables):
    branches = [line(name, "S", "A", 1000, type="tr") for name in ("T1", "T2")]
    tables = {"component_types": [{"id": "tr"} | kind], "damage_functions": COSTS, "delivery_points": points} | tables
    return build({"meshed": True} | (study or {}), branches=[*branches, *lines], **tables)


def test_a_daily_overload_is_an_interruption_a_day():
    case = build(
        branches=[line("T1", "S", "A", 1000)],
        delivery_points=[point("A", "s", peak_kw=1200)],
        sectors=[{"id": "s", "load_profile": "pk"}],
        profiles=[profile("pk", "hour", [0.5] * 17 + [1] + [0.5] * 6)],
        damage_functions=damage("s", (0, 10), (1, 20), (4, 30), (24, 40), (8760, 400)),
    )
    found = Solver(case).run().system
    assert (found["saifi"], found["saidi_h"], found["eic"]) == approx((365, 365, 365 * 200 * 20))


def test_an_unconnected_night_load_changes_nothing():
    def case(other_kw):
        return station(
            [point("A", "s", peak_kw=1500), point("B", "n", peak_kw=other_kw)],
            {"rate_per_year": 0.1, "repair_h": 200},
            [line("LZ", "Z", "B")],
            sources=[{"node": "S"}, {"node": "Z"}],
            sectors=[{"id": "s", "load_profile": "day"}, {"id": "n", "load_profile": "night"}],
            profiles=[
                profile("day", "hour", [0.3] * 8 + [1] * 8 + [0.3] * 8),
                profile("night", "hour", [1] * 8 + [0.3] * 8 + [1] * 8),
            ],
            damage_functions=COSTS + damage("n", (1, 20)),
        )

    odds = 20 / 8760
    assert shed_kwh(case(2000)) == approx({"A": 8760 * 2 * odds / (1 + odds) ** 2 / 3 * 500, "B": 0})
    assert Solver(case(2000)).run().system["eic"] == approx(Solver(case(1)).run().system["eic"])


def test_planned_work_sheds_load():
    kind = {"rate_per_year": 0.01, "repair_h": 10, "planned_per_year": 1, "planned_h": 100}
    found = Solver(station([point("A", "s", peak_kw=1500)], kind)).run().system
    assert found["eens_kwh"] == approx(2 * (100 + 0.1) * 500, rel=1e-4)


@pytest.mark.parametrize("step", [1, -1])
def test_shed_order_holds_in_either_row_order(step):
    points = [point("B", "s", peak_kw=600, shed_order=1), point("P", "s", peak_kw=600, customers=1000, shed_order=2)]
    case = station(points[::step], {"rate_per_year": 1, "repair_h": 10}, [line("LB", "A", "B"), line("LP", "A", "P")])
    both_out, one_out = 2 * 10 / 8760, 2 / (1 + 10 / 8760) ** 2
    assert Solver(case).run().system["saifi"] == approx(both_out + one_out / 1001)


def with_units(study, node, **tables):
    units = [{"id": "G", "capacity_kw": 500, "unavailability": 0.02, "repair_h": 20, "count": 3, "node": node}]
    tables |= {"branches": [line("L", "S", "A")], "sources": []} if node else {"events": []}
    tables.setdefault("delivery_points", [point("A", "s", average_kw=950)])
    return Solver(build({"outage_order": 3} | study, units=units, damage_functions=COSTS, **tables)).run()


@pytest.mark.parametrize(
    ("study", "cost"), [({}, 51_694), ({"forecast_spread": 0.1}, 160_009), ({"operating_reserve_kw": 200}, 865_217)]
)
def test_units_on_a_node_obey_the_study(study, cost):
    assert [with_units(study, node).system["eic"] for node in ("S", None)] == approx([cost, cost], abs=0.5)


@pytest.mark.parametrize("index", ["lole_days", "lole_h", "eens_kwh", "frequency"])
@pytest.mark.parametrize("relief_kw", [120, 260])
def test_units_on_a_node_equal_those_on_the_bus(index, relief_kw):
    study = {"forecast_spread": 0.05, "operating_reserve_kw": 200, "risk_target": 0.5, "risk_index": index}
    tables = {
        "emergency_steps": [{"id": "Appeal", "relief_kw": relief_kw, "cost_per_kwh": 2}],
        "delivery_points": [point("A", "s", peak_kw=1100)],
        "sectors": [{"id": "s", "load_profile": "day"}],
        "profiles": [profile("day", "hour", [0.4] * 8 + [1] * 4 + [0.8] * 12)],
    }
    node, bus = (with_units(study, each, **tables) for each in ("S", None))
    assert (node.system["eic"], node.system["eens_kwh"]) == approx((bus.system["eic"], bus.system["eens_kwh"]))
    found, expected = node.details["adequacy"], bus.details["adequacy"]
    for key in ("lole_days", "lole_h", "eens_kwh", "frequency"):
        assert found[key] == approx(expected[key]), key
    # The bus also counts the reserve as released while no unit runs.
    assert found["emergency_cost"] == approx(expected["emergency_cost"] - 2 * 8760 * 0.02**3 * min(relief_kw, 200))
    assert found["capacity_needed"]["firm_kw"] == approx(expected["capacity_needed"]["firm_kw"], abs=0.01)


def test_no_capacity_meets_a_target_that_the_lines_miss():
    solver = Solver(three_bus(study={"risk_target": 0.01}))
    assert solver.run().details["adequacy"]["capacity_needed"]["firm_kw"] is None
    assert any("No capacity beside the units" in each for each in load_flow_section(solver, "", "existing").details)


def test_the_common_bus_and_a_rated_network_add():
    units = [{"id": "G", "capacity_kw": 200, "unavailability": 0.01, "repair_h": 20}]
    found = Solver(build(branches=[line("L", "S", "P", 90)], units=units)).run()
    assert found.system["eens_kwh"] == approx(8760 * (10 + 0.01 * 100))
    assert (found.details["adequacy"]["lole_h"], found.details["bulk"]["shed_h"]) == approx((87.6, 8760))


@pytest.mark.parametrize("scenario", [BASE, STRESSED])
def test_the_case_agrees_with_the_bulk_indices(scenario):
    result = Solver(six_bus(1), scenario).run()
    cut_sets = Solver(six_bus(1, capacity=(1e4, 1e4, 1e4), rated=False), scenario).run()
    shed = result.system["eens_kwh"] - cut_sets.system["eens_kwh"]
    assert shed == approx(result.details["bulk"]["annual"]["eens_kwh"], rel=1e-6)


def test_a_cut_off_point_is_counted_once():
    result = Solver(sample("composite_system")).run()
    annual = result.details["bulk"]["annual"]
    # The cut sets' rare-event formula differs a little from the state probabilities, on 1 % of the energy.
    assert result.system["eens_kwh"] == approx(annual["eens_kwh"], rel=1e-3)
    assert result.details["adequacy"]["lole_h"] == approx(annual["edlc_h"])
    assert result.details["adequacy"]["lole_days"] > annual["edlc_h"] / 24


def test_one_of_two_like_lines_by_hand():
    lines = [(1, 2, None, 6, 0.01)] * 2
    result = Solver(network(lines, sources=[{"node": "B1"}], delivery_points=[point("B2", peak_kw=1e4)])).run()
    bulk = result.details["bulk"]
    assert (bulk["states"], bulk["capability_kw"]) == approx((4, 12e3))
    assert bulk["annual"]["eens_kwh"] == approx(8760 * (2 * 0.01 * 0.99 * 4e3 + 0.01**2 * 1e4))
    assert "adequacy" not in result.details


def test_the_indices_of_two_stations_and_a_spur():
    lines = [line(name, "S", "B", 400, type="tr") for name in ("U1", "U2")] + [line("Spur", "S", "C", 110)]
    points = [point("A", "s", peak_kw=1500), point("B", "s", peak_kw=500), point("C", "s", peak_kw=100)]
    bulk = Solver(station(points, {"rate_per_year": 876 / 9, "repair_h": 10}, lines)).run().details["bulk"]
    assert (bulk["meshes"], bulk["radial_limits"], bulk["states"]) == (2, 1, 7)
    assert (bulk["peak_kw"], bulk["capability_kw"], bulk["least_capability_kw"]) == approx((2100, 2310, 0))
    assert (bulk["annual"]["plc"], bulk["shed_h"] / 8760) == approx((1 - 0.81**2, 1 - 0.82**2))
    assert (bulk["annual"]["edns_kw"], bulk["shed_kwh"] / 8760) == approx((0.18 * 600 + 0.01 * 2000, 0.18 * 600))
    assert [(each["out"], each["limit"]) for each in bulk["binding"]][::2] == [("T2", "T1"), ("U2", "U1")]
    json.dumps(bulk, allow_nan=False)


def test_the_findings_follow_the_planned_profile_and_name_the_limit_that_sheds():
    kind = {"rate_per_year": 0, "repair_h": 1, "planned_per_year": 1, "planned_h": 100, "planned_profile": "summer"}
    tables = {
        "sectors": [{"id": "s", "load_profile": "winter"}],
        "profiles": [profile("winter", "month", [1] * 6 + [0.7] * 6), profile("summer", "month", [1] * 6 + [3] * 6)],
    }
    solver = Solver(station([point("B", "s", peak_kw=1500)], kind, [line("Spur", "A", "B", 1400)], **tables))
    result, in_work_kwh = solver.run(), 100 * (400 / 4 + 50 * 3 / 4)
    bulk = result.details["bulk"]
    assert bulk["shed_kwh"] == approx(result.system["eens_kwh"])
    assert [each["limit"] for each in bulk["binding"]] == ["Spur", "T1", "T2"]
    assert [each["shed_kwh"] for each in bulk["binding"]] == approx([100 * 4380, in_work_kwh, in_work_kwh])


def test_adequacy_covers_the_hours_given():
    hours = [{"delivery_point": "B2", "hour": hour, "load_kw": 1e4 if hour < 4 else 10} for hour in range(1, 49)]
    tables = {"units": [unit(1, 20, 0)], "delivery_points": [point("B2")], "hourly_load": hours}
    found = Solver(network([(1, 2, None, 6, 0.01)] * 2, **tables)).run().details["adequacy"]
    expected = {"lole_days": 0.0199 + 1e-4, "lole_h": 3 * 0.0199 + 45e-4, "period_h": 48}
    assert {key: found[key] for key in expected} == approx(expected)


def test_monte_carlo_agrees():
    fixed = Table.from_records(
        "uncertainty", [{"variable": v, "distribution": "fixed"} for v in ("duration", "load", "cost")]
    )
    solver = Solver(sample("composite_system").replaced(fixed), effort=Effort(5000))
    expected, simulated = solver.run(), solver.run("monte-carlo")
    for index in ("eic", "eens_kwh", "saifi"):
        assert abs(simulated.system[index] - expected.system[index]) < 4 * simulated.details["standard_error"][index]


def test_a_source_with_no_limit_beside_units_is_named():
    assert any("never be missed" in each.message for each in three_bus(sources=[{"node": "B1"}]).warnings)


def test_the_section():
    section = load_flow_section(Solver(sample("composite_system")), "time-correlated", "existing")
    assert section.answer.startswith("With nothing out the system can supply 140 MW, against a peak of 115 MW.")
    assert section.details[0].endswith("The limit is then L3, which allows 86 MW against a peak of 115 MW.")


@pytest.mark.parametrize("node", ["A", "S"])
@pytest.mark.parametrize("kw", [0, 100])
def test_the_section_where_nothing_binds(node, kw):
    case = station(
        [point("P", "s", node=node, peak_kw=kw)], {"rate_per_year": 0, "repair_h": 1}, [line("Spur", "A", "B", 5)]
    )
    assert load_flow_section(Solver(case), "time-correlated", "existing").answer.endswith(
        "No state studied sheds any load."
    )
