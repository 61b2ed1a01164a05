"""Slow, literal readings of the methods. They take plain records and share no code with the engine."""

import itertools
from collections import defaultdict

import numpy as np

AXES = {"month": 12, "weekday": 7, "hour": 24}
_SLOTS = np.array(list(itertools.product(*map(range, AXES.values())))).T


def _reached(starts, links):
    """Everything connected to the starts, each with the place from which it was reached."""
    neighbours = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    came_from, queue = dict.fromkeys(starts), list(starts)
    while queue:
        here = queue.pop()
        for there in neighbours[here]:
            if there not in came_from:
                came_from[there] = here
                queue.append(there)
    return came_from


def radial_durations(tables):
    """{(failed branch, point): hours}, by searching the network afresh for each fault, time and point.

    Branches and nodes must have different names. An *end* is (branch, node).
    """
    sources = [row["node"] for row in tables["sources"]]
    repair_h = {row["id"]: row["repair_h"] for row in tables["component_types"]}
    at = {(row["id"], row[end]): [] for row in tables["branches"] for end in ("from_node", "to_node")}
    for row in tables["switches"]:
        at[row["branch"], row["node"]].append(row)
    closed = [end for end in at if not any(each.get("open") for each in at[end])]
    upstream = _reached(sources, closed)
    times = sorted({0, *(row["switching_h"] for row in tables["switches"])})

    def tripped_by(failed):
        """(the end that opens, or None if the source does; all that loses supply)."""
        here = failed
        while (above := upstream[here]) is not None:
            end = (here, above) if (here, above) in at else (above, here)
            if any(each["kind"] in ("breaker", "fuse") for each in at[end]):
                return end, _reached([here], [other for other in closed if other != end])
            here = above
        return None, _reached([here], closed)

    def is_back(point, failed, tripped, time):
        passable = [end for end in closed if end != tripped and all(each["switching_h"] > time for each in at[end])]
        zone = _reached([failed], passable)
        usable = closed
        if point.get("backfeed", True):
            usable = [end for end in at if all(each["switching_h"] <= time for each in at[end] if each.get("open"))]
        clear = [end for end in usable if end[0] not in zone and end[1] not in zone]
        return point["node"] in _reached([node for node in sources if node not in zone], clear)

    found = {}
    for row in tables["branches"]:
        if row.get("type") and row["id"] in upstream:
            tripped, dark = tripped_by(row["id"])
            for point in tables["delivery_points"]:
                if point["node"] in dark:
                    back = next((time for time in times if is_back(point, row["id"], tripped, time)), np.inf)
                    found[row["id"], point["id"]] = min(back, repair_h[row["type"]])
    return found


def radial_events(tables):
    """A network's outages as rows of an `events` table."""
    types = {row["id"]: row for row in tables["component_types"]}
    branches, events = {row["id"]: row for row in tables["branches"]}, []
    for (failed, point), hours in radial_durations(tables).items():
        kind = types[branches[failed]["type"]]
        rate = kind.get("rate_per_km_year", 0) * branches[failed]["length_km"] + kind.get("rate_per_year", 0)
        profiles = {key: kind.get(key) for key in ("failure_profile", "duration_profile")}
        events.append({"id": failed, "delivery_point": point, "rate_per_year": rate, "duration_h": hours} | profiles)
    return events


def damage_at(points, hours):
    """Cost per kW at each duration, through (hours, cost) points of rising duration."""
    points = points if points[0][0] == 0 else [(0, 0), *points]
    cost, slope = np.zeros(np.shape(hours)), 0
    for (start, low), (stop, high) in itertools.pairwise(points):
        if stop > start:
            slope = (high - low) / (stop - start)
            cost = np.where(hours >= start, low + slope * (hours - start), cost)
    last, level = points[-1]
    return np.where(hours >= last, level + max(slope, 0) * (hours - last), cost)


def slot_values(tables, name):
    """A profile's value in each of the 2016 slots."""
    values = np.ones(_SLOTS.shape[1])
    for row in tables.get("profiles", ()):
        if row["profile"] == name:
            axis = np.array([row[str(place + 1)] for place in range(AXES[row["axis"]])])
            values = values * axis[_SLOTS[list(AXES).index(row["axis"])]]
    return values


def _losses(rows, loads, supply_kw):
    """The load that each row loses in each slot: lowest shedding order first, and pro rata among equals."""
    left, lost = np.maximum(0, sum(loads) - supply_kw), {}
    left[left < 1e-9 * sum(loads)] = 0
    orders = [np.inf if row.get("shed_order") is None else row["shed_order"] for row in rows]
    for order in sorted(set(orders)):
        members = [place for place, own in enumerate(orders) if own == order]
        together = sum(loads[place] for place in members)
        taken = np.minimum(left, together)
        left = left - taken
        for place in members:
            lost[place] = taken * loads[place] / np.where(together > 0, together, 1)
    return [lost[place] for place in range(len(rows))]


def time_correlated(tables, events):
    """{point: [interruptions, outage_h, epns_kw, eens_kwh, eic]}, event by event over all slots (Eq. 6.12-6.15)."""
    sectors = {row["id"]: row for row in tables["sectors"]}
    found = {row["id"]: np.zeros(5) for row in tables["delivery_points"]}
    for event in events:
        rows = [row for row in tables["delivery_points"] if row["id"] == event["delivery_point"]]
        shares = slot_values(tables, event.get("failure_profile"))
        rate = event["rate_per_year"] * shares / shares.sum()
        hours = event["duration_h"] * slot_values(tables, event.get("duration_profile"))
        loads = []
        for row in rows:
            shape = slot_values(tables, sectors[row["sector"]].get("load_profile"))
            loads.append(
                shape * (row["peak_kw"] if row.get("average_kw") is None else row["average_kw"] / shape.mean())
            )
        supply_kw = event.get("capacity_kw", 0) + sum(row.get("local_generation_kw", 0) for row in rows)
        lost = _losses(rows, loads, supply_kw)
        cost = 0
        for row, load, loss in zip(rows, loads, lost, strict=True):
            sector, share = sectors[row["sector"]], loss / np.where(load > 0, load, 1)
            fixed = {"peak_load": "peak_kw", "reference_load": "reference_kw"}.get(sector.get("cost_basis"))
            curve = [
                (p["duration_h"], p["cost_per_kw"]) for p in tables["damage_functions"] if p["sector"] == sector["id"]
            ]
            per_kw = damage_at(curve, hours) * slot_values(tables, sector.get("cost_profile"))
            cost = cost + (row[fixed] * share if fixed else loss) * per_kw
        hit = (sum(lost) > 0) | (supply_kw == 0)
        found[event["delivery_point"]] += [
            rate @ each for each in (hit, hit * hours, sum(lost), sum(lost) * hours, cost)
        ]
    return found
