"""Which devices open after a fault, for each way that some of them can be stuck."""

from itertools import product
from math import prod
from typing import NamedTuple

from tests.support.network_oracle.grid import given, reached


class Trip(NamedTuple):
    chance: float
    faulted: frozenset  # the vertices that the fault reached
    tripped: frozenset  # edges, which may be those of sources
    stuck: tuple  # the ends that were stuck, as one set for each round of tripping


def _devices(grid, end):
    return [row for row in grid.at[end] if row["kind"] in ("breaker", "fuse")]


def _stuck_chance(grid, edge):
    if edge in grid.feeds or edge in grid.assumed:
        return 0
    return prod(given(row, "clearing_failure", 0) for row in _devices(grid, edge))


def spread(grid, vertices, stuck=frozenset()):
    """All that a fault reaches before it meets a breaker, a fuse or a source that is not stuck."""
    plain = {end for end in grid.ends - grid.ties - grid.assumed if not _devices(grid, end)}
    return reached(vertices, plain | stuck)


def trips(grid, vertices, chance=1.0, tripped=frozenset(), stuck=()):
    """Every outcome of a fault in the vertices. The chances sum to one."""
    faulted = spread(grid, vertices, frozenset().union(*stuck))
    live = grid.supplied(faulted)
    called = sorted(edge for edge in grid.closed - tripped if set(edge) & faulted and set(edge) & live)
    choices = [[(False, 1 - _stuck_chance(grid, edge)), (True, _stuck_chance(grid, edge))] for edge in called]
    for outcome in product(*([choice for choice in each if choice[1] > 0] for each in choices)):
        failed = frozenset(edge for edge, (is_stuck, _) in zip(called, outcome, strict=True) if is_stuck)
        share, opened = chance * prod(each for _, each in outcome), tripped | (frozenset(called) - failed)
        if failed:
            yield from trips(grid, vertices, share, opened, (*stuck, failed))
        else:
            yield Trip(share, faulted, opened, stuck)


def reclosed(grid, failure, trip, out=frozenset()):
    """A temporary fault with the hours that it lasts: until the first tripped device with a source behind it is closed.

    An automatic reclosing is no work for a crew, so the duration profile does not scale it.
    `out` is isolated already.
    """

    def closings(edge):
        """[(hours, whether by hand)] of the devices that can close a tripped edge again."""
        if edge not in grid.feeds and edge not in grid.assumed:
            devices = _devices(grid, edge)
            return [(given(row, "reclosing_h", row["switching_h"]), row.get("reclosing_h") is None) for row in devices]
        inner = edge[1] if edge in grid.feeds else next(each for each in edge if each in trip.faulted)
        if inner in spread(grid, failure.vertices):
            return []
        beside = spread(grid, [inner])
        last = next(ends for stuck in trip.stuck if (ends := [end for end in stuck if set(end) & beside]))
        return [(row["switching_h"], True) for end in last for row in _devices(grid, end)]

    feeding = [edge for edge in trip.tripped if set(edge) & grid.supplied(trip.faulted | out)]
    hours, by_hand = min((each for edge in feeding for each in closings(edge)), default=(failure.hours, True))
    return failure._replace(hours=hours, duration_profile=failure.duration_profile if by_hand else None)
