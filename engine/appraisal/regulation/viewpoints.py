"""Each alternative's NPV for society and for the network company (Alvehag 2011, Eq. 3.5, 3.6, 4.3 and 4.4)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.appraisal.finance import discount_factors
from engine.appraisal.lifetime import escalation, without_interruptions
from engine.appraisal.regulation.design import Design
from engine.appraisal.regulation.ledger import METHOD, Ledger, ledger, yearly_ledgers
from engine.arrays import Array
from engine.cache import remembered
from engine.case.case import EXISTING
from engine.case.schema.regulation import APPROACHES
from engine.methods.simulation.statistics import conditional_value_at_risk
from engine.methods.solver import Solver

SOCIETY, COMPANY = "society", "company"
LIFETIMES = 5000

YearCost = Callable[[str, int], Array]  # for an alternative and a year of the horizon, the cost of each simulated year


@dataclass(frozen=True, eq=False)
class Worth:
    """An alternative against the existing system, from one viewpoint."""

    npv: Array  # by resampled lifetime
    expected: float  # the risk-neutral rule, from all simulated years
    risk_averse: float  # the fall in the CVaR of the lifetime cost


class Accounts:
    """What each simulated year would cost, were it a given year of the horizon."""

    def __init__(self, solver: Solver) -> None:
        self.design, alternatives = Design.of(solver.case, solver.scenario), solver.case.alternatives
        self.ledgers = {alternative: ledger(solver, alternative) for alternative in alternatives}
        self.customers = {each: float(solver.model(each).demand.customers.sum()) for each in alternatives}
        self.revenue = self.design.guarantee.network_charge * self.customers[EXISTING]
        self._approach = APPROACHES.index(self.design.scheme.regulator_approach)
        self._solver, self._rise = solver, escalation(solver)

    @remembered
    def _by_year(self, alternative: str) -> list[tuple[Ledger, float]]:
        return yearly_ledgers(self._solver, alternative)

    def _ledger(self, alternative: str, year: int) -> tuple[Ledger, float]:
        """(the ledger of a year of the horizon, what multiplies its interruption costs)."""
        found, growth = self._by_year(alternative)[year] if year else (self.ledgers[alternative], 1.0)
        return found, growth * self._rise[year]

    def society(self, alternative: str, year: int) -> Array:
        found, scale = self._ledger(alternative, year)
        return found.society * scale

    def _priced(self, alternative: str, year: int) -> Array:
        found, scale = self._ledger(alternative, year)
        return found.priced[self._approach] * scale

    def index_targets(self, year: int) -> Array:
        """SAIFI and SAIDI. One that is not entered is the quality standard times the existing system's mean."""
        usual = self.design.scheme.quality_standard * self._ledger(EXISTING, year)[0].indices.mean(axis=1)
        return self.design.incentive.targets(usual)

    def index_cost(self, alternative: str, year: int) -> tuple[Array, float]:
        """(each simulated year's indices, the targets) in money. The rates neither grow with the load nor escalate."""
        cost, customers = self.design.incentive.cost, self.customers[alternative]
        standard = float(cost(customers, self.index_targets(year)))
        return cost(customers, self._ledger(alternative, year)[0].indices), standard

    def penalty(self, alternative: str, year: int) -> Array:
        if self.design.incentive.applies:  # its rates are what the company pays, so they need no share
            scheme = replace(self.design.scheme, company_share=1.0)
            return scheme.penalty(*self.index_cost(alternative, year), self.revenue)
        standard = self.design.scheme.quality_standard * float(self._priced(EXISTING, year).mean())
        return self.design.scheme.penalty(self._priced(alternative, year), standard, self.revenue)

    def company(self, alternative: str, year: int) -> Array:
        """Tariffs return none of what is paid under premium contracts, which are the company's own."""
        found = self._ledger(alternative, year)[0]
        paid = self.penalty(alternative, year) + found.compensation
        return paid * self.design.scheme.borne(self.design.rate) + found.premiums


def _worths(solver: Solver, cost: YearCost, rate: float, draws: Array) -> dict[str, Worth]:
    discount = discount_factors(rate, len(draws))

    def present(alternative: str, start: int) -> tuple[Array, float]:
        """(each lifetime's cost, the expected one), with the existing system until the start year."""
        total, mean = np.zeros(LIFETIMES), 0.0
        for year, drawn in enumerate(draws):
            values = discount[year] * cost(alternative if year + 1 >= start else EXISTING, year)
            total, mean = total + values.take(drawn), mean + float(values.mean())
        return total, mean

    (before, mean_before), found = present(EXISTING, 1), {}
    for alternative in list(solver.case.alternatives)[1:]:
        life = without_interruptions(solver, METHOD, alternative)
        certain = replace(life, rate=rate).npv
        after, mean_after = present(alternative, life.outlay.start)
        tail = conditional_value_at_risk(before) - conditional_value_at_risk(after)
        found[alternative] = Worth(certain + before - after, certain + mean_before - mean_after, certain + tail)
    return found


def viewpoints(solver: Solver) -> dict[str, dict[str, Worth]]:
    """By viewpoint and alternative. All of them live through the same resampled years."""

    def compute() -> dict[str, dict[str, Worth]]:
        accounts, shape = Accounts(solver), (len(escalation(solver)), LIFETIMES)
        draws = np.random.default_rng(solver.effort.seed).integers(len(accounts.ledgers[EXISTING].society), size=shape)
        return {
            SOCIETY: _worths(solver, accounts.society, solver.scenario.setting(solver.case, "discount_rate"), draws),
            COMPANY: _worths(solver, accounts.company, accounts.design.rate, draws),
        }

    key = ("viewpoints", solver.case.results_digest, solver.scenario, solver.effort)
    return solver.cache.get(key, compute, 16 * LIFETIMES * len(solver.case.alternatives))
