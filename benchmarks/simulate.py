"""Simulating industrial_customer takes at most 3 times as long as NumPy takes to draw its random numbers.

Ten times the years takes at most 11 times as long, and memory grows only by the yearly costs kept.
Run `python -m benchmarks.simulate [--years N]`. It exits with 1 if a goal is missed.
"""

import argparse
import sys
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.measure import Goal, timed
from engine import Case, load_case, run

YEARS = 1_000_000
MOST_TIMES_DRAWING, STRETCH_TIMES_DRAWING = 3, 2
MOST_TIMES_SHORTER = 11
MOST_BYTES_A_YEAR = 17  # a year's cost, its copy while the percentiles are found, and one to spare


def bare_draws(rate: float, years: int) -> None:
    """A Poisson number a year; a uniform, an exponential and two normals a failure."""
    generator = np.random.default_rng(0)
    failures = int(generator.poisson(rate, years).sum())
    generator.random(failures)
    generator.standard_exponential(failures)
    generator.standard_normal(failures)
    generator.standard_normal(failures)


def simulate(case: Case, years: int) -> None:
    """A run with an empty cache: the means, their standard errors, the percentiles, VaR and CVaR."""
    run(case, "monte-carlo", years=years)


def peak_bytes(case: Case, years: int) -> int:
    tracemalloc.start()
    try:
        simulate(case, years)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=YEARS)
    parser.add_argument("--repeats", type=int, default=5)
    options, case = parser.parse_args(), load_case("industrial_customer")
    years, rate = options.years, float(case["events"]["rate_per_year"].sum())
    works = partial(bare_draws, rate, years), partial(simulate, case, years), partial(simulate, case, 10 * years)
    # Taken in turn, so that other work on the machine falls on all three alike.
    drawing, short, long = np.min([[timed(work)[0] for work in works] for _ in range(options.repeats)], axis=0)
    small, large = peak_bytes(case, years), peak_bytes(case, 10 * years)
    print(f"{years:,} years: draw {drawing:.3f} s, simulate {short:.3f} s, {small / 1e6:.0f} MB")
    print(f"{10 * years:,} years: simulate {long:.3f} s, {large / 1e6:.0f} MB")
    goals = [
        Goal("Simulating", short / drawing, MOST_TIMES_DRAWING, "times drawing"),
        Goal("Ten times the years", long / short, MOST_TIMES_SHORTER, "times as long"),
        Goal("Memory", (large - small) / (9 * years), MOST_BYTES_A_YEAR, "bytes for each added year"),
    ]
    for goal in (*goals, Goal("Stretch goal", short / drawing, STRETCH_TIMES_DRAWING, "times drawing")):
        print(f"  {goal}")
    return int(not all(goal.met for goal in goals))


if __name__ == "__main__":
    sys.exit(main())
