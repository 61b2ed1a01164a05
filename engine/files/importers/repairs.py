"""What may keep an imported network from being a sound case. Each function finds one kind of thing, with its fix."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from engine.arrays import Array, first_of, lookup, sums, texts
from engine.case.case import Case
from engine.case.library import catalogue
from engine.case.problems import hint, listed, quoted, refusal
from engine.case.supply.positions import positions_of
from engine.case.table import Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import Draft, Fix, ImportOptions

_WIDEST_GAP_M = 50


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
    return Fix(
        "source", finding, remedy, lambda case: _with_rows(case, "sources", node=texts([node])), bool(options.source)
    )


def near_pieces(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    """Pieces that all but touch the supplied network, or one that is joined to it in turn."""
    from scipy.spatial import cKDTree

    (piece, supplied), positions = _pieces(case), positions_of(case)
    if supplied.all() or not supplied.any() or not (positions.geographic or draft.metres_per_unit):
        return None
    metres = positions.in_space_km() * 1000 if positions.geographic else positions.xy * (draft.metres_per_unit or 1)
    joins: list[tuple[int, int, float]] = []
    reached = supplied.copy()
    while (reached[piece] & positions.known).any() and (~supplied[piece] & positions.known).any():
        targets, loose = (np.flatnonzero(each[piece] & positions.known) for each in (reached, ~supplied))
        gap, nearest = cKDTree(metres[targets]).query(metres[loose], distance_upper_bound=_WIDEST_GAP_M)
        order = np.argsort(gap, kind="stable")[: np.isfinite(gap).sum()]
        best = first_of(piece[loose[order]], len(supplied))
        reached, best = best >= 0, order[best[best >= 0]]
        joins += zip(targets[nearest[best]], loose[best], gap[best], strict=True)
        supplied = supplied | reached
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


def _far_ends(case: Case) -> Array:
    """A branch of each loop of lines: the one that no shortest path from a source uses."""
    network, lengths = case.network, np.nan_to_num(case["branches"]["length_km"])
    closed = np.flatnonzero(~network.end_open.reshape(-1, 2).any(axis=1))
    closed = closed[np.argsort(lengths[closed], kind="stable")]
    low, high = np.sort(network.end_node.reshape(-1, 2)[closed], axis=1).T
    count = len(network.nodes)
    first = np.unique(low * count + high, return_index=True)[1]  # of parallel circuits, which are meant
    closed, low, high = closed[first], low[first], high[first]
    graph = csr_array((lengths[closed] + 1e-6, (low, high)), shape=(count, count))
    sources = network.nodes_named(case["sources"].text("node"))
    distance, before, _ = dijkstra(graph, False, sources, return_predecessors=True, min_only=True)
    return closed[(before[low] != high) & (before[high] != low) & np.isfinite(distance[low]) & (lengths[closed] > 0)]


def _opened(case: Case, rows: Array, assumed: Assumptions) -> Case:
    branches, switches = case["branches"], case["switches"]
    own = lookup(branches["id"][rows], switches["branch"])
    bare, count = branches.take(rows[own < 0]), int((own < 0).sum())
    case = case.replaced(switches.assigned(own[own >= 0], "open", True)) if (own >= 0).any() else case
    return _with_rows(
        case,
        "switches",
        id="Open point on " + bare["id"],
        branch=bare["id"],
        node=bare["to_node"],
        kind=np.full(count, "disconnector", object),
        switching_h=np.full(count, float(assumed.disconnector_h)),
        open=np.ones(count),
    )


def closed_loops(case: Case, draft: Draft, options: ImportOptions) -> Fix | None:
    if case.setting("meshed") or not len(case["sources"]) or not case.network.has_loops:
        return None
    if not len(rows := _far_ends(case)):
        return None
    finding = (
        f"The lines form {_many(len(rows), 'closed loop')}, or paths between sources, through "
        f"{listed(case['branches']['id'][rows], 4)}. If they are run open, the file lacks their open points."
    )
    remedy = "Open each where it is farthest from a source"
    return Fix("open_loops", finding, remedy, lambda case: _opened(case, rows, options.assumed))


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
    if len(case["delivery_points"]):
        return None
    network, kw = case.network, float(options.assumed.load_kw)
    is_end = sums(network.end_node, np.ones(len(network.end_node)), len(network.nodes)) == 1
    is_end[network.sources] = False
    ends = network.nodes[is_end & (network.tree.place[: len(is_end)] > 0)]
    points = assumed_points(ends, ends, np.full(len(ends), kw), options.assumed)
    remedy = f"Put a delivery point of {kw:g} kW at each of the {len(ends):,} ends of the lines"
    return Fix("loads_at_ends", "The file has no loads.", remedy, lambda case: case.replaced(points))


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
REPAIRS = (no_source, near_pieces, separate_pieces, closed_loops, no_loads, unsupplied_points)
