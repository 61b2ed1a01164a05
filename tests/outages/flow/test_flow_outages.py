"""A composite system as a case: its outages, its results and its rules."""

import numpy as np
import pytest
from pytest import approx

from engine import CaseError
from engine.cache import Cache
from engine.case.grid import grid_of
from engine.case.scenario import Scenario
from engine.case.table import Table
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.outages.network.flow import outages
from engine.outages.network.flow.flow import LoadFlow
from engine.outages.network.flow.outages import Bulk, bulk_outages
from engine.views.bulk import load_flow
from tests.builders import branch, build, damage, point, problems, sample
from tests.outages.flow.systems import network, six_bus, three_bus, unit

BASE = Scenario()
STRESSED = BASE.set("load", 1.17).set("failure_rate", 2).set("duration", 0.5)


@pytest.mark.parametrize("scenario", [BASE, STRESSED])
def test_the_case_agrees_with_the_bulk_indices(scenario):
    result = Solver(six_bus(1), scenario).run()
    cut_sets = Solver(six_bus(1, capacity=(1e4, 1e4, 1e4), rated=False), scenario).run()
    shed_kwh = result.system["eens_kwh"] - cut_sets.system["eens_kwh"]
    assert shed_kwh == approx(result.details["bulk"]["annual"]["eens_kwh"], rel=1e-6)


def test_a_cut_off_point_is_counted_once():
    result = Solver(sample("composite_system")).run()
    annual = result.details["bulk"]["annual"]
    # The cut sets' rare-event formula differs a little from the state probabilities, on 1 % of the energy.
    assert result.system["eens_kwh"] == approx(annual["eens_kwh"], rel=1e-3)
    assert result.details["adequacy"]["lole_h"] == approx(annual["edlc_h"])
    assert result.details["adequacy"]["lole_days"] > annual["edlc_h"] / 24


def test_the_curves_equal_a_fresh_programme_at_any_load():
    costs = np.array([5.0, 1, 4, 2, 3])
    case = six_bus(1, True, damage_functions=[r for n, c in enumerate(costs, 1) for r in damage(f"s{n}", (1, c))])
    solved = Bulk.of(case, Cache(), BASE).solved
    flow = LoadFlow(grid_of(case), case.network.point_nodes(case["delivery_points"]), 1e3)
    bands, up = solved.bands, solved.states.in_service
    for load_mw in (333, 612, 700, 760, 841, 1500):
        demand = np.tile(solved.shares * load_mw, (len(up), 1))
        least = (demand - flow.least_cost(up, demand, np.tile(costs, (len(up), 1))).served) @ costs
        inside = (bands.low_kw < load_mw * 1e3) & (load_mw * 1e3 <= bands.high_kw)
        cost = inside * (bands.slope * load_mw + bands.offset_kw / 1e3) * costs[bands.load]
        assert np.bincount(bands.state, cost, len(up)) == approx(least, rel=1e-5, abs=1e-5)


def test_a_limited_source_sheds_the_cheaper_point_all_year():
    case = build(
        branches=[branch("L", "S", "N", type=None)],
        sources=[{"node": "S", "capacity_kw": 150}],
        delivery_points=[point("Cheap", "home", node="N"), point("Dear", node="N")],
        damage_functions=damage("home", (1, 1)) + damage("shop", (1, 10)),
    )
    assert Solver(case).run().delivery_points["eens_kwh"].tolist() == approx([50 * 8760, 0])


def test_one_of_two_like_lines_by_hand():
    lines = [(1, 2, None, 6, 0.01)] * 2
    result = Solver(network(lines, sources=[{"node": "B1"}], delivery_points=[point("B2", peak_kw=1e4)])).run()
    bulk = result.details["bulk"]
    assert (bulk["states"], bulk["capability_kw"]) == approx((3, 12e3))
    assert bulk["annual"]["eens_kwh"] == approx(8760 * (2 * 0.01 * 0.99 * 4e3 + 0.01**2 * 1e4))
    assert "adequacy" not in result.details


def test_adequacy_covers_the_hours_given():
    hours = [{"delivery_point": "B2", "hour": hour, "load_kw": 1e4 if hour < 4 else 10} for hour in range(1, 49)]
    tables = {"units": [unit(1, 20, 0)], "delivery_points": [point("B2")], "hourly_load": hours}
    found = Solver(network([(1, 2, None, 6, 0.01)] * 2, **tables)).run().details["adequacy"]
    assert found == approx({"lole_days": 0.0199 + 1e-4, "lole_h": 3 * 0.0199 + 45e-4, "period_h": 48})


def test_monte_carlo_agrees():
    fixed = Table.from_records(
        "uncertainty", [{"variable": v, "distribution": "fixed"} for v in ("duration", "load", "cost")]
    )
    solver = Solver(sample("composite_system").replaced(fixed), effort=Effort(5000))
    expected, simulated = solver.run(), solver.run("monte-carlo")
    for index in ("eic", "eens_kwh", "saifi"):
        assert abs(simulated.system[index] - expected.system[index]) < 4 * simulated.details["standard_error"][index]


def test_sliders_solve_nothing_anew(monkeypatch):
    case, cache = three_bus(), Cache()
    before = bulk_outages(case, cache, BASE)
    monkeypatch.delattr(outages, "solve")
    after = bulk_outages(case, cache, BASE.set("failure_rate", 0, "G1").set("duration", 0, "G2"))
    assert before.causes.rate[before.causes.name == "G1 (shortage)"] > 0
    assert after.causes.rate[after.causes.name == "G1 (shortage)"] == 0
    assert np.isfinite(after.causes.rate).all()


def test_too_many_states_lower_the_order_or_are_refused(monkeypatch):
    monkeypatch.setattr("engine.case.grid.MOST_WORK", 100)
    assert "stops at order 1" in bulk_outages(three_bus(), Cache(), BASE).warnings[0]
    with pytest.raises(CaseError, match="too large"):
        bulk_outages(six_bus(), Cache(), BASE)


def test_rules():
    lines = [branch("A", "S", "N") | {"reactance": 1, "rating_kw": 50}, branch("B", "N", "P")]
    found = problems(branches=lines, units=[unit(1, 1, 0.1) | {"node": None}])
    assert {("branches", 3, "reactance"), ("units", 2, "node")} <= {(p.table, p.row, p.column) for p in found}
    assert any("never be missed" in each.message for each in three_bus(sources=[{"node": "B1"}]).warnings)


def test_the_section():
    section = load_flow(Solver(sample("composite_system")), "time-correlated", "existing")
    assert section.answer.startswith("With nothing out the system can supply 140 MW, against a peak of 115 MW.")
