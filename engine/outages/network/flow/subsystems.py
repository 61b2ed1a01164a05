"""The limits that a study takes up, and how they fall into parts that can be studied apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, digest
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.mesh import Mesh
from engine.outages.network.flow.rated_network import RatedNetwork

_MOST_SUBSYSTEMS, _LEAST_ROWS = 8, 64  # each has some fixed work, so small neighbours are taken together


def at_risk(loads: Loads) -> dict[Mesh, float]:
    """The meshes whose peak load is above their least limit, each with that peak."""
    grid = loads.grid
    peak_kw = loads.peaks_kw(*grid.mesh_rows, grid.mesh_kw)
    return {grid.meshes[each]: float(peak_kw[each]) for each in np.flatnonzero(peak_kw > grid.mesh_kw)}


def _overloaded_bridges(loads: Loads) -> Array:
    grid = loads.grid
    return np.flatnonzero(loads.peaks_kw(*grid.bridge_rows, grid.bridge_kw) > grid.bridge_kw)


@dataclass(frozen=True, eq=False)
class Subsystem:
    """Some of a grid's `bridges`, by their numbers, and some of its meshes, both in the grid's order."""

    grid: RatedNetwork
    bridges: Array
    meshes: list[Mesh]

    @classmethod
    def whole(cls, loads: Loads) -> "Subsystem":
        """The bridges that the load can pass, and every mesh."""
        return cls(loads.grid, _overloaded_bridges(loads), [mesh for mesh in loads.grid.meshes if not mesh.too_large])

    @classmethod
    def short(cls, loads: Loads, highest: float) -> "Subsystem":
        """The limits that the load can pass. Below a mesh with units, it can reach `highest` times the forecast."""
        meshes = [
            mesh
            for mesh, kw in at_risk(loads).items()
            if not mesh.too_large
            and kw * (highest if mesh.has_units else 1) > mesh.effects(mesh.margin_kw).for_shedding.safe_kw.min()
        ]
        return cls(loads.grid, _overloaded_bridges(loads), meshes)

    @cached_property
    def places(self) -> Array:
        """Of the meshes, and then of the bridges."""
        return np.append(np.array([mesh.place for mesh in self.meshes], int), self.grid.bridges[self.bridges])

    @cached_property
    def marked(self) -> Array:
        """The places whose load some limit or outage treats apart from that above them."""
        return np.concatenate([self.grid.bridges[self.bridges], *(mesh.marked for mesh in self.meshes)])

    def independent_parts(self) -> Iterator["Subsystem"]:
        """Its parts, by rising place. No limit in one lies above or below a limit in another."""
        grid, places = self.grid, np.sort(self.places)
        tops = places[places >= np.maximum.accumulate(np.append(0, grid.tree.stop[places]))[:-1]]
        stretch = grid.rows_below(tops)[0] // max(len(grid.rows) // _MOST_SUBSYSTEMS + 1, _LEAST_ROWS)
        firsts = tops[np.diff(stretch, prepend=-1) > 0]
        of_mesh, of_bridge = np.split(firsts.searchsorted(self.places, "right") - 1, [len(self.meshes)])
        for own in range(len(firsts)):
            meshes = [self.meshes[each] for each in np.flatnonzero(of_mesh == own)]
            yield Subsystem(grid, self.bridges[of_bridge == own], meshes)

    @cached_property
    def digest(self) -> bytes:
        """All that its shedding takes from the grid, given the case's points. Only the order of places counts."""
        grid, places = self.grid, np.unique(np.append(self.places, self.marked))
        start, stop = grid.rows_below(places)
        columns = (
            places.searchsorted(grid.tree.stop[places]),
            places.searchsorted(self.places),
            places.searchsorted(self.marked),
            start - start[0],
            stop - start[0],
            grid.rows[start[0] : stop.max()],
            grid.bridge_kw[self.bridges],
        )
        return digest(*columns, *(mesh.digest for mesh in self.meshes))
