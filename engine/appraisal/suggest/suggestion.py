"""What a search returns, and how a plan becomes an alternative."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from engine.case.alternatives.combining import combined
from engine.case.alternatives.edits import add_alternative, add_step, with_last_priced_by
from engine.case.case import Case
from engine.case.problems import refusal
from engine.case.scenario import Scenario
from engine.case.steps import Rows, free_id
from engine.case.table import Record

Choice = frozenset[int]  # a set of options
Move = tuple[Choice, Choice]  # (dropped, added)
NOTHING: Choice = frozenset()


@dataclass(frozen=True)
class Measure:
    """One thing to build. `investment` and `yearly` include the scenario's multiplier on all investments."""

    kind: str
    investment: float
    lifetime_years: float
    annual_cost: float
    yearly: float  # annuity and annual cost
    rows: tuple[Record, ...]  # of `changes`, as `engine.case.steps` makes them
    branch: str = ""
    node: str = ""
    delivery_point: str = ""

    def to_json(self) -> dict[str, Any]:
        places = {name: getattr(self, name) or None for name in ("branch", "node", "delivery_point")}
        costs = {name: float(getattr(self, name)) for name in ("investment", "lifetime_years", "annual_cost")}
        return {"kind": self.kind} | places | costs


@dataclass(frozen=True)
class Plan:
    """Measures built together, and what `compare` makes of them."""

    measures: tuple[Measure, ...]
    eic: float  # that is left, in the first year
    added_cost: float = 0.0  # to the utility in that year: repairs, lost sales and emergency steps
    npv: float = 0.0
    feasible: bool = True

    @property
    def investment(self) -> float:
        return math.fsum(each.investment for each in self.measures)

    @property
    def yearly(self) -> float:
        return math.fsum(each.yearly for each in self.measures)


@dataclass(frozen=True)
class Suggestion:
    """The plan with the greatest net present value, and the frontier from the empty plan upward."""

    currency: str
    existing_eic: float
    best: Plan
    frontier: tuple[Plan, ...]
    budget: float | None = None
    screened: bool = False  # whether a simpler model chose the sets that were solved
    warnings: tuple[str, ...] = ()

    def net_benefit_of(self, plan: Plan) -> float:
        """Per year, at today's load."""
        return float(self.existing_eic - plan.eic - plan.added_cost - plan.yearly)

    @property
    def net_benefit(self) -> float:
        return self.net_benefit_of(self.best)

    def _plan_json(self, plan: Plan) -> dict[str, Any]:
        return {
            "measures": [each.to_json() for each in plan.measures],
            "investment": plan.investment,
            "eic": float(plan.eic),
            "net_benefit": self.net_benefit_of(plan),
            "npv": plan.npv,
            "feasible": plan.feasible,
        }

    def to_json(self) -> dict[str, Any]:
        """What `gridworth suggest --json` prints."""
        return self._plan_json(self.best) | {
            "currency": self.currency or None,
            "existing_eic": float(self.existing_eic),
            "budget": self.budget,
            "frontier": [self._plan_json(plan) for plan in self.frontier],
            "warnings": list(self.warnings),
        }


def equivalent_life(plan: Plan, rate: float) -> float:
    """The life over which the whole investment has the same annuity as the measures have over theirs."""
    lives = [each.lifetime_years for each in plan.measures]
    annuities = math.fsum(each.yearly - each.annual_cost for each in plan.measures)
    if min(lives) == max(lives) or annuities <= 0 or plan.investment * rate >= annuities:
        return max(lives)
    years = plan.investment / annuities
    life = years if rate < 1e-12 else -math.log1p(-years * rate) / math.log1p(rate)
    return min(max(life, min(lives)), max(lives))


def changes_of_measures(measures: Iterable[Measure]) -> Rows:
    return combined(each.rows for each in measures)


def add_plan(case: Case, plan: Plan, scenario: Scenario | None = None, name: str = "Suggested measures") -> Case:
    """The case with a plan as its last alternative, whose net benefit in the plan's `scenario` is the plan's."""
    if not plan.measures:
        raise refusal("This plan builds nothing, so it is the existing system. Choose a plan with measures.")
    scenario = scenario or Scenario()
    multiplier = scenario.get("investment")
    if multiplier == 0:
        raise refusal("With investments at 0 %, the plan has no price. Raise the investment slider and search again.")
    case = add_alternative(
        case,
        free_id(name, case.alternatives.values()),
        plan.investment / multiplier,  # the appraisal multiplies it again
        equivalent_life(plan, scenario.setting(case, "discount_rate")),
        math.fsum(each.annual_cost for each in plan.measures),
    )
    case = with_last_priced_by(case, placeholder=not len(case["measures"]))
    return add_step(case, case["alternatives"]["id"][-1], lambda _: changes_of_measures(plan.measures))
