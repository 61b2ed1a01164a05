"""Random cases as plain records, for `tests.builders.build` and `tests.oracles` alike."""

import numpy as np
from hypothesis import strategies as st

from tests.support.builders import branch, damage, event, point, profile, switch
from tests.support.oracles import AXES

SECTORS = ("shop", "mill", "homes")
_HOURS = st.sampled_from([0, 0.25, 0.5, 1, 2, 6])


def _either(*values):
    return st.sampled_from(values)


@st.composite
def networks(draw, most_nodes=12):
    """A forest below one to three sources, with ties, some of them through parts that nothing supplies."""
    live = [f"s{place}" for place in range(draw(st.integers(1, 3)))]
    sources, branches, switches = [{"node": node} for node in live], [], []

    def add_switch(name, node, is_open):
        kind = draw(_either("disconnector", "disconnector", "disconnector", "breaker", "fuse"))
        switches.append(switch(name, node, kind, draw(_HOURS), id=f"w{len(switches)}", open=is_open))

    def join(one, other, open_at=()):
        name, ends = f"b{len(branches)}", (one, other) if draw(st.booleans()) else (other, one)
        branches.append(branch(name, *ends, draw(_either("line", "cable", None)), draw(_either(1, 2.5))))
        for node in ends:
            for is_open in [False] * draw(_either(1, 0, 0, 1, 2)) + [True] * open_at.count(node):
                add_switch(name, node, is_open)

    for place in range(draw(st.integers(2, most_nodes))):
        join(draw(_either(*live[-2:]) | _either(*live)), f"n{place}")
        live.append(f"n{place}")
    dead = [f"d{place}" for place in range(draw(_either(0, 0, 1, 2)))]
    if len(dead) == 2 and draw(st.booleans()):
        join(*dead)
    for _ in range(draw(st.integers(0, 4)) + len(dead)):
        one, other = draw(st.lists(_either(*live, *dead, *dead), min_size=2, max_size=2, unique=True))
        join(one, other, draw(_either((one,), (other,), (one, other), (one, one))))
    nodes = draw(st.lists(_either(*live), min_size=1, max_size=3)) + live
    return {
        "sources": sources,
        "branches": draw(st.permutations(branches)),
        "switches": switches,
        "component_types": [
            {"id": "line", "rate_per_km_year": 0.1, "repair_h": 1.5},
            {"id": "cable", "rate_per_km_year": 0.02, "rate_per_year": 0.01, "repair_h": 8},
        ],
        "delivery_points": [
            point(f"p{place}", node=node, backfeed=draw(_either(True, True, False))) for place, node in enumerate(nodes)
        ],
    }


@st.composite
def _prices(draw):
    """Sectors of any cost basis, damage functions with jumps, and profiles k0 to k3 with some zeros."""
    random, profiles, functions = np.random.default_rng(draw(st.integers(0, 10_000))), [], []
    for place in range(4):
        for axis in draw(st.lists(_either(*AXES), min_size=1, unique=True)):
            values = random.uniform(0.2, 1.6, AXES[axis])
            values[1 : draw(_either(1, 1, 3))] = 0
            profiles.append(profile(f"k{place}", axis, values.tolist()))
    for sector in SECTORS:
        hours = draw(_either((1, 4, 8), (0, 0.5, 2), (0.25, 1, 1, 3), (2,)))
        functions += damage(sector, *zip(hours, np.cumsum(random.uniform(1, 30, len(hours))).tolist(), strict=True))
    bases = _either("interrupted_load", "peak_load", "reference_load")
    sectors = [{"id": name, "cost_basis": draw(bases)} | draw(_profiles("load", "cost")) for name in SECTORS]
    return {"profiles": profiles, "damage_functions": functions, "sectors": sectors}


def _profiles(*roles):
    return st.fixed_dictionaries({f"{role}_profile": _either("k0", "k1", "k2", "k3", None) for role in roles})


@st.composite
def _mix(draw, name, **place):
    return [
        point(
            name,
            sector,
            peak_kw=draw(_either(100, 40, 250)),
            average_kw=draw(_either(None, None, 30, 0)),
            reference_kw=draw(_either(70, 20)),
            customers=draw(_either(1, 12)),
            local_generation_kw=draw(_either(0, 0, 0, 25)),
            shed_order=draw(_either(None, 1, 2)),
            **place,
        )
        for sector in draw(st.lists(_either(*SECTORS), min_size=1, unique=True))
    ]


@st.composite
def priced_cases(draw):
    """Customer mixes hit by events that may leave capacity, and in some cases by a network too."""
    tables, places = draw(_prices()), {f"p{place}": {} for place in range(draw(st.integers(1, 3)))}
    if draw(st.booleans()):
        tables |= draw(networks(most_nodes=3))
        places = {row["id"]: {"node": row["node"], "backfeed": row["backfeed"]} for row in tables["delivery_points"]}
        for kind in tables["component_types"]:
            kind |= draw(_profiles("failure", "duration"))
    tables["delivery_points"] = [row for name, place in places.items() for row in draw(_mix(name, **place))]
    tables["events"] = []
    for place in range(draw(st.integers(1, 3))):
        shared = {"rate_per_year": draw(_either(0.5, 2, 0))} | draw(_profiles("failure"))
        for name in draw(st.lists(_either(*places), min_size=1, max_size=3, unique=True)):
            own = {"duration_h": draw(_either(1, 0.02, 2.5, 12)), "capacity_kw": draw(_either(0, 0, 40, 120))}
            tables["events"].append(event(f"e{place}", name, **shared, **own, **draw(_profiles("duration"))))
    return tables
