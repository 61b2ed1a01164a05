"""Expected values are from a separate calculation on invented assets, or from SciPy's distributions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from engine.records.lives.fit import fit_lives, rate_range
from engine.records.lives.observed import Lives, kaplan_meier

FAILED = [(0, 18), (10, 31), (20, 38), (25, 44), (30, 47), (35, 52), (40, 58), (45, 66)]
CENSORED = [(0, 10), (0, 20), (5, 30), (10, 35), (15, 40), (20, 45), (30, 55), (35, 60)]


def lives(failed, censored=()):
    entry, leaving = np.array([*failed, *censored], float).T
    return Lives(entry, leaving, np.arange(len(entry)) < len(failed), np.ones(len(entry)))


def test_the_four_laws():
    laws = fit_lives(lives(FAILED, CENSORED)).laws
    expected = {
        "weibull": (52.980, 3.0251, 5e-5, -34.87620),
        "normal": (46.679, 18.286, 5e-4, -34.89938),
        "lognormal": (44.387, 0.4662, 5e-5, -35.58527),
        "exponential": (329 / 8, None, 0, -37.73293),
    }
    assert list(laws) == list(expected)
    for law, (scale, shape, last_digit, likelihood) in expected.items():
        assert laws[law].scale == pytest.approx(scale, abs=5e-4)
        assert laws[law].shape == pytest.approx(shape, abs=last_digit)
        assert laws[law].log_likelihood == pytest.approx(likelihood, abs=5e-6)


def test_intervals():
    fit = fit_lives(lives(FAILED, CENSORED))
    weibull = fit.laws["weibull"]
    for (scale, shape), expected in (
        (weibull.ranges, (37.55, 70.55, 1.276, 5.527)),
        (weibull.wald_ranges, (41.81, 67.14, 1.494, 6.124)),
    ):
        assert scale == pytest.approx(expected[:2], abs=5e-3) and shape == pytest.approx(expected[2:], abs=5e-4)
    assert rate_range(fit.lives) == pytest.approx((0.010498, 0.047912), abs=5e-7)
    assert fit.laws["exponential"].ranges[0] == pytest.approx((1 / 0.047912, 1 / 0.010498), rel=1e-4)


def test_kaplan_meier():
    ages, shares = kaplan_meier(lives(FAILED, CENSORED))
    assert shares[ages == 47] == pytest.approx(0.455729, abs=5e-7)
    ages, shares = kaplan_meier(lives([(0, 5), (20, 30)], [(20, 40)]))
    assert (ages.tolist(), shares.tolist()) == ([20, 30, 40], [1, 0.5, 0.5])


def test_ignoring_truncation():
    fit = fit_lives(lives(*([(0, age) for _, age in rows] for rows in (FAILED, CENSORED)))).laws["weibull"]
    assert (round(fit.scale, 3), round(fit.shape, 4)) == (56.444, 3.8322)


def test_bias():
    random = np.random.default_rng(0)
    age, life = random.uniform(0, 70, 200_000), 50 * random.weibull(3, 200_000)
    entry = np.maximum(age - 15, 0)
    right, wrong = (
        fit_lives(Lives(each, np.minimum(age, life), life < age, np.ones(len(age))).take(life > entry)).laws["weibull"]
        for each in (entry, 0 * entry)
    )
    assert (right.scale, right.shape) == pytest.approx((50, 3), rel=0.015)
    assert (wrong.scale, wrong.shape) == pytest.approx((57, 3.7), rel=0.025)
    seen = right.lives
    exact = (seen.exit**right.shape - seen.entry**right.shape).sum() / seen.failures
    assert right.scale == pytest.approx(exact ** (1 / right.shape), rel=1e-4)


def test_too_few_failures():
    assert list(fit_lives(lives([(0, 20), (5, 20)], CENSORED)).laws) == ["exponential"]
    assert not fit_lives(lives([], CENSORED)).laws


def test_a_law_without_a_maximum_is_left_out():
    assert "normal" in fit_lives(lives([(0, 0.1), (0, 0.2), (0, 1)], [(0, 60)] * 20)).unbounded


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.floats(0.7, 8), st.floats(10, 90))
def test_no_other_parameters_are_likelier(seed, shape, scale):
    random = np.random.default_rng(seed)
    age, life = random.uniform(1, 90, 80), scale * random.weibull(shape, 80)
    entry = np.maximum(age - 30, 0)
    seen = Lives(entry, np.minimum(age, life), life < age, np.ones(80)).take(life > entry)
    laws = {
        "weibull": lambda scale, shape: (stats.weibull_min, (shape, 0, scale)),
        "normal": lambda scale, shape: (stats.norm, (scale, shape)),
        "lognormal": lambda scale, shape: (stats.lognorm, (shape, 0, scale)),
    }
    factors = np.exp(np.vstack([[0, 0], random.normal(0, 0.02, (50, 2)), random.normal(0, 0.5, (50, 2))]))
    for fit in (fit for fit in fit_lives(seen).laws.values() if fit.shape):
        law, given = laws[fit.law](fit.scale * factors[:, :1], fit.shape * factors[:, 1:])
        ends = np.where(seen.failed, law.logpdf(seen.exit, *given), law.logsf(seen.exit, *given))
        found = (ends - law.logsf(seen.entry, *given)).sum(axis=1)
        assert fit.log_likelihood == pytest.approx(found[0]) == found.max()
