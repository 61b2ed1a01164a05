"""The same numbers from any number of workers, on real processes and a real cluster."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np
import psutil
import pytest
from distributed import LocalCluster

from engine import CaseError
from engine.appraisal.robustness import sweep
from engine.appraisal.suggest import trials
from engine.appraisal.suggest.search import suggest
from engine.case.scenario import all_scenarios
from engine.cli.launch import free_port
from engine.methods.simulation.run import Effort, run_of
from engine.methods.solver import Solver
from engine.workers import Job, Workers, pools
from tests.support.builders import sample

ALONE, TWO = Workers(1), Workers(2, patience_s=0)
ONLY_WHERE_FORKED = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")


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
                psutil.Process(victim).kill()
                killed.append(share)

        clustered = solver("industrial_customer", Workers(scheduler=cluster.scheduler_address, patience_s=0), 1_000_000)
        shared = replace(clustered, progress=kill_midway).run("monte-carlo")
    alone = solver("industrial_customer", ALONE, 1_000_000).run("monte-carlo")
    assert 0.3 < killed[0] < 0.5
    assert np.array_equal(run_of(shared).yearly, run_of(alone).yearly)
    assert (shared.system, shared.details) == (alone.system, alone.details)


def dies(marks, times, item, tick):
    """Ends its worker on the third item, the first few times."""
    if item == 2 and len(list(marks.iterdir())) < times:
        (marks / str(os.getpid())).touch()
        psutil.Process().kill()
    return item * item


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("forks", [False, pytest.param(True, marks=ONLY_WHERE_FORKED)])
def test_a_lost_local_worker_is_replaced_twice_and_then_named(forks, tmp_path, monkeypatch):
    monkeypatch.setattr(pools, "can_fork", lambda: forks)
    assert list(Job(partial(dies, tmp_path, 2), TWO).map(range(6), lambda share: None)) == [0, 1, 4, 9, 16, 25]
    with pytest.raises(CaseError, match="A worker was lost 3 times"):
        list(Job(partial(dies, tmp_path, 99), TWO).map(range(6), lambda share: None))


def refuses(item, tick):
    raise FileNotFoundError(item)


def test_a_fault_of_the_work_is_not_taken_for_a_lost_worker():
    with pytest.raises(FileNotFoundError):
        list(Job(refuses, TWO).map(range(3), lambda share: None))


def test_a_command_gives_the_same_on_copies_of_its_process():
    command = [sys.executable, "-m", "engine", "run", "rural_feeder", "--method", "monte-carlo", "--json"]
    shared, alone = (
        subprocess.run([*command, "--years", "400000", "--workers", each], capture_output=True, check=True).stdout
        for each in "21"
    )
    assert shared == alone


@ONLY_WHERE_FORKED
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_its_command(ending):
    command = [sys.executable, "-m", "engine", "run", "trondheim", "--method", "monte-carlo", "--years", "30000000"]
    with psutil.Popen([*command, "--workers", "2"], stderr=subprocess.PIPE) as process:
        while len(workers := process.children()) < 2:
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(getattr(signal, ending))
        assert b"Traceback" not in process.communicate(timeout=30)[1]  # which ends when the workers' copies close too
    assert not [each for each in psutil.wait_procs(workers, 5)[1] if each.status() != psutil.STATUS_ZOMBIE]


def squared(item, tick):
    return item * item


def test_a_restarted_scheduler_is_reconnected_and_one_that_is_gone_is_named(monkeypatch):
    monkeypatch.setattr(pools, "_CONNECT_S", 2)
    port, squares = free_port(None), [each * each for each in range(30)]
    start = partial(LocalCluster, n_workers=1, host="127.0.0.1", scheduler_port=port, dashboard_address=None)
    job = Job(squared, Workers(scheduler=f"tcp://127.0.0.1:{port}", patience_s=0))
    with start():
        results = job.map(range(30), lambda share: None)
        begun = [next(results)]
    with start():
        assert begun + list(results) == squares  # in the middle of a job
    with start():
        assert list(job.map(range(30), lambda share: None)) == squares  # and between two
    with pytest.raises(CaseError, match="No Dask scheduler answers"):
        list(job.map(range(30), lambda share: None))


def test_a_bad_address_is_refused():
    with pytest.raises(CaseError, match="No Dask scheduler answers"):
        Workers(scheduler="nonsense://127.0.0.1").connect()


def fails(kind, item, tick):
    raise kind("the work's own")


@pytest.mark.parametrize("kind", [TimeoutError, ConnectionError])
def test_an_error_of_the_work_is_not_taken_for_a_slow_or_lost_worker(kind):
    deadline = time.monotonic() + 60

    def progress(share):
        assert time.monotonic() < deadline

    with pytest.raises(kind, match="the work's own"):
        list(Job(partial(fails, kind), TWO).map(range(4), progress))
