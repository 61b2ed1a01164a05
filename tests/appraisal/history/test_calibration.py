"""Factors by hand, and the case that has them."""

import numpy as np
import pytest
from pytest import approx

from engine import CaseError, run
from engine.appraisal.history.calibration import calibrate, outcome_of
from engine.appraisal.history.credibility import rate_factor, repair_factor
from engine.appraisal.history.scaling import alternatives_with_own_figures, scaled
from engine.methods.solver import Solver
from tests.appraisal.history.logs import YEAR, faults, one_point, two_feeders
from tests.support.builders import alternative, branch, change, event, sample

ON_LINES, ON_CABLES = {"duration_h": 4}, {"duration_h": 4, "customers": 300}


def rates(case):
    return {each.name: each.rate for each in calibrate(Solver(case)).factors}


def test_credibility_by_hand():
    assert rate_factor(12, 4, 1) == approx((2, 0.5))  # (12 + 4) / (4 + 4)
    assert rate_factor(12, 4, 3) == approx((1.5, 0.25))
    assert rate_factor(3, 0, 1) == (1, 0)
    assert repair_factor(1.5, 100, 2.25, 0.5) == approx((1.5, 0.5))  # 2.25 / (0.5 × 0.3)² = 100
    assert repair_factor(3, 100, 1, 0) == (1, 0)


def test_each_named_type_gets_its_own_factor():
    case = two_feeders(faults(12, type="Line", **ON_LINES) + faults(2, "c", type="cable", **ON_CABLES))
    assert rates(case) == approx({"line": 2, "cable": 1}, rel=0.04)
    solver = Solver(case)
    outcome = outcome_of(solver, calibration := calibrate(solver))
    assert outcome.after == run(calibration.case).system
    assert outcome.after["saifi"] == approx((8 * 100 + 2 * 300) / 400, rel=0.04)
    assert outcome.means["saifi"] == approx(outcome.after["saifi"], rel=0.04)


def test_with_no_types_one_factor_serves_all():
    case = two_feeders(faults(12, **ON_LINES) + faults(6, "c", **ON_CABLES))
    assert rates(case) == approx({"": 2.2}, rel=0.04)  # (18 + 4) / (6 + 4)


def test_a_type_that_the_log_spells_otherwise_keeps_its_faults():
    case = two_feeders(faults(4, type="line", **ON_LINES) + faults(2, "c", type="underground", **ON_CABLES))
    assert rates(case) == approx({"line": 1, "": 1}, rel=0.04)


def test_many_tiny_faults_do_not_multiply_the_rate():
    case = one_point(faults(20) + faults(100, "fuse", customers=1), events=[event(rate_per_year=20)])
    (found,) = calibrate(Solver(case)).factors
    assert found.by_customers and found.rate == approx((21 + 4) / (20 + 4), rel=0.03)


def test_waits_move_an_events_duration():
    calibration = calibrate(Solver(one_point(faults(100, duration_h=4), events=[event(rate_per_year=100)])))
    assert calibration.case["events"]["duration_h"][0] == approx(2 * (1 + 0.9 * (4 / 2.07 - 1)), rel=0.04)


def test_the_same_faults_are_never_counted_twice():
    once = calibrate(Solver(one_point(faults(6)))).case
    with pytest.raises(CaseError, match="already calibrated to its log up to 2021-12-31"):
        calibrate(Solver(once))
    longer = once.replaced(once["history"].extended(faults(3, "g", 2022))).with_setting("history_until", "2022-12-31")
    (again,) = calibrate(Solver(longer)).factors
    assert (again.recorded_faults, again.expected_faults) == approx((3, 2), rel=0.05)


def test_every_stated_rate_is_scaled_but_planned_work_and_alternatives():
    own = [branch("A", "S", "a") | {"rate_per_km_year": 0.5, "repair_h": 2}, branch("B", "S", "b", None)]
    own[1] |= {"rate_per_year": 1, "repair_h": 1}
    case = two_feeders(
        [],
        YEAR,
        branches=own,
        events=[event(), event("work", planned=True)],
        alternatives=[alternative()],
        changes=[change("set", "branches", "A", "repair_h", 1)],
    )
    after = scaled(case, np.array([2, 1, 3, 4, 5]), np.array([0.5, 1, 2, 2, 3]))  # line, cable, E, work, no type
    assert after["component_types"]["rate_per_km_year"].tolist() == [0.2, 0.1]
    assert (after["branches"]["rate_per_km_year"][0], after["branches"]["rate_per_year"][1]) == (1, 5)
    assert after["branches"]["repair_h"].tolist() == [1, 3]
    assert (after["events"]["rate_per_year"].tolist(), after["events"]["duration_h"].tolist()) == ([3, 1], [4, 2])
    assert alternatives_with_own_figures(case) == ["A"]


def test_the_samples_cables_are_found_to_fail_twice_as_often():
    found = rates(sample("utility"))
    assert found.pop("cable") == approx(2, rel=0.15) and all(0.8 < each < 1.25 for each in found.values())
