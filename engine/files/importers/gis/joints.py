"""Where lines meet. An end is numbered 2 × its line, plus 1 if it is the last; all distances are in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from engine.arrays import Array, first_of
from engine.case.problems import refusal

SAME_M = 0.002  # nearer than this is rounding
NAMED_GAP_M = 50  # ends of one name are joined up to this
_MOST_NEIGHBOURS = 100


@dataclass(frozen=True)
class Lines:
    """The single parts of the line features, on the plane."""

    shapes: Array
    ends: Array  # (2 × lines, 2)
    feature: Array
    true_m: Array

    @cached_property
    def flat_m(self) -> Array:
        return shapely.length(self.shapes)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)


def components(count: int, one: Array, other: Array) -> Array:
    return connected_components(coo_array((np.ones(len(one), bool), (one, other)), shape=(count, count)), False)[1]


def least(owner: Array, values: Array, count: int) -> Array:
    """For each owner, the least of its values."""
    found = np.full(count, np.inf)
    np.minimum.at(found, owner, values)
    return found


def joined_ends(lines: Lines, snap_m: float) -> tuple[Array, Array]:
    """By end: (its joint, its huddle of ends within reach). They differ where a short line would else collapse."""
    spots, spot = np.unique(np.ascontiguousarray(lines.ends).view(complex).ravel(), return_inverse=True)
    xy = spots.view(float).reshape(-1, 2)
    tree = cKDTree(xy, balanced_tree=False)
    sample = xy[:: max(1, len(xy) // 500)]
    if tree.query_ball_point(sample, snap_m, return_length=True).mean() > _MOST_NEIGHBOURS:
        raise refusal(f"Hundreds of line ends lie within {snap_m:g} m of each other. Join ends within less.")
    pairs = tree.query_pairs(snap_m, output_type="ndarray")
    huddle = components(len(xy), *pairs.T)
    first, last = spot[::2], spot[1::2]
    short = (huddle[first] == huddle[last]) & (lines.flat_m <= 10 * snap_m)
    if not short.any():
        return huddle[spot], huddle[spot]
    gap = np.hypot(*(xy[pairs[:, 0]] - xy[pairs[:, 1]]).T)
    keep = (gap <= SAME_M) | ~np.isin(huddle[pairs[:, 0]], huddle[first[short]])
    linked = DisjointSet(np.flatnonzero(np.isin(huddle, huddle[first[short]])).tolist())
    for one, other in (*zip(first[short], last[short], strict=True), *pairs[gap <= SAME_M]):
        if one in linked:
            linked.merge(one, other)
    for pair in np.flatnonzero(~keep)[np.argsort(gap[~keep], kind="stable")]:
        keep[pair] = linked.merge(*pairs[pair])
    return components(len(xy), *pairs[keep].T)[spot], huddle[spot]


def tees(lines: Lines, huddle: Array, snap_m: float) -> tuple[Array, Array, Array]:
    """The ends that touch the middle of another line, the nearest only: (end, that line, how far along it)."""
    drawn = np.unique(np.ascontiguousarray(lines.ends).view(complex).ravel(), return_index=True)[1]
    x, y = lines.ends[drawn].T
    reach = shapely.linestrings(np.stack([x - snap_m, y - snap_m, x + snap_m, y + snap_m], axis=1).reshape(-1, 2, 2))
    end, line = lines.tree.query(reach)
    end = drawn[end]
    other = (huddle[2 * line] != huddle[end]) & (huddle[2 * line + 1] != huddle[end])
    end, line = end[other], line[other]
    points = shapely.points(lines.ends[end])
    gap = shapely.distance(points, lines.shapes[line])
    near = (gap <= snap_m) & (gap <= least(huddle[end], gap, len(huddle))[huddle[end]] + SAME_M)
    return end[near], line[near], shapely.line_locate_point(lines.shapes[line[near]], points[near])


def near_misses(lines: Lines, piece: Array, fed: Array, reach_m: float) -> tuple[Array, Array]:
    """Where the ends of one separate piece come nearest to another, unless both have a source: (line, how far along).

    `piece` is by line, and `fed` lists the lines that have a source.
    """
    is_loose = ~np.isin(piece, piece[fed])
    if not is_loose.any() or not np.ptp(piece):
        return np.zeros(0, int), np.zeros(0)
    points, loose = shapely.points(lines.ends), np.flatnonzero(is_loose)
    own, others = np.flatnonzero(is_loose.repeat(2)), np.flatnonzero(~is_loose.repeat(2))
    out = lines.tree.query(points[own], "dwithin", reach_m)
    back = shapely.STRtree(lines.shapes[loose]).query(points[others], "dwithin", reach_m)
    end, line = np.append(own[out[0]], others[back[0]]), np.append(out[1], loose[back[1]])
    apart = piece[end // 2] != piece[line]
    end, line = end[apart], line[apart]
    order = np.argsort(shapely.distance(points[end], lines.shapes[line]), kind="stable")
    pairs = np.sort(np.column_stack([piece[end // 2], piece[line]]), axis=1)[order]
    best = order[np.unique(pairs, axis=0, return_index=True)[1]]
    return line[best], shapely.line_locate_point(lines.shapes[line[best]], points[end[best]])


def end_names(lines: Lines, from_names: Array, to_names: Array) -> Array:
    """By end, or "". A feature's two names change places if that puts them nearer to their namesakes."""
    names, count = np.full(len(lines.ends), "", object), len(from_names)
    drawn = np.flatnonzero(first_of(lines.feature, count) >= 0)
    first, last = np.searchsorted(lines.feature, drawn), np.searchsorted(lines.feature, drawn, "right") - 1
    ends, given = np.column_stack([2 * first, 2 * last + 1]), np.column_stack([from_names, to_names])[drawn]
    row, side = np.nonzero(given != "")
    if not len(row):
        return names
    code = np.unique(given[row, side].astype(str), return_inverse=True)[1] * 1e9
    places = np.concatenate([np.column_stack([lines.ends[ends[row, at]], code]) for at in (side, 1 - side)])
    owner = np.append(np.tile(row, 2), -1)
    gap, nearest = cKDTree(places, balanced_tree=False).query(places, 3, distance_upper_bound=1e8)
    gap = np.where(owner[nearest] == owner[:-1, None], np.inf, gap).min(axis=1)
    as_drawn, turned = np.where(np.isfinite(gap), gap, 0).reshape(2, -1)
    turn = np.bincount(row, as_drawn - turned, len(drawn)) > SAME_M
    names[ends[row, side ^ turn[row]]] = given[row, side]
    return names


def namesakes(lines: Lines, names: Array) -> Array:
    """(pairs, 2) of ends that bear one name and are near each other."""
    named = np.flatnonzero(names != "")
    code = np.unique(names[named].astype(str), return_inverse=True)[1] * 1e9
    tree = cKDTree(np.column_stack([lines.ends[named], code]), balanced_tree=False)
    pairs = named[tree.query_pairs(NAMED_GAP_M, output_type="ndarray")]
    return pairs[pairs[:, 0] // 2 != pairs[:, 1] // 2]


@dataclass(frozen=True)
class Pieces:
    """The lines as cut at their stops."""

    line: Array
    share: Array  # of its line
    ends: Array  # (pieces, 2) of nodes
    stop_node: Array  # by stop: first the ends of the lines, then those asked for
    xy: Array  # (nodes, 2)


def cut(lines: Lines, joint: Array, line: Array, along: Array, links: Array, snap_m: float) -> Pieces:
    """Cut the lines at some more stops. `links` are (pairs, 2) of stops that are one node."""
    count, length = len(lines.shapes), lines.flat_m[line]
    to_end = np.minimum(along, length - along) <= snap_m
    along = np.where(to_end, np.where(along <= length / 2, 0, length), along)
    inner = shapely.get_coordinates(shapely.line_interpolate_point(lines.shapes[line], along))
    line = np.concatenate([np.repeat(np.arange(count), 2), line])
    along = np.concatenate([np.column_stack([np.zeros(count), lines.flat_m]).ravel(), along])
    order = np.lexsort((along, line))
    step, at_end = np.diff(along[order]), np.append(np.ones(2 * count, bool), to_end)[order]
    same = (np.diff(line[order]) == 0) & ((step == 0) | ((step <= snap_m) & ~at_end[1:] & ~at_end[:-1]))
    station = np.empty(len(order), int)
    station[order] = np.append(0, np.cumsum(~same))
    stops = np.bincount(station)
    where, on = np.bincount(station, along) / stops, line[first_of(station, len(stops))]
    joints = np.column_stack([np.arange(2 * count), first_of(joint, joint.max() + 1)[joint]])
    node = components(len(stops), *station[np.concatenate([joints, links])].T)
    start = np.flatnonzero(np.diff(on) == 0)
    stop_node, xy = node[station], np.concatenate([lines.ends, inner])
    middle = np.column_stack([np.bincount(stop_node, each) for each in xy.T]) / np.bincount(stop_node)[:, None]
    share = (where[start + 1] - where[start]) / lines.flat_m[on[start]]
    return Pieces(on[start], share, np.column_stack([node[start], node[start + 1]]), stop_node, middle)
