"""From a pandapower network to a case."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import lookup
from engine.case.case import Case
from engine.case.library import catalogue
from engine.case.problems import Problem, refusal
from engine.case.table import Table
from engine.case.validate import validated
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.pandapower.grid import KINDS, NetworkTables, identifiers
from engine.files.importers.pandapower.saved import Saved, read_saved
from engine.files.sheets.limits import ReadLimits

_LEFT_OUT = {
    "generation or storage": ("sgen", "asymmetric_sgen", "storage"),
    "load of another kind": ("motor", "asymmetric_load", "ward", "xward"),
    "direct current": ("dcline", "bus_dc", "line_dc", "load_dc", "source_dc", "vsc"),
    "compensation": ("shunt", "svc", "ssc"),
}
_NOTES_ON_EVERY_IMPORT = (
    "Each load's p_mw times its scaling is taken as its peak.",
    "Only switches of type CB or fuse trip; with none on the way to a fault, the source does.",
    "Buses and switches never fail, failures are spread evenly over the year, and ties have no capacity limit.",
)


@dataclass(frozen=True)
class Imported:
    case: Case
    notes: tuple[str, ...]  # how the file was read, and what was left out


def read_network(name: str, data: bytes, limits: ReadLimits | None = None) -> Saved:
    """The tables of a pandapower JSON file."""
    kinds = (*KINDS, "load", *(kind for group in _LEFT_OUT.values() for kind in group))
    return read_saved(name, data, kinds, limits or ReadLimits())


def _delivery_points(tables: NetworkTables, case: Case) -> Table:
    """A point for each load that is in service and supplied."""
    loads, assumed, network = tables.saved["load"], tables.assumed, case.network
    working = tables.working(loads, "bus")
    ids, loads = identifiers(loads)[0][working], loads.take(working)
    peak_kw, node = 1000 * loads.numbers("p_mw") * loads.numbers("scaling", 1, least=0), tables.node(loads, "bus")
    place = lookup(node, network.nodes)
    negative = peak_kw < 0
    unsupplied = ((place < 0) | (network.tree.place[place] < 0)) & ~negative
    tables.note("Negative loads left out", negative)
    tables.note(f"Loads left out as no source reaches them ({peak_kw[unsupplied].sum():,.0f} kW in all)", unsupplied)
    kept = ~negative & ~unsupplied
    if not kept.any():
        raise refusal("No load is in service and supplied. Add loads or close switches in pandapower.", "load")
    columns = {
        "id": ids,
        "node": node,
        "sector": np.full(len(ids), assumed.sector, object),
        "peak_kw": peak_kw,
        "customers": np.full(len(ids), float(assumed.customers)),
    }
    if catalogue.sector(assumed.sector).get("cost_basis") == "reference_load":
        columns["reference_kw"] = peak_kw
        tables.notes.append("The peak also stands in for the reference load, which this sector's costs multiply.")
    return Table("delivery_points", {name: values[kept] for name, values in columns.items()})


def to_case(saved: Saved, assumed: Assumptions | None = None) -> Imported:
    """A validated case whose description holds every assumption. Raises `CaseError` for a faulty network."""
    assumed = assumed or Assumptions()
    tables = NetworkTables(saved, assumed)
    if not len(tables.branches):
        raise refusal("No line or transformer is in service, so nothing can fail. Add one in pandapower.", "line")
    types = Table.from_records("component_types", tables.types.values())
    case = Case([tables.branches, tables.switches, tables.sources(), types])
    case = case.replaced(_delivery_points(tables, case))
    for reason, kinds in _LEFT_OUT.items():
        for kind in kinds:
            tables.note(f"Rows of {kind} left out ({reason})", np.ones(len(saved[kind]), bool))
    notes = (*tables.notes, *_NOTES_ON_EVERY_IMPORT)
    description = " ".join(["Imported from pandapower.", assumed.sentence(), *notes])
    for key, value in (("name", saved.name), ("source", "A pandapower network"), ("description", description)):
        case = case.with_setting(key, value)
    warnings = [Problem("", text, warning=True) for text in (assumed.sentence(), *tables.notes)]
    return Imported(validated(case, warnings), notes)
