"""Columns of `delivery_points` that describe a whole point, whichever of its rows gives them."""

import numpy as np

from engine.arrays import Array
from engine.case.table import Table


def highest(points: Table, column: str, blank: float = 0.0) -> Array:
    """By point, the highest value on its rows, and at least `blank`."""
    point, ids = points.numbered
    found, given = np.full(len(ids), blank), points.given(column)
    np.maximum.at(found, point[given], points[column][given])
    return found


def given_for_point(points: Table, column: str) -> Array:
    """By row, whether any row of its point gives the column."""
    return np.isin(points.numbered[0], points.numbered[0][points.given(column)])
