"""A long simulation of industrial_customer, as a whole command with its default flags.

With --json it takes at most 3 times as long as NumPy takes to draw its random numbers. The default workers make it at
least 1.5 times as fast as one, and a short run no slower. Memory grows only by the yearly costs kept.
Run `python -m benchmarks.simulate [--years N]`. It exits with 1 if a goal is missed.
"""

import argparse
import sys
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.measure import GRIDWORTH, Goal, best_time, in_turn, verdict
from engine import Case, load_case, run

SAMPLE, YEARS, SHORT_YEARS = "industrial_customer", 20_000_000, 200_000
MOST_TIMES_DRAWING = 3
MOST_TIMES_ONE_WORKER, MOST_TIMES_WHEN_SHORT = 1 / 1.5, 1.05  # the second is 1, with the noise of timing
MOST_BYTES_A_YEAR = 17  # a year's cost, its copy while the percentiles are found, and one to spare


def bare_draws(rate: float, years: int) -> None:
    """A Poisson number a year; a uniform, an exponential and two normals a failure."""
    generator = np.random.default_rng(0)
    failures = int(generator.poisson(rate, years).sum())
    generator.random(failures)
    generator.standard_exponential(failures)
    generator.standard_normal(failures)
    generator.standard_normal(failures)


def peak_bytes(case: Case, years: int) -> int:
    tracemalloc.start()
    try:
        _ = run(case, "monte-carlo", years=years).details
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=YEARS)
    parser.add_argument("--repeats", type=int, default=3)
    options, case, alone = parser.parse_args(), load_case(SAMPLE), ["--workers", "1"]
    years = options.years
    long, short = (
        [*GRIDWORTH, "run", SAMPLE, "--method", "monte-carlo", "--years", str(each)] for each in (years, SHORT_YEARS)
    )
    drawing = best_time(partial(bare_draws, float(case["events"]["rate_per_year"].sum()), years), options.repeats)
    as_json, shared, one = in_turn([[*long, "--json"], long, long + alone], options.repeats)
    short_shared, short_one = in_turn([short, short + alone], 3 * options.repeats)
    print(
        f"{years:,} years: drawing {drawing:.2f} s, --json {as_json:.2f} s, text {shared:.2f} s, one worker {one:.2f} s"
    )
    print(f"{SHORT_YEARS:,} years: {short_shared:.2f} s, one worker {short_one:.2f} s")
    added = (peak_bytes(case, years) - peak_bytes(case, years // 2)) / (years // 2)
    return verdict(
        [
            Goal("With --json", as_json / drawing, MOST_TIMES_DRAWING, "times drawing"),
            Goal("The default workers", shared / one, MOST_TIMES_ONE_WORKER, "times one worker"),
            Goal("The same for a short run", short_shared / short_one, MOST_TIMES_WHEN_SHORT, "times one worker"),
            Goal("Memory", added, MOST_BYTES_A_YEAR, "bytes for each added year"),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
