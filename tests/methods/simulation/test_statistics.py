import numpy as np
import pytest

from engine.methods.simulation import statistics


@pytest.mark.parametrize(
    ("values", "var", "cvar"), [(range(100, 0, -1), 95, 98), ([100] * 3 + [0] * 97, 0, 60), ([7], 7, 7), ([], 0, 0)]
)
def test_value_at_risk_and_the_mean_of_the_worst_years(values, var, cvar):
    values = np.array(values, float)
    found = statistics.annual_cost(values)
    assert (found["var95"], found["cvar95"]) == pytest.approx((var, cvar))
    assert statistics.conditional_value_at_risk(values) == pytest.approx(cvar)


def test_percentiles_are_values_of_the_sample():
    assert statistics.percentiles(np.arange(1.0, 101), [0, 0.07, 0.5, 0.501, 1]) == [1, 7, 50, 51, 100]


def test_a_limit_must_be_passed_and_not_just_met():
    assert statistics.chance_above(np.array([0, 5, 5, 9]), 5) == 0.25


@pytest.mark.parametrize("size", [2, 500])
def test_convergence_is_the_mean_so_far(size):
    values = np.random.default_rng(1).exponential(size=size)
    years, means, errors = statistics.convergence(values)
    assert years[-1] == size
    assert means == pytest.approx([values[:n].mean() for n in years])
    assert errors == pytest.approx([values[:n].std(ddof=1) / np.sqrt(n) for n in years])
