"""What one failure from age does and costs, for each asset of a system."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from engine.appraisal.finance import growth_factors
from engine.appraisal.utility_costs import mending_price, repairs
from engine.appraisal.wear import horizon
from engine.arrays import Array, lookup, ratio, sums
from engine.case.case import EXISTING
from engine.case.supply.components import components_of
from engine.methods.climate import climate_of, is_todays_climate
from engine.methods.expectation.expected import SupplyLoss
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY, QUANTITIES
from engine.outages.outages import Outages

_STEP = 1e-6  # failures a year


@dataclass(frozen=True, eq=False)
class Sway:
    """How the causes of one model of supply follow the assets."""

    tally: SupplyLoss
    by_asset: csr_array  # by cause and asset: the share by which its rate rises for each further failure a year

    @property
    def outages(self) -> Outages:
        return self.tally.model.exposure.outages

    def by_cause(self, by_failure: Array) -> Array:
        """Yearly values, from some for each unit of a failure's rate. The last axis is the failures'."""
        return by_failure[..., self.outages.causes.failure] * self.outages.causes.rate


def sways(solver: Solver, method: str, alternative: str) -> Iterator[Sway]:
    """For each model of supply of a system that ages, in the solver's year, by an expectation method."""
    ageing = solver.ageing(alternative)
    assert ageing
    failures = ageing.failures(max(solver.year, horizon(solver)))[:, solver.year - 1]
    now, more = (components_of(ageing.with_failures(each)) for each in (failures, failures + _STEP))
    rise = np.append(ratio(more.faults.rate - now.faults.rate, now.faults.rate * _STEP), 0)
    asset = np.full(len(now.name), -1)
    asset[ageing.assets.branch] = np.arange(len(failures))
    for tally in solver.expectation(alternative, method).parts:
        outages = tally.model.exposure.outages
        cause, turn = np.nonzero(outages.faults >= 0)
        fault, share, members = outages.faults[cause, turn], np.ones(len(cause)), outages.members
        if len(some := np.flatnonzero(members.share)):
            component = lookup(members.component[some], now.name)
            way = ((now.faults.hours[:, component] == members.hours[some]) * now.faults.rate[:, component]).argmax(
                axis=0
            )
            cause, fault, share = members.cause[some], way * len(now.name) + component, members.share[some]
        own = asset[fault % len(now.name)]
        entries = (share * rise[fault])[own >= 0], (cause[own >= 0], own[own >= 0])
        yield Sway(tally, coo_array(entries, shape=(len(outages.causes.name), len(failures))).tocsr())


def _rate_multipliers(solver: Solver, alternative: str) -> tuple[Array, Array]:
    """By asset: (the name of its type, what the scenario and its climate multiply its rates by)."""
    ageing = solver.ageing(alternative)
    assert ageing
    types = ageing.case["component_types"]["id"]
    factors = solver.scenario.multipliers("failure_rate", types)
    if not is_todays_climate(ageing.case, solver.scenario):
        factors = factors * climate_of(ageing.case, solver.scenario).fault_factors(types)
    return types[ageing.assets.kind], factors[ageing.assets.kind]


def failure_multipliers(solver: Solver) -> Array:
    """By asset of the existing system, what the scenario and its climate multiply its failures by."""
    return _rate_multipliers(solver, EXISTING)[1]


def mending_costs(solver: Solver, alternative: str) -> Array:
    """By asset, what a failure from age costs beside the interruption: repair, harm, and any new asset."""
    ageing = solver.ageing(alternative)
    assert ageing
    assets = ageing.assets
    lost = np.where(assets.ends_life, 1.0, ageing.beyond_repair * assets.interrupting)
    cost = mending_price(ageing.case, assets.kind) + lost * np.nan_to_num(assets.price)
    return cost * _rate_multipliers(solver, alternative)[1]


def yearly_repairs(solver: Solver, alternative: str) -> tuple[Array, Array]:
    """(component types and events, of which some may come twice; their repair cost by year of the horizon)."""
    names, costs = repairs(solver.built(alternative), solver.scenario)
    found = np.repeat(costs[:, None], years := horizon(solver), axis=1)
    if not (ageing := solver.ageing(alternative)):
        return names, found
    assets, failures, types = ageing.assets, ageing.failures(years), ageing.case["component_types"]["id"]
    unseen = failures[:, 0] * (1 - assets.interrupting)  # they are in no rate
    unseen *= mending_price(ageing.case, assets.kind) * _rate_multipliers(solver, alternative)[1]
    more = (failures - failures[:, :1]) * mending_costs(solver, alternative)[:, None] + unseen[:, None]
    by_type = np.column_stack([sums(assets.kind, each, len(types)) for each in more.T])
    return np.append(names, types), np.vstack([found, by_type])


def money_weights(solver: Solver) -> Array:
    """By quantity and year of the horizon: what turns a tally into the customers' cost and the lost sales."""
    found = np.zeros((QUANTITIES, horizon(solver)))
    found[COST] = growth_factors(solver.scenario.setting(solver.case, "cost_escalation"), found.shape[1])
    found[ENERGY] = solver.case.setting("lost_sales_per_kwh")
    return found


def first_year_effects(solver: Solver, method: str, alternative: str) -> Array:
    """By quantity and asset, what one further failure from age adds to the first year's tally."""
    return np.sum(
        [each.by_cause(each.tally.by_failure) @ each.by_asset for each in sways(solver, method, alternative)], 0
    )
