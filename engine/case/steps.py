"""The steps of which alternatives are built.

Each takes the case as it is with the earlier steps built, and returns rows of `changes` without their `alternative`.
"""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.arrays import Array, lookup
from engine.case.case import Case
from engine.case.problems import hint, quoted, refusal
from engine.case.table import Record, Table

Rows = list[Record]
NOUNS = {
    "branches": "line",
    "switches": "switch",
    "events": "event",
    "delivery_points": "delivery point",
    "component_types": "component type",
}


def free_id(wanted: str, taken: Iterable[str]) -> str:
    """The wanted id, with a number after it if it is taken."""
    used = taken if isinstance(taken, set) else set(taken)
    numbered = (f"{wanted} {count}" for count in itertools.count(2))
    return next(name for name in itertools.chain([wanted], numbered) if name not in used)


def row_of(case: Case, table: str, identifier: str) -> Record:
    """The first row with this id."""
    ids = case[table]["id"]
    found = np.flatnonzero(ids == identifier)
    if not len(found):
        raise refusal(f"There is no {NOUNS[table]} {quoted(identifier)}.{hint(identifier, ids)}")
    return case[table].record(int(found[0]))


def _new_id(case: Case, table: str, wanted: str) -> str:
    return free_id(wanted, [*case[table].ids, *case["changes"]["id"][case["changes"]["table"] == table]])


def _rows(action: str, table: str, identifier: str, row: str | None = None, /, **cells: Any) -> Rows:
    address = {"action": action, "table": table, "id": identifier, "row": row}
    filled = [address | {"column": name, "value": value} for name, value in cells.items() if value is not None]
    return filled if cells else [address]


def set_cells(table: str, now: Record, **cells: Any) -> Rows:
    """Rows for the cells that differ from those of a row."""
    return [row for row in _rows("set", table, now["id"], **cells) if now.get(row["column"]) != row["value"]]


def cleared(table: str, now: Record, columns: Iterable[str]) -> Rows:
    """Rows that blank some cells of a row."""
    return [row | {"column": name} for name in columns if name in now for row in _rows("set", table, now["id"])]


def new_switch(name: str, **cells: Any) -> Rows:
    return _rows("add", "switches", name, **cells)


def _set_by_id(case: Case, table: str, identifier: str, **cells: Any) -> Rows:
    return set_cells(table, row_of(case, table, identifier), **cells)


def _known_node(case: Case, name: str) -> str:
    if name not in case.network.nodes:
        raise refusal(f"There is no node {quoted(name)}.{hint(name, case.network.nodes)}")
    return name


def _new_name(name: str, taken: Array, what: str) -> str:
    name = " ".join(name.split())
    if not name or name in taken:
        raise refusal(f"Give the new {what} a name that no other {what} has.")
    return name


def _switch_on(case: Case, branch: str, node: str, kind: str, switching_h: float, open: bool | None = None) -> Rows:
    name = _new_id(case, "switches", f"{kind.capitalize()} {branch}")
    return new_switch(name, branch=branch, node=node, kind=kind, switching_h=switching_h, open=open)


def _type_and_rows(case: Case, kind: str | Record | None) -> tuple[str | None, Rows]:
    """The id of a component type, and the rows that add it if it is given as a new row."""
    if not isinstance(kind, dict):
        return (row_of(case, "component_types", kind)["id"] if kind else None), []
    name = _new_name(kind["id"], case.names("causes"), "component type")
    return name, _rows("add", "component_types", name, **(kind | {"id": None}))


def _new_branch(case: Case, stem: str, start: str, end: str, kind: str | Record | None, km: float | None) -> Rows:
    if start == end:
        raise refusal("Both ends are the same node. Choose another for one of them.")
    name, (type_id, rows) = _new_id(case, "branches", stem), _type_and_rows(case, kind)
    return rows + _rows("add", "branches", name, from_node=start, to_node=end, type=type_id, length_km=km)


def ends_of(case: Case, branch: str) -> list[str]:
    row = row_of(case, "branches", branch)
    return [row["from_node"], row["to_node"]]


def loop_of(case: Case, start: str, end: str) -> Array:
    """The branches of the loop that a closed line between two nodes would make; none if it makes no loop."""
    network = case.network
    nodes = lookup(np.array([start, end], dtype=object), network.nodes)
    if nodes.min() < 0 or (places := network.tree.place[nodes]).min() < 0:
        return case["branches"]["id"][:0]
    path = np.setxor1d(network.tree.upward(int(places[0])), network.tree.upward(int(places[1]))).astype(int)
    branches = network.tree.vertex[path] - len(network.nodes)
    return case["branches"]["id"][branches[branches >= 0]]


def add_switch(case: Case, branch: str, node: str, kind: str, switching_h: float) -> Rows:
    if node not in (ends := ends_of(case, branch)):
        raise refusal(f"{quoted(node)} is not an end of {quoted(branch)}. Choose {' or '.join(map(quoted, ends))}.")
    return _switch_on(case, branch, node, kind, switching_h)


def upgrade_to_breaker(case: Case, switch: str, switching_h: float | None = None) -> Rows:
    return _set_by_id(case, "switches", switch, kind="breaker", switching_h=switching_h)


def change_switching_time(case: Case, switch: str, switching_h: float) -> Rows:
    return _set_by_id(case, "switches", switch, switching_h=switching_h)


def cable_line(case: Case, branch: str, kind: str | Record, length_km: float | None = None) -> Rows:
    """Give a branch another component type: an id, or a new row of `component_types`. Its own failure data go."""
    type_id, rows = _type_and_rows(case, kind)
    return rows + retyped(row_of(case, "branches", branch), type_id, length_km)


def retyped(branch: Record, kind: str | None, length_km: float | None = None) -> Rows:
    own = "rate_per_km_year", "rate_per_year", "repair_h"
    return set_cells("branches", branch, type=kind, length_km=length_km) + cleared("branches", branch, own)


def add_tie(
    case: Case,
    start: str,
    end: str,
    switching_h: float,
    kind: str | Record | None = None,
    length_km: float | None = None,
    new_source: bool = False,
) -> Rows:
    """A line with an open disconnector at its start. With `new_source`, `end` names a supply outside the case."""
    end = _new_name(end, case.network.nodes, "node") if new_source else _known_node(case, end)
    rows = _rows("add", "sources", end) if new_source else []
    rows += _new_branch(case, "Tie", _known_node(case, start), end, kind, length_km)
    return rows + _switch_on(case, rows[-1]["id"], start, "disconnector", switching_h, open=True)


def add_line(
    case: Case,
    start: str,
    end: str,
    kind: str | Record | None = None,
    length_km: float | None = None,
    switch: tuple[str, float] | None = None,
    opens: str = "",
    removes: str = "",
    new_node: bool = False,
) -> Rows:
    """A closed line, with a (kind, switching time) at its start. To end a loop, it `opens` or `removes` a part."""
    end = _new_name(end, case.network.nodes, "node") if new_node else _known_node(case, end)
    rows = _new_branch(case, "New line", _known_node(case, start), end, kind, length_km)
    if switch:
        rows += _switch_on(case, rows[-1]["id"], start, *switch)
    if opens:
        rows += _set_by_id(case, "switches", opens, open=True)
    if removes:
        rows += _rows("remove", "branches", row_of(case, "branches", removes)["id"])
    return rows


def move_end(case: Case, branch: str, node: str, new_node: str) -> Rows:
    """Connect one end of a branch to another node. The switches at that end go with it."""
    if node not in (ends := ends_of(case, branch)):
        raise refusal(f"{quoted(node)} is not an end of {quoted(branch)}.")
    rows = _set_by_id(
        case, "branches", branch, **{("from_node", "to_node")[ends.index(node)]: _known_node(case, new_node)}
    )
    switches = case["switches"]
    moved = switches["id"][(switches["branch"] == branch) & (switches["node"] == node)]
    return rows + [row for name in moved for row in _set_by_id(case, "switches", name, node=new_node)]


def add_generation(case: Case, point: str, power_kw: float) -> Rows:
    points = case["delivery_points"]
    return more_generation(points.take(points["id"] == row_of(case, "delivery_points", point)["id"]), power_kw)


def more_generation(rows: Table, power_kw: float) -> Rows:
    """For the rows of one point. They add, so it goes to its first sector, shared among that sector's rows."""
    point, sector = rows["id"][0], rows["sector"][0]
    now = rows["local_generation_kw"][rows["sector"] == sector]
    each = float(now.sum() + power_kw) / len(now)
    return _rows("set", "delivery_points", point, sector, local_generation_kw=each) if power_kw else []


def change_event(
    case: Case,
    event: str,
    rate_per_year: float | None = None,
    duration_h: float | None = None,
    capacity_kw: float | None = None,
    point: str | None = None,
) -> Rows:
    """None keeps a value. The rate is the whole event's; the rest is for one `point`, or for all that it hits."""
    rows = _set_by_id(case, "events", event, rate_per_year=rate_per_year)
    return rows + _rows("set", "events", event, point, duration_h=duration_h, capacity_kw=capacity_kw)


def remove_event(case: Case, event: str) -> Rows:
    return _rows("remove", "events", row_of(case, "events", event)["id"])
