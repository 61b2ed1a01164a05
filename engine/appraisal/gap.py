"""Why a simulation's mean is not the time-correlated cost."""

from engine.case.case import EXISTING
from engine.methods.simulation.exact import spread_steps
from engine.methods.simulation.weather import has_weather
from engine.methods.solver import Solver


def expected_steps(solver: Solver) -> dict[str, float]:
    """The existing system's `spread_steps`."""
    key = "spread steps", solver.key(EXISTING), solver.variability
    return solver.cache.get(key, lambda: spread_steps(solver.model(), solver.variability))


def gap_parts(solver: Solver, method: str) -> dict[str, float]:
    """What "duration", "load", "weather" and the "rest" each add to the time-correlated cost, in that simulation."""
    steps, mean = expected_steps(solver), solver.run(method).eic
    stormy = method == "chronological" and has_weather(solver.case, solver.scenario)
    calm = solver.in_scenario(solver.scenario.set("weather", "off")).run(method).eic if stormy else mean
    return {
        "duration": steps["duration"] - steps["time-correlated"],
        "load": steps["load"] - steps["duration"],
        "weather": mean - calm,
        "rest": calm - steps["load"],
    }
