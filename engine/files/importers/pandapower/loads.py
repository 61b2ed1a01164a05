"""pandapower's loads, of one phase or three, and motors as delivery points."""

import numpy as np

from engine.arrays import Array
from engine.case.table import Table
from engine.files.importers.pandapower.grid import NetworkTables, identifiers
from engine.files.importers.pandapower.saved import ElementTable
from engine.files.importers.repairs import assumed_points

LOADS = ("load", "asymmetric_load", "motor")


def active_kw(table: ElementTable) -> Array:
    """What each load draws or each generator gives, with its scaling."""
    if table.kind.startswith("asymmetric"):
        mw = np.sum([table.numbers(f"p_{phase}_mw") for phase in "abc"], axis=0)
    elif table.kind == "motor":
        loading, efficiency = table.optional("loading_percent", 100), table.optional("efficiency_percent", 100)
        table.refuse(efficiency <= 0, "efficiency_percent", "is not above 0")
        mw = table.numbers("pn_mech_mw") * loading / efficiency
    else:
        mw = table.numbers("p_mw")
    return 1000 * mw * table.numbers("scaling", 1, least=0)


def delivery_points(tables: NetworkTables) -> Table:
    """A point for each load that is in service."""
    parts = []
    for kind, ids in zip(LOADS, identifiers(*(tables.saved[kind] for kind in LOADS)), strict=True):
        working = tables.working(tables.saved[kind], "bus")
        loads = tables.saved[kind].take(working)
        parts.append((ids[working], tables.node(loads, "bus"), active_kw(loads)))
    ids, nodes, peak_kw = map(np.concatenate, zip(*parts, strict=True))
    kept = peak_kw >= 0
    tables.leave_out("Negative loads left out", ~kept)
    points = assumed_points(ids[kept], nodes[kept], peak_kw[kept], tables.assumed)
    if points.given("reference_kw").any():
        tables.notes.append("The peak also stands in for the reference load, which this sector's costs multiply.")
    return points
