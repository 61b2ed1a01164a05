import pytest

from engine.methods.expectation.diagnostics import bridge, correlations
from engine.methods.solver import Solver
from tests.support.builders import sample


def test_the_bridge_runs_from_traditional_to_time_correlated():
    steps = bridge(Solver(sample("industrial_customer")).model())
    assert [steps["traditional"], steps["duration"]] == pytest.approx([6127.45, 5910.23], rel=1e-4)


def test_a_flat_axis_has_no_correlation():
    model = Solver(sample("industrial_customer")).model()
    (row,) = correlations({"load": model.sectors[0].load, "failures": model.failure_shares[0]}).itertuples()
    assert row.month != row.month
    assert -1 < row.hour < 1
