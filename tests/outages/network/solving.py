"""The engine's results in the oracle's terms."""

from engine import Scenario
from engine.methods.solver import Solver
from tests.support.builders import build
from tests.support.network_oracle.pricing import INDICES

TOLERANCE = {"rel": 1e-9, "abs": 1e-12}


def by_point(tables, scenario=None):
    """{(point, index): its value a year}."""
    points = Solver(build(**tables), scenario or Scenario()).run().delivery_points
    return {(row["id"], index): row[index] for row in points.to_dict("records") for index in INDICES}
