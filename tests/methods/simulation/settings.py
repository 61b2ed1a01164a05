"""Scenarios that choose distributions."""

from engine import Scenario

DURATIONS = [("fixed", 0), ("exponential", 1), ("lognormal", 1.5), ("gamma", 0.5), ("weibull", 1.3)]
COSTS = [("normal", 0.2), ("lognormal", 1), ("histogram", 0)]


def drawn(**variables):
    """`drawn(duration=("gamma", 0.5))`; whatever is not named is fixed."""
    scenario = Scenario()
    for variable in ("duration", "load", "cost"):
        kind, spread = variables.get(variable, ("fixed", 0))
        scenario = scenario.set("distribution", kind, variable).set("spread", spread, variable)
    return scenario
