"""A selection's costs as lines that add up, for a narrow panel, and as tables at full precision."""

import math
from typing import NamedTuple

import pandas as pd

from engine.appraisal.pointing.fault import BranchFault
from engine.appraisal.pointing.point import PointCosts
from engine.views.common.formats import counted, digits, money_name, spoken
from engine.views.pointing.sentences import duration, how_back, otherwise, who

_PARTS = {
    "fault": "Lasting faults that cut nobody off",
    "stuck": "Faults where a device sticks",
    "temporary": "Temporary faults",
    "planned": "Planned work",
    "overlap": "Overlaps with other outages",
    "overload": "Load shed under ratings while it is out",
}


class Line(NamedTuple):
    title: str
    detail: str
    eic: float


def fault_lines(fault: BranchFault) -> list[Line]:
    """Each group of points after a lasting fault, and then the branch's other outages."""
    found = [Line(who(each), f"{how_back(each)}. {otherwise(each)}".strip(), each.eic) for each in fault.groups]
    for part in fault.parts:
        if part.kind != "fault" or not fault.groups:
            detail = "" if part.rate is None else f"{spoken(part.rate)} a year"
            if part.kind == "stuck" and fault.stuck_is_extra:
                detail += "; what they cost beyond the lines above"
            found.append(Line(_PARTS[part.kind], detail, part.eic))
    return found


def point_lines(costs: PointCosts, currency: str, most: int) -> list[Line]:
    """The costliest terms, each with its product, and a line for the rest."""
    found, unit = [], f"{money_name(currency)}/kW"
    for term in costs.terms.head(most).to_dict("records"):
        factors = [
            f"{digits(term['rate'])} a year",
            f"{digits(term['kw'])} kW",
            f"{digits(term['cost_per_kw'])} {unit}",
        ]
        factors += [digits(term["notice"])] if term["notice"] != 1 else []
        product = " × ".join([*factors, digits(term["factor"])])
        if math.isnan(term["factor"]):
            product = "The mean duration costs nothing; this comes from the longer ones."
        planned = ", planned" if term["planned"] else ""
        found.append(Line(f"{term['cause']}{planned}, {duration(term['hours'])}", product, term["eic"]))
    if len(rest := costs.terms.iloc[most:]):
        found.append(Line("The rest", counted(len(rest), "smaller term"), float(rest["eic"].sum())))
    return found


def fault_table(fault: BranchFault, currency: str) -> pd.DataFrame:
    table = pd.DataFrame(fault_lines(fault), columns=["Outage", "Detail", f"Cost, {money_name(currency)}/year"])
    return table.assign(
        **{"Delivery points": pd.Series([", ".join(each.points) for each in fault.groups], dtype=object)}
    )


def point_table(costs: PointCosts, currency: str) -> pd.DataFrame:
    unit = money_name(currency)
    headers = {
        "cause": "Failure",
        "planned": "Planned",
        "hours": "Duration, h",
        "rate": "Rate, per year",
        "kw": "Load, kW",
        "cost_per_kw": f"Cost at that duration, {unit}/kW",
        "notice": "Factor for notice",
        "factor": "Factor for timing",
        "partial": "Factor holds a share of the load",
        "eic": f"Cost, {unit}/year",
    }
    return costs.terms[list(headers)].rename(columns=headers)
