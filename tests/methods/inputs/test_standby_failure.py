"""Standby that fails to start, against hand calculations and against cases whose standby never fails."""

from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine import Scenario
from engine.appraisal.maintenance_timing import PlannedOutage, cost_by_start
from engine.methods.names import EXPECTATIONS, SIMULATIONS
from engine.methods.simulation.run import Effort, run_of
from engine.methods.solver import Solver
from engine.methods.tally import COST, SPLITS
from tests.support.builders import alternative, build, change, damage, event, point, problems, profile

FIXED = Scenario()
for variable in ("duration", "load", "cost"):
    FIXED = FIXED.set("distribution", "fixed", variable)


def mill(study=None, tables=None, **standby):
    """The manual's smallest case: 30 per kW for its outage, and 2 per kW for a start of 0.1 h."""
    return build(
        study,
        delivery_points=[point(average_kw=400, **standby)],
        damage_functions=damage("shop", (1, 20), (4, 50)),
        events=[event(rate_per_year=0.5)],
        **tables or {},
    )


def failing(chance=0.05, **more):
    return mill(standby_kw=400, standby_start_h=0.1, standby_failure=chance, **more)


@pytest.mark.parametrize("method", EXPECTATIONS)
@pytest.mark.parametrize(("chance", "cost"), [(0, 400), (0.05, 680), (1, 6000)])
def test_the_smallest_case(method, chance, cost):
    assert engine.run(failing(chance), method).eic == pytest.approx(cost)


def test_fuzzy_corners_are_weighted_alike():
    never, always, some = (np.array(engine.run(failing(p), "fuzzy").details["corners"]["eic"]) for p in (0, 1, 0.05))
    assert some == pytest.approx(0.95 * never + 0.05 * always)


@pytest.mark.parametrize("method", SIMULATIONS)
@pytest.mark.parametrize(
    ("standby", "cost", "each"),
    [({}, 680, [800, 12_000]), ({"chance": 0.2, "standby_units": 2}, 1520, [800, 6400, 12_000])],
)
def test_simulations_draw_once_for_each_outage(method, standby, cost, each):
    solver = Solver(failing(**standby), FIXED, effort=Effort(20_000))
    result = solver.run(method)
    assert abs(result.eic - cost) < 4 * result.details["standard_error"]["eic"] < 0.1 * cost
    drawn = solver.history(method).each[COST].round(6)
    assert np.isin(each, drawn).all() and np.isin(drawn, each).mean() > 0.998  # the rest merged


def test_points_start_independently():
    own = {"standby_kw": 100, "standby_failure": 0.5}
    case = build(delivery_points=[point(**own), point("Q", **own)], events=[event(), event(delivery_point="Q")])
    saifi = Solver(case, FIXED, effort=Effort(5000)).history("monte-carlo").yearly[0]
    assert (saifi == 0).mean() == pytest.approx(np.exp(-0.75), abs=0.028)  # four standard errors


def mixed(share=1.0, kw=90, kwh=None, start_h=0.2, **more):
    """Two sectors with a varying load, beside a point with a standby that never fails."""
    stored = {"standby_kwh": kwh * share} if kwh else {}
    return build(
        delivery_points=[
            point("Q", standby_kw=30, standby_kwh=20),
            point(peak_kw=60, shed_order=2, standby_kw=kw * share, standby_start_h=start_h, **stored, **more),
            point(sector="farm", peak_kw=50, shed_order=1),
        ],
        events=[event(), event(delivery_point="Q"), event("part", duration_h=5, capacity_kw=25)],
        sectors=[{"id": "shop", "load_profile": "day"}, {"id": "farm"}],
        profiles=[profile("day", "hour", [1] * 12 + [0.4] * 12)],
        damage_functions=damage("shop", (0, 5), (1, 15), (9, 40)) + damage("farm", (1, 3), (9, 50)),
    )


def everything(case):
    solver = Solver(case)
    tally = solver.expectation()
    surfaces = tally.surface(np.array([0.5, 2]), np.array([0.7, 1.3]))
    planned = cost_by_start(solver.model(), PlannedOutage(2))
    return np.concatenate([np.ravel(each) for each in (*(getattr(tally, name) for name in SPLITS), *surfaces, planned)])


@settings(max_examples=10, derandomize=True, deadline=None)
@given(
    st.sampled_from([0.1, 0.6, 1]),
    st.integers(1, 3),
    st.fixed_dictionaries(
        {"kw": st.sampled_from([40, 90, 300]), "kwh": st.sampled_from([None, 70]), "start_h": st.sampled_from([0, 0.2])}
    ),
)
def test_every_value_is_the_binomial_mean_of_cases_that_never_fail(chance, units, standby):
    expected = sum(
        comb(units, up) * (1 - chance) ** up * chance ** (units - up) * everything(mixed(up / units, **standby))
        for up in range(units + 1)
    )
    found = everything(mixed(standby_failure=chance, standby_units=units, **standby))
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)


def test_monte_carlo_agrees_on_a_mix_with_a_store():
    solver = Solver(mixed(kwh=70, standby_failure=0.3, standby_units=3), FIXED, effort=Effort(20_000))
    run = run_of(solver.run("monte-carlo"))
    assert (abs(run.total - solver.expectation().total) < 4 * np.sqrt(run._squares)).all()


def test_an_alternative_under_load_growth():
    """In year 2 the load is 600 kW, so a start that succeeds leaves 200 kW off: 0.5 × 0.15 × 400 × 28 is saved."""
    tables = {
        "alternatives": [alternative(investment=0)],
        "changes": [change("set", "delivery_points", "P", "standby_failure", 0.05)],
    }
    case = failing(0.2, study={"discount_rate": 0, "horizon_years": 2, "load_growth": 0.5}, tables=tables)
    assert engine.compare(case)["A"].npv == pytest.approx(2 * 840)


@pytest.mark.parametrize(
    ("rows", "row", "column"),
    [
        ([point(standby_failure=0.1)], 2, "standby_kw"),
        ([point(standby_kw=1, standby_failure=5)], 2, "standby_failure"),
        ([point(standby_kw=1, standby_units=0)], 2, "standby_units"),
        ([point(standby_kw=1, standby_units=2), point(shed_order=1, standby_units=3)], 3, "standby_units"),
    ],
)
def test_bad_input_is_named(rows, row, column):
    assert [(each.table, each.row, each.column) for each in problems(delivery_points=rows)] == [
        ("delivery_points", row, column)
    ]
