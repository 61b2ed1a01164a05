"""Ten times the branches costs at most 12 times the time and the memory, and 100,000 branches fit in 2 GB.

Run `python -m benchmarks.growth [--branches N ...] [--shapes utility chain]`. It exits with 1 if a goal is missed.
Time is CPU seconds from files to result. Each size runs in a fresh process, and memory is that process's peak.
"""

import argparse
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from benchmarks.measure import Goal, cpu_timed, in_subprocess, verdict
from benchmarks.networks import SHAPES
from benchmarks.solve import solve
from engine import load_case, save_case

SIZES = (10_000, 100_000)
MOST_GROWTH = 12  # for ten times the branches
MOST_MB = 2000  # at the last of `SIZES`


def read_and_solve(folder: Path, repeats: int) -> tuple[float, float]:
    """CPU seconds for (reading, solving) in the fastest repeat."""

    def once() -> tuple[float, float]:
        reading, case = cpu_timed(lambda: load_case(folder))
        return reading, cpu_timed(lambda: solve(case))[0]

    return min((once() for _ in range(repeats)), key=sum)


def measured(shape: str, branches: int, repeats: int) -> tuple[float, float]:
    """(seconds, peak MB) for one network."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / shape
        save_case(SHAPES[shape](branches), folder)
        (reading, solving), peak_mb = in_subprocess(read_and_solve, folder, repeats)
    print(f"{shape}, {branches:,} branches: read {reading:.3f} s, solve {solving:.3f} s, {peak_mb:.0f} MB", flush=True)
    return reading + solving, peak_mb


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, nargs="+", default=SIZES)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--repeats", type=int, default=3)
    options, status = parser.parse_args(), 0
    for shape in options.shapes:
        found, goals = {size: measured(shape, size, options.repeats) for size in sorted(options.branches)}, []
        for small, large in pairwise(found):
            limit = MOST_GROWTH * large / small / 10
            for name, before, after in zip(("Time", "Memory"), found[small], found[large], strict=True):
                goals.append(Goal(f"{name}, {small:,} to {large:,}", after / before, limit, "times"))
        if SIZES[-1] in found:
            goals.append(Goal(f"Peak memory at {SIZES[-1]:,}", found[SIZES[-1]][1], MOST_MB, "MB"))
        status |= verdict(goals, indent="  ")
    return status


if __name__ == "__main__":
    sys.exit(main())
