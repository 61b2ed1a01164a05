"""Suggesting measures for 1,000 branches takes at most as long as 500 plain solves of them.

The search refuses loops, so the network is the generated utility with one transformer to a station and no details.
Run `python -m benchmarks.suggest [--branches N]`. It exits with 1 if a goal is missed.
"""

import argparse
import sys
from functools import partial

from benchmarks.measure import Goal, best_time, timed
from benchmarks.utility import plain, utility
from engine import Case, run
from engine.appraisal.suggest.search import suggest
from engine.case.validate import validated
from engine.methods.solver import Solver

BRANCHES = 1_000
MOST_SOLVES = 500


def plain_solve(case: Case) -> None:
    """The system's totals, from an empty cache."""
    _ = run(Case(case.tables.values()), "time-correlated").system


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=BRANCHES)
    branches = parser.parse_args().branches
    case = validated(plain(utility(branches)))
    solving = best_time(partial(plain_solve, case))
    searching, found = timed(partial(suggest, Solver(case)))
    benefit = found.existing_eic - found.best.eic - found.best.yearly
    print(f"{branches:,} branches: solve {solving:.3f} s, suggest {searching:.2f} s")
    print(f"  {len(found.best.measures)} measures, net benefit {benefit:,.0f} of {found.existing_eic:,.0f} a year")
    print(f"  {(goal := Goal('Suggesting', searching / solving, MOST_SOLVES, 'plain solves'))}")
    return int(not goal.met)


if __name__ == "__main__":
    sys.exit(main())
