import numpy as np
import pytest

from engine import run
from engine.methods.simulation import failures
from engine.methods.simulation.run import Effort, run_of
from engine.methods.solver import Solver
from engine.methods.tally import COST
from tests.support.builders import alternative, build, change, event, point, sample

METHOD = "monte-carlo"


def test_standard_errors_match_the_scatter_over_seeds():
    """The scatter of 150 runs is itself uncertain by 6 %."""
    events = [event(), event(delivery_point="Q"), event("Rare", rate_per_year=0.01, duration_h=300)]
    first, results = Solver(build(delivery_points=[point(), point("Q")], events=events)), []
    for seed in range(150):
        results.append(Solver(first.case, cache=first.cache, effort=Effort(200, seed)).run(METHOD))
    pairs = {
        key: [(each.system[key], each.details["standard_error"][key]) for each in results] for key in results[0].system
    }
    for split in ("delivery_points", "causes"):
        pairs[split] = [getattr(each, split)[["eic", "eic_error"]].iloc[-1] for each in results]
    for key, found in pairs.items():
        means, errors = np.array(found).T
        assert means.std(ddof=1) == pytest.approx(np.sqrt(np.mean(errors**2)), rel=0.2), key


def without(removed):
    events = [event(), event("Rare", rate_per_year=0.00019, duration_h=5000)]
    return build(events=events, alternatives=[alternative()], changes=[change("remove", "events", removed)])


def test_the_error_of_a_saving_holds_what_the_extra_failures_add():
    """E costs 2000 a year. Rare costs 950, and is drawn 0.125 times a year beside E and 0.25 times alone."""
    solver = Solver(without("E"), effort=Effort(21_300))
    found = run_of(solver.run(METHOD)).saving_error(run_of(solver.run(METHOD, "A")))
    assert found == pytest.approx(np.sqrt(2.1 * (2000**2 + 950**2 * (8 - 4)) / 21_300), rel=0.1)


def test_the_error_of_a_saving_matches_its_scatter_though_no_year_holds_the_rare_event():
    first, savings, errors = Solver(without("Rare")), [], []
    for seed in range(100):
        solver = Solver(first.case, cache=first.cache, effort=Effort(300, seed))
        before, after = solver.run(METHOD), solver.run(METHOD, "A")
        savings.append(before.eic - after.eic)
        errors.append(run_of(before).saving_error(run_of(after)))
    assert np.std(savings, ddof=1) == pytest.approx(np.median(errors), rel=0.25)


@pytest.mark.parametrize("years", [2, 137, 1000])
def test_a_shorter_run_is_the_beginning_of_a_longer(years):
    short, long = (run_of(run(sample("four_load_feeder"), METHOD, years=each)).yearly for each in (years, 1500))
    assert short.tolist() == long[:years].tolist()


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    usual = run(sample("trondheim"), METHOD, years=150)
    monkeypatch.setattr(failures, "BATCH_ROWS", 77)
    assert run(sample("trondheim"), METHOD, years=150).system == pytest.approx(usual.system, rel=1e-12)


def test_a_run_stops_at_the_first_block_that_is_precise_enough():
    """A failure's cost has E[X²]/E[X]² = 2·1.01·1.04, so 1.2 % takes 14,600 years."""
    result = run(build(), METHOD, precision=0.012)
    assert (result.details["years"], result.warnings) == (20_000, ())
    assert result.details["standard_error"]["eic"] / result.eic == pytest.approx(np.sqrt(2.1 / 20_000), rel=0.05)
    assert result.system == run(build(), METHOD, years=20_000).system


def test_a_precision_that_is_not_reached_is_reported():
    result = run(build(), METHOD, precision=0.001, years=300)
    assert result.details["years"] == 300
    assert "precision 0.001 was not reached" in result.warnings[-1]


def test_the_points_histories_sum_to_the_systems():
    solver = Solver(sample("four_load_feeder"), effort=Effort(500))
    points = sum(solver.history(METHOD, "disconnectors", number).yearly[COST] for number in range(4))
    assert points == pytest.approx(run_of(solver.run(METHOD, "disconnectors")).yearly)
