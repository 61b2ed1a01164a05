"""Ten times the branches in a large mesh costs at most 100 times the time, with cut sets of the second order.

The network is the generated utility with its ties closed. It has no ratings or units, so that no load flow is timed.
Run `python -m benchmarks.cut_sets [--branches SMALL LARGE]`. It exits with 1 if the goal is missed.
"""

import argparse
import math
import sys
from functools import partial

from benchmarks.measure import Goal, best_time, verdict
from benchmarks.utility import utility
from engine import Case, run
from engine.case.table import Table
from engine.case.validate import validated

SIZES = (200, 2000)
MOST_EXPONENT = 2


def _without(table: Table, *columns: str) -> Table:
    return Table(table.name, {name: table.raw(name) for name in table.used_columns if name not in columns})


def mesh(branches: int) -> Case:
    case = utility(branches)
    closed = case.replaced(
        _without(case["switches"], "open", "capacity_kw", "transfer_failure"),
        _without(case["branches"], "rating_kw"),
        _without(case["sources"], "capacity_kw"),
        *(Table(name, {}) for name in ("units", "alternatives", "changes")),
    )
    return validated(closed)


def solve(case: Case) -> None:
    """The system's totals, from an empty cache."""
    _ = run(Case(case.tables.values()), "time-correlated").system


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, nargs=2, default=SIZES)
    (small, large), seconds = parser.parse_args().branches, []
    for branches in (small, large):
        seconds.append(best_time(partial(solve, mesh(branches)), 2))
        print(f"{branches:,} branches: {seconds[-1]:.2f} s", flush=True)
    growth, ratio = seconds[1] / seconds[0], large / small
    name, note = f"Growth for {ratio:g} times the branches", f"exponent {math.log(growth, ratio):.2f}"
    return verdict([Goal(name, growth, ratio**MOST_EXPONENT, "times", note)])


if __name__ == "__main__":
    sys.exit(main())
