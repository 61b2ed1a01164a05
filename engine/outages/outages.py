"""The narrow waist between the models of supply and the methods that price interruptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from engine.arrays import Array, offsets, sums

T = TypeVar("T")


def _optional(blank: Any) -> Any:
    """A column that a model of supply may leave out."""
    return field(default=None, metadata={"blank": blank})


class _Columns:
    def __post_init__(self: Any) -> None:
        first, *others = fields(self)
        for column in others:
            if getattr(self, column.name) is None:
                blanks = np.broadcast_to(column.metadata["blank"], len(getattr(self, first.name)))
                object.__setattr__(self, column.name, blanks)


@dataclass(frozen=True, eq=False)
class Causes:
    """What fails. A cause whose failure can end in several ways has a row for each."""

    name: Array
    failure: Array  # its row in `Failures`
    rate: Array  # per year


@dataclass(frozen=True, eq=False)
class Failures(_Columns):
    """The distinct things that happen. Causes with the same consequences share one."""

    target: Array  # the component type or event by which scenarios address it
    failure_profile: Array  # a name, or ""
    cost_factor: Array = _optional(1.0)  # below 1 where customers have notice
    planned: Array = _optional(False)
    in_scenario: Array = _optional(False)  # the scenario's multipliers are already in its rate and durations


@dataclass(frozen=True, eq=False)
class Hits(_Columns):
    """Whom each failure hits: the points `order[start:stop]`. Sorted by failure.

    A hit with a `gauge` depends on the load L that the gauge measures in the slot. It happens only
    while low_kw < L ≤ high_kw, and takes the share `share + share_kw / L`, within 0 to 1, of each point's
    load. A capacity C that a group shares is low_kw = C, share = 1 and share_kw = −C.
    Of one failure's hits on a point, at most one may happen at a time.
    """

    failure: Array
    start: Array
    stop: Array
    duration_h: Array
    capacity_kw: Array  # left to each of the points
    duration_profile: Array  # a name, or ""
    gauge: Array = _optional(-1)
    low_kw: Array = _optional(0.0)
    high_kw: Array = _optional(np.inf)
    share: Array = _optional(1.0)
    share_kw: Array = _optional(0.0)


@dataclass(frozen=True, eq=False)
class Gauges:
    """Each measures the summed load of the points `order[start:stop]`."""

    start: Array = field(default_factory=lambda: np.zeros(0, int))
    stop: Array = field(default_factory=lambda: np.zeros(0, int))


@dataclass(frozen=True, eq=False)
class Members:
    """The components in each cause that is not simply a component of its own name, such as an overlap of two."""

    cause: Array = field(default_factory=lambda: np.zeros(0, int))
    component: Array = field(default_factory=lambda: np.zeros(0, object))


@dataclass(frozen=True, eq=False)
class Outages:
    """Everything that can interrupt supply. `order` lines up the points so that a failure hits a few runs."""

    order: Array
    causes: Causes
    failures: Failures
    hits: Hits
    gauges: Gauges = field(default_factory=Gauges)
    members: Members = field(default_factory=Members)
    details: Mapping[str, Any] = field(default_factory=dict)  # the model's own indices, by their key in the JSON
    warnings: tuple[str, ...] = ()

    @cached_property
    def failure_rate(self) -> Array:
        return sums(self.causes.failure, self.causes.rate, len(self.failures.target))

    @cached_property
    def first_hit(self) -> Array:
        """Failure f has the hits [first_hit[f], first_hit[f + 1])."""
        return offsets(self.hits.failure, len(self.failures.target))


def stacked(parts: Sequence[T]) -> T:
    """Some sets of columns of one kind, one after another."""
    kind: Any = type(parts[0])
    return kind(*(np.concatenate([getattr(part, column.name) for part in parts]) for column in fields(kind)))


def combine(parts: Sequence[Outages]) -> Outages:
    """The outages of several independent models of supply together."""
    if len(parts) == 1:
        return parts[0]
    causes, hits, gauges, members = [], [], [], []
    failures = places = measured = named = 0
    for part in parts:
        own = part.hits
        causes.append(replace(part.causes, failure=part.causes.failure + failures))
        gauge = np.where(own.gauge < 0, -1, own.gauge + measured)
        hits.append(
            replace(own, failure=own.failure + failures, start=own.start + places, stop=own.stop + places, gauge=gauge)
        )
        gauges.append(Gauges(part.gauges.start + places, part.gauges.stop + places))
        members.append(replace(part.members, cause=part.members.cause + named))
        failures, places = failures + len(part.failures.target), places + len(part.order)
        measured, named = measured + len(part.gauges.start), named + len(part.causes.name)
    return Outages(
        np.concatenate([part.order for part in parts]),
        stacked(causes),
        stacked([part.failures for part in parts]),
        stacked(hits),
        stacked(gauges),
        stacked(members),
        {key: value for part in parts for key, value in part.details.items()},
        tuple(warning for part in parts for warning in part.warnings),
    )
