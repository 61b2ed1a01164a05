"""The narrow waist between the models of supply and the methods that price interruptions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np

from engine.arrays import Array, offsets, sums
from engine.case.demand.profiles import SLOTS

YEAR_H = 8760  # the year of every rate

T = TypeVar("T")

# For the lasting faults of a component that last so many hours, what multiplies their rate in each of some years.
FaultFactors = Mapping[tuple[str, float], Array]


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
    """The distinct things that happen. Causes with the same consequences share one.

    A scenario's multipliers, f on failure rates and d on durations, act by `overlapping`, the number n of outages
    that make the failure:

    - n = 1: the methods multiply the rate by the f, and the durations by the d, of the failure's target.
    - n > 1: the multipliers that name a target are already applied. The methods multiply the rate by fⁿ·dⁿ⁻¹ and the
      durations by d, with the overall f and d.
    - n = 0: a shortage. The whole scenario is already applied, and so is the load's uncertainty.
    """

    target: Array  # the component type or event by which scenarios address it
    failure_profile: Array  # a name, an `Ongoing`, or ""
    cost_factor: Array = _optional(1.0)  # below 1 where customers have notice
    planned: Array = _optional(False)
    overlapping: Array = _optional(1)
    by_repair: Array = _optional(1.0)  # of shortages, the share that a repair ends; a fall of the load ends the rest


@dataclass(frozen=True, eq=False)
class Hits(_Columns):
    """Whom each failure hits: the points `order[start:stop]`. Sorted by failure.

    Three things can make a hit conditional. Of one failure's hits on a point, at most one happens at a time.

    - Luck. Each failure draws one number, evenly from 0 to 1, and the hit happens if luck_from ≤ it < luck_to.
    - Gauges. The hit happens only in the slots in which the gauge `over` reads more than 1 and the gauge `within`
      does not; −1 is no such condition. Where both are given, `within` never reads more than `over`.
    - A share. The hit takes `share` × `Outages.shares[shape, slot]` of each point's load, and does not happen
      where that is 0. The shape −1 is 1 in every slot. A hit with a shape or a share below 1 has no gauge.
    """

    failure: Array
    start: Array
    stop: Array
    duration_h: Array
    capacity_kw: Array  # left to each of the points
    duration_profile: Array  # a name, or ""
    is_repair: Array = _optional(True)  # whether a repair ends it, and not switching
    luck_from: Array = _optional(0.0)
    luck_to: Array = _optional(1.0)
    over: Array = _optional(-1)
    within: Array = _optional(-1)
    shape: Array = _optional(-1)
    share: Array = _optional(1.0)


@dataclass(frozen=True, eq=False)
class Gauges:
    """How full the ways are over which some load could be supplied; 1 is full.

    A *term* is the loading of one limit, `terms[term] @ load_shapes` by slot. An *option* reads the greatest of its
    terms, and a *gauge* the least of its options. Each has at least one. A reading is proportional to the load.
    """

    terms: Array  # by term and sector
    first_term: Array  # option o has the terms [first_term[o], first_term[o + 1])
    options: Array  # gauge g has the options `options[first_option[g] : first_option[g + 1]]`
    first_option: Array


class Metering(Hashable, Protocol):
    def gauges(self, scale_kw: Array, mean_shape: Array) -> Gauges:
        """The gauges for the loads `scale_kw[point, sector]` × each sector's shape, whose means are given.

        Multiplying all loads by one factor multiplies the terms by it.
        """


@dataclass(frozen=True, eq=False)
class Members(_Columns):
    """The components in each cause that is not simply a component of its own name, such as an overlap of two."""

    cause: Array = field(default_factory=lambda: np.zeros(0, int))
    component: Array = field(default_factory=lambda: np.zeros(0, object))
    # Of a shortage: the share of its rate that is in proportion to this component's lasting faults, and their hours.
    share: Array = _optional(0.0)
    hours: Array = _optional(0.0)


@dataclass(frozen=True, eq=False)
class Outages:
    """Everything that can interrupt supply. `order` lines up the points so that a failure hits a few runs.

    A point may stand in it more than once.
    """

    order: Array
    causes: Causes
    failures: Failures
    hits: Hits
    metering: Metering | None = None
    shares: Array = field(default_factory=lambda: np.zeros((0, SLOTS)))  # by shape and slot, from 0 to 1
    members: Members = field(default_factory=Members)
    findings: Callable[[], dict[str, Any]] = dict  # the model's own indices, by their key in the JSON
    warnings: tuple[str, ...] = ()
    # Of a network's loss of connection, by cause and member: the place in the flattened `Components.faults` of a rate
    # to which the cause's is in proportion, or −1.
    faults: Array = field(default_factory=lambda: np.zeros((0, 0), int))

    @cached_property
    def details(self) -> dict[str, Any]:
        return self.findings()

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


def taken(rows: T, which: Array) -> T:
    """Some rows of a set of columns."""
    kind: Any = type(rows)
    places = np.flatnonzero(which) if which.dtype == bool else which  # much quicker than masking each column
    return kind(*[getattr(rows, name)[places] for name in kind.__dataclass_fields__])


@dataclass(frozen=True)
class _AllFindings:
    parts: Sequence[Outages]

    def __call__(self) -> dict[str, Any]:
        return {key: value for part in self.parts for key, value in part.details.items()}


def combine(parts: Sequence[Outages]) -> Outages:
    """The outages of several independent models of supply together. At most one of them has gauges."""
    if len(parts) == 1:
        return parts[0]
    causes, hits, members = [], [], []
    failures = places = shapes = named = 0
    for part in parts:
        own = part.hits
        causes.append(replace(part.causes, failure=part.causes.failure + failures))
        shape = np.where(own.shape < 0, -1, own.shape + shapes)
        hits.append(
            replace(own, failure=own.failure + failures, start=own.start + places, stop=own.stop + places, shape=shape)
        )
        members.append(replace(part.members, cause=part.members.cause + named))
        failures, places = failures + len(part.failures.target), places + len(part.order)
        shapes, named = shapes + len(part.shares), named + len(part.causes.name)
    return Outages(
        np.concatenate([part.order for part in parts]),
        stacked(causes),
        stacked([part.failures for part in parts]),
        stacked(hits),
        next((part.metering for part in parts if part.metering), None),
        np.vstack([part.shares for part in parts]),
        stacked(members),
        _AllFindings(parts),
        tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
    )
