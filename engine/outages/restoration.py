"""When each part of a radial network is back after a fault, for all faults at once.

The rule is in docs/methods.md. As time passes the fault zone shrinks, and its *top* moves down from
the tripped device toward the fault. Two things bring supply back:

- What is not below the top is fed from the source again.
- A subtree that a switch has cut off below the zone is fed through a tie in it, if the tie's far
  side has supply. That depends on the top alone, not on where in the zone the fault is.

Both are *claims*: "this run of segments is back by this time". The earliest claim holds.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, distinct, expand, offsets
from engine.outages.segments import Segments


@dataclass(frozen=True, eq=False)
class Runs:
    """Runs [start, stop) with a time each, which belong to an owner such as a fault."""

    owner: Array
    start: Array
    stop: Array
    hours: Array

    def take(self, which: Array) -> "Runs":
        return Runs(self.owner[which], self.start[which], self.stop[which], self.hours[which])

    @staticmethod
    def join(parts: "list[Runs]") -> "Runs":
        columns = zip(*((part.owner, part.start, part.stop, part.hours) for part in parts), strict=True)
        return Runs(*(np.concatenate(column) for column in columns))

    def merged(self) -> "Runs":
        """Sorted runs without the empty ones, and with neighbours of equal time made one."""
        runs = self.take(self.stop > self.start)
        new = np.ones(len(runs.owner) + 1, bool)
        new[1:-1] = (runs.owner[1:] != runs.owner[:-1]) | (runs.hours[1:] != runs.hours[:-1])
        new[1:-1] |= runs.start[1:] != runs.stop[:-1]
        first, last = new[:-1], new[1:]
        return Runs(runs.owner[first], runs.start[first], runs.stop[last], runs.hours[first])


def _next_faster(hours: Array, pointer: Array) -> Array:
    """The first entry along the pointers with a smaller time; chains end at an entry of time −∞."""
    pointer = pointer.copy()
    active = np.flatnonzero(hours > -np.inf)
    while len(active := active[hours[pointer[active]] >= hours[active]]):
        pointer[active] = pointer[pointer[active]]
    return pointer


def _cuts_toward_ties(segments: Segments, tops: Array | None = None) -> tuple[Array, Array, Array, Array]:
    """For each tie and each top above it, the switches that are in turn the first one open between them.

    Returns (tie, top) for each such pair, and (pair, segment below the switch) for each switch.
    """
    near = segments.ties.near
    tops = np.ones(len(segments.parent), bool) if tops is None else tops
    below_a_top = np.cumsum(tops - np.bincount(segments.stop[tops], minlength=len(tops) + 1)[:-1]) > 0
    tie, depth = expand(np.ones(len(near), int), segments.depth[near] * below_a_top[near] + 1)
    top = segments.ancestor(near[tie], depth)
    end = len(tie)
    below = np.append(np.where(top == near[tie], end, np.arange(1, end + 1)), end)
    faster = _next_faster(np.append(segments.switching_h[top], -np.inf), below)
    pairs, cuts = [np.zeros(0, int)], [np.zeros(0, int)]
    pair = np.flatnonzero(tops[top])
    cut = below[pair]
    while (alive := cut < end).any():
        pair, cut = pair[alive], cut[alive]
        pairs.append(pair)
        cuts.append(top[cut])
        cut = faster[cut]
    return tie, top, np.concatenate(pairs), np.concatenate(cuts)


def tie_claims(segments: Segments, tops: Array | None = None) -> Runs:
    """For each top of a fault zone, in order, the subtrees that ties can feed and from when.

    `tops` marks the segments to work this out for; without it, all are.
    """
    ties, count = segments.ties, len(segments.parent)
    tie, top, pair, cut = _cuts_toward_ties(segments, tops)
    claim, first = distinct(top[pair] * count + cut)
    far = ties.far[tie]
    inside = (far >= top) & (far < segments.stop[top])
    # A far side below the same top has supply only once another tie feeds it.
    place, places = distinct(np.concatenate([top * count + ties.near[tie], (top * count + far)[inside]]))
    near_place, far_place = place[: len(tie)], place[len(tie) :]
    ready = np.maximum(ties.closing_h[tie[pair]], segments.switching_h[cut])
    far_supplied = np.where(inside, np.inf, 0.0)
    while True:
        hours = np.full(len(first), np.inf)
        np.minimum.at(hours, claim, np.maximum(ready, far_supplied[pair]))
        supplied = np.full(len(places), np.inf)
        np.minimum.at(supplied, near_place[pair], hours[claim])
        if np.array_equal(supplied[far_place], far_supplied[inside]):
            break
        far_supplied[inside] = supplied[far_place]
    claims = Runs(top[pair[first]], cut[first], segments.stop[cut[first]], hours).take(np.isfinite(hours))
    return claims.take(np.argsort(claims.owner, kind="stable"))


def _earliest(claims: Runs, size: int) -> Runs:
    """Overlapping claims as sorted runs that do not overlap, each at its earliest time."""
    edges, place = np.unique(
        np.concatenate([claims.owner * size + claims.start, claims.owner * size + claims.stop]), return_inverse=True
    )
    claim, piece = expand(*np.split(place, 2))
    hours = np.full(len(edges), np.inf)
    np.minimum.at(hours, piece, claims.hours[claim])
    owner, edge = np.divmod(edges, size)
    return Runs(owner[:-1], edge[:-1], edge[1:], hours[:-1]).take(owner[:-1] == owner[1:])


def restoration(segments: Segments, fault: Array, tripped: Array, through_ties: Runs | None) -> Runs:
    """For faults in some segments, each cleared at the head of `tripped`, the runs of segments hit.

    A run's owner is the fault's position, and its time is when switching brings it back, or infinity.
    `through_ties` is `tie_claims(segments)`, or None to use no tie.
    """
    hours, stop = segments.switching_h.copy(), segments.stop
    hours[0] = -np.inf
    faster_above = _next_faster(hours, segments.parent)
    owner, top, until = np.arange(len(fault)), fault, np.full(len(fault), np.inf)
    claims = [Runs(owner, tripped, stop[tripped], until)]
    first_claim = None if through_ties is None else offsets(through_ties.owner, len(hours))
    while len(owner):  # back in time, from the smallest zone to the largest
        head = tripped[owner]
        inner = top > head
        since = np.where(inner, hours[top], 0.0)
        claims.append(Runs(owner, head, top, since).take(inner))
        claims.append(Runs(owner, stop[top], stop[head], since).take(stop[top] < stop[head]))
        if through_ties is not None and first_claim is not None:
            which, claim = expand(first_claim[top], first_claim[top + 1])
            fed = through_ties.take(claim)
            claims.append(
                Runs(owner[which], fed.start, fed.stop, np.maximum(fed.hours, since[which])).take(
                    fed.hours < until[which]
                )
            )
        owner, top, until = owner[inner], np.maximum(faster_above[top], head)[inner], since[inner]
    return _earliest(Runs.join(claims), len(hours) + 1)
