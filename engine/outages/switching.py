"""Restoration after one fault where switching can fail or a tie is limited. The rules are in docs/feeders.md.

The claims are those of `restoration`, but each knows the switches that it needs. Only a switch that
an earliest claim needs can change the outcome by failing, so only those are branched on.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.arrays import Array
from engine.outages.switchgear import CUT_OFF, Switchgear

REMOTE, TRANSFER = range(2)
Mishap = tuple[int, int]  # (what fails, switch)
# Points [start, stop) wait `hours`, or only `fed_h` while the load below the segment `gauge` fits the capacity.
Wait = tuple[int, int, float, float, int, float]  # (start, stop, hours, fed_h, gauge, capacity_kw)


@dataclass(frozen=True, eq=False)
class Lineup:
    """The points in two blocks, each by segment: those that may be fed through a tie, and the others."""

    order: Array
    place: Array  # by block; segment s has the points order[place[block, s] : place[block, s + 1]]


@dataclass(frozen=True, eq=False)
class Loading:
    """What the limited ties must carry."""

    nominal_kw: Array  # at and below each segment, as the case gives it
    sure_depth: tuple[int, ...]  # by route: the load below its ancestors of this depth or more fits all year


@dataclass(frozen=True)
class _Claim:
    start: int
    stop: int
    hours: float
    needs: tuple[int, ...]
    through_tie: bool = False
    capacity_kw: float = np.inf


class Switching:
    def __init__(self, gear: Switchgear, lineup: Lineup, loading: Loading, beforehand: bool = False) -> None:
        """With `beforehand`, as for planned work, switching takes no time and does not fail."""
        self.gear, self.lineup, self.loading, scale = gear, lineup, loading, float(not beforehand)
        self.chance = (gear.remote_failure * scale).tolist(), (gear.transfer_failure * scale).tolist()
        self._hours, self._manual_h = (gear.hours * scale).tolist(), gear.manual_h.tolist()
        self._parent, self._stop = gear.segments.parent.tolist(), gear.segments.stop.tolist()
        self._depth = gear.segments.depth.tolist()

    def intricate(self) -> Array:
        """Whether a fault that darkens each segment's subtree needs more than the plain rule."""
        gear, uncertain = self.gear, np.add(*self.chance) > 0
        marked = np.zeros(len(self._parent) + 1, int)
        for segment, switches in gear.above.items():
            marked[segment + 1] = uncertain[switches].any()
        for route in gear.routes:
            marked[route.near + 1] |= route.capacity_kw < np.inf or uncertain[list(route.switches)].any()
        running = np.cumsum(marked)
        return running[gear.segments.stop] > running[:-1]

    def _time(self, switch: int, failed: frozenset[Mishap]) -> float:
        if (TRANSFER, switch) in failed:
            return np.inf
        return self._manual_h[switch] if (REMOTE, switch) in failed else self._hours[switch]

    def _opening(self, segment: int, failed: frozenset[Mishap]) -> tuple[float, int]:
        return min((self._time(each, failed), each) for each in self.gear.above[segment])

    def _claims(self, fault: int, head: int, failed: frozenset[Mishap]) -> Iterator[_Claim]:
        top, until = fault, np.inf
        while top != head:
            since, switch = self._opening(top, failed)
            if since < until:
                yield _Claim(head, top, since, (switch,))
                yield _Claim(self._stop[top], self._stop[head], since, (switch,))
                yield from self._tie_claims(_Claim(top, self._stop[top], since, (switch,)), until, failed)
                until = since
            top = self._parent[top]
        yield from self._tie_claims(_Claim(head, self._stop[head], 0.0, ()), until, failed)

    def _tie_claims(self, dark: _Claim, until: float, failed: frozenset[Mishap]) -> Iterator[_Claim]:
        """What ties can feed while the fault zone's top is `dark.start`. Only unlimited ties feed further ties."""
        first, last = np.searchsorted(self.gear.route_near, [dark.start + 1, dark.stop]).tolist()
        routes = {place: self.gear.routes[place] for place in range(first, last)}
        feeds = {place: dark for place, route in routes.items() if not dark.start <= route.far < dark.stop}
        inner = [place for place in routes if place not in feeds]
        waiting = list(feeds)
        while waiting:
            route, feed = routes[place := waiting.pop()], feeds[place]
            ready = max(feed.hours, *(self._time(each, failed) for each in route.switches))
            cut = route.near
            while cut != dark.start and ready < until:
                opening, switch = self._opening(cut, failed)
                if (hours := max(ready, opening)) < until:
                    limit = np.inf if self._depth[cut] >= self.loading.sure_depth[place] else route.capacity_kw
                    claim = _Claim(cut, self._stop[cut], hours, (*feed.needs, *route.switches, switch), True, limit)
                    yield claim
                    for other in inner if route.capacity_kw == np.inf else ():
                        if cut <= routes[other].far < claim.stop and (other not in feeds or hours < feeds[other].hours):
                            feeds[other] = claim
                            waiting.append(other)
                cut = self._parent[cut]

    def _restore(self, fault: int, head: int, failed: frozenset[Mishap]) -> tuple[tuple[Wait, ...], set[int]]:
        """Who waits how long, and the switches on which that rests."""
        never = _Claim(head, self._stop[head], np.inf, ())
        claims = [never, *sorted(self._claims(fault, head, failed), key=lambda claim: -claim.hours)]
        limited = [number for number, claim in enumerate(claims) if claim.capacity_kw < np.inf]
        limited.sort(key=lambda each: claims[each].capacity_kw / max(self.loading.nominal_kw[claims[each].start], 1e-9))
        times = np.array([claim.hours for claim in claims])
        waits: list[Wait] = []
        needs: set[int] = set()
        for block, place in enumerate(self.lineup.place):
            first, last = int(place[head]), int(place[never.stop])
            if first == last:
                continue
            firm, loose = np.zeros((2, last - first), int)
            for number, claim in enumerate(claims):
                if claim.capacity_kw == np.inf and not (block and claim.through_tie):
                    firm[place[claim.start] - first : place[claim.stop] - first] = number
            for number in () if block else limited:
                span = slice(place[claims[number].start] - first, place[claims[number].stop] - first)
                loose[span][times[firm[span]] > times[number]] = number
            edges = [0, *(np.flatnonzero(np.diff(firm * len(claims) + loose)) + 1).tolist(), last - first]
            for start, stop in pairwise(edges):
                sure, maybe = claims[firm[start]], claims[loose[start]]
                needs.update(sure.needs, maybe.needs)
                maybe = replace(maybe, start=-1) if maybe is never else maybe
                wait = (sure.hours, maybe.hours, maybe.start, maybe.capacity_kw)
                joins = start > 0 and waits[-1][2:] == wait
                waits.append((waits.pop()[0] if joins else first + start, first + stop, *wait))
        return tuple(waits), needs

    def outcomes(self, fault: int, head: int) -> dict[tuple[Wait, ...], float]:
        """The distinct ways in which a fault that is cleared at `head` can end, with chances that sum to one."""
        found: dict[tuple[Wait, ...], float] = {}
        states: list[tuple[frozenset[Mishap], frozenset[Mishap], float]] = [(frozenset(), frozenset(), 1.0)]
        while states:
            failed, settled, chance = states.pop()
            waits, needs = self._restore(fault, head, failed)
            for mishap in sorted({(what, switch) for what in (REMOTE, TRANSFER) for switch in needs} - settled):
                settled |= {mishap}
                if (fails := chance * self.chance[mishap[0]][mishap[1]]) >= CUT_OFF:
                    states.append((failed | {mishap}, settled, fails))
                    chance -= fails
            if chance > 0:
                found[waits] = found.get(waits, 0.0) + chance
        return found
