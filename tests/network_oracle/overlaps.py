"""Outages that cut points off only together. Every combination is tried."""

from itertools import combinations
from math import inf, prod

from tests.network_oracle.grid import ROOT, given
from tests.network_oracle.interruptions import Interruption, after_fault, everywhere
from tests.network_oracle.tripping import reclosed, spread, trips

YEAR_H = 8760


def _together_h(*hours):
    return 1 / sum(1 / each for each in hours) if all(hours) else 0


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
        outcomes = list(after_fault(restoration, _vertices(members), hours, points))
        for last in members:
            if last.kind != "planned":
                rate = last.rate * prod(each.rate * each.hours / YEAR_H for each in members if each is not last)
                for *key, chance, wait_h in outcomes:
                    yield Interruption(name, last, *key, rate * chance, wait_h)


def _in_one_mesh(grid, fault, trip, out):
    """Whether the fault reaches a mesh that the outage is in, and not only past a stuck device outside it."""
    stuck = frozenset().union(*trip.stuck)
    for mesh in grid.meshes:
        vertices = {vertex for edge in mesh for vertex in edge} - {ROOT}
        if vertices & out and vertices & spread(grid, fault.vertices, stuck & mesh):
            return True
    return False


def _until_isolated(restoration, fault, trip, out, points):
    """For each outcome of the switching, its chance and {point: hours until it is back}."""
    grid = restoration.grid
    for chance, stages in restoration.outcomes:
        back_h = dict.fromkeys(points, inf)
        for now, available, _ in reversed(stages):
            dark = grid.cut_off(restoration.zone(fault.vertices, available | trip.tripped) | out)
            back_h |= dict.fromkeys(points - dark, now)
        yield chance, {point: min(hours, fault.hours) for point, hours in back_h.items()}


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
        fault = reclosed(grid, fault, trip)
        outcomes = [(1, dict.fromkeys(points, fault.hours))]
    else:
        outcomes = _until_isolated(restoration, fault, trip, out, points)
    for chance, back_h in outcomes:
        both = trip.chance * chance * fault.rate * other.rate / YEAR_H
        starts = [(fault, both * other.hours)]
        if fault.kind != "temporary" and other.kind != "planned":
            starts.append((other, both * max(back_h.values())))
        for last, rate in starts:
            for key in everywhere(restoration, points):
                yield Interruption(name, last, *key, rate, _together_h(back_h[key[2]], other.hours))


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
