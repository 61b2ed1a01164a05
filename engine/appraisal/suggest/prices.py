"""The price list: which measures may be built, and what each costs."""

from typing import Any

import numpy as np

from engine.appraisal.finance import annuity
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.table import Record, Table

REMOTE_SWITCHING_H = 0.1
_FUSE_KW = 1000.0  # about 50 A at 11 kV
_RECLOSING_H = 30 / 3600
_MANUAL_SWITCHING_H = 1.0  # for a case with no switch at all

# Illustrative, and of the size of prices in NOK.
_PLACEHOLDERS: tuple[Record, ...] = (
    {"kind": "disconnector", "investment": 40_000, "lifetime_years": 30},
    {"kind": "remote_control", "investment": 60_000, "lifetime_years": 15},
    {"kind": "fuse", "investment": 25_000, "lifetime_years": 25, "capacity_kw": _FUSE_KW},
    {"kind": "breaker", "investment": 170_000, "lifetime_years": 15},
    {"kind": "local_generation", "investment": 400_000, "lifetime_years": 20, "capacity_kw": 100},
)
_RECLOSER: Record = {"kind": "recloser", "investment": 220_000, "lifetime_years": 15}
_OPEN_POINT: Record = {"kind": "open_point", "investment": 5000, "lifetime_years": 30}
_CABLE: Record = {"kind": "cable", "investment": 50_000, "lifetime_years": 40, "investment_per_km": 700_000}
_TIE: Record = _CABLE | {"kind": "tie"}


def _placeholders(case: Case) -> Table:
    """Cabling is offered if a component type is named as a cable. Ties are not, as only the planner knows a route."""
    types = case["component_types"]
    cables = [name for name in types.ids if "cable" in name.lower()]
    rows = [*_PLACEHOLDERS, *(_CABLE | {"type": name} for name in cables[:1])]
    if types["temporary_per_km_year"].any() or types["temporary_per_year"].any():
        rows.append(_RECLOSER)
    if case["switches"]["open"].any():
        rows.append(_OPEN_POINT)
    return Table.from_records("measures", rows)


def _usual_switching_h(case: Case, kind: str) -> float:
    """The median over the case's switches of a kind, or else over its disconnectors, or else over all."""
    if kind == "remote_control":
        return REMOTE_SWITCHING_H
    switches = case["switches"]
    alike = switches["open"] if kind == "tie" else switches["kind"] == kind.replace("recloser", "breaker")
    for chosen in (alike, switches["kind"] == "disconnector", np.ones(len(switches), bool)):
        if chosen.any():
            return float(np.median(switches["switching_h"][chosen]))
    return _MANUAL_SWITCHING_H


def offered(case: Case) -> Table:
    """The case's `measures` as they are written, or else the placeholders."""
    return case["measures"] if len(case["measures"]) else _placeholders(case)


def price_list(case: Case) -> Table:
    """What is `offered`, with its blanks filled in. No scenario's multiplier is in these prices."""
    return _filled(case, offered(case))


def placeholder(case: Case, kind: str) -> Record:
    """The illustrative price of any kind of measure, with its blanks filled in."""
    row = next(each for each in (*_PLACEHOLDERS, _RECLOSER, _OPEN_POINT, _CABLE, _TIE) if each["kind"] == kind)
    return _filled(case, Table.from_records("measures", [row])).record(0)


def _filled(case: Case, table: Table) -> Table:
    for kind in table.ids:
        blank = (table["kind"] == kind) & ~table.given("switching_h")
        table = table.assigned(blank, "switching_h", _usual_switching_h(case, kind))
    own = case["switches"]["reclosing_h"][case["switches"].given("reclosing_h")]
    usual = ("fuse", "capacity_kw", _FUSE_KW), ("recloser", "reclosing_h", np.median(own) if len(own) else _RECLOSING_H)
    for kind, column, value in usual:
        table = table.assigned((table["kind"] == kind) & ~table.given(column), column, float(value))
    return table


def yearly_price(case: Case, scenario: Scenario, row: Record, investment: Any) -> Any:
    """The annuity and the annual cost of some investments in an item of the list."""
    share = annuity(1.0, scenario.setting(case, "discount_rate"), row["lifetime_years"])
    return investment * share + row.get("annual_cost", 0.0)


def price_warnings(case: Case) -> tuple[str, ...]:
    """What a reader must know about the prices."""
    if len(table := case["measures"]):
        if not ((table["kind"] == "fuse") & ~table.given("capacity_kw")).any():
            return ()
        return (f"A fuse is taken to carry at most {_FUSE_KW:,.0f} kW. Give its capacity_kw in the measures table.",)
    read_as = ""
    if case.currency != "NOK":
        read_as = f", read as {case.currency or 'the money of the case'} with no conversion"
    return (f"The prices are illustrative placeholders in NOK{read_as}. Put your own in the measures table.",)
