"""Why a simulation's mean is not the time-correlated cost."""

from engine.arrays import ratio
from engine.case.case import EXISTING
from engine.methods.result import Result
from engine.methods.simulation.exact import spread_steps
from engine.methods.simulation.weather import has_weather
from engine.methods.solver import Solver


def expected_steps(solver: Solver) -> dict[str, float]:
    """The existing system's `spread_steps`, in money a year."""
    key = "spread steps", solver.key(EXISTING), solver.variability
    return solver.cache.get(key, lambda: spread_steps(solver.model(), solver.variability))


def _is_merging(before: Result, after: Result) -> bool:
    """Whether the cost falls, and the number of interruptions with it, as where outages overlap and count as one."""
    fewer = 1 - ratio(after.system["saifi"] or 0, before.system["saifi"] or 0, 1.0)
    return after.eic < before.eic and bool(fewer > (1 - after.eic / before.eic) / 3)


def gap_parts(solver: Solver, method: str) -> dict[str, float]:
    """What each reason adds to the time-correlated cost in a simulation.

    They are "duration", "load", "weather" or else "overlaps in storms", and the "rest" or else "overlaps".
    """
    case, scenario, steps = solver.case, solver.scenario, expected_steps(solver)
    found = {"duration": steps["duration"] - steps["time-correlated"], "load": steps["load"] - steps["duration"]}
    if method != "chronological":
        return found | {"rest": solver.run(method).eic - steps["load"]}
    calm = result = solver.run(method)
    if has_weather(case, scenario) or scenario.setting(case, "load_per_degree"):
        calm = solver.in_scenario(scenario.set("weather", "off")).run(method)
        found["overlaps in storms" if _is_merging(calm, result) else "weather"] = result.eic - calm.eic
    rest = calm.eic - steps["load"]
    return found | {"overlaps" if rest < 0 and _is_merging(solver.run(), calm) else "rest": rest}
