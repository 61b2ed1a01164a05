"""A harsher or milder climate, as the change in failure rates that every method takes up."""

import numpy as np

from engine.arrays import first_of, lookup
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.supply.components import common_mode_branches
from engine.methods.simulation.weather import Weather

_RATES = ("rate_per_km_year", "rate_per_year", "temporary_per_km_year", "temporary_per_year")


def is_todays_climate(case: Case, scenario: Scenario) -> bool:
    return bool(scenario.setting(case, "storm_frequency") == scenario.setting(case, "storm_strength") == 1)


def climate_of(case: Case, scenario: Scenario) -> Weather:
    """The weather, also where the chronological method is asked to leave its storms out."""
    return Weather.of(case, scenario.set("weather", None))


def in_climate(case: Case, weather: Weather) -> Case:
    """The case with the mean rates of a climate. Planned work stays as it is."""
    types, branches, events, modes = (case[name] for name in ("component_types", "branches", "events", "common_modes"))
    by_type = weather.fault_factors(types["id"])
    by_branch = np.append(by_type, 1.0)[lookup(branches["type"], types["id"])]
    event, ids = events.numbered
    planned = first_of(event[events["planned"]], len(ids))[event] >= 0
    return case.replaced(
        types.scaled(_RATES, by_type),
        branches.scaled(_RATES, by_branch),
        events.scaled(_RATES, np.where(planned, 1.0, weather.fault_factors(events["id"]))),
        modes.scaled(_RATES, by_branch[common_mode_branches(case)[1]]),
    )
