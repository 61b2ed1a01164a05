"""What may keep an imported network from being a sound case. Each function finds one kind of thing, with its fix."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from engine.arrays import Array, first_of, lookup, texts
from engine.case.case import Case
from engine.case.library import catalogue
from engine.case.problems import hint, listed, quoted, refusal
from engine.case.supply.defaults import assumes_breakers
from engine.case.supply.positions import positions_of
from engine.case.table import Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import Draft, Fix, ImportOptions

WIDEST_GAP_M = 50
_STEP_KM = 1e-7  # what a branch adds to a path besides its length


def _many(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _with_rows(case: Case, name: str, **columns: Array) -> Case:
    return case.replaced(case[name].extended(Table(name, columns)))


def _pieces(case: Case) -> tuple[Array, Array]:
    """(by node, its piece with every switch closed; by piece, whether it has a source)."""
    network, count = case.network, len(case.network.nodes)
    ends = network.end_node.reshape(-1, 2).T
    pieces, piece = connected_components(csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(count, count)), False)
    return piece, np.bincount(piece[network.nodes_named(case["sources"].text("node"))], minlength=pieces) > 0


def _row_nodes(case: Case) -> Array:
    points = case["delivery_points"]
    return case.network.point_nodes(points)[points.numbered[0]]


def _load_of(points: Table) -> str:
    kw = np.nansum(np.where(points.given("peak_kw"), points["peak_kw"], points["average_kw"]))
    return f"{_many(len(points.ids), 'delivery point')} with {kw:,.0f} kW"


def no_source(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    if len(case["sources"]):
        return None
    node = options.source or case["branches"]["from_node"][0]
    if node not in case.network.nodes:
        raise refusal(f"There is no node {quoted(node)} to be the source.{hint(node, case.network.nodes)}")
    remedy = f"Supply it at {quoted(node)}" + ("" if options.source else ", where its first line begins")
    finding = "The file does not say where supply enters the network."

    def supplied(case: Case) -> Case:
        drawn = draft.redrawn(replace(options, source=node)) if draft.redrawn else case
        return _with_rows(drawn, "sources", node=texts([node]))

    return Fix("source", finding, remedy, supplied, bool(options.source))


def gaps(piece: Array, supplied: Array, metres: Array, known: Array) -> list[tuple[int, int, float]]:
    """(node on the supplied side, node of a piece, metres between) for each piece that a short gap keeps from supply.

    `supplied` is by piece, and the rest by node: its piece, its coordinates, and whether it has any.
    """
    from scipy.spatial import cKDTree

    joins: list[tuple[int, int, float]] = []
    reached = supplied.copy()
    while (reached[piece] & known).any() and (~supplied[piece] & known).any():
        targets, loose = (np.flatnonzero(each[piece] & known) for each in (reached, ~supplied))
        gap, nearest = cKDTree(metres[targets]).query(metres[loose], distance_upper_bound=WIDEST_GAP_M)
        order = np.argsort(gap, kind="stable")[: np.isfinite(gap).sum()]
        best = first_of(piece[loose[order]], len(supplied))
        reached, best = best >= 0, order[best[best >= 0]]
        joins += zip(targets[nearest[best]], loose[best], gap[best], strict=True)
        supplied = supplied | reached
    return joins


def near_pieces(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    """Pieces that all but touch the supplied network, or one that is joined to it in turn."""
    (piece, supplied), positions = _pieces(case), positions_of(case)
    if supplied.all() or not supplied.any() or not (positions.geographic or draft.metres_per_unit):
        return None
    metres = positions.in_space_km() * 1000 if positions.geographic else positions.xy * (draft.metres_per_unit or 1)
    joins = gaps(piece, supplied, metres, positions.known)
    if not joins:
        return None
    one, other = (case.network.nodes[[int(join[side]) for join in joins]] for side in (0, 1))
    finding = (
        f"{_many(len(joins), 'separate piece')} would be supplied but for a gap of at most "
        f"{max(join[2] for join in joins):.1f} m, at {listed(other, 4)}."
    )
    ids = "Gap at " + other
    return Fix(
        "join_gaps",
        finding,
        "Close the gaps",
        lambda case: _with_rows(case, "branches", id=ids, from_node=one, to_node=other),
    )


def _without_nodes(case: Case, gone: Array) -> Case:
    """Without some whole pieces, given as a mask over the nodes, and all that stands on them."""
    network = case.network
    branches, left = case["branches"].take(~gone[network.end_node[::2]]), np.append(~gone, True)
    return case.replaced(
        branches,
        case["switches"].take(lookup(case["switches"]["branch"], branches["id"]) >= 0),
        case["delivery_points"].take(left[_row_nodes(case)]),
        *(
            case[name].take(left[network.nodes_named(case[name].text(column))])
            for name, column in (("units", "node"), ("busbars", "node"), ("nodes", "id"))
        ),
    )


def separate_pieces(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    piece, supplied = _pieces(case)
    if supplied.all() or not supplied.any():
        return None
    gone, first = ~supplied[piece], first_of(piece, len(supplied))[~supplied]
    points = case["delivery_points"].take(np.append(gone, False)[_row_nodes(case)])
    finding = (
        f"No source is connected to {_many(len(first), 'separate piece')}, at {listed(case.network.nodes[first], 4)}: "
        f"{_many(int(gone[case.network.end_node[::2]].sum()), 'branch', 'branches')} and {_load_of(points)}."
    )
    return Fix("drop_pieces", finding, "Leave them out", lambda case: _without_nodes(case, gone), usual=True)


def _far_ends(case: Case) -> tuple[Array, Array]:
    """(the branches of loops that no shortest path from a source uses; by node, how far it is, as a rank).

    Equal ways are told apart by the nodes' names, so that the order and direction of the lines do not matter.
    """
    network, lengths = case.network, np.nan_to_num(case["branches"]["length_km"])
    count, by_name = len(network.nodes), np.argsort(np.argsort(network.nodes.astype(str)))
    closed = np.flatnonzero(~network.end_open.reshape(-1, 2).any(axis=1))
    closed = closed[np.argsort(lengths[closed], kind="stable")]
    low, high = np.sort(network.end_node.reshape(-1, 2)[closed], axis=1).T
    _, first = np.unique(low.astype(np.int64) * count + high, return_index=True)  # parallel circuits are meant
    weights = lengths[closed].round(5) + _STEP_KM * (1 + np.sqrt((by_name[low] + by_name[high]) / count))
    graph = csr_array((weights[first], (low[first], high[first])), shape=(count, count))
    sources = network.nodes_named(case["sources"].text("node"))
    distance, before, _ = dijkstra(graph, False, sources, return_predecessors=True, min_only=True)
    unused, is_line = (before[low] != high) & (before[high] != low) & np.isfinite(distance[low]), lengths[closed] > 0
    # A switch with no length counts if it joins two ways over lines, and not if the loop lies within a station.
    inner = ~unused & ~is_line
    ends = np.append(low[inner], sources), np.append(high[inner], np.full(len(sources), sources[0]))
    station = connected_components(csr_array((np.ones(len(ends[0])), ends), shape=(count, count)), False)[1]
    couples = np.isin(closed, network.switch_branch) & (station[low] != station[high])
    return np.sort(closed[unused & (is_line | couples)]), np.argsort(np.lexsort((by_name, distance)))


def _opened(case: Case, rows: Array, farness: Array, assumed: Assumptions) -> Case:
    """Each branch at its switch that is farthest from a source, or else at a new one at its far end."""
    network, switches, had_ideal = case.network, case["switches"], assumes_breakers(case)
    own = np.flatnonzero(np.isin(network.switch_branch, rows))
    own = own[
        np.lexsort((switches["kind"][own] != "disconnector", -farness[network.end_node[network.switch_end[own]]]))
    ]
    own = own[np.unique(network.switch_branch[own], return_index=True)[1]]
    bare = np.setdiff1d(rows, network.switch_branch[own])
    one, other = network.end_node.reshape(-1, 2)[bare].T
    case = _with_rows(
        case.replaced(switches.assigned(own, "open", True)) if len(own) else case,
        "switches",
        id="Open point on " + case["branches"]["id"][bare],
        branch=case["branches"]["id"][bare],
        node=network.nodes[np.where(farness[one] > farness[other], one, other)],
        kind=np.full(len(bare), "disconnector", object),
        switching_h=np.full(len(bare), float(assumed.disconnector_h)),
        open=np.ones(len(bare)),
    )
    # The first switches would else take the ideal breakers from parallel circuits.
    return case.with_setting("assume_breakers", True) if had_ideal and case.network.has_loops else case


def closed_loops(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    if case.setting("meshed") or not len(case["sources"]) or not case.network.has_loops:
        return None
    rows, farness = _far_ends(case)
    if not len(rows):
        return None
    loops = len(np.unique(np.sort(case.network.end_node.reshape(-1, 2)[rows], axis=1), axis=0))
    finding = (
        f"The lines form {_many(loops, 'closed loop')}, or paths between sources, through "
        f"{listed(case['branches']['id'][rows], 4)}. If they are run open, the file lacks their open points."
    )
    remedy = "Open each where it is farthest from a source"
    return Fix("open_loops", finding, remedy, lambda case: _opened(case, rows, farness, options.assumed))


def ideal_breakers(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    if not assumes_breakers(case) or not len(case["sources"]) or not case.network.has_loops:
        return None
    finding = (
        "The file has no switches, so parallel circuits and the branches of closed loops, or between sources and "
        "units, are given ideal breakers at both ends. One fault there then spares the rest, and the cost may be far "
        "too low."
    )
    remedy = "Assume no such breakers, so that a fault cuts off all that is joined to it"
    return Fix("no_breakers", finding, remedy, lambda case: case.with_setting("assume_breakers", False))


def assumed_points(ids: Array, nodes: Array, peak_kw: Array, assumed: Assumptions) -> Table:
    """Delivery points of the assumed sector and customers. The peak stands in for a reference load."""
    columns = {
        "id": ids,
        "node": nodes,
        "sector": np.full(len(ids), assumed.sector, object),
        "peak_kw": peak_kw,
        "customers": np.full(len(ids), float(assumed.customers)),
    }
    if catalogue.sector(assumed.sector).get("cost_basis") == "reference_load":
        columns["reference_kw"] = peak_kw
    return Table("delivery_points", columns)


def no_loads(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    if len(case["delivery_points"]) or len(draft.case["delivery_points"]):
        return None
    network, kw = case.network, float(options.assumed.load_kw)
    spans = np.unique(np.sort(network.end_node.reshape(-1, 2), axis=1), axis=0)  # parallel circuits are one
    is_end = np.bincount(spans.ravel(), minlength=len(network.nodes)) == 1
    is_end[network.sources] = False
    ends = network.nodes[is_end & (network.tree.place[: len(is_end)] > 0)]
    if len(case["sources"]) and not len(ends):
        return None
    points = assumed_points(ends, ends, np.full(len(ends), kw), options.assumed)
    where = f"each of the {len(ends):,} ends" if len(ends) > 1 and len(case["sources"]) else "each far end"
    remedy = f"Put a delivery point of {kw:g} kW at {where} of the lines"
    finding = "The file has no loads."
    return Fix("loads_at_ends", finding, remedy, lambda case: case.replaced(points), uses=("customers", "load_kw"))


def unsupplied_points(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    node, points = _row_nodes(case), case["delivery_points"]
    dark = (node < 0) | (case.network.tree.place[node] < 0)
    if not len(case["sources"]) or not dark.any():
        return None
    finding = (
        f"No source reaches {_load_of(points.take(dark))} through closed switches: {listed(points.take(dark).ids, 4)}."
    )
    return Fix("drop_unsupplied", finding, "Leave them out", lambda case: case.replaced(points.take(~dark)), usual=True)


# In the order in which they are tried, each on the case as the fixes accepted before it have left it.
REPAIRS = (no_source, near_pieces, separate_pieces, closed_loops, ideal_breakers, no_loads, unsupplied_points)
