"""The 66/22 kV stations and their supply.

A town station has a line from each of two grid points. The valley station after it hangs on a double line from there,
and one of its transformers alone does not carry the winter peak. A hydro station has two lines from one grid point of
limited capacity, and a small plant on its busbar.
"""

from random import Random

from benchmarks.utility.equipment import BREAKER, GROWN, HV_LINE_KW, RECLOSING, TRANSFORMER_KW, Rows, size_for, switch
from benchmarks.utility.station_plans import StationPlan
from engine.case.table import Record

_SWITCHING_H = 1.0
_ACTIVE: Record = {"active_per_year": 0.004}
_MOST_OF_PEAKS = 0.78  # what one of a valley station's transformers carries, of the sum of its customers' peaks


def transformer_ids(plan: StationPlan) -> list[str]:
    return [f"{plan.name} transformer {number}" for number in (1, 2)]


def _transformer_kw(plan: StationPlan, peak_kw: float) -> int:
    if plan.role == "valley":
        return max(size for size in TRANSFORMER_KW if size <= _MOST_OF_PEAKS * peak_kw)
    return size_for(peak_kw, TRANSFORMER_KW)


def _add_circuit(rows: Rows, branch: Record, *ends: Record) -> None:
    """Add a branch with a breaker at each end; `ends` are their further columns."""
    rows["branches"].append(branch)
    for side, node, more in zip(("in", "out"), (branch["from_node"], branch["to_node"]), ends, strict=True):
        breaker = switch(f"{branch['id']} breaker {side}", branch["id"], node, "breaker", _SWITCHING_H)
        rows["switches"].append(breaker | BREAKER | more)


def _add_lines(rows: Rows, plan: StationPlan, before: StationPlan, passing_kw: float, random: Random) -> None:
    if plan.role == "town":
        starts = [f"{plan.name} grid north", f"{plan.name} grid south"]
        rows["sources"] += [{"node": node} for node in starts]
    elif plan.role == "hydro":
        starts = [f"{plan.name} grid"] * 2
        rows["sources"].append({"node": starts[0], "capacity_kw": round(1.15 * GROWN * passing_kw + 500, -3)})
    else:
        starts = [before.hv_busbar] * 2
    length_km = round(random.uniform(9, 22), 1)
    for number, start in enumerate(starts, 1):
        name = f"{plan.name} line {number}"
        line: Record = {"id": name, "from_node": start, "to_node": plan.hv_busbar, "type": "hv_line"}
        if plan.role == "valley":
            towers = {"id": f"{plan.name} double line", "rate_per_year": round(0.003 * length_km, 3), "repair_h": 8}
            rows["common_modes"].append(towers | {"branch": name})
        else:
            length_km = round(random.uniform(6, 20), 1)
        line |= {"length_km": length_km, "rating_kw": size_for(passing_kw, HV_LINE_KW)}
        _add_circuit(rows, line, RECLOSING, RECLOSING)


def add_station(
    rows: Rows, plan: StationPlan, before: StationPlan, peak_kw: float, onward_kw: float, random: Random
) -> None:
    """Add a station with its own load, and the load of any station that hangs on it."""
    _add_lines(rows, plan, before, peak_kw + onward_kw, random)
    rows["busbars"].append({"node": plan.hv_busbar, "type": "hv_busbar"})
    rows["busbars"] += [{"node": node, "type": "mv_busbar"} for node in plan.busbars]
    for name, busbar in zip(transformer_ids(plan), (plan.busbars[0], plan.busbars[-1]), strict=True):
        branch: Record = {"id": name, "from_node": plan.hv_busbar, "to_node": busbar, "type": "power_transformer"}
        if random.random() < 0.25:  # an old one
            branch["rate_per_year"] = 0.04
        _add_circuit(rows, branch | {"rating_kw": _transformer_kw(plan, peak_kw)}, {}, _ACTIVE)
    if len(plan.busbars) > 1:
        name, (one, other) = f"{plan.name} coupler", plan.busbars
        rating = size_for(peak_kw, TRANSFORMER_KW)
        rows["branches"].append({"id": name, "from_node": one, "to_node": other, "rating_kw": rating})
        rows["switches"] += [
            switch(f"{name} breaker", name, one, "breaker", _SWITCHING_H) | BREAKER | _ACTIVE,
            switch(f"{name} switch", name, other, "disconnector", _SWITCHING_H),
        ]
    if plan.role == "hydro":
        plant = {"id": f"{plan.name} hydro plant", "node": plan.busbars[0], "unavailability": 0.03, "repair_h": 60}
        rows["units"].append(plant | {"capacity_kw": 100 * random.randint(15, 30)})
