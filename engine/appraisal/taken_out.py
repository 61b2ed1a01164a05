"""A network as it is run while one component is out: isolated at the nearest switches, and with ties closed."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from engine.arrays import Array, first_of, lookup
from engine.case.case import Case
from engine.case.supply.defaults import live_sources, runs_islands
from engine.case.supply.network import Network
from engine.methods.solver import Solver
from engine.outages.network.topology.blocks import connected_parts
from engine.outages.network.topology.segments import assumed_ends
from engine.outages.network.traced_network import TracedNetwork

_NOWHERE = "\x1f"  # begins the names that are made up here, so that none is a user's
_NO_LIMIT_KW = 1e12
_ON_NODES = ("sources", "units")


@dataclass(frozen=True, eq=False)
class TakenOut:
    """`case` is not valid, but it can be solved. It has the same points, and those that are dark have no node."""

    case: Case
    dark: Array  # by point, whether it has no supply meanwhile
    closed: tuple[str, ...]  # the ties


def stated(solver: Solver, alternative: str) -> Solver:
    """A solver with an alternative built and nothing assumed, since what is assumed changes when a loop is opened."""
    case = solver.frozen(alternative)
    network, ends = case.network, assumed_ends(case).tolist()
    ideal = {"kind": "breaker", "remote_h": 0.0, "switching_h": np.inf}  # opened at once, and not reclosed
    branch, node = case["branches"]["id"], network.nodes[network.end_node]
    rows = ({"id": f"{_NOWHERE}{end}", "branch": branch[end // 2], "node": node[end], **ideal} for end in ends)
    case = case.with_setting("islanding", runs_islands(case)).with_setting("assume_breakers", False)
    return replace(solver, case=case.replaced(case["switches"].extended(rows)))


def _parts(network: Network, joins: Array) -> Array:
    """By vertex, the number of the part that some ends join it to."""
    return connected_parts(network.end_node[joins], network.end_branch[joins], network.size)[1]


def isolated_parts(case: Case) -> Array:
    """By vertex of a `stated` case, a number that it shares with all that no switch parts from it."""
    return _parts(case.network, ~np.isin(np.arange(len(case.network.end_node)), case.network.switch_end))


def _ties_to_close(case: Case, up: Array, part: Array, live: Array, wanted: Array) -> Array:
    """The open ends that join the parts `wanted` to live ones: as few as can be, and of those the roomiest."""
    network, switches, count = case.network, case["switches"], int(part.max()) + 1
    room_kw = np.repeat(np.fmin(case["branches"]["rating_kw"], _NO_LIMIT_KW), 2)
    np.fmin.at(room_kw, network.switch_end, switches["capacity_kw"])
    np.minimum.at(room_kw, network.switch_end[switches["open"] & (switches["transfer_failure"] == 1)], 0)
    ends = np.flatnonzero(network.end_open & up & (room_kw > 0))
    ends = ends[np.argsort(room_kw[ends], kind="stable")]
    sides = np.sort([part[network.end_node[ends]], part[network.end_branch[ends]]], axis=0)
    roomiest = dict(zip(map(tuple, sides.T.tolist()), ends.tolist(), strict=True))
    if not (roomiest and len(live) and len(wanted)):
        return np.zeros(0, int)
    tails, heads = np.array(list(roomiest), np.int32).T
    graph = csr_array((1 + 0.1 / (1 + room_kw[list(roomiest.values())]), (tails, heads)), shape=(count, count))
    fed_from, found = dijkstra(graph, False, live, True, min_only=True)[1].tolist(), set()
    for each in np.unique(wanted).tolist():
        while (above := fed_from[each]) >= 0:
            found.add(roomiest[min(each, above), max(each, above)])
            each = above
    return np.array(sorted(found), int)


def _without(case: Case, out: Array, closing: Array, dark: Array) -> Case:
    """The case without the vertices `out`, with the ends `closing` closed, and with the points `dark` on no node."""
    network, points = case.network, case["delivery_points"]
    branches, switches, nodes = case["branches"], case["switches"], len(network.nodes)
    closes = np.isin(network.switch_end, closing) & switches["open"]
    for tie in np.flatnonzero(closes & switches.given("capacity_kw")).tolist():
        row = int(network.switch_branch[tie])
        branches = branches.assigned(
            row, "rating_kw", np.fmin(branches["rating_kw"][row], switches["capacity_kw"][tie])
        )
    for end in np.flatnonzero(out[network.end_node] & ~out[network.end_branch]).tolist():
        branches = branches.assigned(end // 2, "to_node" if end % 2 else "from_node", f"{_NOWHERE}{end}")
    kept = ~(out[network.end_node] | out[network.end_branch])[network.switch_end]
    branches, switches = branches.take(~out[nodes:]), switches.assigned(closes, "open", False).take(kept)
    ended = np.concatenate([branches["from_node"], branches["to_node"]])
    tables = [case[name].take(lookup(case[name]["node"], network.nodes[out[:nodes]]) < 0) for name in _ON_NODES]
    tables.append(case["busbars"].take(lookup(case["busbars"]["node"], np.append(ended, tables[0]["node"])) >= 0))
    modes = case["common_modes"]
    modes = modes.take(lookup(modes["branch"], branches["id"]) >= 0)
    if dark.any():
        points = points.assigned(dark[points.numbered[0]], "node", _NOWHERE)
    return case.replaced(branches, switches, modes, points, *tables)


def taken_out(case: Case, vertex: int, close_ties: bool = True) -> TakenOut:
    """A `stated` case, while a vertex of its network is out. A tie's capacity becomes a rating."""
    network, points, isolated = case.network, case["delivery_points"], isolated_parts(case)
    out, node = (isolated == isolated[vertex])[: network.size], network.point_nodes(points)
    up, sources = ~out[network.end_node] & ~out[network.end_branch], live_sources(case)
    sources, part = sources[~out[sources]], _parts(network, up & ~network.end_open)
    dark = cut_off = (node >= 0) & ~np.isin(part[node], part[sources])
    closing = np.zeros(0, int)
    if close_ties and cut_off.any():
        may = first_of(points.numbered[0][~points["backfeed"]], len(node)) < 0
        closing = _ties_to_close(case, up, part, np.unique(part[sources]), part[node[cut_off & may]])
        part = _parts(network, up & (~network.end_open | np.isin(np.arange(len(up)), closing)))
        dark = cut_off & ~(may & np.isin(part[node], part[sources]))
    ties = case["switches"]["id"][np.isin(network.switch_end, closing) & case["switches"]["open"]]
    return TakenOut(_without(case, out, closing, dark), dark, tuple(ties))


def solver_during(solver: Solver, out: TakenOut) -> Solver:
    """A solver for its case with something out. What both networks share is traced once."""
    during = replace(solver, case=out.case)
    if len(out.case["branches"]):
        _ = TracedNetwork(during.built(), solver.cache, solver.built()).trace
    return during
