"""What can be built at a selection, and the changes that build it."""

from dataclasses import dataclass

import numpy as np

from engine.appraisal.suggest.layout import NetworkLayout
from engine.appraisal.suggest.open_points import moved_open_point
from engine.arrays import lookup
from engine.case import steps
from engine.case.alternatives.combining import with_rows
from engine.case.case import Case
from engine.case.problems import quoted, refusal
from engine.case.scenario import Scenario
from engine.case.supply.positions import EARTH_RADIUS_KM, positions_of
from engine.case.table import Record
from engine.outages.network.topology.segments import assumed_ends

SWITCHES = ("recloser", "breaker", "fuse", "disconnector", "remote_control")
LINES = ("tie", "parallel")
_FAILURE_DATA = ("rate_per_km_year", "rate_per_year", "repair_h")


@dataclass(frozen=True)
class Wish:
    """One thing to build at a node, which for all but `LINES` is an end of the branch."""

    kind: str  # one of `SWITCHES` or `LINES`, "cable" or "open_point"
    branch: str = ""
    node: str = ""
    to_node: str = ""  # the far end of a new line
    closes: str = ""  # the open switch from which the open point is moved
    type: str = ""  # of a cable or a new line. A line with none has the failure data of the branch
    length_km: float | None = None  # of a cable or a new line


def switch_at(case: Case, branch: str, node: str) -> Record | None:
    """Of several at one end, an open one, or else a breaker before a fuse before a disconnector."""
    table = case["switches"]
    found = table.take((table["branch"] == branch) & (table["node"] == node)).records()
    order = ("breaker", "fuse", "disconnector")
    return min(found, key=lambda row: (not row.get("open"), order.index(row["kind"])), default=None)


def _end(case: Case, branch: str, node: str) -> int:
    return 2 * int(np.flatnonzero(case["branches"]["id"] == branch)[0]) + steps.ends_of(case, branch).index(node)


def _place(case: Case, branch: str, node: str) -> int:
    """The lower of the two places in the supply tree that an end joins."""
    network, end = case.network, _end(case, branch, node)
    return int(network.tree.place[[network.end_node[end], network.end_branch[end]]].max())


def ties_round(case: Case, branch: str, node: str) -> list[str]:
    """The open switches that could feed all beyond an end, were it opened."""
    network, switches, place = case.network, case["switches"], _place(case, branch, node)
    if place <= 0 or network.end_open[_end(case, branch, node)]:
        return []
    end = network.switch_end
    sides = network.tree.place[np.array([network.end_node[end], network.end_branch[end]])]
    beyond = (place <= sides) & (sides < network.tree.stop[place])
    alone = np.bincount(end[switches["open"]], minlength=len(network.end_node))[end] == 1
    return list(switches["id"][switches["open"] & alone & (sides > 0).all(axis=0) & (beyond[0] != beyond[1])])


def kinds_at(case: Case, branch: str, node: str) -> list[str]:
    """What can be built at an end of a branch, or with no branch, at a node."""
    if not branch:
        return list(LINES)
    now, row = switch_at(case, branch, node), steps.row_of(case, "branches", branch)
    is_closed = not (now and now.get("open"))
    possible = {
        "recloser": not now or (is_closed and "reclosing_h" not in now),
        "breaker": not now or (is_closed and now["kind"] != "breaker"),
        "fuse": not now or (is_closed and now["kind"] == "disconnector" and "remote_h" not in now),
        "disconnector": not now,
        "remote_control": now and now["kind"] != "fuse" and "remote_h" not in now,
        "cable": row.get("length_km", 0) > 0,
        "open_point": not (now and now["kind"] == "fuse") and ties_round(case, branch, node),
    }
    return [*(kind for kind, can in possible.items() if can), *LINES]


def distance_km(case: Case, start: str, end: str) -> float | None:
    """Along the Earth's surface; None unless both nodes have a longitude and a latitude."""
    positions, nodes = positions_of(case), lookup(np.array([start, end], object), case.network.nodes)
    if not positions.geographic or nodes.min() < 0 or not positions.known[nodes].all():
        return None
    chord = np.linalg.norm(np.subtract(*positions.in_space_km()[nodes]))
    return float(2 * EARTH_RADIUS_KM * np.arcsin(min(chord / (2 * EARTH_RADIUS_KM), 1)))


def nodes_near(case: Case, node: str, most: int) -> list[str]:
    """The other nodes, the nearest first where their positions are known."""
    positions, names = positions_of(case), case.network.nodes
    places = positions.in_space_km() if positions.geographic else positions.xy
    nearest = names[np.argsort(np.linalg.norm(places - places[names == node], axis=1), kind="stable")]
    return list(nearest[nearest != node][:most])


def is_beside(case: Case, wish: Wish) -> bool:
    """Whether a new line joins the two ends of the selected branch."""
    return bool(wish.branch) and {wish.node, wish.to_node} == set(steps.ends_of(case, wish.branch))


def peak_beyond_kw(case: Case, scenario: Scenario, wish: Wish) -> float:
    layout = NetworkLayout(case, scenario)
    return float(layout.peak_kw(layout.load_below(max(_place(case, wish.branch, wish.node), 0))[None])[0])


def is_fuse_in_doubt(case: Case, scenario: Scenario, wish: Wish) -> bool:
    """Whether a new fuse is on a loop or in line with a tie or a fuse, or a moved open point feeds through one."""
    layout = NetworkLayout(case, scenario)
    fuses, place = layout.closed("fuse"), max(_place(case, wish.branch, wish.node), 0)
    if wish.kind == "open_point":
        tie = steps.row_of(case, "switches", wish.closes)
        return bool(layout.has_above(fuses)[layout.sides[_end(case, tie["branch"], tie["node"])]].any())
    return bool(layout.bars_a_fuse[place])


def _new_switch(case: Case, kind: str, branch: str, node: str, /, **cells: object) -> steps.Rows:
    name = steps.free_id(f"{kind.capitalize()} {branch} at {node}", {*case["switches"]["id"], *case["changes"]["id"]})
    return steps.new_switch(name, branch=branch, node=node, **cells)


def _switch(case: Case, wish: Wish, price: Record) -> steps.Rows:
    now = switch_at(case, wish.branch, wish.node)
    cells = {"kind": wish.kind}
    if wish.kind == "recloser":
        cells = {"kind": "breaker", "reclosing_h": price["reclosing_h"]}
    if not now:
        return _new_switch(case, wish.kind, wish.branch, wish.node, switching_h=price["switching_h"], **cells)
    if wish.kind != "remote_control":
        return steps.set_cells("switches", now, **cells)
    if now["switching_h"] <= price["switching_h"]:
        raise refusal(f"{quoted(now['id'])} is already operated in {now['switching_h']:g} h, which is no slower.")
    return steps.set_cells("switches", now, switching_h=price["switching_h"])


def _open_point(case: Case, scenario: Scenario, wish: Wish, price: Record) -> steps.Rows:
    if wish.closes not in ties_round(case, wish.branch, wish.node):
        raise refusal("Choose an open switch that can feed what lies beyond this end.")
    old, moved_kw, rows = steps.row_of(case, "switches", wish.closes), peak_beyond_kw(case, scenario, wish), []
    if moved_kw > old.get("capacity_kw", np.inf):
        raise refusal(
            f"{quoted(wish.closes)} can pick up {old['capacity_kw']:,.0f} kW, and the load beyond this end peaks at "
            f"{moved_kw:,.0f} kW. Choose a place nearer to it."
        )
    if not switch_at(case, wish.branch, wish.node):
        rows = _switch(case, Wish("disconnector", wish.branch, wish.node), price)
    new = switch_at(with_rows(case, rows) if rows else case, wish.branch, wish.node) or {}
    return rows + moved_open_point(old, new, moved_kw)


def _line(case: Case, wish: Wish, price: Record) -> steps.Rows:
    """A tie has an open disconnector at its start, and a parallel line a breaker at each end."""
    like = steps.row_of(case, "branches", wish.branch) if wish.branch else {}
    kind, hours = wish.type or like.get("type"), price["switching_h"]
    own = {} if wish.type else {name: like[name] for name in _FAILURE_DATA if name in like}
    if is_beside(case, wish):
        own |= {name: like[name] for name in ("rating_kw", "reactance") if name in like}
    if wish.kind == "tie":
        rows = steps.add_tie(case, wish.node, wish.to_node, hours, kind, wish.length_km)
    else:
        rows = steps.add_line(case, wish.node, wish.to_node, kind, wish.length_km)
        for node in (wish.node, wish.to_node):
            rows += _new_switch(case, "breaker", rows[0]["id"], node, kind="breaker", switching_h=hours)
    line = [row for row in rows if row["table"] == "branches"]
    return line + [line[0] | {"column": name, "value": value} for name, value in own.items()] + rows[len(line) :]


def changes_for(case: Case, scenario: Scenario, wish: Wish, price: Record) -> steps.Rows:
    """The rows of `changes` that build a wish. Its times are those of its row of the price list."""
    if wish.kind not in kinds_at(case, wish.branch, wish.node):
        raise refusal(f"A {wish.kind.replace('_', ' ')} cannot be built here.")
    if wish.kind in (*SWITCHES, "open_point") and _end(case, wish.branch, wish.node) in assumed_ends(case):
        raise refusal(
            f"{quoted(wish.branch)} lies on a loop and has no switch, so ideal breakers are assumed at both its ends. "
            "A new switch would replace them. Enter the switches that it really has under Edit tables."
        )
    if wish.kind in SWITCHES:
        return _switch(case, wish, price)
    if wish.kind == "open_point":
        return _open_point(case, scenario, wish, price)
    if not wish.length_km:
        raise refusal("Fill in the length.")
    if wish.kind in LINES:
        return _line(case, wish, price)
    if not wish.type:
        raise refusal("Choose the cable's type. If none fits, add one to component_types under Edit tables.")
    return steps.cable_line(case, wish.branch, wish.type, wish.length_km)
