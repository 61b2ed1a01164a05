"""The tables of generating units, hourly loads, neighbouring systems and the units that could be built."""

from engine.case.schema.columns import Column, TableSchema, amount, key, link

MOST_UNITS = 1000  # of one type

_UNIT = (
    amount("capacity_kw", "Capacity of one unit", "kW", required=True, above_minimum=True),
    amount("unavailability", "Share of the time on forced outage", "share", required=True, maximum=1),
    amount("repair_h", "Mean repair time", "h", required=True, above_minimum=True),
)
_COUNT = Column("count", "integer", "Number of like units", default=1, minimum=0, maximum=MOST_UNITS)
_PEAKING = (
    amount("duty_h", "Mean time for which a peaking unit is needed; blank is always", "h", minimum=0.001),
    amount("idle_h", "Mean time from one such need to the next", "h", above_minimum=True),
    amount("start_failure", "Chance that a peaking unit fails to start", "share", default=0.0, maximum=1),
)

UNITS = TableSchema(
    "units",
    "Generating units. Those with no node stand on one bus that feeds all delivery points.",
    (
        key("id", "Name of the unit, or of a group of like units"),
        *_UNIT,
        _COUNT,
        link("node", "Where it feeds the network; blank is the common bus", "nodes"),
        *_PEAKING,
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

NEIGHBOURS = TableSchema(
    "neighbours",
    "Neighbouring systems, which help the units on the common bus with what they can spare.",
    (
        key("id", "Name of the system"),
        amount("tie_kw", "Rating of the tie to it; 0 is no tie", "kW", required=True),
        amount("tie_unavailability", "Share of the time that the tie is out", "share", default=0.0, maximum=1),
        amount("tie_repair_h", "Mean repair time of the tie", "h", above_minimum=True),
        amount("peak_kw", "Its own peak load; blank is that of neighbour_load", "kW"),
        link("load_profile", "Shape of its load; blank is that of neighbour_load, or else of our own load", "profiles"),
    ),
)

NEIGHBOUR_UNITS = TableSchema(
    "neighbour_units",
    "The generating units of neighbouring systems.",
    (
        key("id", "Name of the unit, or of a group of like units"),
        key("neighbour", "The system that it belongs to", "neighbours"),
        *_UNIT,
        _COUNT,
        *_PEAKING,
    ),
)

NEIGHBOUR_LOAD = TableSchema(
    "neighbour_load",
    "A neighbouring system's load in each of the hours of hourly_load.",
    (key("neighbour", "The system", "neighbours"), *HOURLY_LOAD.columns[1:]),
    unique=False,
    second_key="hour",
)

UNIT_CANDIDATES = TableSchema(
    "unit_candidates",
    "Types of unit that an expansion plan may add to the common bus. They change no other result.",
    (
        key("id", "Name of the type"),
        *_UNIT,
        amount("investment", "What one unit costs to build", "money", required=True),
        amount("lifetime_years", "Economic life", "years", required=True, above_minimum=True, maximum=1000),
        amount("annual_cost", "Running cost of one unit", "money/year", default=0.0),
        Column("max_count", "integer", "Most that can be built; blank is no limit", minimum=0, maximum=MOST_UNITS),
        Column("start_year", "integer", "First year in which one can run; 1 is now", default=1, minimum=1, maximum=200),
        *_PEAKING,
    ),
)
