"""Generators and storage. A load-flow model does not say what runs on through an outage, so nothing does unasked."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Array, lookup, ratio, sums
from engine.case.case import Case
from engine.case.table import Table
from engine.files.importers.draft import Fix
from engine.files.importers.pandapower.grid import NetworkTables, identifiers
from engine.files.importers.pandapower.loads import active_kw
from engine.files.importers.pandapower.saved import ElementTable
from engine.files.importers.pandapower.switching import supplied

GENERATION = ("gen", "sgen", "asymmetric_sgen", "storage")
UNAVAILABILITY, REPAIR_H = 0.05, 50.0
NO_LIMIT_MW = 9000  # converters write 9,900, 99,999 or 1e9 for none
_TRANSMISSION_KV = 100
_WEATHER = re.compile(r"(?<![a-z])(pv|wp|wt|wka)(?![a-z])|solar|wind|photovolt", re.IGNORECASE)


def _follows_weather(table: ElementTable) -> Array:
    return np.array([bool(_WEATHER.search(text)) for text in table.words("type") + " " + table.words("name")], bool)


def most_kw(table: ElementTable) -> Array:
    """`max_p_mw` in kW, or NaN where it is no limit."""
    mw = table.optional("max_p_mw")
    return np.where(mw < NO_LIMIT_MW, 1000 * mw, np.nan)


def _shared_out(points: Table, nodes: Array, amounts: Array) -> Array:
    """By point, its part of the amounts at its node, in proportion to the peaks there."""
    node, names = pd.factorize(points["node"])
    at = lookup(nodes, names)
    share = ratio(points["peak_kw"], sums(node, points["peak_kw"], len(names))[node])
    return share * sums(at[at >= 0], amounts[at >= 0], len(names))[node]


def _with_columns(case: Case, **columns: Array) -> Case:
    points = case["delivery_points"]
    for name, values in columns.items():
        points = points.with_cells(name, {int(row): values[row] for row in np.flatnonzero(values > 0)})
    return case.replaced(points)


class Generation:
    """`units`, what each gives in the file (`dispatch_kw`), and `fixes` that let generation run on."""

    def __init__(self, tables: NetworkTables, case: Case, is_bulk: bool) -> None:
        self._tables, self._points = tables, case["delivery_points"]
        self.units, self.dispatch_kw, self.fixes = Table("units", {}), np.zeros(0), list[Fix]()
        self._unit_kv, self._steady = np.zeros(0), list[tuple[Array, Array]]()
        saved = tables.saved
        self._plants = np.concatenate([tables.node(saved[kind], "bus") for kind in ("gen", "ext_grid")])
        kinds = GENERATION[:-1]
        for kind, ids in zip(kinds, identifiers(*(saved[kind] for kind in kinds)), strict=True):
            wanted = ~saved[kind].marked("slack")
            working = tables.working(saved[kind].take(wanted), "bus")
            self._add_generators(case, saved[kind].take(wanted).take(working), ids[wanted][working])
        if len(self.units):
            self._offer_islanding(is_bulk or bool((self._unit_kv >= _TRANSMISSION_KV).all()))
        self._offer_local_generation()
        self._offer_standby()

    def _add_generators(self, case: Case, table: ElementTable, ids: Array) -> None:
        tables, most = self._tables, most_kw(table)
        node, kw, weather = tables.node(table, "bus"), active_kw(table), _follows_weather(table)
        # Converters make the second machine of a plant an sgen, as one gen alone may hold a bus's voltage.
        in_plant = table.marked("controllable") & (most > 0) & (lookup(node, self._plants) >= 0)
        capacity = np.where(np.isnan(most), kw, most)
        unit = ((table.kind == "gen") | in_plant) & ~weather & (capacity > 0) & supplied(case, node)
        columns = {
            "id": ids,
            "node": node,
            "capacity_kw": capacity,
            "unavailability": np.full(len(ids), UNAVAILABILITY),
            "repair_h": np.full(len(ids), REPAIR_H),
        }
        self.units = self.units.extended(Table("units", columns).take(unit))
        self.dispatch_kw = np.append(self.dispatch_kw, np.clip(kw, 0, capacity)[unit])
        self._unit_kv = np.append(self._unit_kv, tables.kv(table, "bus")[unit])
        steady = ~unit & ~weather & (kw > 0)
        self._steady.append((node[steady], kw[steady]))
        tables.leave_out(
            f"Rows of {table.kind} not counted as supply, since such generation stops in an outage and may be idle at "
            f"the peak ({kw[~unit].sum():,.0f} kW in the file)",
            ~unit,
        )

    def _offer_islanding(self, usual: bool) -> None:
        self._tables.notes.append(
            f"Generators taken as units, each out {UNAVAILABILITY:.0%} of the time for {REPAIR_H:g} h at once, "
            f"which is illustrative: {len(self.units):,}, with {self.units['capacity_kw'].sum():,.0f} kW."
        )
        finding = "The file does not say whether its generating units can run when cut off from the source."
        remedy = "Let them supply an island"
        self.fixes.append(Fix("islanding", finding, remedy, lambda case: case.with_setting("islanding", True), usual))

    def _offer_local_generation(self) -> None:
        nodes, kw = map(np.concatenate, zip(*self._steady, strict=True))
        local = np.minimum(_shared_out(self._points, nodes, kw), self._points["peak_kw"])
        if local.any():
            finding = (
                f"Generation that is not marked as solar or wind could cover {local.sum():,.0f} kW at its own buses."
            )
            remedy = "Let it run on through an outage"
            self.fixes.append(
                Fix("local_generation", finding, remedy, lambda case: _with_columns(case, local_generation_kw=local))
            )

    def _offer_standby(self) -> None:
        tables = self._tables
        stores = tables.saved["storage"].take(tables.working(tables.saved["storage"], "bus"))
        tables.leave_out(
            "Rows of storage not counted as load or supply in normal operation", np.ones(len(stores), bool)
        )
        discharge, rated = -stores.optional("min_p_mw"), stores.optional("sn_mva")
        mw = np.where(discharge > 0, discharge, np.where(rated > 0, rated, np.abs(stores.optional("p_mw", 0))))
        mwh = stores.optional("max_e_mwh", 0) * stores.optional("soc_percent", 100) / 100
        mwh -= stores.optional("min_e_mwh", 0)
        usable = (mw > 0) & (mwh > 0)
        nodes = tables.node(stores, "bus")[usable]
        kw, kwh = (_shared_out(self._points, nodes, 1000 * each[usable]) for each in (mw, mwh))
        if kw.any():
            finding = f"Storage of {kw.sum():,.0f} kW, charged with {kwh.sum():,.0f} kWh, stands at buses with loads."
            remedy = "Take it as their standby supply"
            self.fixes.append(
                Fix("standby", finding, remedy, lambda case: _with_columns(case, standby_kw=kw, standby_kwh=kwh))
            )
