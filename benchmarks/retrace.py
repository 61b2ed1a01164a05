"""An alternative with a new breaker traces only the faults that reach its feeder, which is faster than tracing all.

Run `python -m benchmarks.retrace [--branches N]`. It exits with 1 if a goal is missed. Times are CPU seconds.
"""

import argparse
import sys

from benchmarks.measure import Goal, cpu_timed, verdict
from benchmarks.utility import utility
from engine.cache import Cache
from engine.case.validate import validated
from engine.outages.network.traced_network import TracedNetwork

BRANCHES = 10_000
STATION_BRANCHES = 500  # more than any station of the generated utility has


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--branches", type=int, default=BRANCHES)
    branches = parser.parse_args().branches
    case, cache = validated(utility(branches)), Cache()
    line = next(row for row in case["branches"].records() if row["id"].endswith(" L5"))
    breaker = {"id": "new", "branch": line["id"], "node": line["to_node"], "kind": "breaker", "switching_h": 1}
    whole, first = cpu_timed(lambda: TracedNetwork(case, cache).trace)
    changed = case.replaced(case["switches"].extended([breaker]))
    part, again = cpu_timed(lambda: TracedNetwork(changed, cache, case).trace)
    print(
        f"Full trace: {len(first.traced):,} outcomes in {whole:.2f} s. Retrace: {len(again.traced):,} in {part:.2f} s"
    )
    goals = [
        Goal("Retraced", len(again.traced) / len(first.traced) * branches / STATION_BRANCHES, 1, "stations' worth"),
        Goal("Retracing", part / whole, 1, "times a full trace"),
    ]
    return verdict(goals, indent="  ")


if __name__ == "__main__":
    sys.exit(main())
