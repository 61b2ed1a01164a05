"""The same numbers from any number of workers, on real processes and a real cluster."""

import os
import signal
from dataclasses import replace

import numpy as np
import pytest
from distributed import LocalCluster

from engine import CaseError
from engine.appraisal.robustness import sweep
from engine.appraisal.suggest import trials
from engine.appraisal.suggest.search import suggest
from engine.case.scenario import all_scenarios
from engine.methods.simulation.run import Effort, run_of
from engine.methods.solver import Solver
from engine.workers import Job, Workers
from tests.builders import sample

ALONE, TWO = Workers(1), Workers(2, patience_s=0)


def solver(name, workers, years=3000):
    return Solver(sample(name), effort=Effort(years, 5), workers=workers)


def test_long_work_leaves_this_process():
    assert os.getpid() not in set(Job(whose_process, TWO).map(range(4), lambda share: None))
    assert set(Job(whose_process, Workers(2)).map(range(4), lambda share: None)) == {os.getpid()}


def whose_process(item, tick):
    return os.getpid()


@pytest.mark.parametrize("method", ["monte-carlo", "chronological"])
def test_a_simulation_is_the_same_on_local_workers(method):
    alone, shared = (solver("rural_feeder", workers).run(method).to_json() for workers in (ALONE, TWO))
    assert alone == shared


def test_a_sweep_and_a_search_are_the_same_on_local_workers(monkeypatch):
    scenarios = all_scenarios(sample("trondheim"))
    assert sweep(solver("trondheim", ALONE), scenarios, "monte-carlo") == sweep(
        solver("trondheim", TWO), scenarios, "monte-carlo"
    )
    monkeypatch.setattr(trials, "_VERTICES", 2000)
    assert suggest(solver("four_load_feeder", ALONE)).to_json() == suggest(solver("four_load_feeder", TWO)).to_json()


def test_a_cluster_that_loses_a_worker_gives_the_same_years():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        cluster.wait_for_workers(2)
        victim, killed = next(iter(cluster.workers.values())).pid, []

        def kill_midway(task, share):
            if share > 0.3 and not killed:
                os.kill(victim, signal.SIGKILL)
                killed.append(share)

        clustered = solver("industrial_customer", Workers(scheduler=cluster.scheduler_address, patience_s=0), 1_000_000)
        shared = replace(clustered, progress=kill_midway).run("monte-carlo")
    alone = solver("industrial_customer", ALONE, 1_000_000).run("monte-carlo")
    assert 0.3 < killed[0] < 0.5
    assert np.array_equal(run_of(shared).yearly, run_of(alone).yearly)
    assert (shared.system, shared.details) == (alone.system, alone.details)


def test_a_bad_address_is_refused():
    with pytest.raises(CaseError, match="No Dask scheduler answers"):
        Workers(scheduler="nonsense://127.0.0.1").connect()
