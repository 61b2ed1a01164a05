"""Fits without their files: plain values that go into JSON, into a workspace and into a case."""

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

LOAD_PARTS = ("points", "profiles")

Axes = dict[str, list[float]]  # a profile's values by "month", "weekday" and "hour"


@dataclass(frozen=True)
class FittedOutages:
    """Faults, or planned work."""

    count: int
    rate_per_year: float
    mean_duration_h: float | None
    failure_profile: Axes
    duration_profile: Axes


@dataclass(frozen=True)
class FittedFaults:
    faults: FittedOutages | None
    planned: FittedOutages | None
    distribution: str = ""  # as in the `uncertainty` table
    spread: float | None = None

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "FittedFaults":
        parts: dict[str, Any] = {name: given[name] and FittedOutages(**given[name]) for name in ("faults", "planned")}
        return cls(**given | parts)


class PointLoad(NamedTuple):
    point: str
    sector: str  # "" for the whole of a point that has several
    peak_kw: float
    average_kw: float


@dataclass(frozen=True)
class FittedLoads:
    profiles: dict[str, Axes]  # by sector
    points: list[PointLoad]

    def only(self, parts: Collection[str]) -> "FittedLoads":
        """With those of `LOAD_PARTS` that are named."""
        return FittedLoads(self.profiles if "profiles" in parts else {}, self.points if "points" in parts else [])

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "FittedLoads":
        return cls(given["profiles"], [PointLoad(*each) for each in given["points"]])


@dataclass(frozen=True)
class FittedLives:
    laws: dict[str, list[float | None]]  # scale and shape by law, the best first

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "FittedLives":
        return cls(given["laws"])


Fitted = FittedFaults | FittedLoads | FittedLives
_KINDS: dict[str, type[Fitted]] = {"faults": FittedFaults, "meter": FittedLoads, "lives": FittedLives}


@dataclass(frozen=True)
class KeptFit:
    """A fit as a workspace keeps it. Its last two fields are JSON, so that it can be compared and hashed."""

    kind: str  # "faults", "meter" or "lives"
    source: str
    lines: tuple[str, ...]  # the result, and how the file was read
    answers: str
    values: str

    @classmethod
    def of(cls, source: str, lines: list[str], answers: dict[str, Any], values: Fitted) -> "KeptFit":
        kind = next(kind for kind, own in _KINDS.items() if isinstance(values, own))
        return cls(kind, source, tuple(lines), json.dumps(answers), json.dumps(asdict(values)))

    @property
    def fitted(self) -> Fitted:
        return _KINDS[self.kind].from_json(json.loads(self.values))
