"""An alternative's costs and savings, year by year (Kjølle 1996, section 5.1; Alvehag 2011, Eq. 3.6 to 3.9)."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from engine.appraisal import finance
from engine.appraisal.failure_costs import first_year_effects, mending_costs, money_weights, yearly_repairs
from engine.appraisal.growth import crisp_value, later_key, yearly_emergency_cost, yearly_loads, yearly_saving
from engine.appraisal.point_limits import Breach, breaches
from engine.appraisal.spares import added_holding_cost
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.fuzzy import fuzzy_inputs
from engine.methods.names import expected_method
from engine.methods.solver import Solver


@dataclass(frozen=True)
class Outlay:
    """What an alternative itself costs. `running` and `losses` are money a year."""

    investment: float = 0.0
    life: float = 1.0
    running: float = 0.0
    losses: float = 0.0
    maintenance: float = 0.0
    interval: int = 1
    start: int = 1

    @classmethod
    def of(cls, solver: Solver, alternative: str, price: float) -> "Outlay":
        """`price` multiplies the investment, beside the alternative's own slider."""
        if alternative == EXISTING:
            return cls()
        table = solver.case["alternatives"]
        row = table.take(table["id"] == alternative).record(0)
        return cls(
            row["investment"] * (price * solver.scenario.get("investment", alternative)),
            row["lifetime_years"],
            row.get("annual_cost", 0.0) + added_holding_cost(solver, alternative),
            row.get("losses_kwh", 0.0) * row.get("loss_price", 0.0),
            row.get("maintenance_cost", 0.0),
            int(row.get("maintenance_interval_years", 1)),
            int(row.get("start_year", 1)),
        )

    def annuity(self, rate: float) -> float:
        return finance.annuity(self.investment, rate, self.life)

    def upkeep(self, rate: float) -> float:
        """Losses and maintenance as an equal yearly cost."""
        return self.losses + finance.level_cost(self.maintenance, rate, self.interval)

    def in_service(self, years: int) -> Array:
        return np.arange(1, years + 1) >= self.start

    def maintenance_at(self, ages: Array) -> Array:
        """The maintenance in some years of service, counted from 1."""
        return self.maintenance * ((ages > 0) & (ages % self.interval == 0))

    def yearly_maintenance(self, years: int) -> Array:
        return self.maintenance_at(np.arange(1, years + 1) - self.start + 1)


def escalation(solver: Solver) -> Array:
    """What multiplies the customers' cost in each year of the horizon."""
    years, rise = (solver.scenario.setting(solver.case, key) for key in ("horizon_years", "cost_escalation"))
    return finance.growth_factors(rise, int(years))


def _crisp(solver: Solver, method: str, variable: str) -> float:
    return fuzzy_inputs(solver.case, solver.scenario)[variable].crisp if method == "fuzzy" else 1.0


def repair_cost(solver: Solver, method: str, alternative: str) -> Array:
    """By year of the horizon."""
    case, rates = solver.built(alternative), solver.scenario.only(["failure_rate"])
    key = "repairs", case.results_digest, rates, later_key(solver, alternative)
    cost = solver.cache.get(key, lambda: yearly_repairs(solver, alternative)[1].sum(axis=0))
    return cost * _crisp(solver, method, "failure_rate") if cost.any() else cost


def utility_cost(solver: Solver, method: str, alternative: str) -> float:
    """Repairs, lost sales and emergency steps in the first year."""
    price = solver.case.setting("lost_sales_per_kwh")
    sales = price * solver.run(method, alternative).eens_kwh if price else 0.0
    emergency = yearly_emergency_cost(solver, method, alternative, years=1).item()
    return float(repair_cost(solver, method, alternative)[0]) + sales + emergency


def unmet_limits(solver: Solver, method: str, alternative: str) -> tuple[Breach, ...]:
    """The limits that are broken once it is built, or while it waits for its start year."""
    return breaches(solver, method, alternative, Outlay.of(solver, alternative, 1).start)


@dataclass(frozen=True, eq=False)
class Lifetime:
    """An alternative against the existing system. The savings are by year, were it in service in all of them."""

    outlay: Outlay
    rate: float
    interruptions: Array
    repairs: Array
    sales: Array
    emergency: Array
    # By start year, what it adds to the NPV that its new assets are new only then.
    younger: Callable[[], Array | float] = float

    @property
    def years(self) -> int:
        return len(self.interruptions)

    @cached_property
    def discount(self) -> Array:
        return finance.discount_factors(self.rate, self.years)

    @cached_property
    def savings(self) -> Array:
        return self.interruptions + self.repairs + self.sales + self.emergency

    @cached_property
    def _operation(self) -> Array:
        return self.outlay.running + self.outlay.losses + self.outlay.yearly_maintenance(self.years)

    def _present(self, yearly: Array) -> float:
        return float(self.discount @ np.where(self.outlay.in_service(self.years), yearly, 0))

    @property
    def npv(self) -> float:
        return self._present(self.savings - (self.outlay.annuity(self.rate) + self._operation))

    @property
    def benefit_cost_ratio(self) -> float | None:
        cost = self._present(self.outlay.annuity(self.rate) + self._operation)
        return self._present(self.savings) / cost if cost > 0 else None

    @property
    def _gains(self) -> Array:
        return (self.savings - self._operation)[self.outlay.start - 1 :]

    @property
    def irr(self) -> float | None:
        return finance.internal_rate(self.outlay.investment, self.outlay.life, self._gains)

    @property
    def payback_years(self) -> float | None:
        return finance.payback(self.outlay.investment, self.outlay.life, self._gains)

    @cached_property
    def npv_by_start(self) -> Array:
        """The NPV for each start year 1 … horizon."""
        outlay = self.outlay
        net = self.discount * (self.savings - outlay.annuity(self.rate) - outlay.running - outlay.losses)
        maintenance = np.cumsum(self.discount * outlay.maintenance_at(np.arange(1, self.years + 1)))[::-1]
        return np.cumsum(net[::-1])[::-1] - maintenance * self.discount * (1 + self.rate) + self.younger()

    def best_year(self, feasible: Array, needed: bool) -> int | None:
        """The start year with the highest NPV, among those that are `feasible` if any is.

        None if it pays in none of them, unless something is `needed` to keep a limit and this does.
        """
        npv = np.where(feasible | ~feasible.any(), self.npv_by_start, -np.inf)
        return int(npv.argmax()) + 1 if npv.max() > 0 or (needed and feasible.any()) else None

    def cash_flows(self) -> dict[str, Array]:
        """Money in at the end of the years 0 … horizon, by kind. Discounted, it sums to the NPV."""
        outlay, on = self.outlay, self.outlay.in_service(self.years)
        capital, residual = np.zeros((2, self.years + 1))
        if on.any():
            flows = finance.capital_flows(outlay.investment, self.rate, outlay.life, int(on.sum()))
            capital[outlay.start - 1 :], residual[-1] = flows
        yearly = {
            "interruptions": self.interruptions,
            "repairs": self.repairs,
            "sales": self.sales,
            "emergency": self.emergency,
            "running": -outlay.running,
            "losses": -outlay.losses,
            "maintenance": -outlay.yearly_maintenance(self.years),
        }
        found = {kind: np.append(0, on * values) + 0.0 for kind, values in yearly.items()}
        return {"investment": 0.0 - capital, **found, "residual": residual}


def emergency_saving(solver: Solver, method: str, alternative: str) -> Array:
    """The cost of emergency steps that an alternative saves in each year of the horizon."""
    return yearly_emergency_cost(solver, method, EXISTING) - yearly_emergency_cost(solver, method, alternative)


def without_interruptions(solver: Solver, method: str, alternative: str) -> Lifetime:
    """The lifetime with the utility's own savings alone."""

    def compute() -> Array:
        """The savings of a `Lifetime`, in the order of its fields."""
        found, price = np.zeros((4, len(escalation(solver)))), solver.case.setting("lost_sales_per_kwh")
        found[1] = repair_cost(solver, method, EXISTING) - repair_cost(solver, method, alternative)
        if price:
            found[2] = price * yearly_saving(solver, method, alternative, energy=True)
        found[3] = emergency_saving(solver, method, alternative)
        return found

    outlay = Outlay.of(solver, alternative, solver.scenario.get("investment") * _crisp(solver, method, "investment"))
    saved = solver.cache.get(("utility's savings", _key(solver, method, alternative)), compute)
    return Lifetime(outlay, solver.scenario.setting(solver.case, "discount_rate"), *saved)


def _key(solver: Solver, method: str, alternative: str) -> Hashable:
    return solver.case.results_digest, solver.scenario, method, alternative, solver.effort_key(method)


def _younger(solver: Solver, method: str, alternative: str, life: Lifetime) -> Array | float:
    """`Lifetime.younger`. A failure is taken to cost what it does in the first year, in step with load and prices."""
    if not (ageing := solver.ageing(alternative)) or not ageing.is_new.any():
        return 0.0
    new, years = ageing.is_new, life.years

    def failure_cost(own: Solver, exact: str) -> Array:
        effects = first_year_effects(own, expected_method(exact), alternative)[:, new]
        return effects.T @ money_weights(own) * yearly_loads(solver) + mending_costs(own, alternative)[new, None]

    cost = crisp_value(solver, method, failure_cost)
    assets, path = ageing.assets.take(new), ageing.failures(years)[new]
    by_age = replace(assets, age=np.zeros(len(assets))).failures(years)
    present = cost * life.discount
    return np.array([np.sum(present[:, at:] * (path[:, at:] - by_age[:, : years - at])) for at in range(years)])


def lifetime(solver: Solver, method: str, alternative: str) -> Lifetime:
    """An alternative's outlay and all its savings, in money for each year of the horizon."""
    key = "savings", _key(solver, method, alternative)
    saved = solver.cache.get(key, lambda: yearly_saving(solver, method, alternative) * escalation(solver))
    life = replace(without_interruptions(solver, method, alternative), interruptions=saved)
    return replace(life, younger=partial(_younger, solver, method, alternative, life))
