"""Suggest, a report and "Who pays" take at most 12 times as long for ten times the branches.

On the `utility` sample's 1,000 branches, Suggest takes at most as long as 500 solves of them.
Run `python -m benchmarks.planning [--branches N ...] [--shape plain] [--jobs suggest ...]`. It exits with 1 if a goal
is missed. Each job is one whole process, from the files to the answer.
"""

import argparse
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from benchmarks.measure import GRIDWORTH, Goal, best_time, command_time, verdict
from benchmarks.networks import NETWORKS
from benchmarks.utility.generator import BRANCHES
from engine import Case, load_case, run, save_case

MOST_GROWTH, MOST_SOLVES = 12, 500
_WHO_PAYS = """import sys
from engine import load_case
from engine.api import solver_for
from engine.views.regulation import who_pays
who_pays(solver_for(load_case(sys.argv[1]), None))"""


def jobs(folder: Path) -> dict[str, list[str]]:
    return {
        "suggest": [*GRIDWORTH, "suggest", str(folder)],
        "report": [*GRIDWORTH, "report", str(folder), f"{folder}.html"],
        "who-pays": [sys.executable, "-c", _WHO_PAYS, str(folder)],
    }


def solve_time(case: Case) -> float:
    """For the system's totals, from an empty cache."""
    return best_time(lambda: run(Case(case.tables.values())).system)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, nargs="+", default=[BRANCHES, 10_000, 100_000])
    parser.add_argument("--shape", choices=NETWORKS, default="utility")
    parser.add_argument("--jobs", nargs="+", choices=jobs(Path()), default=list(jobs(Path())))
    options, seconds, goals = parser.parse_args(), dict[tuple[str, int], float](), []
    for size in sorted(options.branches):
        with tempfile.TemporaryDirectory() as scratch:
            save_case(NETWORKS[options.shape](size), folder := Path(scratch) / "case")
            for job in options.jobs:
                seconds[job, size] = command_time(jobs(folder)[job])
                print(f"{job}, {size:,} {options.shape} branches: {seconds[job, size]:.1f} s", flush=True)
            if size == BRANCHES and "suggest" in options.jobs:
                goals.append(
                    Goal("suggest", seconds["suggest", size] / solve_time(load_case(folder)), MOST_SOLVES, "solves")
                )
    for small, large in pairwise(sorted(options.branches)):
        for job in options.jobs:
            growth = seconds[job, large] / seconds[job, small]
            goals.append(Goal(f"{job}, {small:,} to {large:,}", growth, MOST_GROWTH * large / small / 10, "times"))
    return verdict(goals)


if __name__ == "__main__":
    sys.exit(main())
