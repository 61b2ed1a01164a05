import numpy as np
import pytest

from engine.methods.simulation.distributions import Distribution
from engine.methods.simulation.exact import cost_with_durations, spread_steps
from engine.methods.solver import Solver
from tests.methods.simulation.oracle import SAMPLES, expected
from tests.methods.simulation.settings import DURATIONS
from tests.support.builders import build, damage, sample

FIXED = ("fixed", 0)


@pytest.mark.parametrize("duration", DURATIONS, ids=str)
@pytest.mark.parametrize("name", SAMPLES)
def test_the_closed_form_equals_quadrature(name, duration):
    found = cost_with_durations(Solver(sample(name)).model(), Distribution(*duration))
    assert found == pytest.approx(expected(name, duration, FIXED)["eic"], rel=1e-4)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_step_from_time_correlated_to_the_simulated_mean(name):
    solver = Solver(sample(name))
    steps = {"time-correlated": expected(name, FIXED, FIXED), "duration": expected(name, load=FIXED)}
    costs = {step: indices["eic"] for step, indices in (steps | {"load": expected(name)}).items()}
    assert spread_steps(solver.model(), solver.variability) == pytest.approx(costs, rel=1e-3)


def test_a_jump_is_paid_as_often_as_it_is_passed():
    case = build(damage_functions=damage("shop", (3, 0), (3, 50), (9, 50)))
    found = cost_with_durations(Solver(case).model(), Distribution("exponential"))
    assert found == pytest.approx(100 * 50 * np.exp(-3 / 2))
