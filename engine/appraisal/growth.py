"""Interruptions in each year of the horizon, as the load grows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from engine.appraisal.finance import growth_factors
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.expectation.expected import expectation_of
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


def _at_load(
    summarise: Callable[[Solver, Simulator], T], solver: Solver, method: str, alternative: str, load: float, tick: Tick
) -> T:
    own = replace(solver, scenario=solver.scenario.times("load", load), progress=lambda task, share: tick())
    return summarise(own, simulator_of(own, method, alternative))


def in_later_years(
    solver: Solver, method: str, alternative: str, summarise: Callable[[Solver, Simulator], T]
) -> list[T]:
    """A summary of a simulation at the load of each year after the first. Its solver has the first year's effort.

    Every load meets the same failures. The cost can jump between any two, so none is left out.
    """
    first = run_of(solver.run(method, alternative))
    alone = replace(solver, effort=Effort(first.years, first.seed), progress=unwatched, workers=Workers(1))
    job = Job(partial(_at_load, summarise, alone, method, alternative), solver.workers)
    told = partial(solver.progress, f"Simulating each year's load: {solver.case.alternatives[alternative]}")
    return list(job.map(yearly_loads(solver)[1:].tolist(), told))


def _means(solver: Solver, simulator: Simulator) -> Array:
    return Run(simulator, solver.effort, solver.progress, solver.workers).total


def _simulated(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    first = run_of(solver.run(method, alternative))
    if not follows_load(solver, alternative):
        return first.total[quantity] * loads
    key = "simulated by load", simulation_key(solver, method, alternative), first.years, first.seed, loads.tobytes()
    later = solver.cache.get(key, lambda: in_later_years(solver, method, alternative, _means))
    return np.array([first.total, *later])[:, quantity]


def _derived(
    solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array, unlike: str
) -> Array:
    """By load, the total of a supply that follows the scenario, and so is derived anew at each load."""
    case, supply, cache = solver.built(alternative), solver.supplies(alternative)[place], solver.cache
    prices = solver.prices_key(alternative)
    other = solver.built(unlike) if unlike and solver.prices_key(unlike) == prices else None
    key = supply.key, solver.supplies(unlike)[place].key if other else None, prices, loads.tobytes()

    def exposures() -> list[Exposure]:
        assert supply.at_loads
        return [Exposure(each, solver.demand(case)) for each in supply.at_loads(loads, other)]

    def total(exposure: Exposure, load: float) -> float:
        model = Model.of(case, solver.scenario.times("load", load), exposure, cache)
        return expectation_of(model, method).surface_of(quantity, _ONE, _ONE).item()

    def totals() -> Array:
        found = cache.get(("exposures", key), exposures, lambda found: sum(each.size for each in found))
        pairs = zip(found, loads.tolist(), strict=True)
        return np.array([total(exposure, load) if exposure.kinds else 0.0 for exposure, load in pairs])

    return cache.get(("totals by load", key, method, quantity, solver.scenario.only(MODEL_PARAMETERS)), totals)


def _of_supply(
    solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array, unlike: str = ""
) -> Array:
    """It may leave out what the system has in common with another, `unlike`."""
    if solver.supplies(alternative)[place].follows_scenario:
        return _derived(solver, method, alternative, place, quantity, loads, unlike)
    return solver.supply_loss(alternative, method, place).surface(quantity, _ONE, loads)[0]


def _expected(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    places = range(len(solver.supplies(alternative)))
    return np.sum([_of_supply(solver, method, alternative, place, quantity, loads) for place in places], axis=0)


def _saved_in_supply(solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array) -> Array:
    follows = solver.supplies(alternative)[place].follows_scenario
    if solver.times(load=float(loads.max()) if follows else 1).is_as_existing(alternative, place):
        return np.zeros(len(loads))
    if not follows:
        existing, own = (solver.supply_loss(each, method, place) for each in (EXISTING, alternative))
        if own.starts_from(existing):
            return own.saving(quantity, _ONE, loads)[0]
    before = _of_supply(solver, method, EXISTING, place, quantity, loads, alternative)
    return before - _of_supply(solver, method, alternative, place, quantity, loads, EXISTING)


def _saved(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    places = range(len(solver.supplies(alternative)))
    if [each.model for each in solver.supplies(alternative)] != [each.model for each in solver.supplies()]:
        before, after = (_expected(solver, method, each, quantity, loads) for each in (EXISTING, alternative))
        return before - after
    return np.sum([_saved_in_supply(solver, method, alternative, at, quantity, loads) for at in places], axis=0)


def _crisp(solver: Solver, method: str, value: Callable[[Solver, str], Array]) -> Array:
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

    It is evaluated at each year's load, since growth changes *when* a capacity is exceeded.
    """
    quantity = ENERGY if energy else COST
    if ((loads := yearly_loads(solver)) == 1).all():
        result = solver.run(method, alternative)
        return np.full(len(loads), result.eens_kwh if energy else result.eic)
    if method in SIMULATIONS:
        return _simulated(solver, method, alternative, quantity, loads)
    return _crisp(solver, method, lambda own, exact: _expected(own, exact, alternative, quantity, loads))


def yearly_saving(solver: Solver, method: str, alternative: str, energy: bool = False) -> Array:
    """The existing system's `yearly_cost` less an alternative's. What the two have in common is not summed."""
    quantity, loads = ENERGY if energy else COST, yearly_loads(solver)
    if alternative == EXISTING:
        return np.zeros(len(loads))
    if (loads == 1).all() or method in SIMULATIONS:
        return yearly_cost(solver, method, EXISTING, energy) - yearly_cost(solver, method, alternative, energy)
    return _crisp(solver, method, lambda own, exact: _saved(own, exact, alternative, quantity, loads))


def yearly_emergency_cost(solver: Solver, method: str, alternative: str, years: int | None = None) -> Array:
    """What emergency steps are expected to cost in each year of the horizon, or in its first `years`."""
    loads = yearly_loads(solver)[:years]
    if not has_emergency_cost(solver.built(alternative)):
        return np.zeros(len(loads))

    def costs(own: Solver, exact: str) -> Array:
        models = (own.times(load=each).model(alternative) for each in loads.tolist())
        return np.array([sum(emergency_cost(part.outages) for part in each.exposure.parts) for each in models])

    return _crisp(solver, method, costs)
