"""Where the buses lie. pandapower keeps drawings and true positions in the same column, and does not say which."""

import json
from typing import Any

import numpy as np

from engine.arrays import Array, lookup
from engine.case.case import Case
from engine.case.supply.positions import Positions
from engine.case.table import Table
from engine.files.importers.pandapower.grid import NetworkTables


def _point(cell: Any) -> tuple[float, float]:
    """Of a GeoJSON point, as text or as an object; NaN for anything else."""
    try:
        x, y = (json.loads(cell) if isinstance(cell, str) else cell)["coordinates"][:2]
        return float(x), float(y)
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return np.nan, np.nan


def _bus_positions(tables: NetworkTables) -> Array:
    """(buses, 2), from `geo` or else from the `bus_geodata` of pandapower 2."""
    buses, older = tables.saved["bus"], tables.saved["bus_geodata"]
    cells = buses.columns.get("geo", np.full(len(buses), None))
    xy = np.array([_point(cell) for cell in cells], float).reshape(-1, 2)
    xy[~(np.abs(xy) < 1e12).all(axis=1)] = np.nan
    tables.leave_out(
        "Buses whose geo is not a usable point", np.isnan(xy[:, 0]) & np.array([bool(c) for c in cells], bool)
    )
    row = lookup(buses.index, older.index)
    wanted = np.isnan(xy[:, 0]) & (row >= 0)
    xy[wanted] = np.column_stack([older.optional("x"), older.optional("y")])[row[wanted]]
    return xy


def _fits_the_lengths(xy: Array, case: Case) -> bool:
    """Whether, taken as degrees, the ends of the typical line are about as far apart as it is long."""
    ends = Positions(xy, True).in_space_km()[case.network.end_node.reshape(-1, 2)]
    apart, length = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1), case["branches"]["length_km"]
    usable = (apart > 0) & (length > 0)
    return bool(usable.any() and 0.3 < np.median(apart[usable] / length[usable]) < 1.5)


def node_table(tables: NetworkTables, case: Case, in_degrees: bool | None) -> tuple[Table, tuple[str, ...]]:
    """(the nodes, a sentence on how they were read). `in_degrees` is None if the file does not say."""
    nodes, three = case.network.nodes, tables.saved["trafo3w"]
    xy = _bus_positions(tables)
    xy = np.concatenate([xy, xy[three.places("hv_bus", tables.saved["bus"])], [[np.nan, np.nan]]])
    xy = xy[lookup(nodes, np.concatenate([tables.nodes, tables.ids["trafo3w"] + " star point"]))]
    known = ~np.isnan(xy).any(axis=1)
    if not known.any():
        return Table("nodes", {}), ()
    if (np.abs(xy[known]) <= (180, 90)).all() and (_fits_the_lengths(xy, case) if in_degrees is None else in_degrees):
        names = ("longitude", "latitude")
        said = "longitude and latitude, as " + ("the file says" if in_degrees else "they then fit the lines' lengths")
    else:
        names, said = ("x", "y"), "x and y, as nothing shows them to be longitude and latitude"
    columns = dict(zip(names, xy[known].T.copy(), strict=True))
    return Table("nodes", {"id": nodes[known], **columns}), (f"The coordinates are taken as {said}.",)
