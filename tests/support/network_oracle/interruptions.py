"""The interruptions that single failures cause."""

from itertools import product
from typing import NamedTuple

from tests.support.network_oracle.backfeed import READINGS
from tests.support.network_oracle.failures import Failure
from tests.support.network_oracle.tripping import reclosed, trips


class Interruption(NamedTuple):
    name: str
    starter: Failure  # whose profiles apply
    reading: str
    slot: int
    point: str
    rate: float  # a year, before the failure profile shares it among the slots
    hours: float  # before the duration profile


def everywhere(restoration, points):
    return product(READINGS, restoration.slots, sorted(points))


def after_fault(restoration, vertices, repair_h, trip, points, out=frozenset()):
    """(reading, slot, point, chance, hours) for each outcome of the switching that follows one way of tripping."""
    for key in everywhere(restoration, points):
        for hours, chance in restoration.waits(vertices, trip.tripped, out)[key].items():
            yield *key, chance, min(hours, repair_h)


def single_interruptions(restoration, failures):
    grid = restoration.grid
    for failure in failures:
        name = f"{failure.name} ({failure.kind})"
        if failure.kind == "planned":
            for key in sorted(restoration.off_by_plan(failure.vertices)):
                yield Interruption(name, failure, *key, failure.rate, failure.hours)
        elif failure.kind == "temporary":
            for trip in trips(grid, failure.vertices):
                brief = reclosed(grid, failure, trip)
                for key in everywhere(restoration, grid.cut_off(trip.faulted)):
                    yield Interruption(name, brief, *key, failure.rate * trip.chance, brief.hours)
        else:
            for trip in trips(grid, failure.vertices):
                points = grid.cut_off(trip.faulted)
                for *key, chance, hours in after_fault(restoration, failure.vertices, failure.hours, trip, points):
                    yield Interruption(name, failure, *key, failure.rate * trip.chance * chance, hours)
