"""A plan, as it is reported."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from engine.appraisal.plan.outcome import State
from engine.appraisal.plan.projects import Project
from engine.appraisal.plan.settings import Settings
from engine.appraisal.point_limits import Breach


@dataclass(frozen=True)
class Year:
    year: int
    calendar_year: int | None
    budget: float | None
    projects: tuple[Project, ...]  # built as it begins, the dearest first
    state: State
    without: State  # if the plan builds nothing in any year
    saved: float  # interruptions, repairs, lost sales and emergency steps

    @property
    def spent(self) -> float:
        return math.fsum(each.outlay.investment for each in self.projects)

    def to_json(self) -> dict[str, Any]:
        found = {key: getattr(self, key) for key in ("year", "calendar_year", "budget", "spent", "saved")}
        for key in ("eic", "eens_kwh", "saifi", "saidi_h"):
            found |= {key: getattr(self.state, key), f"{key}_without": getattr(self.without, key)}
        projects = [
            {"id": each.id, "kind": each.kind, "name": each.name, "investment": each.outlay.investment}
            for each in self.projects
        ]
        return found | {"projects": projects}


@dataclass(frozen=True)
class Targets:
    """How a plan stands to its targets and the points' limits."""

    met: bool
    cost: float | None  # the NPV that is given up to meet them
    missed: tuple[Breach, ...] = ()  # the worst first. That of a system's index has no point
    nearest: float | None = None  # the least share by which the worst must be missed, as the choice reckons it


@dataclass(frozen=True)
class Plan:
    method: str
    currency: str
    settings: Settings
    npv: float  # over the study's horizon, from true solves
    years: tuple[Year, ...]
    schedule: dict[int, int]
    candidates: int
    reckoned_npv: float  # as the choice reckoned it
    gap: float  # the share by which the solver's bound lies above that
    targets: Targets | None
    warnings: tuple[str, ...]

    @property
    def built(self) -> list[tuple[Year, Project]]:
        return [(year, project) for year in self.years for project in year.projects]

    @property
    def spent(self) -> float:
        return math.fsum(each.spent for each in self.years)

    def to_json(self) -> dict[str, Any]:
        """What `gridworth plan --json` prints."""
        return {
            "currency": self.currency or None,
            **{key: getattr(self, key) for key in ("method", "npv", "spent", "candidates", "reckoned_npv", "gap")},
            "targets": asdict(self.targets) if self.targets else None,
            "years": [each.to_json() for each in self.years],
            "warnings": list(self.warnings),
        }
