"""The features of all layers as lines and points on one plane, and where on the lines the points stand."""

from dataclasses import dataclass

import numpy as np
import shapely

from engine.arrays import Array, distinct, first_of, hashed, lookup, matches, offsets, sums, texts
from engine.case.problems import quoted, refusal
from engine.case.table import Table
from engine.files.importers.gis.attributes import Features
from engine.files.importers.gis.joints import SAME_M, Lines, least
from engine.files.importers.gis.notes import Notes, counted
from engine.files.importers.gis.plane import Plane

_LONGEST_STEP_M = 500_000
_AS_NEAR_M = 0.05  # a switch is on one of several lines only if it is nearer to it by this


@dataclass(frozen=True)
class Things:
    """The features of one table, from all layers."""

    table: Table
    kinds: Array
    labels: Array
    shapes: Array  # on the plane; empty for lines


def _gathered(name: str, parts: list[Features], shapes: list[Array]) -> Things:
    table = Table(name, {})
    for part in parts:
        table = table.extended(part.table)
    kinds, labels = [part.kinds for part in parts], [part.labels for part in parts]
    return Things(table, *(np.concatenate([texts([]), *each]) for each in (kinds, labels, shapes)))


def _copies(things: Things, feature: Array, shapes: Array, ends: Array, true_m: Array) -> Array:
    """Which lines are an earlier one drawn again, and would pass for a second circuit. `ends` is (lines, 2, 2)."""
    span = (ends[:, 0] - ends[:, 1]).round(2)
    centimetres = np.column_stack([ends.sum(axis=1), np.abs(span), np.sign(span.prod(axis=1)), true_m]).round(2)
    code, first = distinct(hashed(*(centimetres + 0.0).T).view(np.int64))
    if len(first) == len(code):
        return np.zeros(len(code), bool)
    middles = shapely.bounds(shapely.centroid(shapes))[:, :2].round(2) + 0.0
    columns = (things.kinds, *map(things.table.raw, things.table.used_columns))
    code, first = distinct(code, *middles.T, *(values[feature] for values in columns))
    copied = first[code] != np.arange(len(code))
    copied[copied] = shapely.hausdorff_distance(shapes[copied], shapes[first[code[copied]]]) <= _AS_NEAR_M
    return copied


def lines_of(parts: list[Features], plane: Plane, notes: Notes) -> tuple[Things, Lines]:
    worlds, owners, features, lines, before = [], [], [], 0, 0
    for part in parts:
        shapes, feature = part.layer.shapes, np.arange(len(part.labels))
        if (shapely.get_type_id(shapes) == shapely.GeometryType.MULTILINESTRING).any():
            shapes, feature = shapely.get_parts(shapes, return_index=True)
            drawn = ~shapely.is_empty(shapes)
            shapes, feature = shapes[drawn], feature[drawn]
        xy, owner = shapely.get_coordinates(shapes, return_index=True)
        worlds.append(plane.world(part.layer, xy, feature[owner]))
        owners.append(owner + lines)
        features.append(feature + before)
        lines, before = lines + len(shapes), before + len(part.labels)
    things = _gathered("branches", parts, [])
    world, owner, feature = map(np.concatenate, (worlds, owners, features))
    inside = np.flatnonzero(np.diff(owner) == 0)
    steps, flat, first = plane.steps_m(world, inside), plane.flat(world), offsets(owner, lines)
    if steps.max() > _LONGEST_STEP_M:
        message = f"This line runs {steps.max() / 1000:,.0f} km between two vertices. Check its coordinate system."
        raise refusal(message, quoted(things.labels[feature[owner[inside[steps.argmax()]]]]))
    true_m = sums(owner[inside], steps, lines)
    kept = true_m > SAME_M
    notes.left_out += counted(
        "Lines or parts left out, as they are drawn with no length", things.labels[feature[~kept]]
    )
    if not kept.any():
        raise refusal("No line has any length. Check the coordinate system.", parts[0].layer.name)
    ends = flat[np.column_stack([first[:-1], first[1:] - 1])]
    shapes = shapely.linestrings(flat, indices=owner)
    copied = kept & _copies(things, feature, shapes, ends, true_m)
    notes.left_out += counted(
        "Lines left out, as they repeat another in place and attributes", things.labels[feature[copied]]
    )
    kept &= ~copied
    return things, Lines(shapes[kept], ends[kept].reshape(-1, 2), feature[kept], true_m[kept])


def points_of(name: str, parts: list[Features], plane: Plane) -> Things:
    shapes = []
    for part in parts:
        xy, owner = shapely.get_coordinates(part.layer.shapes, return_index=True)
        flat = plane.flat(plane.world(part.layer, xy, owner))
        shapes.append(shapely.set_coordinates(part.layer.shapes.copy(), flat))
    return _gathered(name, parts, shapes)


@dataclass(frozen=True)
class Footing:
    """By point: the nearest place on a line."""

    line: Array
    along: Array
    gap_m: Array
    sure: Array  # whether it names that line, or no other is as near


def footing(things: Things, lines: Lines, line_labels: Array, names: Array, snap_m: float, notes: Notes) -> Footing:
    """A point that names a node stands there, and a switch that names a line stands on that."""
    table, shapes, count = things.table, things.shapes.copy(), len(things.labels)
    areas = shapely.get_type_id(shapes) != shapely.GeometryType.POINT
    what = "Polygons and sets of points, each taken as one representative point"
    notes.read += counted(what, things.labels[areas])
    spots = shapes.copy()
    spots[areas] = shapely.point_on_surface(shapes[areas])
    if len(rows := np.flatnonzero(table.given("node"))):
        code = lookup(names, names)
        order = np.argsort(code, kind="stable")
        asker, end = matches(code[order], lookup(table["node"][rows], names))
        rows, there = rows[asker], shapely.points(lines.ends[order[end]])
        gap = shapely.distance(shapes[rows], there)
        nearest = least(rows, gap, count)[rows]
        moved = (gap == nearest) & (gap > snap_m)
        what = "Points put at the node that they name, not where they are drawn"
        notes.read += counted(what, things.labels[np.unique(rows[moved])])
        shapes[rows[moved]] = spots[rows[moved]] = there[moved]
    point, line = lines.tree.query(shapes, "dwithin", snap_m)
    if len(far := np.flatnonzero(np.bincount(point, minlength=count) == 0)):
        gap = lines.tree.query_nearest(shapes[far], return_distance=True, all_matches=False)[1]
        more = lines.tree.query(shapes[far], "dwithin", gap + _AS_NEAR_M)
        point, line = np.append(point, far[more[0]]), np.append(line, more[1])
    named = table.given("branch") if table.name == "switches" else np.zeros(count, bool)
    if named.any():
        right = named[point] & (line_labels[lines.feature[line]] == table["branch"][point])
        kept, lost = right | ~named[point], np.flatnonzero(named & (np.bincount(point, right, count) == 0))
        point, line = point[kept], line[kept]
        for row in lost:
            own = np.flatnonzero(line_labels[lines.feature] == table["branch"][row])
            if not len(own):
                message = f"There is no line {quoted(table['branch'][row])} in service. Name one, or leave it blank."
                raise refusal(message, f"switch {quoted(things.labels[row])}, branch")
            point, line = np.append(point, np.full(len(own), row)), np.append(line, own)
    gap = shapely.distance(spots[point], lines.shapes[line])
    ranked = np.lexsort((lines.true_m[line].round(2), gap.round(2), point))
    best = line[ranked[first_of(point[ranked], count)]]
    rivals = np.bincount(point, gap <= least(point, gap, count)[point] + _AS_NEAR_M, count)
    along = shapely.line_locate_point(lines.shapes[best], spots)
    return Footing(best, along, shapely.distance(shapes, lines.shapes[best]), rivals == 1)
