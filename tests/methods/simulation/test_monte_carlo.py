from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings

from engine import Scenario, compare, run, sample_names
from engine.methods.result import INDICES, POINT_INDICES
from engine.methods.simulation.exact import spread_steps
from engine.methods.simulation.run import Effort, run_of
from engine.methods.solver import Solver
from engine.methods.tally import COST, COUNT, HOURS
from tests.methods.simulation.oracle import SAMPLES, expected
from tests.methods.simulation.settings import COSTS, DURATIONS, drawn
from tests.support.builders import alternative, build, change, event, point, sample
from tests.support.strategies import priced_cases

METHOD = "monte-carlo"


def yearly(case, scenario=None, **how):
    return run_of(run(case, METHOD, scenario=scenario, years=2000, **how)).yearly


@pytest.mark.parametrize("cost", COSTS, ids=str)
@pytest.mark.parametrize("duration", DURATIONS, ids=str)
@pytest.mark.parametrize("name", SAMPLES)
def test_means_agree_with_quadrature(name, duration, cost):
    scenario = drawn(duration=duration, load=("normal", 0.1), cost=cost)
    years = {"trondheim": 10_000, "parallel_lines": 10_000, "stavanger": 200_000}.get(name, 50_000)
    result = run(sample(name), METHOD, scenario=scenario, years=years, seed=DURATIONS.index(duration))
    errors = result.details["standard_error"]
    for key, value in expected(name, duration).items():
        assert result.system[key] == pytest.approx(value, abs=4 * errors[key]), key
        assert errors[key] < 0.06 * value, key


@pytest.mark.parametrize(("duration", "cost"), list(zip(DURATIONS, cycle(COSTS))), ids=str)
@pytest.mark.parametrize("name", sorted(set(sample_names()) - set(SAMPLES)))
def test_the_other_samples_agree_with_the_closed_form(name, duration, cost):
    """The closed form draws nothing, and test_exact.py holds it to the quadrature."""
    solver = Solver(sample(name), drawn(duration=duration, load=("normal", 0.1), cost=cost))
    result = solver.run(METHOD)
    value, error = spread_steps(solver.model(), solver.variability)["load"], result.details["standard_error"]["eic"]
    assert result.eic == pytest.approx(value, abs=4 * error)
    assert error < 0.1 * value


@settings(max_examples=settings().max_examples // 2)
@given(priced_cases())
def test_with_no_spread_mixes_shedding_generation_and_bases_agree_with_time_correlated(tables):
    """Hundreds of figures are compared, hence 5 standard errors."""
    solver = Solver(build(**tables), drawn().set("failure_rate", 1.5), effort=Effort(10_000))
    simulated, exact = solver.run(METHOD), solver.run()
    for split, keys in (("delivery_points", POINT_INDICES), ("causes", INDICES), ("sectors", INDICES[2:])):
        found, wanted = getattr(simulated, split), getattr(exact, split)
        for key in keys:
            assert (abs(found[key] - wanted[key]) <= 5 * found[f"{key}_error"] + 1e-7).all(), (split, key)


def test_one_failure_has_one_duration_for_all_its_points():
    case = build(delivery_points=[point(), point("Q")], events=[event(), event(delivery_point="Q", duration_h=6)])
    solver = Solver(case, effort=Effort(2000))
    one, other = (solver.history(METHOD, point=number).each for number in (0, 1))
    assert other[HOURS] == pytest.approx(3 * one[HOURS])
    assert one[HOURS].std() == pytest.approx(2, rel=0.1)
    assert np.std(other[COST] / one[COST]) > 0.5  # each point's cost is its own draw


def test_duration_load_and_cost_are_independent():
    _, hours, kw, kwh, cost = Solver(build(), effort=Effort(50_000)).history(METHOD).each
    draws = np.array([hours, kw, cost / kwh / 10])
    assert draws.std(axis=1) / draws.mean(axis=1) == pytest.approx([1, 0.1, 0.2], rel=0.02)
    assert np.corrcoef(draws) == pytest.approx(np.eye(3), abs=4 / np.sqrt(len(hours)))


def test_stavangers_rarest_event_is_estimated_closely():
    """Drawn at its own rate it would occur 19 times in these years, an error of 23 % or more."""
    solver = Solver(sample("stavanger"), drawn(), effort=Effort(100_000))
    events = solver.case["events"]
    rare = events["id"][events["rate_per_year"] == 0.00019].item()
    found, exact = (each.causes.set_index("id").loc[rare] for each in (solver.run(METHOD), solver.run()))
    assert found["eic"] == pytest.approx(exact["eic"], abs=4 * found["eic_error"])
    assert found["eic_error"] < 0.03 * exact["eic"]


def test_a_rare_event_enters_the_years_at_its_true_rate():
    solver = Solver(build(events=[event(rate_per_year=0.002)]), drawn(), effort=Effort(100_000))
    history = solver.history(METHOD).yearly
    assert history[COUNT].sum() == pytest.approx(200, abs=4 * np.sqrt(200))
    assert history[COST] == pytest.approx(run_of(solver.run(METHOD)).yearly)


def test_scenarios_share_their_random_numbers():
    case = build()
    base, more = yearly(case), yearly(case, Scenario().set("failure_rate", 1.05))
    assert yearly(case, Scenario().set("cost", 0.5)) == pytest.approx(base / 2)
    assert yearly(case, Scenario().set("duration", 1.1)) == pytest.approx(base * 1.1)
    assert (more >= base).all() and 0.92 < (more == base).mean() < 0.98
    assert abs(np.corrcoef(base, yearly(case, seed=1))[0, 1]) < 0.1


def test_alternatives_share_their_random_numbers():
    other = event("F", duration_h=5)
    case = build(events=[event(), other], alternatives=[alternative()], changes=[change("remove", "events", "E")])
    assert yearly(case, alternative="A") == pytest.approx(yearly(build(events=[other])))
    assert yearly(case) - yearly(case, alternative="A") == pytest.approx(yearly(build()), abs=1e-6)
    pays = compare(case, METHOD, scenario=drawn(), years=20_000)["A"].chance_pays  # whenever E would have failed
    assert pays == pytest.approx(1 - np.exp(-1), abs=4 * 0.5 / np.sqrt(20_000))


@pytest.mark.parametrize("load", ["held", "followed"])
def test_zero_rates(load):
    scenario = Scenario().set("load_during_outage", load)
    nothing = Solver(build(), scenario.set("failure_rate", 0), effort=Effort(100))
    assert nothing.run(METHOD).eic == nothing.run(METHOD).details["annual_cost"]["cvar95"] == 0
    assert nothing.history(METHOD).each.shape == (5, 0)
    assert yearly(build(events=[event("F", rate_per_year=0), event()]), scenario) == pytest.approx(
        yearly(build(), scenario)
    )


@pytest.mark.parametrize("load", ["held", "followed"])
def test_a_run_that_ends_before_any_failure(load):
    solver = Solver(build(events=[event(rate_per_year=1e-6)]), Scenario().set("load_during_outage", load))
    for seed in range(6):
        short = Solver(solver.case, solver.scenario, effort=Effort(2, seed))
        assert "None of the 2 simulated years had a cost" in short.run(METHOD).warnings[-1]
        assert short.run(METHOD).sectors["eic"].sum() == pytest.approx(short.run(METHOD).eic)
