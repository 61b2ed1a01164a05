"""Where everything is drawn: the nodes on a plane with the same scale in both directions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import spsolve

from engine.arrays import Array
from engine.case.case import Case
from engine.case.supply.positions import EARTH_RADIUS_KM, Positions, positions_of
from engine.views.common.formats import counted
from engine.views.common.marks import Thing

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_ASIDE, _BOW, _SWITCH = 0.15, 0.12, 0.4  # shares of a usual length, of a branch's length, and of the way to its middle


@dataclass(frozen=True)
class Projection:
    """Plane coordinates from `centre`; for degrees, Mercator's in km, true to scale at the centre."""

    centre: tuple[float, float]
    geographic: bool

    @classmethod
    def around(cls, positions: Positions) -> "Projection":
        known = positions.xy[positions.known]
        x, y = np.quantile(known, 0.5, axis=0, method="lower") if len(known) else (0, 0)
        return cls((float(x), float(np.clip(y, -85, 85) if positions.geographic else y)), positions.geographic)

    @property
    def _radius_km(self) -> float:
        return float(EARTH_RADIUS_KM * np.cos(np.radians(self.centre[1])))

    def flat(self, xy: Array) -> Array:
        if not self.geographic:
            return xy - self.centre
        east = np.radians((xy[:, 0] - self.centre[0] + 180) % 360 - 180)
        return self._radius_km * np.column_stack([east, _northing(xy[:, 1]) - _northing(self.centre[1])])

    def degrees(self, x: Array, y: Array) -> tuple[Array, Array]:
        """(longitude, latitude) of places on the plane."""
        north = y / self._radius_km + _northing(self.centre[1])
        return self.centre[0] + np.degrees(x / self._radius_km), np.degrees(np.arctan(np.sinh(north)))


def _northing(latitude: Array | float) -> Array:
    return np.arcsinh(np.tan(np.radians(np.clip(latitude, -89, 89))))


def _filled(xy: Array, ends: Array) -> Array:
    """Each unknown node at the mean of its neighbours, a little aside if that is on one. NaN in a piece with none."""
    known = ~np.isnan(xy[:, 0])
    if known.all():
        return xy
    links = csr_array((np.ones(len(ends)), tuple(ends.T.astype(np.int32))), shape=(len(xy), len(xy)))
    piece = connected_components(links, directed=False)[1]
    free = np.flatnonzero(~known & np.isin(piece, piece[known]))
    if not len(free):
        return xy
    rows, xy = csr_array(laplacian(links + links.T))[free], xy.copy()
    xy[free] = spsolve(rows[:, free].tocsc(), -(rows[:, np.flatnonzero(known)] @ xy[known])).reshape(-1, 2)
    lengths = np.hypot(*(xy[ends[:, 0]] - xy[ends[:, 1]]).T)
    apart = lengths > 1e-7 * (np.ptp(xy[known], axis=0).max() or 1)
    hidden = np.intersect1d(free, ends[~apart])
    step, turn = _ASIDE * (np.median(lengths[apart]) if apart.any() else 1), _GOLDEN_ANGLE * np.arange(len(hidden))
    xy[hidden] += step * np.column_stack([np.cos(turn), np.sin(turn)])
    return xy


class Ground:
    """Places as (count, 2), NaN for what cannot be drawn: `nodes`, `middles` of branches, `switches` and `points`."""

    def __init__(self, case: Case, projection: Projection | None = None) -> None:
        positions = positions_of(case)
        self.case, self.network, self.given = case, case.network, positions.known
        self.projection = projection or Projection.around(positions)
        self.ends = self.network.end_node.reshape(-1, 2)
        self.nodes = _filled(self.projection.flat(positions.xy), self.ends)
        self._names: dict[str, pd.Index] = {}

    @cached_property
    def _bow(self) -> Array:
        """How far each branch bends aside, so that parallel ones can be told apart."""
        pair = self.ends.min(axis=1).astype(np.int64) * len(self.nodes) + self.ends.max(axis=1)
        rank = pd.Series(pair).groupby(pair).cumcount().to_numpy()
        return _BOW * ((rank + 1) // 2) * (-1.0) ** rank * np.sign(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def middles(self) -> Array:
        start, end = self.nodes[self.ends[:, 0]], self.nodes[self.ends[:, 1]]
        return (start + end) / 2 + self._bow[:, None] * (end - start)[:, ::-1] * (-1, 1)

    @cached_property
    def switches(self) -> Array:
        end = self.network.switch_end
        node = self.nodes[self.network.end_node[end]]
        return node + _SWITCH * (self.middles[end // 2] - node)

    @cached_property
    def point_nodes(self) -> Array:
        return self.network.point_nodes(self.case["delivery_points"])

    @cached_property
    def points(self) -> Array:
        return np.vstack([self.nodes, [np.nan, np.nan]])[self.point_nodes]

    def lines(self, rows: Array) -> Array:
        """The corners of some branches, with a row of NaN after each."""
        start, end = self.nodes[self.ends[rows, 0]], self.nodes[self.ends[rows, 1]]
        corners = np.stack([start, self.middles[rows], end, np.full_like(end, np.nan)], axis=1)
        needed = np.ones(corners.shape[:2], bool)
        needed[:, 1] = self._bow[rows] != 0
        return corners[needed]

    def row_of(self, thing: Thing) -> int:
        """Its place among its kind, or −1."""
        kind, name = thing
        if kind not in self._names:
            table = {"node": "nodes", "point": "delivery_points", "switch": "switches"}.get(kind, "branches")
            self._names[kind] = pd.Index(self.case.names(table), dtype=object)
        return int(self._names[kind].get_loc(name)) if name in self._names[kind] else -1

    def spot_of(self, thing: Thing) -> Array | None:
        """A feeder is found at its first branch, whose name it has."""
        if (row := self.row_of(thing)) < 0:
            return None
        spot = getattr(self, {"node": "nodes", "point": "points", "switch": "switches"}.get(thing[0], "middles"))[row]
        return None if np.isnan(spot[0]) else spot

    @property
    def notes(self) -> list[str]:
        drawn = ~np.isnan(self.nodes[:, 0])
        counts = (
            ("Without coordinates, and placed between their neighbours", (drawn & ~self.given).sum(), "node"),
            ("Joined to no node with coordinates, and not drawn", (~drawn).sum(), "node"),
            ("Not on the network, and not drawn", (self.point_nodes < 0).sum(), "delivery point"),
        )
        return [f"{what}: {counted(int(count), noun)}." for what, count, noun in counts if count]
