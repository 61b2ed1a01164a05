import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import run
from engine.case.demand.profiles import FLAT, Profile
from engine.case.validate import validated
from engine.records.apply import with_faults
from engine.records.examples import simulated_faults
from engine.records.faults.distributions import fit_durations
from engine.records.faults.fit import fit_faults, fitted_faults
from engine.records.faults.log import Incidents
from engine.records.faults.period import usual_period
from engine.records.faults.shrinkage import fit_means
from engine.views.records.sentences import pattern_verdict
from tests.support.builders import branch, build, point


def wave(size, depth, phase=0):
    return 1 + depth * np.cos(2 * np.pi * np.arange(size) / size + phase)


FAILURES = Profile({"month": wave(12, 0.6), "weekday": wave(7, 0.3), "hour": wave(24, 0.5, 3)})
DURATIONS = Profile({"month": wave(12, 0.3), "hour": wave(24, 0.3)})


def log_of(starts, hours=2.0):
    start = pd.DatetimeIndex(starts).as_unit("s").asi8.astype(float)
    ones = np.ones(len(start))
    return Incidents(start, ones > 0, ones * np.asarray(hours), np.full(len(start), "line", object), ones < 0)


def fit_of(starts, hours=2.0):
    log = log_of(starts, hours)
    return fit_faults(log, usual_period(log.start))


def test_a_simulated_log_of_part_years_gives_back_its_profiles():
    frame = simulated_faults(FAILURES, DURATIONS, 20_000, 3, "2019-10-01", "2022-03-31")
    fit = fit_of(frame["Start"], frame["Duration (h)"])
    weighted = np.average(DURATIONS.slots(), weights=FAILURES.slots())
    assert len(frame) / 2.5 > 21_000  # what a plain count would say
    assert fit.rate == pytest.approx(20_000, rel=0.015)
    assert fit.mean_h == pytest.approx(3 * weighted, rel=0.015)
    for axis in fit.failures:
        assert fit.failures[axis].shrunk == pytest.approx(FAILURES.axis(axis), rel=0.1)
        true = DURATIONS.axis(axis) / np.average(DURATIONS.axis(axis), weights=FAILURES.axis(axis))
        assert fit.durations[axis].shrunk == pytest.approx(true, rel=0.1)
    assert np.average(fit.duration_profile.slots(), weights=fit.failure_profile.slots()) == pytest.approx(1)
    assert [each.real for each in (*fit.failures.values(), *fit.durations.values())] == [True] * 4 + [False, True]
    assert fit.distributions[0].name == "lognormal"
    assert fit.distributions[0].spread == pytest.approx(np.sqrt(np.expm1(0.64)), rel=0.02)


def test_unequal_months_are_no_pattern():
    fit = fit_of(pd.date_range("2024-01-01", "2024-12-31 23:00", freq="h"))
    assert fit.failures["month"].raw == pytest.approx(1)
    assert fit.rate == pytest.approx(8784)


@pytest.mark.parametrize("burst", [1, 5])
def test_105_flat_faults_are_noise_even_in_bursts(burst):
    random, fits = np.random.default_rng(3), []
    for _ in range(40):
        starts = pd.Timestamp("2020-01-01") + pd.to_timedelta(random.uniform(0, 1096, 105 // burst), "D")
        log = log_of(starts.repeat(burst), random.exponential(2, 105))
        fits.append(fit_faults(log, (dt.date(2020, 1, 1), dt.date(2022, 12, 31))))
    noise = ["month, weekday and hour cannot be told from noise" in pattern_verdict(fit.failures) for fit in fits]
    assert sum(noise) >= 35  # 38 expected at the 5 % level
    raw, shrunk = (np.mean([getattr(fit.failures["hour"], part).std() for fit in fits]) for part in ("raw", "shrunk"))
    assert shrunk < raw / 4


def test_the_duration_test_agrees_with_scipy():
    random = np.random.default_rng(0)
    place, values = random.integers(0, 7, 200), random.exponential(2, 200).round()
    expected = stats.kruskal(*(values[place == each] for each in range(7))).pvalue
    assert fit_means(place, values, 7).p == pytest.approx(expected)


@pytest.mark.parametrize(("name", "law"), [("gamma", stats.gamma(3)), ("weibull", stats.weibull_min(2.5))])
def test_the_distribution_that_made_the_durations_wins(name, law):
    best = fit_durations(law.rvs(5000, random_state=1))[0]
    assert (best.name, best.spread) == (name, pytest.approx(law.std() / law.mean(), rel=0.03))


def test_the_case_then_has_the_logs_rate_and_downtime():
    frame = simulated_faults(FAILURES, FLAT, 50, 3, "2020-01-01", "2023-12-31")
    fit = fit_of(frame["Start"], frame["Duration (h)"])
    fit = fitted_faults(fit, None)
    network = build(branches=[branch("L", "S", "P", length_km=5)], delivery_points=[point()])
    for case, table, target in ((network, "component_types", "line"), (build(), "events", "E")):
        edited = validated(with_faults(case, fit, table, target))
        assert run(edited).eens_kwh == pytest.approx(100 * frame["Duration (h)"].sum() / 4)
        assert edited["uncertainty"]["distribution"].tolist() == ["lognormal"]
        assert validated(with_faults(edited, fit, table, target)) == edited
    larger = with_faults(network, fit, "component_types", "line", ["rate"], covered=500)
    assert larger["component_types"]["rate_per_km_year"] == pytest.approx([len(frame) / 4 / 500])


def period(*parts):
    return tuple(map(str, usual_period(np.concatenate([log_of(each).start for each in parts]))))


def test_stray_rows_do_not_lengthen_the_period():
    year, monthly = (
        pd.date_range("2023-01-01", "2023-12-31", freq="9h"),
        pd.date_range("2023-01-09", periods=12, freq="30D"),
    )
    whole = ("2023-01-01", "2023-12-31")
    assert period(year, ["2024-01-01 03:00"], ["2022-12-31 23:00"]) == whole
    assert period(year, ["2013-05-05", "2032-01-01", "2033-01-01"]) == whole
    assert period(monthly, ["2003-05-05"]) == whole
    assert period(monthly, ["2024-02-10"]) == ("2023-01-01", "2024-02-29")  # no stray at one fault a month
    assert period(year[year < "2023-06-11"]) == ("2023-01-01", "2023-06-10")  # exported in the middle of a month


@pytest.mark.parametrize("rate", [15, 100, 2000])
def test_a_true_log_keeps_its_rate(rate):
    logs = [simulated_faults(FAILURES, FLAT, rate, 1, "2020-01-01", "2022-12-31", seed) for seed in range(20)]
    found = sum(fit_of(each["Start"]).rate for each in logs)
    assert found == pytest.approx(sum(map(len, logs)) / 3, rel=0.03)


def test_planned_work_goes_into_its_own_columns():
    days = pd.date_range("2023-01-15", periods=12, freq="30D")
    fit = fitted_faults(None, fit_of(days, 8))
    network = build(branches=[branch("L", "S", "P", length_km=4)], delivery_points=[point()])
    row = validated(with_faults(network, fit, "component_types", "line"))["component_types"].record(0)
    assert (row["planned_per_km_year"], row["planned_h"]) == pytest.approx((3, 8))
    assert row["repair_h"] == network["component_types"]["repair_h"][0]
