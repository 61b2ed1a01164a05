"""The number of spares that costs least, for each component type that has a pool."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from engine.case.alternatives.changes import changes_of
from engine.case.case import EXISTING
from engine.case.supply.components import components_of, pools
from engine.case.supply.spares import holding_cost, stock_out
from engine.methods.names import DEFAULT_METHOD, expected_method
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY

_NEVER = 1e-9  # a chance of no spare below which no more are tried


@dataclass(frozen=True)
class Stock:
    """The whole system with some number of one type's spares. Money is a year."""

    spares: int
    no_spare: float  # the chance that a fault beyond repair finds none
    outage_h: float  # the mean time until the component is back after one
    eic: float
    lost_sales: float
    holding_cost: float
    total_cost: float


@dataclass(frozen=True)
class Pool:
    type: str
    components: int
    demand_per_year: float
    held: int
    stocks: tuple[Stock, ...]  # by rising number: none, the number held, and those around the best

    @property
    def now(self) -> Stock:
        return next(each for each in self.stocks if each.spares == self.held)

    @property
    def best(self) -> Stock:
        return min(self.stocks, key=lambda each: each.total_cost)

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"best": self.best.spares}


def added_holding_cost(solver: Solver, alternative: str) -> float:
    """Money a year for an alternative's spares, less that for the existing system's."""
    if "component_types" not in changes_of(solver.case, alternative)["table"]:
        return 0.0
    return holding_cost(solver.built(alternative)) - holding_cost(solver.case)


def _pool(solver: Solver, method: str, row: int) -> Pool:
    case, found = solver.case, dict[int, Stock]()
    types, parts = case["component_types"], components_of(solver.built())
    own, price = parts.kind == row, float(types["spare_cost_per_year"][row])

    def stock(spares: int) -> Stock:
        if spares not in found:
            solver.progress("Trying numbers of spares", len(found) / (len(found) + 4))
            trial = replace(solver, case=case.replaced(types.assigned(row, "spares", spares)))
            total, built = trial.expectation(EXISTING, method).total, trial.built()
            rate, hours = (each[1:, own] for each in components_of(built).faults)
            outage_h = (rate * hours).sum() / rate.sum() if rate.any() else 0.0
            eic, sales = float(total[COST]), float(total[ENERGY] * (case.setting("lost_sales_per_kwh") or 0))
            found[spares] = Stock(
                spares,
                float(pools(built).no_spare[row]),
                float(outage_h * solver.scenario.multiplier("duration", types["id"][row])),
                eic,
                sales,
                price * spares,
                eic + sales + price * spares,
            )
        return found[spares]

    def best() -> Stock:
        return min(found.values(), key=lambda each: (each.total_cost, each.spares))

    def search(low: Stock, high: Stock) -> None:
        """More spares never add interruptions, which bounds the cost of any number between two."""
        least = high.eic + high.lost_sales + price * (low.spares + 1)
        if high.spares - low.spares > 1 and least < best().total_cost:
            middle = stock((low.spares + high.spares) // 2)
            search(low, middle)
            search(middle, high)

    demand, held, most = float(pools(solver.built()).demand[row]), int(types["spares"][row]), 1
    while stock_out(np.array(demand * types["delivery_years"][row]), np.array(most))[0] > _NEVER:
        most += 1 + most // 4
    stock(held)
    search(stock(0), stock(most))
    shown = sorted({0, held, *range(max(best().spares - 2, 0), best().spares + 2)})
    return Pool(types["id"][row], int(own.sum()), demand, held, tuple(map(stock, shown)))


def spare_pools(solver: Solver, method: str = DEFAULT_METHOD, alternative: str = EXISTING) -> tuple[Pool, ...]:
    """Each pool in the first year, with the others as they are. Every number of spares is a solve of its own.

    A fuzzy or simulated method gets the time-correlated means.
    """
    method = expected_method(method)

    def compute() -> tuple[Pool, ...]:
        own = replace(solver, case=solver.frozen(alternative))
        return tuple(
            _pool(own, method, int(row)) for row in np.flatnonzero(own.case["component_types"].given("spares"))
        )

    return solver.cache.get(("spares", solver.case.results_digest, solver.scenario, method, alternative), compute)
