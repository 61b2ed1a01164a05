import numpy as np
import pytest

from engine import run
from engine.methods.simulation.pricing import Interruptions, Pricer
from engine.methods.solver import Solver
from tests.methods.simulation.settings import drawn
from tests.support.builders import build, damage, event, profile


def one_busy_hour(**outage):
    """100 kW in the day's first hour, when every failure starts, and 50 kW in the others."""
    return build(
        sectors=[{"id": "shop", "load_profile": "use"}],
        profiles=[profile("use", "hour", [1] + [0.5] * 23), profile("start", "hour", [1] + [0] * 23)],
        events=[event(failure_profile="start", **outage)],
    )


@pytest.mark.parametrize(
    ("start", "hours", "capacity_kw", "kwh"),
    [(0, 3, 0, 200), (0.5, 2, 0, 125), (0.25, 0.5, 0, 50), (167.5, 1, 0, 75), (0.5, 360, 0, 18_750), (0.5, 2, 60, 20)],
)
def test_the_energy_under_a_followed_load(start, hours, capacity_kw, kwh):
    pricer = Pricer(Solver(one_busy_hour(capacity_kw=capacity_kw)).model())
    hit = Interruptions(*np.array([[0], [int(start)]]), *np.array([[hours], [1], [capacity_kw]], float))
    assert pricer.mean_loss(hit, np.array([start % 1])).spell.lost_kw * hours == pytest.approx([kwh])


@pytest.mark.parametrize(
    ("load", "capacity_kw", "hours", "kwh"), [("held", 0, 3, 300), ("followed", 0, 3, 175), ("followed", 60, 0.5, 20)]
)
def test_following_the_load(load, capacity_kw, hours, kwh):
    """On average half of the busy hour is left when a 3 h interruption starts."""
    case, scenario = one_busy_hour(duration_h=3, capacity_kw=capacity_kw), drawn().set("load_during_outage", load)
    found = run(case, "monte-carlo", scenario=scenario, years=50_000).system
    each = [found[key] / found["saifi"] for key in ("saidi_h", "eens_kwh", "eic")]
    assert each == pytest.approx([hours, kwh, 10 * kwh], rel=0.01)


@pytest.mark.parametrize("knots", [3, 30])
def test_damage_with_few_and_many_knots(knots):
    case = build(damage_functions=damage("shop", *((hours, hours**2) for hours in range(1, knots + 1))))
    found = Pricer(Solver(case).model()).damage(np.zeros(3, int), np.array([0.5, 2, 2.5]))
    assert found == pytest.approx([0.5, 4, 6.5])
