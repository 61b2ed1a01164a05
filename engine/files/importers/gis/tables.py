"""The tables of a case, from features and the pieces that the lines were cut into."""

import numpy as np
import pandas as pd

from engine.arrays import Array, lookup, number, sums, texts
from engine.case import library
from engine.case.table import Table
from engine.files.headers import keyword, squeezed
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.gis.drawing import Things
from engine.files.importers.gis.joints import Lines
from engine.files.importers.gis.notes import Notes, counted
from engine.files.importers.gis.words import SECTORS

RECLOSING_S = 30
_MUCH = 0.2  # of the drawn length, and at least
_MUCH_KM = 0.02
_SHARED_OUT = ("length_km", "rate_per_year", "reactance")
_SWITCH_KINDS = {"breaker": "breaker", "recloser": "breaker", "fuse": "fuse"}


def unique(names: Array) -> Array:
    """Each name that repeats is numbered, as "L1/1" and "L1/2"."""
    while (repeats := pd.Index(names, dtype=object).duplicated(keep=False)).any():
        rank = pd.Series(codes := number(names[repeats])[0]).groupby(codes).cumcount() + 1
        names = names.copy()
        names[repeats] = [f"{name}/{each}" for name, each in zip(names[repeats], rank, strict=True)]
    return names


def _columns(table: Table, rows: Array) -> dict[str, Array]:
    return {name: table.raw(name)[rows] for name in table.used_columns}


def branches(
    things: Things,
    lines: Lines,
    line: Array,
    share: Array,
    ends: Array,
    scale: float,
    assumed: Assumptions,
    notes: Notes,
) -> Table:
    """`line`, `share` and the names in `ends` are by piece. `scale` multiplies the lengths that are measured."""
    table, feature = things.table, lines.feature[line]
    drawn_km = sums(lines.feature, lines.true_m, len(table)) / 1000
    given, stated = table["length_km"] > 0, table["length_km"]
    if given.any():
        notes.read.append(f"Lines with their length from an attribute: {given.sum():,} of {len(given):,}.")
    differs = given & (np.abs(stated - drawn_km) > np.maximum(_MUCH * drawn_km, _MUCH_KM))
    what = (
        f"Lines whose stated length is used though it is over {_MUCH:.0%} off the drawn one "
        f"({stated[differs].sum():,.3f} km against {drawn_km[differs].sum():,.3f} km)"
    )
    notes.assumed += counted(what, things.labels[differs])
    notes.assumed += counted("Lines measured, as their stated length is 0", things.labels[stated == 0])
    columns = _columns(table, feature) | {"length_km": np.where(given, stated, scale * drawn_km)[feature]}
    part = share * lines.true_m[line] / 1000 / drawn_km[feature]
    for name in columns.keys() & set(_SHARED_OUT):
        columns[name] = columns[name] * part
    per_km, per_year = table.given("rate_per_km_year"), table.given("rate_per_year")
    vague = np.isin(things.kinds, ("", "line"))
    what = "Lines taken as overhead, as neither their type nor their layer says overhead or cable"
    notes.assumed += counted(what, things.labels[vague & ~((per_km | per_year) & table.given("repair_h"))])
    kinds = np.where(vague, "overhead", things.kinds)
    if (own := per_km | per_year).any():
        notes.read.append(f"Lines with a failure rate of their own in place of the assumed one: {own.sum():,}.")
        for name in ("rate_per_km_year", "rate_per_year"):
            columns[name] = np.where(own[feature], np.nan_to_num(columns.get(name, 0.0)), np.nan)
    if (divided := ((kinds == "transformer") & ~own)[feature] & (np.bincount(feature)[feature] > 1)).any():
        columns["rate_per_year"] = np.where(
            divided, assumed.transformer_rate * part, columns.get("rate_per_year", np.nan)
        )
    names = {"id": unique(things.labels[feature]), "from_node": ends[:, 0], "to_node": ends[:, 1]}
    return Table("branches", columns | names | {"type": kinds[feature]})


def component_types(used: Array, assumed: Assumptions) -> Table:
    records = [
        {"id": "overhead", "rate_per_km_year": assumed.overhead_rate, "repair_h": assumed.overhead_repair_h},
        {"id": "cable", "rate_per_km_year": assumed.cable_rate, "repair_h": assumed.cable_repair_h},
        {"id": "transformer", "rate_per_year": assumed.transformer_rate, "repair_h": assumed.transformer_repair_h},
    ]
    present = set(used)
    return Table.from_records("component_types", [record for record in records if record["id"] in present])


def switches(things: Things, rows: Array, branch: Array, node: Array, assumed: Assumptions, notes: Notes) -> Table:
    table, told, labels = things.table.take(rows), things.kinds[rows], things.labels[rows]
    kinds = texts([_SWITCH_KINDS.get(kind, "disconnector") for kind in told])
    vague = ~np.isin(told, (*_SWITCH_KINDS, "disconnector", "tie"))
    notes.assumed += counted("Switches of no known kind, taken as disconnectors", labels[vague])
    untimed = (told == "recloser") & ~table.given("reclosing_h")
    notes.assumed += counted(f"Reclosers with no reclosing time, taken as {RECLOSING_S} s", labels[untimed])
    usual_h = np.where(kinds == "breaker", float(assumed.breaker_h), float(assumed.disconnector_h))
    columns = {
        "id": unique(labels),
        "branch": branch,
        "node": node,
        "kind": kinds,
        "switching_h": np.where(table.given("switching_h"), table["switching_h"], usual_h),
        "reclosing_h": np.where(untimed, RECLOSING_S / 3600, table["reclosing_h"]),
    }
    return Table("switches", _columns(things.table, rows) | columns)


def sources(things: Things, rows: Array, node: Array) -> Table:
    """Sources at one node are one, with their capacities added."""
    code, nodes = number(node)
    return Table("sources", {"node": nodes, "capacity_kw": sums(code, things.table["capacity_kw"][rows], len(nodes))})


def delivery_points(things: Things, rows: Array, node: Array, assumed: Assumptions, notes: Notes) -> Table:
    table, labels, known = things.table.take(rows), things.labels[rows], library.table("sectors")
    code, written = number(table["sector"])
    sector = texts([keyword(text, known.ids) or SECTORS.get(squeezed(text), "") for text in written])[code]
    what = f"Delivery points put in {assumed.sector}, as the library has no sector of their name"
    notes.assumed += counted(what, table["sector"][(sector == "") & table.given("sector")])
    if (sector != "").any():
        notes.assumed.append(f"Delivery points that keep their own sector: {(sector != '').sum():,}.")
    sector = np.where(sector == "", assumed.sector, sector)
    unloaded = ~table.given("peak_kw") & ~table.given("average_kw")
    notes.assumed += counted(f"Delivery points with no load, given a peak of {assumed.load_kw:g} kW", labels[unloaded])
    peak_kw = np.where(unloaded, assumed.load_kw, table["peak_kw"])
    lacking = (known["cost_basis"][lookup(sector, known["id"])] == "reference_load") & ~table.given("reference_kw")
    notes.assumed += counted("Delivery points whose peak stands in for their reference load", labels[lacking])
    columns = {
        "id": unique(labels),
        "node": node,
        "sector": sector,
        "peak_kw": peak_kw,
        "reference_kw": np.where(lacking, peak_kw, table["reference_kw"]),
        "customers": np.where(table.given("customers"), table["customers"], float(assumed.customers)),
    }
    return Table("delivery_points", _columns(things.table, rows) | columns)
