"""Interruptions in each year of the horizon, as the load grows."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from engine.arrays import Array
from engine.methods.fuzzy import fuzzy_inputs
from engine.methods.simulation.run import Effort
from engine.methods.solver import SIMULATIONS, Solver


def _solved_at(solver: Solver, method: str, alternative: str, loads: Array, index: str) -> Array:
    """An index at some multipliers on the load: solved at a few, with a smooth curve between."""
    whole = solver.scalable(alternative) and not len(solver.model(alternative).exposure.shortage_point)
    if whole or len(loads) == 1:
        return getattr(solver.run(method, alternative), index) * loads  # a whole loss is linear in the load
    marks = np.unique(np.linspace(1, loads[-1], min(len(loads), 7)))
    if method in SIMULATIONS:  # the same years at every load
        solver = replace(solver, effort=Effort(solver.run(method).details["years"], solver.effort.seed))
    runs = [solver.in_scenario(solver.scenario.times("load", at)).run(method, alternative) for at in marks]
    return PchipInterpolator(marks, [getattr(run, index) for run in runs])(loads)


def yearly_cost(solver: Solver, method: str, alternative: str, energy: bool = False) -> Array:
    """The interruption cost before escalation, or with `energy` the kWh not supplied, in each year of the horizon.

    It is evaluated at each year's load, since growth changes *when* a capacity is exceeded.
    """
    case, scenario = solver.case, solver.scenario
    years, growth = int(scenario.setting(case, "horizon_years")), scenario.setting(case, "load_growth")
    index, part = ("eens_kwh", 0) if energy else ("eic", 1)
    if not growth:
        return np.full(years, getattr(solver.run(method, alternative), index))
    loads = (1 + growth) ** np.arange(years)
    if method in SIMULATIONS or not solver.scalable(alternative):
        return _solved_at(solver, method, alternative, loads, index)
    if method != "fuzzy":
        return solver.expectation(alternative, method).surface(np.ones(1), loads)[part][0]
    inputs, tally, found = fuzzy_inputs(case, scenario), solver.expectation(alternative), np.zeros(years)
    for corner in (1, 2):
        at = {name: number.corners[corner] for name, number in inputs.items()}
        weight = at["failure_rate"] * (1 if energy else at["cost"])
        found += weight * tally.surface(np.array([at["duration"]]), at["load"] * loads)[part][0] / 2
    return found
