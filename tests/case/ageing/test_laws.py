"""Expected values: textbook formulas with invented inputs, and CNAIM 2.1's Table 237 and Appendix F."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from engine.case.ageing import health, laws

LAWS = {
    "exponential": ((45, 1), 45, 0.411112, 0.022222, 0.021977),
    "weibull": ((50, 3), 44.6490, 0.599296, 0.038400, 0.038603),
    "normal": ((45, 12), 45, 0.661539, 0.046076, 0.046831),
    "lognormal": ((45, 0.4), 48.7479, 0.615796, 0.038773, 0.038621),
}


@pytest.mark.parametrize("law", LAWS)
def test_each_law_at_forty_years(law):
    own, mean, survival, hazard, ending = LAWS[law]
    assert laws.mean_life(law, *own) == approx(mean, abs=5e-5)
    assert np.exp(-laws.cumulative_hazard(law, 40, *own)) == approx(survival, abs=5e-7)
    assert np.exp(laws.log_hazard(law, 40, *own)) == approx(hazard, abs=5e-7)
    assert -np.expm1(-laws.yearly_faults(law, 40, *own)) == approx(ending, abs=5e-7)


@given(st.floats(1, 400), st.floats(5, 100), st.floats(0.2, 8))
def test_the_laws_are_scipys_also_where_survival_underflows(age, scale, shape):
    peers = {"normal": stats.norm(scale, shape), "lognormal": stats.lognorm(shape, scale=scale)}
    for law, peer in (peers | {"weibull": stats.weibull_min(shape, scale=scale)}).items():
        assert laws.cumulative_hazard(law, age, scale, shape) == approx(-peer.logsf(age), rel=1e-9, abs=1e-15)


def test_cnaim_probability_of_failure():
    assert health.failure_rate(np.array([4, 5.5, 10, 15]), 1) == approx(
        [28.5005, 60.4641, 285.0094, 872.6871], abs=5e-5
    )
    scores = np.array([1.23, 4.25, 6, 7.25, 9])
    assert health.failure_rate(scores, 0.000078) == approx([0.002223, 0.002552, 0.005852, 0.009478, 0.016746], abs=5e-7)
    assert health.health_band(scores).tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("age", "inspected", "now", "then", "rate", "printed"),
    [
        (1, (), 0.52962, 0.70620, 0.008123, 0.00827),
        (50, (), 5.5, 6.45340, 0.025693, 0.02614),
        (25, (1.4, 5.5), 5.5, 7.57208, 0.038771, 0.03945),
    ],
)
def test_cnaim_steel_pole_five_years_on(age, inspected, now, then, rate, printed):
    score = health.health_score(age, 50 / 1.2, *inspected)
    later = health.future_score(score, age, 50 / 1.2, 5)
    assert (score, later) == approx((now, then), abs=5e-6)
    assert health.failure_rate(later, 0.000285) == approx(rate, abs=5e-7)
    assert health.failure_rate(later, 0.00029) == approx(printed, abs=5e-6)  # as printed, with K rounded
