"""Starting, and printing JSON, as whole commands with their default flags.

Run `python -m benchmarks.commands [--branches N] [--shapes plain utility]`. It exits with 1 if a goal is missed.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import GRIDWORTH, Goal, in_turn, verdict
from benchmarks.networks import NETWORKS
from engine import save_case

LIBRARIES = [sys.executable, "-c", "import pandas, scipy.sparse.csgraph"]
MOST_TIMES_LIBRARIES = {"--version": 0.5, "run trondheim": 1.5}
MOST_TIMES_TEXT = 1.5


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=100_000)
    parser.add_argument("--shapes", nargs="*", choices=NETWORKS, default=["plain", "utility"])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    commands = [LIBRARIES, *([*GRIDWORTH, *each.split()] for each in MOST_TIMES_LIBRARIES)]
    libraries, *times = in_turn(commands, 3 * options.repeats)
    goals = [
        Goal(f"{name}, {seconds:.2f} s against {libraries:.2f} s", seconds / libraries, limit, "times the imports")
        for (name, limit), seconds in zip(MOST_TIMES_LIBRARIES.items(), times, strict=True)
    ]
    for shape in options.shapes:
        with tempfile.TemporaryDirectory() as scratch:
            save_case(NETWORKS[shape](options.branches), folder := Path(scratch) / shape)
            run = [*GRIDWORTH, "run", str(folder)]
            text, as_json = in_turn([run, [*run, "--json"]], options.repeats)
        name = f"run --json, {options.branches:,} {shape} branches, {as_json:.1f} s against {text:.1f} s"
        goals.append(Goal(name, as_json / text, MOST_TIMES_TEXT, "times the text"))
    return verdict(goals)


if __name__ == "__main__":
    sys.exit(main())
