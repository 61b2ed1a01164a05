"""The price list: which measures may be built, and what each costs."""

import numpy as np

from engine.case.case import Case
from engine.case.table import Record, Table

REMOTE_SWITCHING_H = 0.1
_MANUAL_SWITCHING_H = 1.0  # for a case with no switch at all

# Illustrative, and of the size of prices in NOK.
_PLACEHOLDERS: tuple[Record, ...] = (
    {"kind": "disconnector", "investment": 40_000, "lifetime_years": 30},
    {"kind": "remote_control", "investment": 60_000, "lifetime_years": 15},
    {"kind": "fuse", "investment": 25_000, "lifetime_years": 25},
    {"kind": "breaker", "investment": 170_000, "lifetime_years": 15},
    {"kind": "local_generation", "investment": 400_000, "lifetime_years": 20, "capacity_kw": 100},
)
_CABLE: Record = {"kind": "cable", "investment": 50_000, "lifetime_years": 40, "investment_per_km": 700_000}


def _placeholders(case: Case) -> Table:
    """Cabling is offered if a component type is named as a cable. Ties are not, as only the planner knows a route."""
    cables = [name for name in case["component_types"].ids if "cable" in name.lower()]
    return Table.from_records("measures", [*_PLACEHOLDERS, *(_CABLE | {"type": name} for name in cables[:1])])


def _usual_switching_h(case: Case, kind: str) -> float:
    """The median over the case's switches of a kind, or else over its disconnectors, or else over all."""
    if kind == "remote_control":
        return REMOTE_SWITCHING_H
    switches = case["switches"]
    alike = switches["open"] if kind == "tie" else switches["kind"] == kind
    for chosen in (alike, switches["kind"] == "disconnector", np.ones(len(switches), bool)):
        if chosen.any():
            return float(np.median(switches["switching_h"][chosen]))
    return _MANUAL_SWITCHING_H


def offered(case: Case) -> Table:
    """The case's `measures` as they are written, or else the placeholders."""
    return case["measures"] if len(case["measures"]) else _placeholders(case)


def price_list(case: Case) -> Table:
    """What is `offered`, with `switching_h` filled in. No scenario's multiplier is in these prices."""
    table = offered(case)
    for kind in table.ids:
        blank = (table["kind"] == kind) & ~table.given("switching_h")
        table = table.assigned(blank, "switching_h", _usual_switching_h(case, kind))
    return table


def price_warnings(case: Case) -> tuple[str, ...]:
    """What a reader must know about the prices."""
    if len(case["measures"]):
        return ()
    read_as = f", read as {case.currency or 'the money of the case'} with no conversion" * (case.currency != "NOK")
    return (f"The prices are illustrative placeholders in NOK{read_as}. Put your own in the measures table.",)
