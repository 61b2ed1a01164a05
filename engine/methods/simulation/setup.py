"""Which simulations there are, and how each is set up for a case."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from engine.case.scenario import Scenario
from engine.methods.simulation.batch import Simulator
from engine.methods.simulation.chronological import Chronological, span_years
from engine.methods.simulation.monte_carlo import MonteCarlo, rows_a_year, stream_keys
from engine.methods.simulation.streams import round_years
from engine.methods.simulation.weather import Weather
from engine.methods.stages import Stages
from engine.outages.dependencies import SUPPLY_TABLES


class _Simulation(NamedTuple):
    simulator: Callable[..., Simulator]  # called with the model, the variability, the stream keys and the settings
    settings: Callable[[Stages, str], tuple[Hashable, ...]]  # all else that it needs for an alternative
    usual_rows: int  # customer rows priced in a run of the usual length, which answers a slider at once
    least_rows: int  # a year without failures is as much work as this many


def _calendar_settings(stages: Stages, alternative: str) -> tuple[Weather, int]:
    weather = Weather.of(stages.built(alternative), stages.scenario)
    key = "span years", stages.case.digest_of(*SUPPLY_TABLES, "study")
    return weather, stages.cache.get(key, lambda: span_years(stages.in_scenario(Scenario()).model()))


_SIMULATIONS = {
    "monte-carlo": _Simulation(MonteCarlo, lambda stages, alternative: (), usual_rows=1_500_000, least_rows=1),
    "chronological": _Simulation(Chronological, _calendar_settings, usual_rows=400_000, least_rows=20),
}


def usual_years(stages: Stages, method: str) -> int:
    """A length of run that suits the size of the case. No slider changes it."""

    def compute() -> int:
        simulation, rows = _SIMULATIONS[method], rows_a_year(stages.in_scenario(Scenario()).model())
        return round_years(simulation.usual_rows / max(rows, simulation.least_rows))

    return stages.cache.get(("usual years", method, stages.case.digest_of(*SUPPLY_TABLES)), compute)


def simulation_key(stages: Stages, method: str, alternative: str) -> Hashable:
    """All that a simulation depends on, but for its length and seed."""
    settings = _SIMULATIONS[method].settings(stages, alternative)
    return method, stages.key(alternative), stages.variability, settings


def simulator_of(stages: Stages, method: str, alternative: str) -> Simulator:
    simulation, model = _SIMULATIONS[method], stages.model(alternative)
    key = "stream keys", stages.supply_key(alternative)
    keys = stages.cache.get(key, lambda: stream_keys(model.exposure), stages.size // 5)
    return simulation.simulator(model, stages.variability, keys, *simulation.settings(stages, alternative))
