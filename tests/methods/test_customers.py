"""Customers interrupted at least once, or more often, in a year."""

import json
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import engine
from engine import Scenario
from engine.cli import app
from engine.methods.customers import TIMES, counted_repeats
from engine.methods.names import EXPECTATIONS
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.views.supply.customers import customers_section
from tests.support.builders import build, event, point


def example_30():
    rows = (("A", 200, 0.2, 1.2), ("B", 150, 0.3, 1.7), ("C", 100, 0.45, 2.9))
    return build(
        delivery_points=[point(name, customers=customers) for name, customers, _, _ in rows],
        events=[event(name, name, rate, hours / rate) for name, _, rate, hours in rows],
    )


@pytest.mark.parametrize("method", EXPECTATIONS)
def test_levis_example_30(method):
    found = engine.run(example_30(), method).to_json()["customers"]
    assert (found["basis"], found["served"]) == ("poisson", 450)
    assert found["ecns"] == pytest.approx(111.368, abs=5e-4)
    assert (found["caifi"], found["ctaidi_h"]) == pytest.approx((1.16730, 7.04868), abs=5e-6)
    assert found["at_least"][1]["share"] == pytest.approx(0.036864, abs=5e-7)


def test_the_count_agrees_with_the_formula_in_calm_weather():
    found = engine.run(example_30(), "chronological", years=20_000).customers
    assert found["basis"] == "counted"
    for row, expected in zip(found["at_least"], (111.368, 450 * 0.036864), strict=False):
        assert abs(row["customers"] - expected) < 4 * row["customers_error"] < 0.1 * expected


def test_storms_are_counted_in_the_simulated_years():
    solver = Solver(build(events=[event(rate_per_year=2, duration_h=0.1, wind_share=1)]), effort=Effort(2000))
    found, years = solver.run("chronological").customers, solver.history("chronological").yearly[0]
    assert [row["share"] for row in found["at_least"]] == pytest.approx([(years >= n).mean() for n in TIMES])
    assert found["ecns"] + 4 * found["at_least"][0]["customers_error"] < 1 - np.exp(-years.mean())


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(3, 5), st.integers(0, 2), st.integers(0, 6)), min_size=1, max_size=25))
def test_counting_against_a_loop(outages):
    customers, times = np.array([1.0, 10, 100]), Counter()
    for year, place, count in outages:
        times[year, place] += count
    year, place, count = np.array(outages).T
    years = range(year.min(), year.max() + 1)
    expected = [[sum(customers[p] for p in range(3) if times[y, p] >= n) for y in years] for n in TIMES]
    assert counted_repeats(year, place, count, customers).tolist() == expected


@pytest.mark.parametrize("method", engine.METHODS)
def test_no_customers_and_no_interruptions(method):
    for case, scenario, said in (
        (build(delivery_points=[point(customers=0)]), Scenario(), "No delivery point has customers."),
        (build(), Scenario().set("failure_rate", 0), "No customer is interrupted."),
    ):
        solver = Solver(case, scenario, effort=Effort(10))
        assert json.loads(json.dumps(solver.run(method).customers, allow_nan=False))["caifi"] is None
        assert customers_section(solver, method, "existing").answer.startswith(said)


def test_the_terminal_says_which_basis_it_is():
    printed = CliRunner().invoke(app, ["run", "four_load_feeder"]).stdout
    assert "89 % of the customers are interrupted at least once, and 65 % twice or more" in printed  # λ = 2.2
    assert "(Poisson)" in printed
