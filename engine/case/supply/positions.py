"""Where the nodes of a network lie."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.case.case import Case

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, eq=False)
class Positions:
    """By node of `case.network`: (longitude, latitude) in degrees if `geographic`, else (x, y). NaN is unknown."""

    xy: Array  # (nodes, 2)
    geographic: bool

    @property
    def known(self) -> Array:
        return ~np.isnan(self.xy[:, 0])

    def in_space_km(self) -> Array:
        """Geographic positions as (nodes, 3) from the centre of a spherical Earth."""
        east, north = np.radians(self.xy.T)
        return EARTH_RADIUS_KM * np.column_stack(
            [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        )


def positions_of(case: Case) -> Positions:
    """Of the two kinds of coordinates, the one that more nodes have."""
    table, network = case["nodes"], case.network
    node, found = network.nodes_named(table.text("id")), []
    for names in (("longitude", "latitude"), ("x", "y")):
        pairs, xy = np.column_stack([table[name] for name in names]), np.full((len(network.nodes), 2), np.nan)
        whole = (node >= 0) & ~np.isnan(pairs).any(axis=1)
        xy[node[whole]] = pairs[whole]
        found.append(Positions(xy, names[0] == "longitude"))
    return max(found, key=lambda each: (each.known.sum(), each.geographic))
