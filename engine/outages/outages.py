"""The narrow waist between the models of supply and the methods that price interruptions."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from engine.arrays import Array, offsets, sums

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Causes:
    """What fails. A cause whose failure can end in several ways has a row for each."""

    name: Array
    failure: Array  # its row in `Failures`
    rate: Array  # per year


@dataclass(frozen=True, eq=False)
class Failures:
    """The distinct things that happen. Causes with the same consequences share one."""

    target: Array  # the component type or event by which scenarios address it
    failure_profile: Array  # a name, or ""


@dataclass(frozen=True, eq=False)
class Hits:
    """Whom each failure hits: the points `order[start:stop]`. Sorted by failure; one failure's do not overlap."""

    failure: Array
    start: Array
    stop: Array
    duration_h: Array
    capacity_kw: Array  # left to each of the points
    duration_profile: Array  # a name, or ""


@dataclass(frozen=True, eq=False)
class Outages:
    """Everything that can interrupt supply. `order` lines up the points so that a failure hits a few runs."""

    order: Array
    causes: Causes
    failures: Failures
    hits: Hits

    @cached_property
    def failure_rate(self) -> Array:
        return sums(self.causes.failure, self.causes.rate, len(self.failures.target))

    @cached_property
    def first_hit(self) -> Array:
        """Failure f has the hits [first_hit[f], first_hit[f + 1])."""
        return offsets(self.hits.failure, len(self.failures.target))


def _stacked(parts: Sequence[T]) -> T:
    kind: Any = type(parts[0])
    return kind(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(kind)))


def combine(parts: Sequence[Outages]) -> Outages:
    """The outages of several independent models of supply together."""
    if len(parts) == 1:
        return parts[0]
    causes, hits, failures, places = [], [], 0, 0
    for part in parts:
        causes.append(replace(part.causes, failure=part.causes.failure + failures))
        own = part.hits
        hits.append(replace(own, failure=own.failure + failures, start=own.start + places, stop=own.stop + places))
        failures, places = failures + len(part.failures.target), places + len(part.order)
    order = np.concatenate([part.order for part in parts])
    return Outages(order, _stacked(causes), _stacked([part.failures for part in parts]), _stacked(hits))
