"""Solving a large case, time-correlated, takes at most 10 times as long as reading and validating it.

The further goal is 3 times. Solving includes the tables by point.
Run `python -m benchmarks.solve [--branches N]`. It exits with 1 if a goal is missed.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Goal, in_subprocess, timed, verdict
from benchmarks.networks import SHAPES
from engine import Case, load_case, run, save_case

BRANCHES = 10_000
MOST_TIMES_READING, FURTHER_TIMES_READING = 10, 3
MOST_MB = 500  # at `BRANCHES`


def solve(case: Case) -> None:
    """A run with an empty cache, and every split of its result, since those are computed on demand."""
    result = run(case, "time-correlated")
    _ = result.system, result.delivery_points, result.causes, result.sectors, result.cost_by_slot()


def read_and_solve(folder: Path, repeats: int) -> tuple[float, float]:
    """The best seconds for (reading and validating, solving). Each solve gets a freshly read case."""

    def once() -> tuple[float, float]:
        reading, case = timed(lambda: load_case(folder))
        return reading, timed(lambda: solve(case))[0]

    reading, solving = zip(*(once() for _ in range(repeats)), strict=True)
    return min(reading), min(solving)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=BRANCHES)
    parser.add_argument("--repeats", type=int, default=5)
    options, status = parser.parse_args(), 0
    for shape, generate in SHAPES.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch) / shape
            save_case(generate(options.branches), folder)
            (reading, solving), peak_mb = in_subprocess(read_and_solve, folder, options.repeats)
        print(f"{shape}, {options.branches:,} branches: read {reading:.3f} s, solve {solving:.3f} s, {peak_mb:.0f} MB")
        goals = [Goal("Solving", solving / reading, MOST_TIMES_READING, "times reading")]
        if options.branches <= BRANCHES:
            goals.append(Goal("Peak memory", peak_mb, MOST_MB, "MB"))
        status |= verdict(goals, indent="  ")
        print(f"  {Goal('Further goal', solving / reading, FURTHER_TIMES_READING, 'times reading')}")
    return status


if __name__ == "__main__":
    sys.exit(main())
