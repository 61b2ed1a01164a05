"""Outages that cut points off only together. Every combination is tried."""

from itertools import combinations, permutations

from tests.support.network_oracle.grid import ROOT, given
from tests.support.network_oracle.interruptions import Interruption, after_fault, everywhere
from tests.support.network_oracle.tripping import reclosed, spread, trips

YEAR_H = 8760


def _together_h(*hours):
    return 1 / sum(1 / each for each in hours) if all(hours) else 0


def _rate(members):
    """How often they fail in this order, each while all before it are still out."""
    rate = members[0].rate
    for place in range(1, len(members)):
        rate *= members[place].rate * _together_h(*(each.hours for each in members[:place])) / YEAR_H
    return rate


def _vertices(members):
    return frozenset().union(*(member.vertices for member in members))


def _lasting(restoration, outages, order):
    """Outages that all wait for a repair, or for the end of planned work."""
    grid = restoration.grid

    def cut_off(members):
        return grid.cut_off(grid.segment(_vertices(members)))

    for members in combinations(outages, order):
        if sum(member.kind == "planned" for member in members) > 1:
            continue
        points = cut_off(members).difference(*map(cut_off, combinations(members, order - 1)))
        if not points:
            continue
        name = " + ".join(f"{member.name} ({member.kind})" for member in members)
        hours = _together_h(*(member.hours for member in members))
        trip = next(trip for trip in trips(grid, _vertices(members)) if not trip.stuck)
        outcomes = list(after_fault(restoration, _vertices(members), hours, trip, points))
        for order_of_failing in permutations(members):
            if all(each.kind != "planned" for each in order_of_failing[1:]):
                for *key, chance, wait_h in outcomes:
                    yield Interruption(name, order_of_failing[-1], *key, _rate(order_of_failing) * chance, wait_h)


def _in_one_mesh(grid, fault, trip, out):
    """Whether the fault reaches a mesh that the outage is in, and not only past a stuck device outside it."""
    stuck = frozenset().union(*trip.stuck)
    for mesh in grid.meshes:
        vertices = {vertex for edge in mesh for vertex in edge} - {ROOT}
        if vertices & out and vertices & spread(grid, fault.vertices, stuck & mesh):
            return True
    return False


def _passing(restoration, fault, trip, other):
    """A fault that is over once it is isolated or reclosed, beside one lasting outage."""
    grid, out = restoration.grid, restoration.grid.segment(other.vertices)
    points = grid.cut_off(trip.faulted | out) - grid.cut_off(trip.faulted) - grid.cut_off(out)
    if fault.kind == "lasting":
        points -= grid.cut_off(grid.segment(fault.vertices) | out)
    if not points or not _in_one_mesh(grid, fault, trip, out):
        return
    name = f"{fault.name} ({fault.kind}, passing) + {other.name} ({other.kind})"
    if fault.kind == "temporary":
        fault = reclosed(grid, fault, trip, out)
        outcomes = [(*key, 1, fault.hours) for key in everywhere(restoration, points)]
    else:
        outcomes = after_fault(restoration, fault.vertices, fault.hours, trip, points, out)
    for *key, chance, wait_h in outcomes:
        both, hours = trip.chance * chance * fault.rate * other.rate / YEAR_H, _together_h(wait_h, other.hours)
        yield Interruption(name, fault, *key, both * other.hours, hours)
        if fault.kind != "temporary" and other.kind != "planned":
            yield Interruption(name, other, *key, both * wait_h, hours)


def overlapping_interruptions(restoration, failures):
    grid = restoration.grid
    most = given(grid.study, "cut_order", 2)
    if most < 2 or not grid.meshes:
        return
    outages = [failure for failure in failures if failure.kind in ("lasting", "planned")]
    for order in range(2, most + 1):
        yield from _lasting(restoration, outages, order)
    for fault in failures:
        for trip in trips(grid, fault.vertices) if fault.kind != "planned" else ():
            for other in outages:
                if other is not fault:
                    yield from _passing(restoration, fault, trip, other)
