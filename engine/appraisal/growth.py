"""Interruptions in each year of the horizon, as the load grows and the assets age."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from engine.appraisal.finance import growth_factors
from engine.appraisal.wear import Wear, horizon, wear_of
from engine.arrays import Array, digest
from engine.case.case import EXISTING
from engine.methods.expectation.difference import difference
from engine.methods.expectation.expected import SupplyLoss, as_seen_by, expectation_of
from engine.methods.fuzzy import MODEL_INPUTS, fuzzy_inputs
from engine.methods.inputs.exposure import Exposure
from engine.methods.inputs.model import Model
from engine.methods.names import DEFAULT_METHOD, SIMULATIONS, expected_method
from engine.methods.simulation.batch import Simulator
from engine.methods.simulation.run import Effort, Run, run_of, unwatched
from engine.methods.simulation.setup import simulation_key, simulator_of
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY
from engine.methods.warnings import added
from engine.outages.dependencies import MODEL_PARAMETERS
from engine.outages.findings import emergency_cost, has_emergency_cost
from engine.workers import Job, Tick, Workers

T = TypeVar("T")

_ONE = np.ones(1)


def yearly_loads(solver: Solver) -> Array:
    """The multiplier on the load in each year of the horizon."""
    years, growth = (solver.scenario.setting(solver.case, key) for key in ("horizon_years", "load_growth"))
    return growth_factors(growth, int(years))


def follows_load(solver: Solver, alternative: str) -> bool:
    """Whether the load decides who is interrupted, and not only how much they lose."""
    derived_anew = any(supply.follows_scenario for supply in solver.supplies(alternative))
    return derived_anew or not solver.model(alternative).exposure.proportional


def is_steady(solver: Solver, alternative: str) -> bool:
    """Whether every year of the horizon is like the first."""
    return not solver.ageing(alternative) and bool((yearly_loads(solver) == 1).all())


def scales_with_load(solver: Solver, alternative: str) -> bool:
    """Whether a later year has the first year's interruptions, with their energy and cost in step with the load."""
    return is_steady(solver, alternative) or not (solver.ageing(alternative) or follows_load(solver, alternative))


def later_key(solver: Solver, alternative: str) -> Hashable:
    """All that the later years depend on, beside the first."""
    ageing = solver.ageing(alternative)
    return yearly_loads(solver).tobytes(), ageing.digest if ageing else None


def _in_year(
    summarise: Callable[[Solver, Simulator], T], solver: Solver, method: str, alternative: str, year: int, tick: Tick
) -> T:
    own = replace(solver.in_year(year), progress=lambda task, share: tick())
    return summarise(own, simulator_of(own, method, alternative))


def in_later_years(
    solver: Solver, method: str, alternative: str, summarise: Callable[[Solver, Simulator], T]
) -> list[T]:
    """A summary of a simulation in each year after the first. Its solver has the first year's effort.

    Every year has the same random numbers. The cost can jump between any two, so none is left out.
    """
    first = run_of(solver.run(method, alternative))
    alone = replace(solver, effort=Effort(first.years, first.seed), progress=unwatched, workers=Workers(1))
    job = Job(partial(_in_year, summarise, alone, method, alternative), solver.workers)
    told = partial(solver.progress, f"Simulating each year: {solver.case.alternatives[alternative]}")
    return list(job.map(list(range(2, horizon(solver) + 1)), told))


def _means(solver: Solver, simulator: Simulator) -> Array:
    return Run(simulator, solver.effort, solver.progress, solver.workers).total


def _simulated(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    first = run_of(solver.run(method, alternative))
    if scales_with_load(solver, alternative):
        return first.total[quantity] * loads
    run = simulation_key(solver, method, alternative), first.years, first.seed
    key = "simulated by year", run, later_key(solver, alternative)
    later = solver.cache.get(key, lambda: in_later_years(solver, method, alternative, _means))
    return np.array([first.total, *later])[:, quantity]


def _derived(
    solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array, unlike: str
) -> Array:
    """By year, the total of a supply that follows the scenario, and so is derived anew in each."""
    case, supply, cache = solver.built(alternative), solver.supplies(alternative)[place], solver.cache
    prices = solver.prices_key(alternative)
    other = solver.built(unlike) if unlike and solver.prices_key(unlike) == prices else None
    key = supply.key, solver.supplies(unlike)[place].key if other else None, prices, later_key(solver, alternative)

    def exposures() -> list[Exposure]:
        assert supply.at_loads
        factors = wear_of(solver, alternative).by_name if solver.ageing(alternative) else {}
        return [Exposure(each, solver.demand(case)) for each in supply.at_loads(loads, other, factors)]

    def total(exposure: Exposure, load: float) -> float:
        model = Model.of(case, solver.scenario.times("load", load), exposure, cache)
        return expectation_of(model, method).surface_of(quantity, _ONE, _ONE).item()

    def totals() -> Array:
        found = cache.get(("exposures", key), exposures, lambda found: sum(each.size for each in found))
        pairs = zip(found, loads.tolist(), strict=True)
        return np.array([total(exposure, load) if exposure.kinds else 0.0 for exposure, load in pairs])

    return cache.get(("totals by load", key, method, quantity, solver.scenario.only(MODEL_PARAMETERS)), totals)


def _aged(
    solver: Solver, method: str, alternative: str, exposure: Exposure, rates: Array, quantity: int, loads: Array
) -> Array:
    """By year, the total of an exposure at a system's prices and at `rates`, which are by failure and year."""
    scenario = solver.scenario.only(MODEL_PARAMETERS).set("failure_rate", 1).set("cost", 1)

    def tally() -> SupplyLoss:
        return SupplyLoss(*as_seen_by(Model.of(solver.built(alternative), scenario, exposure, solver.cache), method))

    key = "by failure", exposure.identity, solver.prices_key(alternative), method, scenario, quantity, loads.tobytes()
    unit = solver.cache.get(key, lambda: tally().by_failure_at(quantity, loads), lambda found: found.nbytes)
    short = solver.cache.get((key, digest(rates)), lambda: tally().shortages_at(quantity, loads, rates))
    scale = solver.scenario.get("failure_rate") ** np.arange(len(short))
    return (scale[exposure.outages.failures.overlapping] @ (unit * rates) + scale @ short) * (
        solver.scenario.get("cost") if quantity == COST else 1
    )


def _failure_rates(solver: Solver, wear: Wear, exposure: Exposure) -> Array:
    key = "failure rates", exposure.identity, wear.digest
    return solver.cache.get(key, lambda: wear.failure_rates(exposure.outages), lambda found: found.nbytes)


def _wears(solver: Solver, alternative: str, place: int) -> bool:
    """Whether ageing reweighs the failures of one of a system's supplies."""
    return solver.supplies(alternative)[place].model == "network" and bool(solver.ageing(alternative))


def _of_supply(
    solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array, unlike: str = ""
) -> Array:
    """It may leave out what the system has in common with another, `unlike`."""
    if solver.supplies(alternative)[place].follows_scenario:
        return _derived(solver, method, alternative, place, quantity, loads, unlike)
    loss = solver.supply_loss(alternative, method, place)
    if not _wears(solver, alternative, place):
        return loss.surface(quantity, _ONE, loads)[0]
    exposure = loss.tally.model.exposure
    rates = _failure_rates(solver, wear_of(solver, alternative), exposure)
    return _aged(solver, method, alternative, exposure, rates, quantity, loads)


def _needs_solves(solver: Solver, alternative: str) -> bool:
    """Whether ageing changes more than a system's rates, so that each year takes a solve of its own."""
    return bool(solver.ageing(alternative)) and not wear_of(solver, alternative).in_proportion


def _expected(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    if _needs_solves(solver, alternative):
        years = (solver.in_year(each + 1) for each in range(len(loads)))
        return np.array([each.expectation(alternative, method).total[quantity] for each in years])
    places = range(len(solver.supplies(alternative)))
    return np.sum([_of_supply(solver, method, alternative, place, quantity, loads) for place in places], axis=0)


def _saved_in_aged_network(
    solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array
) -> Array | None:
    """From the hits in which the two differ in any year; None if they have too little in common."""
    pair = EXISTING, alternative
    before, after = (solver.supply_loss(each, method, place).tally.model for each in pair)
    if not after.exposure.is_large or solver.prices_key(alternative) != solver.prices_key(EXISTING):
        return None
    wears = [wear_of(solver, each) for each in pair]
    old, new = (_failure_rates(solver, *each) for each in zip(wears, (before.exposure, after.exposure), strict=True))
    weights = np.sqrt(np.arange(2, len(loads) + 2))  # no two paths of rates have the same sum with these
    key = "difference", before.exposure.identity, after.exposure.identity, after.load_digest, *(w.digest for w in wears)
    changes = solver.cache.get(key, lambda: difference(before, after, (old @ weights, new @ weights)), solver.size)
    if changes is None:
        return None
    found = np.zeros(len(loads))
    for sign, part in changes:
        found -= sign * _aged(solver, method, alternative, part, old if sign < 0 else new, quantity, loads)
    return found


def _ages_alike(solver: Solver, alternative: str) -> bool:
    """Whether what a system has in common with the existing one in the first year stays so."""
    pair = EXISTING, alternative
    if not any(map(solver.ageing, pair)):
        return True
    own, existing = (wear_of(solver, each) for each in pair)
    key = "ages alike", *(solver.built(each).digest_of("branches") for each in pair), own.digest, existing.digest
    return solver.cache.get(key, lambda: own.agrees_with(existing))


def _saved_in_supply(solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array) -> Array:
    follows = solver.supplies(alternative)[place].follows_scenario
    alike = _ages_alike(solver, alternative)
    if alike and solver.times(load=float(loads.max()) if follows else 1).is_as_existing(alternative, place):
        return np.zeros(len(loads))
    if _wears(solver, alternative, place) or _wears(solver, EXISTING, place):
        if (found := _saved_in_aged_network(solver, method, alternative, place, quantity, loads)) is not None:
            return found
    elif not follows:
        existing, own = (solver.supply_loss(each, method, place) for each in (EXISTING, alternative))
        if own.starts_from(existing):
            return own.saving(quantity, _ONE, loads)[0]
    before = _of_supply(solver, method, EXISTING, place, quantity, loads, alternative if alike else "")
    return before - _of_supply(solver, method, alternative, place, quantity, loads, EXISTING if alike else "")


def _saved(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    places = range(len(solver.supplies(alternative)))
    unlike = [each.model for each in solver.supplies(alternative)] != [each.model for each in solver.supplies()]
    if unlike or _needs_solves(solver, EXISTING) or _needs_solves(solver, alternative):
        before, after = (_expected(solver, method, each, quantity, loads) for each in (EXISTING, alternative))
        return before - after
    return np.sum([_saved_in_supply(solver, method, alternative, at, quantity, loads) for at in places], axis=0)


def crisp_value(solver: Solver, method: str, value: Callable[[Solver, str], Array]) -> Array:
    """A value by an expectation method. The fuzzy one is midway between the ends of the fully plausible range."""
    if method != "fuzzy":
        return value(solver, method)
    inputs = fuzzy_inputs(solver.case, solver.scenario)
    ends = (solver.times(**{name: inputs[name].corners[corner] for name in MODEL_INPUTS}) for corner in (1, 2))
    return np.mean([value(end, DEFAULT_METHOD) for end in ends], axis=0)


def growth_warnings(solver: Solver, method: str, alternative: str) -> tuple[str, ...]:
    """What the models of supply warn of at the load of the horizon's last year, and not at that of its first."""
    now, last = solver.run(method, alternative).warnings, solver.times(load=float(yearly_loads(solver)[-1]))
    exact = expected_method(method)
    later = [
        warning
        for place, supply in enumerate(solver.supplies(alternative))
        if supply.follows_scenario
        for warning in last.supply_loss(alternative, exact, place).tally.model.exposure.outages.warnings
    ]
    return tuple(f"At the load of the horizon's last year: {warning}" for warning in added(now, later)[len(now) :])


def yearly_cost(solver: Solver, method: str, alternative: str, energy: bool = False) -> Array:
    """By year of the horizon, the interruption cost before escalation, or with `energy` the kWh not supplied.

    It is evaluated at each year's load and ages, since growth changes *when* a capacity is exceeded.
    """
    quantity, loads = ENERGY if energy else COST, yearly_loads(solver)
    if is_steady(solver, alternative):
        result = solver.run(method, alternative)
        return np.full(len(loads), result.eens_kwh if energy else result.eic)
    if method in SIMULATIONS:
        return _simulated(solver, method, alternative, quantity, loads)
    return crisp_value(solver, method, lambda own, exact: _expected(own, exact, alternative, quantity, loads))


def yearly_saving(solver: Solver, method: str, alternative: str, energy: bool = False) -> Array:
    """The existing system's `yearly_cost` less an alternative's. What the two have in common is not summed."""
    quantity, loads = ENERGY if energy else COST, yearly_loads(solver)
    if alternative == EXISTING:
        return np.zeros(len(loads))
    if (is_steady(solver, EXISTING) and is_steady(solver, alternative)) or method in SIMULATIONS:
        return yearly_cost(solver, method, EXISTING, energy) - yearly_cost(solver, method, alternative, energy)
    return crisp_value(solver, method, lambda own, exact: _saved(own, exact, alternative, quantity, loads))


def yearly_emergency_cost(solver: Solver, method: str, alternative: str, years: int | None = None) -> Array:
    """What emergency steps are expected to cost in each year of the horizon, or in its first `years`."""
    loads = yearly_loads(solver)[:years]
    if not has_emergency_cost(solver.built(alternative)):
        return np.zeros(len(loads))

    def costs(own: Solver, exact: str) -> Array:
        models = (own.in_year(each + 1).model(alternative) for each in range(len(loads)))
        return np.array([sum(emergency_cost(part.outages) for part in each.exposure.parts) for each in models])

    return crisp_value(solver, method, costs)
