"""A case's network as traced, with each stage cached by no more than what it depends on."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, digest, offsets
from engine.cache import Cache
from engine.case.case import Case
from engine.case.rules.unapplied import has_any_limit
from engine.case.supply.defaults import live_sources
from engine.outages.network.elements import MODES, Elements, Sites, elements_of
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.topology.blocks import vertex_tree
from engine.outages.network.topology.segments import Segments, segments_of, switches_of
from engine.outages.network.topology.ties import Route, routes_of
from engine.outages.network.trace import Trace, trace
from engine.outages.network.transfer.tie_limits import TieLimits


class _Layout(NamedTuple):
    key: bytes
    segments: Segments
    routes: list[Route]


class _TraceInputs(NamedTuple):
    limited: Array  # by route
    used: list[Array]  # by mode, the sites that have such an element
    order: int
    untied: bool  # whether some point may use no tie


@dataclass(frozen=True, eq=False)
class TracedNetwork:
    """Each stage is found when first asked for.

    `like` is the system of which the case is an alternative; what they share is traced once.
    """

    case: Case
    cache: Cache
    like: Case | None = None

    @cached_property
    def _layout(self) -> _Layout:
        network, switches, sources = self.case.network, switches_of(self.case), live_sources(self.case)
        gear = (getattr(switches, each.name) for each in fields(switches))
        key = digest(np.array([network.size]), network.end_node, network.sources, sources, *gear)

        def compute() -> _Layout:
            segments = segments_of(network, switches, sources)
            return _Layout(key, segments, routes_of(segments))

        return self.cache.get(("segments", key), compute, 50 * network.size)

    @property
    def segments(self) -> Segments:
        return self._layout.segments

    @cached_property
    def limits(self) -> TieLimits | None:
        """None if nothing limits any tie."""
        (key, segments, routes), network = self._layout, self.case.network
        if not routes or not has_any_limit(self.case):
            return None
        tree = self.cache.get(("vertex tree", key), lambda: vertex_tree(network), 50 * network.size)
        return TieLimits(self.case, segments, routes, tree)

    @cached_property
    def _located(self) -> tuple[Elements, Sites]:
        return elements_of(self.case, self.segments)

    @property
    def elements(self) -> Elements:
        return self._located[0]

    @property
    def sites(self) -> Sites:
        return self._located[1]

    @cached_property
    def point_node(self) -> Array:
        return self.case.network.point_nodes(self.case["delivery_points"])

    @cached_property
    def back_fed(self) -> Array:
        """By point, whether it may be supplied through a tie."""
        points, found = self.case["delivery_points"], np.ones(len(self.point_node), bool)
        found[points.numbered[0][~points["backfeed"]]] = False
        return found

    @cached_property
    def lineup(self) -> tuple[Array, Array]:
        """(the points in order, `place`): first those that may use a tie, and then the others, each by segment.

        Segment s has the points order[place[block, s] : place[block, s + 1]].
        """
        count, placed = self.segments.count, np.flatnonzero(self.point_node >= 0)
        key = ~self.back_fed[placed] * count + self.segments.of_vertex[self.point_node[placed]]
        edges = offsets(key, 2 * count)
        return placed[np.argsort(key, kind="stable")], np.array([edges[: count + 1], edges[count:]])

    @cached_property
    def felt(self) -> Array:
        """By outcome of the trace, whether it interrupts any point."""
        traced, found = self.trace.found, np.zeros(len(self.trace.outcomes.mode), bool)
        for waits, place in zip((traced.waits, traced.without_ties), self.lineup[1], strict=True):
            found[waits.owner[place[waits.stop] > place[waits.start]]] = True
        return found

    @cached_property
    def _inputs(self) -> _TraceInputs:
        elements = self.elements
        limited = self.limits.limited if self.limits else np.zeros(len(self._layout.routes), bool)
        used = [np.flatnonzero(np.bincount(elements.site[elements.mode == mode])) for mode in MODES]
        return _TraceInputs(limited, used, int(self.case.setting("cut_order")), not self.back_fed.all())

    @cached_property
    def key(self) -> tuple[object, ...]:
        """All that the trace depends on. Names, rates, repair times, ratings and loads are no part of it."""
        limited, used, order, untied = self._inputs
        return self._layout.key, digest(limited, *used), tuple(self.sites.wide.items), order, untied

    def _reusable_trace(self) -> Trace | None:
        """That of the existing system, if this one can copy from it."""
        if not self.like or self.like is self.case or not len(self.like["branches"]):
            return None
        like = TracedNetwork(self.like, self.cache)
        return like.trace if like.key != self.key and like._inputs.untied == self._inputs.untied else None

    @cached_property
    def trace(self) -> Trace:
        def compute() -> Trace:
            (_, segments, routes), (limited, used, order, untied) = self._layout, self._inputs
            reusable = self._reusable_trace()
            return trace(SwitchingModel(segments, routes, limited), self.sites, used, order, untied, reusable)

        return self.cache.get(("trace", self.key), compute, lambda traced: traced.size, lasting=True)
