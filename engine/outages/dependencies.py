"""The tables of a case, and the parameters of a scenario, from which cache keys are made."""

from engine.case.supply.network import Network

# The tables on which the outages depend.
SUPPLY_TABLES = (
    "delivery_points",
    "hourly_load",
    "derated_states",
    "maintenance",
    "emergency_steps",
    "neighbours",
    "neighbour_units",
    "neighbour_load",
    "events",
    "component_types",
    "busbars",
    "common_modes",
    *Network.TABLES,
)
# The parts of a case, beyond its supply, and of a scenario on which a price depends.
PRICE_TABLES = ("sectors", "damage_functions", "profiles")
MODEL_PARAMETERS = (
    "failure_rate",
    "duration",
    "load",
    "cost",
    "profile_strength",
    "profile_shift",
    "profile_swap",
    "profile_value",
    "forecast_spread",
    "risk_index",
    "risk_target",
)
