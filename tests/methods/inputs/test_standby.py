"""Standby supply, shares, notice and short interruptions, against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Scenario, compare, run
from engine.appraisal.sensitivity import sensitivity
from engine.methods.expectation.expected import Expectation
from engine.methods.inputs.demand import Demand
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.model import Model
from engine.methods.simulation.distributions import Distribution, Variability
from engine.methods.simulation.monte_carlo import MonteCarlo, stream_keys
from engine.methods.simulation.run import Effort, Run
from engine.methods.solver import Solver
from engine.outages.events import event_outages
from tests.support.builders import alternative, build, change, damage, event, point, profile

FIXED = Variability(Distribution(), Distribution(), Distribution())
CURVE = damage("shop", (0, 5), (1, 15), (100, 1005))  # 5 per kW, and 10 per kWh


def assert_both_methods(model, expected, short=(0, 0)):
    exact = Expectation(model)
    simulated = Run(MonteCarlo(model, FIXED, stream_keys(model.exposure)), Effort(20_000))
    assert exact.total == pytest.approx(expected)
    assert exact.short == pytest.approx(short)
    assert exact.by_slot.sum(axis=1)[2:] == pytest.approx(expected[2:])
    assert (abs(simulated.total - expected) <= 4 * np.sqrt(simulated._squares)).all()
    assert (abs(simulated.short - short) <= 4 * np.sqrt(simulated.variance.short) + 1e-12).all()


@pytest.mark.parametrize(
    ("standby", "expected", "short"),
    [
        ({"standby_kw": 100}, [0, 0, 0, 0, 0], (0, 0)),
        ({"standby_kw": 100, "standby_start_h": 0.01}, [1, 0.01, 100, 1, 510], (1, 0.01)),
        ({"standby_kw": 100, "standby_start_h": 5}, [1, 2, 100, 200, 2500], (0, 0)),
        ({"standby_kw": 60, "standby_start_h": 0.5}, [1, 2, 100, 110, 1600], (0, 0)),
        ({"standby_kw": 150, "standby_kwh": 50}, [1, 1.5, 100, 150, 2000], (0, 0)),
        ({"standby_kw": 100, "standby_start_h": 0.5, "standby_kwh": 100}, [2, 1, 200, 100, 2000], (0, 0)),
        ({"standby_kw": 60, "standby_kwh": 60, "local_generation_kw": 40}, [1, 1, 60, 60, 900], (0, 0)),
    ],
)
def test_standby_supply(standby, expected, short):
    case = build(delivery_points=[point(**standby)], damage_functions=CURVE)
    assert_both_methods(Solver(case).model(), expected, short)


def two_points(shares=(), **conditions):
    """Each takes 100 kW for half the day and 50 kW for the other half, and both are out for 2 h once a year."""
    case = build(
        delivery_points=[point("P"), point("Q")],
        events=[event(), event(delivery_point="Q")],
        sectors=[{"id": "shop", "load_profile": "day"}],
        profiles=[profile("day", "hour", [1] * 12 + [0.5] * 12)],
    )
    outages = event_outages(case)
    failures = replace(outages.failures, cost_factor=np.array([conditions.pop("cost_factor", 1.0)]))
    hits = replace(outages.hits, **{name: np.full(2, value) for name, value in conditions.items()})
    outages = replace(outages, failures=failures, hits=hits, shares=np.tile(np.reshape(shares, (-1, 24)), 84))
    return Model.of(case, Scenario(), Exposure(outages, Demand.of(case["delivery_points"])))


def test_a_shared_capacity_is_short_only_at_high_load():
    assert_both_methods(two_points([0.25] * 12 + [0] * 12, shape=0), [1, 2, 25, 50, 500])


def test_a_share_multiplies_its_shape():
    assert_both_methods(two_points([0] * 12 + [1] * 12, shape=0, share=0.5), [1, 2, 25, 50, 500])


@pytest.mark.parametrize("capacity_kw", [0, 25])
def test_notice_lowers_only_the_cost(capacity_kw):
    lost = 150 - 2 * capacity_kw
    assert_both_methods(two_points(cost_factor=0.6, capacity_kw=capacity_kw), [2, 4, lost, 2 * lost, 0.6 * 20 * lost])


def test_short_and_long_interruptions_are_reported_apart():
    result = run(build(events=[event("blink", rate_per_year=3, duration_h=0.05), event(rate_per_year=0.5)]))
    assert result.system["saifi"] == pytest.approx(3.5)
    assert result.reliability == pytest.approx(
        {"saifi_long": 0.5, "saidi_long_h": 1, "maifi": 3, "saidi_short_h": 0.15, "caidi_h": 2}
        | {"asai": 1 - 1.15 / 8760, "ci": 50, "cml": 60, "saifi_planned": 0, "saidi_planned_h": 0}
    )


def test_a_battery_is_appraised_by_solving_anew():
    """It stores 100 kWh, so it saves 1000 a failure as long as the outage takes that much."""
    changes = [
        change("set", "delivery_points", "P", name, value)
        for name, value in (("standby_kw", 200), ("standby_kwh", 100))
    ]
    case = build({"discount_rate": 0}, alternatives=[alternative()], changes=changes)
    # Lowest: 0.4 × 0.9 × 200 = 72 kWh, at 0.5 of the rate and 0.25 of the cost; the annuity is 100.
    corners = [720 * 0.5 * 0.25 - 120, 1000 * 0.8 * 0.5 - 110, 1000 * 1.2 * 1.5 - 90, 1000 * 1.5 * 1.75 - 80]
    assert compare(case, "fuzzy")["A"].net_benefit_corners == pytest.approx(corners)
    switches = {each.input.parameter: each.position for each in sensitivity(Solver(case)).break_evens}
    assert (switches["failure_rate"], switches["duration"]) == pytest.approx((0.1, 0.05), abs=3e-4)
