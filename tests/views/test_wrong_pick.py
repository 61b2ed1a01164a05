"""The sample in which the method decides, against sums over its own files."""

import csv
from itertools import product

import numpy as np
import pytest

from engine import Scenario, compare, load_case, sample_names
from engine.files.read import SAMPLES
from engine.methods.solver import Solver
from engine.views.case.samples import grouped
from engine.views.common.formats import money
from engine.views.methods.wrong_pick import differ_little, wrong_pick

HOURS = (0, 1, 4, 8, 24)
CUSTOMERS = {  # peak in kW, load profile, and cost per kW at HOURS
    "resort_cable": (3000, "load_ski_season", (7.4, 38.7, 4 * 40.4, 8 * 46.4, 24 * 46.4)),
    "cannery_cable": (3500, "load_harvest_season", (10.8, 55.3, 4 * 43.7, 8 * 43.3, 24 * 43.3)),
}


def slots(profile):
    with (SAMPLES / "ski_resort" / "profiles.csv").open() as file:
        axes = {row[1]: [float(cell) for cell in row[2:] if cell] for row in csv.reader(file) if row[0] == profile}
    each = product(axes["month"], axes.get("weekday", [1] * 7), axes.get("hour", [1] * 24))
    return np.array([month * day * hour for month, day, hour in each])


def npv(alternative, method):
    """6 km of line at 0.15 faults a km and 4 h become cable at 0.015 and 8 h, for 1.8 million over 40 years at 7 %."""
    peak, profile, costs = CUSTOMERS[alternative]
    load = peak * slots(profile)
    if method == "traditional":
        per_fault = load.mean() * np.interp(4, HOURS, costs)
    else:
        priced = load * np.interp(4 * slots("repair_overhead"), HOURS, costs)
        per_fault = np.average(priced, weights=slots("failures_overhead"))
    saved = 0.9 * per_fault - 0.09 * load.mean() * np.interp(8, HOURS, costs)
    return (saved - 1.8e6 * 0.07 / (1 - 1.07**-40)) * (1 - 1.07**-30) / 0.07


@pytest.mark.parametrize(("method", "best"), [("traditional", "cannery_cable"), ("time-correlated", "resort_cable")])
def test_each_method_has_its_own_winner_by_a_clear_margin(method, best):
    found = compare(load_case("ski_resort"), method=method)
    for alternative in CUSTOMERS:
        assert found[alternative].npv == pytest.approx(npv(alternative, method), rel=1e-9)
    assert found.best.id == best and not found.warnings
    assert abs(found["resort_cable"].npv - found["cannery_cable"].npv) > 500_000


def test_the_loss_is_the_gap_between_the_two_picks_by_the_time_correlated_method():
    solver = Solver(load_case("ski_resort"))
    choice, loss = wrong_pick(solver)
    assert choice.index("cannery") < choice.index("time-correlated") < choice.index("ski resort")
    assert money(npv("resort_cable", "time-correlated") - npv("cannery_cable", "time-correlated"), "NOK") in loss
    assert not differ_little(solver)


def test_the_wrong_pick_can_be_to_build_nothing():
    """At 70 % of the cost, the cannery's cable saves 127,000 by averages, and its annuity is 135,000."""
    choice, _ = wrong_pick(Solver(load_case("ski_resort"), Scenario().set("cost", 0.7)))
    assert choice.startswith("The traditional method would keep the existing system;")


@pytest.mark.parametrize("name", ["trondheim", "industrial_customer"])
def test_nothing_is_said_without_different_winners(name):
    assert wrong_pick(Solver(load_case(name))) == []


def test_every_sample_has_a_group():
    groups = grouped(sample_names())
    assert "Other samples" not in groups
    assert sorted(name for members in groups.values() for name in members) == sorted(sample_names())
