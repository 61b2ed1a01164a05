"""The candidate units, and the system to which they are added in each year of the horizon."""

from dataclasses import dataclass, replace
from functools import cached_property

from engine.appraisal import finance
from engine.arrays import Array
from engine.cache import Cache
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.schema.adequacy import MOST_UNITS
from engine.outages.adequacy.fleet import unit_group
from engine.outages.adequacy.indices import Adequacy
from engine.outages.adequacy.outage_table import UnitGroup


@dataclass(frozen=True)
class Candidate:
    unit: UnitGroup  # whose count is the most that can be built
    investment: float
    yearly_cost: float  # of one: the annuity and the running cost
    start_year: int


@dataclass(frozen=True, eq=False)
class Years:
    """Arrays are by year of the horizon."""

    case: Case
    scenario: Scenario
    cache: Cache

    def setting(self, key: str) -> float:
        return self.scenario.setting(self.case, key)

    @cached_property
    def candidates(self) -> list[Candidate]:
        factors, found = (self.scenario.get("failure_rate"), self.scenario.get("duration")), []
        for row in self.case["unit_candidates"].records():
            investment = row["investment"] * self.scenario.get("investment")
            annuity = finance.annuity(investment, self.setting("discount_rate"), row["lifetime_years"])
            unit = unit_group(row | {"count": row.get("max_count", MOST_UNITS)}, [], *factors)
            found.append(
                Candidate(unit, investment, annuity + row.get("annual_cost", 0), int(row.get("start_year", 1)))
            )
        return found

    @property
    def index(self) -> str:
        return self.scenario.setting(self.case, "risk_index") or "lole_days"

    @property
    def target(self) -> float | None:
        return self.scenario.setting(self.case, "risk_target")

    @cached_property
    def loads(self) -> list[float]:
        return finance.growth_factors(self.setting("load_growth"), int(self.setting("horizon_years"))).tolist()

    @cached_property
    def escalation(self) -> Array:
        return finance.growth_factors(self.setting("cost_escalation"), len(self.loads))

    @cached_property
    def discount(self) -> Array:
        return finance.discount_factors(self.setting("discount_rate"), len(self.loads))

    def system(self, load: float, counts: tuple[int, ...]) -> Adequacy:
        """At a multiplier on the load, with so many of each candidate."""
        added = tuple(replace(each.unit, count=count) for each, count in zip(self.candidates, counts, strict=True))
        return Adequacy(self.case, self.scenario.times("load", load), self.cache, added)
