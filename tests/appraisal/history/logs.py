"""Small cases with a log."""

from engine.appraisal.history.comparison import compare_history
from engine.methods.solver import Solver
from tests.support.builders import branch, build, point, switch

YEAR = {"history_from": "2021-01-01", "history_until": "2021-12-31"}


def row(id, start="2021-03-01 10:00", customers=100, duration_h=2, **more):
    return {"id": id, "start": start, "customers": customers, "duration_h": duration_h, **more}


def faults(count, stem="f", year=2021, **more):
    """So many, each on a day of its own."""
    return [row(f"{stem}{n}", f"{year}-{n % 12 + 1:02}-{n // 12 + 1:02}", **more) for n in range(count)]


def one_point(rows, study=YEAR, **tables):
    """100 customers who are out once a year for 2 h, unless `events` say otherwise."""
    return build(study, delivery_points=[point(customers=100)], history=rows, **tables)


def two_feeders(rows, study=YEAR, **tables):
    """Feeder A has 100 customers and 4 line faults a year, and B has 300 and 2 cable faults. A repair takes 4 h."""
    network = {
        "branches": [branch("A", "S", "a", length_km=40), branch("B", "S", "b", "cable", 20)],
        "switches": [switch("A", "S", "breaker"), switch("B", "S", "breaker")],
        "component_types": [{"id": name, "rate_per_km_year": 0.1, "repair_h": 4} for name in ("line", "cable")],
        "delivery_points": [point("P", node="a", customers=100), point("Q", node="b", customers=300)],
    }
    return build(study, history=rows, **network | tables)


def match_of(case):
    return compare_history(Solver(case))


def recorded(figures, *keys):
    return [figures[key].recorded for key in keys]
