"""Interruptions in each year of the horizon, as the load grows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from engine.arrays import Array
from engine.case.case import EXISTING
from engine.methods.fuzzy import MODEL_INPUTS, fuzzy_inputs
from engine.methods.simulation.run import Effort
from engine.methods.solver import DEFAULT_METHOD, SIMULATIONS, Solver
from engine.methods.tally import COST, ENERGY
from engine.methods.warnings import added

# Where each load needs a solve of its own: the least and the most that are solved, and the step that is aimed at.
_LEAST_MARKS, _MOST_MARKS, _STEP = 4, 7, 0.06


def _marks(loads: Array) -> list[float]:
    """The few multipliers at which a value is solved, in place of some of which the first is 1."""
    count = int(np.clip(np.ceil(abs(loads[-1] - 1) / _STEP) + 1, _LEAST_MARKS, _MOST_MARKS))
    return np.unique(loads if len(loads) <= count else np.linspace(1, loads[-1], count)).tolist()


def _between_marks(solve: Callable[[float], float], loads: Array) -> Array:
    """A value at some multipliers on the load: solved at their marks, with a smooth curve between."""
    marks = _marks(loads)
    values = [solve(mark) for mark in marks]
    return PchipInterpolator(marks, values)(loads) if len(marks) > 1 else np.full(len(loads), values[0])


def _simulated(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    index = "eic" if quantity == COST else "eens_kwh"
    follows = any(supply.follows_scenario for supply in solver.supplies(alternative))
    if solver.model(alternative).exposure.proportional and not follows:
        return getattr(solver.run(method, alternative), index) * loads
    solver = replace(solver, effort=Effort(solver.run(method).details["years"], solver.effort.seed))  # the same years
    return _between_marks(lambda load: getattr(solver.times(load=load).run(method, alternative), index), loads)


def _of_supply(solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array) -> Array:
    """Only a model of supply that follows the scenario is derived again."""

    def at(own: Solver, multipliers: Array) -> Array:
        return own.supply_loss(alternative, method, place).surface(quantity, np.ones(1), multipliers)[0]

    if solver.supplies(alternative)[place].follows_scenario:
        return _between_marks(lambda load: at(solver.times(load=load), np.ones(1))[0], loads)
    return at(solver, loads)


def _expected(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    places = range(len(solver.supplies(alternative)))
    return np.sum([_of_supply(solver, method, alternative, place, quantity, loads) for place in places], axis=0)


def _saved_in_supply(solver: Solver, method: str, alternative: str, place: int, quantity: int, loads: Array) -> Array:
    follows = solver.supplies(alternative)[place].follows_scenario
    if all(solver.times(load=load).is_as_existing(alternative, place) for load in (_marks(loads) if follows else [1])):
        return np.zeros(len(loads))
    if not follows:
        existing, own = (solver.supply_loss(each, method, place) for each in (EXISTING, alternative))
        if own.starts_from(existing):
            return own.saving(quantity, np.ones(1), loads)[0]
    before, after = (_of_supply(solver, method, each, place, quantity, loads) for each in (EXISTING, alternative))
    return before - after


def _saved(solver: Solver, method: str, alternative: str, quantity: int, loads: Array) -> Array:
    places = range(len(solver.supplies(alternative)))
    if len(places) != len(solver.supplies()):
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


def _loads(solver: Solver) -> Array:
    """The multiplier on the load in each year of the horizon."""
    years, growth = (solver.scenario.setting(solver.case, key) for key in ("horizon_years", "load_growth"))
    return (1 + growth) ** np.arange(int(years))


def growth_warnings(solver: Solver, method: str, alternative: str) -> tuple[str, ...]:
    """What the models of supply warn of at the load of the horizon's last year, and not at that of its first."""
    now, last = solver.run(method, alternative).warnings, solver.times(load=float(_loads(solver)[-1]))
    exact = DEFAULT_METHOD if method in ("fuzzy", *SIMULATIONS) else method
    later = [
        warning
        for place, supply in enumerate(solver.supplies(alternative))
        if supply.follows_scenario
        for warning in last.supply_loss(alternative, exact, place).tally.model.exposure.outages.warnings
    ]
    return tuple(f"At the load of the horizon's last year: {warning}" for warning in added(now, later)[len(now) :])


def yearly_cost(solver: Solver, method: str, alternative: str, energy: bool = False) -> Array:
    """The interruption cost before escalation, or with `energy` the kWh not supplied, in each year of the horizon.

    It is evaluated at each year's load, since growth changes *when* a capacity is exceeded.
    """
    quantity = ENERGY if energy else COST
    if ((loads := _loads(solver)) == 1).all():
        return np.full(len(loads), getattr(solver.run(method, alternative), "eens_kwh" if energy else "eic"))
    if method in SIMULATIONS:
        return _simulated(solver, method, alternative, quantity, loads)
    return _crisp(solver, method, lambda own, exact: _expected(own, exact, alternative, quantity, loads))


def yearly_saving(solver: Solver, method: str, alternative: str, energy: bool = False) -> Array:
    """The existing system's `yearly_cost` less an alternative's. What the two have in common is not summed."""
    quantity, loads = ENERGY if energy else COST, _loads(solver)
    if alternative == EXISTING:
        return np.zeros(len(loads))
    if (loads == 1).all() or method in SIMULATIONS:
        return yearly_cost(solver, method, EXISTING, energy) - yearly_cost(solver, method, alternative, energy)
    return _crisp(solver, method, lambda own, exact: _saved(own, exact, alternative, quantity, loads))
