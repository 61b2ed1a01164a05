"""Small validated cases from records.

    build(events=[event(duration_h=3)], delivery_points=[point(peak_kw=50)])

A table that is not given gets a default, so a test states only what matters to it.
"""

from functools import cache

from engine import Case, CaseError, load_case
from engine.case.table import Table
from engine.case.validate import validated

sample = cache(load_case)


@cache
def ageless(name):
    """A sample with its rates as they are given, so that a system built from it is a case like any other."""
    case = sample(name)
    return case.replaced(case["component_types"].assigned(slice(None), "life_law", None))


def point(id="P", sector="shop", **more):
    """A delivery point, of 100 kW unless a load is given."""
    load = {} if {"peak_kw", "average_kw"} & more.keys() else {"peak_kw": 100}
    return {"id": id, "sector": sector, **load, **more}


def event(id="E", delivery_point="P", rate_per_year=1, duration_h=2, **more):
    return {"id": id, "delivery_point": delivery_point, "rate_per_year": rate_per_year, "duration_h": duration_h} | more


def damage(sector, *points):
    """A damage function through (hours, cost per kW) pairs."""
    return [{"sector": sector, "duration_h": hours, "cost_per_kw": cost} for hours, cost in points]


def profile(name, axis, values):
    return {"profile": name, "axis": axis} | {str(place): value for place, value in enumerate(values, 1)}


def branch(id, from_node, to_node, type="line", length_km=1):
    return {"id": id, "from_node": from_node, "to_node": to_node, "type": type, "length_km": length_km}


def switch(branch, node, kind="disconnector", switching_h=1, **more):
    return {"id": f"{branch}@{node}", "branch": branch, "node": node, "kind": kind, "switching_h": switching_h, **more}


def alternative(id="A", investment=1000, lifetime_years=10, **more):
    return {"id": id, "investment": investment, "lifetime_years": lifetime_years, **more}


def change(action, table, id, column=None, value=None, alternative="A", **more):
    return {
        "alternative": alternative,
        "action": action,
        "table": table,
        "id": id,
        "column": column,
        "value": value,
    } | more


def unchecked(study=None, **tables):
    """A case as it stands before validation. `study` is a dict; each other table is a list of records.

    By default the 100 kW point P of the sector shop (10 per kWh) is out once a year for 2 h, which
    costs 2000. With `branches` there is no event, the source is S, and a line fails 0.1 times per km
    and year for 4 h.
    """
    tables.setdefault("delivery_points", [point()])
    if any(row.get("sector") == "shop" for row in tables["delivery_points"]):
        tables.setdefault("damage_functions", damage("shop", (1, 10), (100, 1000)))
    if "branches" in tables:
        tables.setdefault("sources", [{"node": "S"}])
        tables.setdefault("component_types", [{"id": "line", "rate_per_km_year": 0.1, "repair_h": 4}])
    else:
        tables.setdefault("events", [event()])
    tables["study"] = [{"key": key, "value": value} for key, value in ({"name": "Test"} | (study or {})).items()]
    return Case(Table.from_records(name, records) for name, records in tables.items())


def build(study=None, **tables):
    """A validated case, with the defaults of `unchecked`."""
    return validated(unchecked(study, **tables))


def problems(study=None, **tables):
    """The faults that validation finds; none for a sound case."""
    try:
        build(study, **tables)
    except CaseError as error:
        return error.problems
    return []
