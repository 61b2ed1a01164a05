"""Published composite systems, in kW, and ways to read the outages of any case with limits."""

import numpy as np

from engine.cache import Cache
from engine.case.demand.loads import slot_loads
from engine.case.scenario import Scenario
from engine.outages.network.flow.flow_outages import flow_outages
from tests.support.builders import build, damage, point, switch

BASE = Scenario()

# EPRI EL-1773, Appendix D: (from, to, reactance, MW, unavailability); each repair takes 8 h.
LINES = [
    (1, 2, 0.4, 100, 0.04),
    (1, 4, 0.6, 80, 0.06),
    (1, 5, 0.2, 100, 0.02),
    (2, 3, 0.2, 100, 0.02),
    (2, 4, 0.4, 100, 0.04),
    *[(2, 6, 0.3, 100, 0.03)] * 3,
    *[(3, 5, 0.2, 100, 0.02)] * 2,
    *[(4, 6, 0.3, 100, 0.03)] * 2,
    (5, 6, 0.61, 100, 0.06),
]


def network(lines, **tables):
    """A case whose lines L1, L2 … have a breaker at each end."""
    branches = [
        {"id": f"L{n}", "from_node": f"B{a}", "to_node": f"B{b}", "type": f"q{q}", "reactance": x}
        | {"rating_kw": mw and mw * 1e3}
        for n, (a, b, x, mw, q) in enumerate(lines, 1)
    ]
    types = [{"id": f"q{q}", "rate_per_year": 1095 * q / (1 - q), "repair_h": 8} for q in {each[4] for each in lines}]
    switches = [switch(each["id"], each[end], "breaker") for each in branches for end in ("from_node", "to_node")]
    tables["study"] = {"meshed": True} | tables.get("study", {})
    return build(branches=branches, component_types=types, switches=switches, **{"sources": []} | tables)


def unit(bus, mw, q):
    return {"id": f"G{bus}", "node": f"B{bus}", "capacity_kw": mw * 1e3, "unavailability": q, "repair_h": 50}


def six_bus(order=2, units_fail=False, capacity=(100, 200, 750), rated=True, **tables):
    units = [unit(bus, mw, q * units_fail) for bus, mw, q in zip((1, 3, 6), capacity, (0.12, 0.15, 0.18), strict=True)]
    points = [point(f"B{bus}", f"s{bus}", peak_kw=mw * 1e3) for bus, mw in enumerate((80, 240, 40, 160, 240), 1)]
    tables.setdefault("damage_functions", [row for bus in range(1, 6) for row in damage(f"s{bus}", (1, 10))])
    lines = [(a, b, x, mw if rated else None, q) for a, b, x, mw, q in LINES]
    return network(lines, units=units, delivery_points=points, study={"outage_order": order}, **tables)


def three_bus(first_mw=5, **tables):
    """Levi's DC example."""
    lines = [(1, 2, 0.5, 3, 0.01), (1, 3, 1 / 6, 4, 0.01), (2, 3, 0.5, 3, 0.01)]
    units = [unit(1, first_mw, 0.02), unit(2, 3, 0.02)]
    return network(lines, **{"units": units, "delivery_points": [point("B3", peak_kw=5000)]} | tables)


def line(id, one, other, rating_kw=None, **more):
    return {"id": id, "from_node": one, "to_node": other, "rating_kw": rating_kw, **more}


def shed(case, scenario=BASE):
    """By point, a year's [interruptions, hours, kWh], with no failure or duration profiles."""
    outages, loads = flow_outages(case, Cache(), scenario), slot_loads(case, scenario)
    hits, found = outages.hits, np.zeros((len(loads.scale_kw), 3))
    for hit, failure in enumerate(hits.failure):
        share, hours = hits.share[hit] * outages.shares[hits.shape[hit]], hits.duration_h[hit]
        for place in outages.order[hits.start[hit] : hits.stop[hit]]:
            short, kw = np.mean(share > 0), np.mean(share * (loads.scale_kw[place] @ loads.shapes))
            found[place] += outages.failure_rate[failure] * np.array([short, short * hours, kw * hours])
    return dict(zip(case["delivery_points"].ids, found, strict=True))


def shed_kwh(case, scenario=BASE):
    return {name: found[2] for name, found in shed(case, scenario).items()}
