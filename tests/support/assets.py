"""Small systems for spares, importance and work on a branch. Lost energy costs 10 a kWh."""

from tests.support.builders import alternative, branch, build, change, point

POOL = {"beyond_repair_share": 1, "replacement_h": 72, "delivery_years": 1, "spare_cost_per_year": 50_000}


def twenty_transformers(spares=1, kind=None, **tables):
    """Each fails 0.01 times a year, and feeds 50 kW from a source of its own: an hour out costs 500."""
    own = {"id": "T", "rate_per_year": 0.01, "repair_h": 5, "spares": spares, **POOL} | (kind or {})
    return build(
        component_types=[own],
        branches=[branch(f"T{n}", f"S{n}", f"P{n}", "T") for n in range(20)],
        sources=[{"node": f"S{n}"} for n in range(20)],
        delivery_points=[point(f"P{n}", peak_kw=50) for n in range(20)],
        **tables,
    )


def two_paths(rating_kw=None, line=None, transformer=None, busbar=True, **tables):
    """Levi's two parallel paths, each a line and a transformer, to a busbar with a flat 10 MW."""
    rows = [
        row | {"rating_kw": rating_kw}
        for n in "12"
        for row in (branch(f"L{n}", "S", f"M{n}"), branch(f"T{n}", f"M{n}", "P", "transformer"))
    ]
    own = {
        "component_types": [
            {"id": "line", "rate_per_year": 0.5, "repair_h": 10} | (line or {}),
            {"id": "transformer", "rate_per_year": 0.01, "repair_h": 100} | (transformer or {}),
            {"id": "busbar", "rate_per_year": 0.01, "repair_h": 5},
        ],
        "branches": rows,
        "busbars": [{"node": "P", "type": "busbar"}] if busbar else [],
        "delivery_points": [point(peak_kw=10_000)],
    }
    return build({"meshed": True}, **own | tables)


def island(capacity_kw, others=("Q",)):
    """The only branch to P is "a". P has a unit that is out a tenth of the time, for 10 h."""
    unit = {"id": "G", "capacity_kw": capacity_kw, "unavailability": 0.1, "repair_h": 10, "node": "P"}
    branches = [branch("a", "S", "P"), *(branch(f"to {node}", "S", node) for node in others)]
    return build({"meshed": True}, branches=branches, units=[unit])


def aged_pair(split="branch", **kind):
    """An old A beside a young B to P, and an old C on to Q. The alternative replaces the old ones."""
    law = {"life_law": "weibull", "life_scale_years": 40, "life_shape": 4}
    rows = ("A", "S", "P", 1976), ("B", "S", "P", 2016), ("C", "P", "Q", 1976)
    return build(
        {"study_year": 2026, "meshed": True, "ageing_split": split},
        component_types=[{"id": "T", "rate_per_year": 0.2, "repair_h": 50, **law, **kind}],
        branches=[branch(*row, "T") | {"installed_year": year} for *row, year in rows],
        delivery_points=[point(), point("Q")],
        alternatives=[alternative()],
        changes=[change("set", "branches", name, "installed_year", 2026) for name in "AC"],
    )
