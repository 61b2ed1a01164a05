"""An alternative with a new breaker retraces one feeder, and that is faster than tracing them all.

Run `python -m benchmarks.retrace [--branches N]`. It exits with 1 if a goal is missed. Times are CPU seconds.
"""

import argparse
import sys
import time
import timeit

import numpy as np

from benchmarks.measure import Goal
from benchmarks.networks import feeders
from engine.outages.tracing import Restored, restored

BRANCHES = 100_000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=BRANCHES)
    case = feeders(parser.parse_args().branches)
    breaker = {"id": "new", "branch": "B5", "node": "N5", "kind": "breaker", "switching_h": 0.1}
    network = case.replaced(case["switches"].extended([breaker])).network
    existing = restored(case.network, True)

    def seconds(known: Restored | None) -> float:
        return min(timeit.repeat(lambda: restored(network, True, known), timer=time.process_time, number=1, repeat=9))

    whole, part, again = seconds(None), seconds(existing), restored(network, True, existing)
    print(f"{len(again.feeders.heads):,} feeders: full trace {1e3 * whole:.1f} ms, retrace {1e3 * part:.1f} ms")
    goals = [
        Goal("Retraced", len(np.unique(again.feeders.head[again.traced])), 1, "feeders"),
        Goal("Retracing", part / whole, 1, "times a full trace"),
    ]
    print(*(f"  {goal}" for goal in goals), sep="\n")
    return int(not all(goal.met for goal in goals))


if __name__ == "__main__":
    sys.exit(main())
