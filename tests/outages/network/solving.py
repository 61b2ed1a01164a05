"""The engine's outages, and its results in the oracle's terms."""

from engine import Scenario
from engine.cache import Cache
from engine.methods.solver import Solver
from engine.outages.outages import combine
from engine.outages.supplies import supplies_of
from tests.support.builders import build
from tests.support.network_oracle.pricing import INDICES

TOLERANCE = {"rel": 1e-9, "abs": 1e-12}


def outages_of(case, scenario=None):
    return combine([supply.derive() for supply in supplies_of(case, Cache(), scenario or Scenario())])


def by_point(tables, scenario=None):
    """{(point, index): its value a year}."""
    points = Solver(build(**tables), scenario or Scenario()).run().delivery_points
    return {(row["id"], index): row[index] for row in points.to_dict("records") for index in INDICES}
