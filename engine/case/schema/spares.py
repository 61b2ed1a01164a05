"""The columns by which the components of one type share a pool of spares."""

from engine.case.schema.columns import Column, amount

SPARE_COLUMNS = (
    Column(
        "spares",
        "integer",
        "Spares that its components share for faults beyond repair; blank is always one at hand",
        maximum=100_000,
    ),
    amount("delivery_years", "Time from ordering a new one until it arrives", "years", maximum=10),
    amount("spare_cost_per_year", "Cost of holding one spare: capital, storage and upkeep", "money/year"),
    amount(
        "spare_demand_factor",
        "Multiplies the faults that draw on its spares, as where the pool also serves plant outside the case",
        default=1.0,
        above_minimum=True,
        maximum=1000,
    ),
)
