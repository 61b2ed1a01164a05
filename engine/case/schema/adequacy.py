"""The tables of generating units and hourly loads."""

from engine.case.schema.columns import Column, TableSchema, amount, key, link

UNITS = TableSchema(
    "units",
    "Generating units. Those with no node stand on one bus that feeds all delivery points.",
    (
        key("id", "Name of the unit, or of a group of like units"),
        amount("capacity_kw", "Capacity of one unit", "kW", required=True, above_minimum=True),
        amount("unavailability", "Share of the time on forced outage", "share", required=True, maximum=1),
        amount("repair_h", "Mean repair time", "h", required=True, above_minimum=True),
        Column("count", "integer", "Number of like units", default=1, minimum=0, maximum=1000),
        link("node", "Where it feeds the network; blank is the common bus", "nodes"),
    ),
)

DERATED_STATES = TableSchema(
    "derated_states",
    "States in which a unit on the common bus has lost part of its capacity.",
    (
        key("unit", "The unit", "units"),
        amount("lost_kw", "Capacity lost in this state", "kW", required=True, above_minimum=True),
        amount("probability", "Share of the time in this state", "share", required=True, maximum=1),
        amount("repair_h", "Mean time back to full capacity; blank is the unit's", "h", above_minimum=True),
    ),
    unique=False,
    second_key="lost_kw",
)

MAINTENANCE = TableSchema(
    "maintenance",
    "Periods in which units on the common bus are out by plan. Day 1 is 1 January, or the first of hourly_load.",
    (
        key("unit", "The unit", "units"),
        Column("first_day", "integer", "First day out", required=True, minimum=1, maximum=50_000),
        Column("last_day", "integer", "Last day out", required=True, minimum=1, maximum=50_000),
        Column("count", "integer", "How many of the like units are out", default=1, minimum=0, maximum=1000),
    ),
    unique=False,
    second_key="first_day",
)

EMERGENCY_STEPS = TableSchema(
    "emergency_steps",
    "What the operator does before shedding load when generation runs short, in the order of the rows.",
    (
        key("id", "Name of the step"),
        amount("relief_kw", "Reserve that it releases, or load that it removes", "kW", required=True),
        amount("cost_per_kwh", "Price of the energy that it covers", "money/kWh", default=0.0),
    ),
)

HOURLY_LOAD = TableSchema(
    "hourly_load",
    "Loads for as many hours as are given, from 00:00 on Monday 1 January. Such a point needs no other load.",
    (
        key("delivery_point", "The point", "delivery_points"),
        Column("hour", "integer", "Number of the hour: 1, 2, …", required=True, minimum=1, maximum=1_000_000),
        amount("load_kw", "Load in that hour", "kW", required=True),
    ),
    unique=False,
    second_key="hour",
)
