"""How the time to find the cut sets grows with the network: python -m benchmarks.cut_sets"""

import math
from functools import partial

import numpy as np

from benchmarks.measure import Goal, best_time
from engine.cache import Cache
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.table import Table
from engine.outages.network.meshed.enumeration import enumerated
from engine.outages.network.meshed.producer import meshed_outages


def mesh(branches: int) -> Case:
    """A ring with random chords, 1.4 branches to a node. Every node is a failing busbar with a load."""
    nodes, random = round(branches / 1.4), np.random.default_rng(1)
    ends = [(node, (node + 1) % nodes) for node in range(nodes)]
    ends += [tuple(random.choice(nodes, 2, replace=False)) for _ in range(branches - nodes)]
    tables: dict[str, list[dict]] = {
        "branches": [
            {"id": f"L{place}", "from_node": f"N{one}", "to_node": f"N{other}", "type": "part"}
            for place, (one, other) in enumerate(ends)
        ],
        "busbars": [{"node": f"N{node}", "type": "part"} for node in range(nodes)],
        "delivery_points": [{"id": f"N{node}", "sector": "any", "peak_kw": 100} for node in range(nodes)],
        "component_types": [{"id": "part", "rate_per_year": 0.05, "repair_h": 8}],
        "sources": [{"node": "N0"}, {"node": f"N{nodes // 2}"}],
    }
    return Case(Table.from_records(name, rows) for name, rows in tables.items())


def main() -> int:
    seconds = []
    for branches in (200, 2000):
        case, cache = mesh(branches), Cache()
        seconds.append(best_time(partial(enumerated, case, 2), 2))
        events = len(meshed_outages(case, cache, Scenario()).causes.name)
        slider = best_time(partial(meshed_outages, case, cache, Scenario().set("duration", 2)))
        print(f"{branches:,} branches: {events:,} events in {seconds[-1]:.2f} s; {1000 * slider:.1f} ms a slider move")
    goal = Goal("Growth for 10 times the branches", seconds[1] / seconds[0], 100, "times")
    print(f"{goal}; exponent {math.log10(goal.value):.2f}")
    return int(not goal.met)


if __name__ == "__main__":
    raise SystemExit(main())
