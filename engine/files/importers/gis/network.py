"""From lines and points on a plane to a network."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, first_of, lookup, texts
from engine.case.case import Case
from engine.case.table import Table
from engine.files.importers.draft import ImportOptions
from engine.files.importers.gis import tables
from engine.files.importers.gis.drawing import Footing, Things
from engine.files.importers.gis.joints import (
    NAMED_GAP_M,
    Lines,
    Pieces,
    components,
    cut,
    joined_ends,
    namesakes,
    near_misses,
    tees,
)
from engine.files.importers.gis.notes import Notes, counted
from engine.files.importers.gis.plane import Plane
from engine.files.importers.gis.switch_ends import RULE, switch_ends
from engine.files.importers.repairs import WIDEST_GAP_M, gaps


@dataclass(frozen=True)
class Drawing:
    plane: Plane
    things: dict[str, Things]  # by table
    lines: Lines
    end_names: Array
    footings: dict[str, Footing]  # by table of points
    snap_m: float


def _pieces(drawing: Drawing, rows: dict[str, Array], notes: Notes) -> tuple[Pieces, dict[str, Array]]:
    """The pieces, and by table the node of each of its `rows`."""
    lines, snap_m, count = drawing.lines, drawing.snap_m, len(drawing.lines.ends)
    labels = drawing.things["branches"].labels[lines.feature]
    joint, huddle = joined_ends(lines, snap_m)
    end, line, along = tees(lines, huddle, snap_m)
    notes.read += counted("Line ends joined to the middle of another line", labels[end // 2])
    short = (huddle[::2] == huddle[1::2]) & (joint[::2] != joint[1::2])
    notes.read += counted("Lines kept although their own ends are within the joining distance", labels[short])
    named = namesakes(lines, drawing.end_names)
    named = named[joint[named[:, 0]] != joint[named[:, 1]]]
    what = f"Nodes joined by their name over a gap of up to {NAMED_GAP_M} m"
    notes.read += counted(what, np.unique(drawing.end_names[named[:, 0]]))
    rings = np.flatnonzero(joint[::2] == joint[1::2])  # cut in the middle, as a branch needs two nodes
    meeting = np.column_stack([np.arange(count), first_of(joint, joint.max() + 1)[joint]])
    piece = components(count // 2, *(np.concatenate([meeting, named, np.column_stack([end, 2 * line])]) // 2).T)
    misses = near_misses(lines, piece, drawing.footings["sources"].line[rows["sources"]], WIDEST_GAP_M)
    stops = [(line, along), (rings, lines.flat_m[rings] / 2), misses]  # the last are nodes for the fix join_gaps
    stops += [(each.line[rows[name]], each.along[rows[name]]) for name, each in drawing.footings.items()]
    links = np.concatenate([np.column_stack([end, count + np.arange(len(end))]), named])
    line, along = map(np.concatenate, zip(*stops, strict=True))
    pieces = cut(lines, joint, line, along, links, snap_m)
    nodes = np.split(pieces.stop_node[count:], np.cumsum([len(line) for line, _ in stops])[:-1])
    return pieces, dict(zip(drawing.footings, nodes[3:], strict=True))


def _node_names(drawing: Drawing, pieces: Pieces, rows: dict[str, Array], at: dict[str, Array], notes: Notes) -> Array:
    """By the lines' attributes, else after a point that stands there, else numbered from west to east."""
    count, named = len(pieces.xy), np.flatnonzero(drawing.end_names != "")
    names = np.full(count, "", object)
    named = named[np.argsort(drawing.end_names[named].astype(str), kind="stable")]
    node, given = pieces.stop_node[named], drawing.end_names[named]
    names[node[::-1]] = given[::-1]
    what = "Node names not used, as the lines are drawn to meet a node of another name"
    notes.assumed += counted(what, np.unique(given[given != names[node]]))
    taken = names[names != ""]
    what = f"Node names that are at places over {NAMED_GAP_M} m apart, which are not joined"
    notes.assumed += counted(what, np.unique(taken[lookup(taken, taken) != np.arange(len(taken))]))
    for table in ("sources", "delivery_points"):
        things = drawing.things[table]
        own = np.where(things.table.given("node"), things.table["node"], things.labels)[rows[table]]
        free = np.flatnonzero((names[at[table]] == "") & (lookup(own, names) < 0))
        free = free[np.argsort(own[free].astype(str), kind="stable")][::-1]
        names[at[table][free]] = own[free]
    blank = np.flatnonzero(names == "")
    blank = blank[np.lexsort(pieces.xy[blank].round(2).T[::-1])]
    names[blank] = [f"Node {number}" for number in range(1, len(blank) + 1)]
    return tables.unique(names)


def _with_plain_names(
    drawing: Drawing, pieces: Pieces, rows: dict[str, Array], at: dict[str, Array], names: Array
) -> Array:
    """With the names that nodes have while far points are left out, as the user chooses a source among those."""
    near = {name: np.flatnonzero(each.gap_m <= drawing.snap_m) for name, each in drawing.footings.items()}
    plain, plain_at = _pieces(drawing, near, Notes())
    stops = len(plain.stop_node) - sum(map(len, near.values()))
    old = np.concatenate([plain.stop_node[:stops], *plain_at.values()])
    new = np.concatenate([pieces.stop_node[:stops], *(at[name][np.isin(rows[name], near[name])] for name in near)])
    taken, names = _node_names(drawing, plain, near, plain_at, Notes()), names.copy()
    clashing = lookup(names, taken) >= 0
    names[clashing] = [f"Node {len(taken) + number}" for number in range(1, clashing.sum() + 1)]
    names[new] = taken[old]
    return tables.unique(names)


def case_of(drawing: Drawing, options: ImportOptions, notes: Notes, *, connect: bool, scale: float = 1.0) -> Case:
    """`connect` takes in the points that are far from any line. `scale` multiplies the lengths that are measured."""
    things, lines, assumed = drawing.things, drawing.lines, options.assumed
    rows = {name: np.flatnonzero(connect | (each.gap_m <= drawing.snap_m)) for name, each in drawing.footings.items()}
    pieces, at = _pieces(drawing, rows, notes)
    names = _node_names(drawing, pieces, rows, at, notes)
    if connect and not len(at["sources"]):
        names = _with_plain_names(drawing, pieces, rows, at, names)
    kept = pieces.ends[:, 0] != pieces.ends[:, 1]
    line, share, ends = pieces.line[kept], pieces.share[kept], pieces.ends[kept]
    lost_m = (pieces.share * lines.true_m[pieces.line])[~kept].sum()
    what = f"Pieces of line left out, {lost_m:,.1f} m in all, as both their ends are joined to one node"
    notes.left_out += counted(what, things["branches"].labels[lines.feature[pieces.line[~kept]]])
    branches = tables.branches(things["branches"], lines, line, share, names[ends], scale, assumed, notes)
    metres = share * lines.true_m[line]
    code, first = distinct(*np.sort(ends, axis=1).T, metres.round(1))
    what = "Lines drawn with the same ends and length as another, taken as parallel circuits"
    notes.assumed += counted(what, branches["id"][line[first[code]] != line])

    fed = at["sources"] if len(at["sources"]) else np.flatnonzero(names == options.source)
    foot, own, devices = drawing.footings["switches"], rows["switches"], things["switches"]
    on_line = np.where(foot.sure | devices.table.given("branch"), foot.line, -1)[own]
    piece, used = components(len(names), *ends.T), np.unique(ends)
    joins = gaps(
        piece, np.isin(np.arange(piece.max() + 1), piece[fed]), pieces.xy, np.isin(np.arange(len(names)), used)
    )
    entries = np.array([node for _, node, _ in joins], int)
    switch, end, ruled = switch_ends(
        ends, metres, line, fed, entries, at["switches"], on_line, devices.table["open"][own], devices.kinds[own]
    )
    notes.assumed += counted(RULE, devices.labels[own[ruled]])
    notes.left_out += counted("Switches left out with their line", devices.labels[own[first_of(switch, len(own)) < 0]])
    return Case(
        [
            branches,
            tables.component_types(branches["type"], assumed),
            tables.switches(devices, own[switch], branches["id"][end // 2], names[ends.ravel()[end]], assumed, notes),
            tables.sources(things["sources"], rows["sources"], names[at["sources"]]),
            tables.delivery_points(
                things["delivery_points"], rows["delivery_points"], names[at["delivery_points"]], assumed, notes
            ),
            Table("nodes", {"id": texts(names[used]), **drawing.plane.columns(pieces.xy[used])}),
        ]
    )
