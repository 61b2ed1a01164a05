"""The one declaration of the case format. Validation, files, tooltips and the reference follow from it."""

from dataclasses import replace

from engine.case.schema.columns import LARGEST, Column, TableSchema, amount, choice, key, link
from engine.case.schema.regulation import REGULATION_KEYS
from engine.case.schema.weather import CLIMATE_KEYS, SHARE_COLUMNS, WEATHER_KEYS

FORMAT_VERSION = 1

AXES = {"month": 12, "weekday": 7, "hour": 24}
VARIABLES = ("failure_rate", "duration", "load", "cost", "investment")
DRAWN = ("duration", "load", "cost")  # the variables that a simulation draws
CORNERS = ("a1", "a2", "a3", "a4")
DISTRIBUTIONS = ("fixed", "exponential", "normal", "lognormal", "gamma", "weibull", "histogram")
RISK_INDICES = ("lole_days", "lole_h", "eens_kwh", "frequency")
MEASURE_KINDS = (
    "disconnector",
    "remote_control",
    "fuse",
    "breaker",
    "cable",
    "tie",
    "local_generation",
    "recloser",
    "open_point",
)

_STUDY_KEYS = (
    Column("format_version", "integer", "Version of the case format", default=1, minimum=1),
    Column("name", "text", "Name of the case", default="Untitled case"),
    Column("description", "text", "What the case is, and what in it is inferred", default=""),
    Column("source", "text", "Where the data come from", default=""),
    Column("currency", "text", "Currency of all money in the case", default=""),
    Column("price_year", "integer", "Year of the prices", minimum=1900, maximum=2200),
    amount("discount_rate", "Real discount rate", "share", default=0.07, maximum=1),
    Column("horizon_years", "integer", "Years that the NPV covers", "years", default=30, minimum=1, maximum=200),
    amount("load_growth", "Yearly growth of every load", "share", default=0.0, minimum=-0.5, maximum=0.5),
    amount(
        "cost_escalation", "Real yearly rise of the customers' cost", "share", default=0.0, minimum=-0.5, maximum=0.5
    ),
    amount("lost_sales_per_kwh", "What the utility loses on a kWh not supplied", "money/kWh", default=0.0),
    Column(
        "outage_order",
        "integer",
        "Most units and branches out at once in a load-flow study",
        default=2,
        minimum=1,
        maximum=20,
    ),
    Column("meshed", "flag", "Whether closed loops and joined sources are meant", default=False),
    Column(
        "assume_breakers",
        "flag",
        "Whether a branch on a loop with no switch has ideal breakers; blank is yes only in a case with no switches",
    ),
    Column(
        "islanding",
        "flag",
        "Whether units on nodes run on when cut off from the sources; blank is yes only if every switch is a closed "
        "breaker and no fault is temporary",
    ),
    Column("cut_order", "integer", "Most outages that overlap in a meshed network", default=2, minimum=1, maximum=3),
    amount("capacity_step_kw", "Step of the outage table; blank divides all capacities", "kW", above_minimum=True),
    amount("operating_reserve_kw", "Spare generation below which emergency steps begin", "kW", default=0.0),
    amount(
        "forecast_spread", "Standard deviation of the load that units must carry", "share", default=0.0, maximum=0.3
    ),
    choice("risk_index", "The index that risk_target limits; blank is lole_days", RISK_INDICES),
    amount("risk_target", "Highest acceptable value of that index over the period of the load", above_minimum=True),
    *CLIMATE_KEYS,
    *WEATHER_KEYS,
    *REGULATION_KEYS,
)
STUDY_KEYS = {column.name: column for column in _STUDY_KEYS}

_TIME_PROFILES = (
    link("failure_profile", "When in the year it fails; blank is evenly", "profiles"),
    link("duration_profile", "How its duration varies with the time of failure", "profiles"),
)

_TABLES = (
    TableSchema(
        "study",
        "The name of the case and its economic settings, one to a row.",
        (
            choice("key", "Which setting", tuple(STUDY_KEYS), required=True),
            Column("value", "value", "Its value"),
        ),
        changeable=False,
    ),
    TableSchema(
        "delivery_points",
        "The places supplied. Rows that share an id are one point's customer mix.",
        (
            key("id", "Name of the delivery point"),
            link("node", "Where it connects to the network; blank is the node of the same name", "nodes"),
            key("sector", "Kind of customer, from the sectors table or the library", "sectors"),
            amount("peak_kw", "Peak load; give this, the average, or both", "kW"),
            amount("average_kw", "Average load over the year; it sets the load when both are given", "kW"),
            amount("reference_kw", "Load at the cost survey's reference time", "kW"),
            amount("customers", "Number of customers, the weight in SAIFI and SAIDI", default=1.0),
            amount("local_generation_kw", "Generation that runs on through an outage", "kW", default=0.0),
            amount("standby_kw", "Standby generator or battery that starts when supply fails", "kW", default=0.0),
            amount("standby_start_h", "Time until it carries load; the longest on its rows holds", "h", default=0.0),
            amount("standby_kwh", "Energy that it can give in one outage; blank is unlimited", "kWh"),
            Column("backfeed", "flag", "Whether it may be supplied through a tie", default=True),
            amount("shed_order", "In a shortage the lowest is shed first, and blanks last"),
            amount("max_interruptions", "Limit on its mean interruptions; the lowest on its rows holds", "per year"),
            amount("max_outage_h", "Limit on its mean time without supply; the lowest on its rows holds", "h/year"),
        ),
        unique=False,
        second_key="sector",
    ),
    TableSchema(
        "sectors",
        "Kinds of customer: when they use power, and when losing it hurts.",
        (
            key("id", "Name of the sector"),
            link("load_profile", "Load as a share of the peak; blank is flat", "profiles"),
            link("cost_profile", "Cost relative to the survey's reference time; blank is flat", "profiles"),
            choice(
                "cost_basis",
                "Which kW the damage function is multiplied by",
                ("interrupted_load", "peak_load", "reference_load"),
                default="interrupted_load",
            ),
            amount("k_power", "Replaces the power factor kλP in the correction-factors method"),
            amount("k_energy", "Replaces the energy factor kλPr in the correction-factors method"),
            amount("k_cost", "Replaces the cost factor kλPrc in the correction-factors method"),
            Column("currency", "text", "Currency of its damage function; blank is the study's"),
            Column("price_year", "integer", "Year of its prices; blank is the study's", minimum=1900, maximum=2200),
            amount("price_factor", "Turns its prices into the study's", default=1.0, above_minimum=True),
            Column("from_library", "flag", "Copy the library's sector of this name into the case", default=False),
            Column("source", "text", "Where its costs come from"),
        ),
    ),
    TableSchema(
        "damage_functions",
        "Cost of one interruption by its length. A duration given twice is a jump; the second value holds at it.",
        (
            key("sector", "The sector priced"),
            amount("duration_h", "Length of the interruption", "h", required=True),
            amount("cost_per_kw", "Cost per kW; give this or the cost per kWh", "money/kW"),
            amount("cost_per_kwh", "Cost per kWh not supplied", "money/kWh"),
        ),
        unique=False,
        second_key="duration_h",
    ),
    TableSchema(
        "profiles",
        "Variation by month (1 is January), weekday (1 is Monday) and hour (1 is 00:00-01:00). A missing axis is flat.",
        (
            key("profile", "Name of the profile"),
            choice("axis", "Which axis the row gives", tuple(AXES), required=True),
            *(amount(str(place), f"Value for month, weekday or hour {place}") for place in range(1, 25)),
        ),
        unique=False,
        second_key="axis",
    ),
    TableSchema(
        "events",
        "Failures and whom they hit. Rows that share an id are one failure that hits several points.",
        (
            key("id", "Name of the failure"),
            key("delivery_point", "The point that it hits", "delivery_points"),
            amount("rate_per_year", "How often it happens", "per year", required=True),
            amount("duration_h", "Mean time until supply is back", "h", required=True),
            amount("capacity_kw", "Supply capacity left to the point meanwhile", "kW", default=0.0),
            amount("repair_cost", "The utility's cost of one failure, counted once for all rows", "money", default=0.0),
            Column("planned", "flag", "Whether it is planned work; one of its rows is enough", default=False),
            amount("planned_cost_factor", "Share of the cost left with notice", "share", default=1.0, maximum=1),
            *SHARE_COLUMNS,
            *_TIME_PROFILES,
        ),
        unique=False,
        second_key="delivery_point",
    ),
    TableSchema(
        "component_types",
        "Failure data for kinds of line, cable and transformer. The two rates add.",
        (
            key("id", "Name of the type"),
            amount("rate_per_km_year", "Failures for each km", "per km and year", default=0.0),
            amount("rate_per_year", "Failures for each branch, whatever its length", "per year", default=0.0),
            amount("repair_h", "Mean repair time", "h", required=True),
            amount("repair_cost", "The utility's cost of one failure", "money", default=0.0),
            amount("temporary_repair_cost", "Its cost of one temporary fault; blank is repair_cost", "money"),
            amount("temporary_per_km_year", "Faults that need no repair, for each km", "per km and year", default=0.0),
            amount("temporary_per_year", "Faults that need no repair, whatever the length", "per year", default=0.0),
            amount("planned_per_km_year", "Planned outages for each km", "per km and year", default=0.0),
            amount("planned_per_year", "Planned outages, whatever the length", "per year", default=0.0),
            amount("planned_h", "Mean length of a planned outage", "h"),
            amount(
                "planned_cost_factor", "Share of the cost that is left with notice", "share", default=1.0, maximum=1
            ),
            link("planned_profile", "When in the year work is planned; blank is evenly", "profiles"),
            *SHARE_COLUMNS,
            *_TIME_PROFILES,
        ),
    ),
    TableSchema(
        "branches",
        "Lines, cables and transformers. Their direction means nothing.",
        (
            key("id", "Name of the branch"),
            key("from_node", "Node at one end"),
            key("to_node", "Node at the other end"),
            link("type", "Its component type; with no type and no rate it never fails", "component_types"),
            amount("length_km", "Length", "km"),
            amount("rate_per_km_year", "Its own failures for each km; replaces its type's", "per km and year"),
            amount("rate_per_year", "Its own failures whatever the length; replaces its type's", "per year"),
            amount("repair_h", "Its own mean repair time; replaces its type's", "h"),
            amount("rating_kw", "The most that it can carry; blank is no limit", "kW", above_minimum=True),
            amount(
                "reactance", "For the DC flow, in any one unit; give it for all of a mesh or none", above_minimum=True
            ),
        ),
    ),
    TableSchema(
        "switches",
        "Breakers, fuses and disconnectors at the ends of branches. An open one is a tie.",
        (
            key("id", "Name of the switch"),
            key("branch", "The branch that it sits on", "branches"),
            key("node", "Which end of that branch", "nodes"),
            choice("kind", "Breakers and fuses trip on a fault", ("breaker", "fuse", "disconnector"), required=True),
            amount("switching_h", "Time from the fault until it can have been operated", "h", required=True),
            Column("open", "flag", "Whether it is open in normal operation", default=False),
            amount("remote_h", "Its switching time by remote control; blank is none", "h"),
            amount("remote_failure", "Chance that remote control fails", "share", default=0.0, maximum=1),
            amount("reclosing_h", "Time until a breaker recloses after a temporary fault", "h", above_minimum=True),
            amount("transfer_failure", "Chance that a transfer over this tie fails", "share", default=0.0, maximum=1),
            amount("capacity_kw", "The most load that this tie can pick up; blank is no limit", "kW"),
            amount("clearing_failure", "Chance that it fails to clear a fault", "share", default=0.0, maximum=1),
            amount("active_per_year", "Short circuits in the switch itself, which trip both its sides", "per year"),
        ),
    ),
    TableSchema(
        "busbars",
        "Nodes that can fail. Any other node never does.",
        (key("node", "The node", "nodes"), key("type", "Its component type, with a rate_per_year", "component_types")),
    ),
    TableSchema(
        "common_modes",
        "Branches that one cause takes out together, beyond their own failures. Rows that share an id are one cause.",
        (
            key("id", "Name of the cause"),
            key("branch", "A branch that it takes out", "branches"),
            amount("rate_per_year", "How often it happens", "per year", required=True),
            amount("repair_h", "Mean time until the branches are back", "h", required=True),
            amount("repair_cost", "The utility's cost of mending this row's branch; blank is its type's", "money"),
        ),
        unique=False,
        second_key="branch",
    ),
    TableSchema(
        "sources",
        "Nodes where supply enters the network.",
        (key("node", "The node"), amount("capacity_kw", "The most that it can supply; blank is no limit", "kW")),
    ),
    TableSchema(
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
    ),
    TableSchema(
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
    ),
    TableSchema(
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
    ),
    TableSchema(
        "emergency_steps",
        "What the operator does before shedding load when generation runs short, in the order of the rows.",
        (
            key("id", "Name of the step"),
            amount("relief_kw", "Reserve that it releases, or load that it removes", "kW", required=True),
            amount("cost_per_kwh", "Price of the energy that it covers", "money/kWh", default=0.0),
        ),
    ),
    TableSchema(
        "hourly_load",
        "Loads for as many hours as are given, from 00:00 on Monday 1 January. Such a point needs no other load.",
        (
            key("delivery_point", "The point", "delivery_points"),
            Column("hour", "integer", "Number of the hour: 1, 2, …", required=True, minimum=1, maximum=1_000_000),
            amount("load_kw", "Load in that hour", "kW", required=True),
        ),
        unique=False,
        second_key="hour",
    ),
    TableSchema(
        "alternatives",
        "The investments to compare with the existing system.",
        (
            key("id", "Short name of the alternative"),
            Column("name", "text", "Name shown in pages and reports"),
            amount("investment", "What it costs to build", "money", required=True),
            amount("lifetime_years", "Economic life", "years", required=True, above_minimum=True, maximum=1000),
            amount(
                "annual_cost", "Added running cost; negative is a saving", "money/year", default=0.0, minimum=-LARGEST
            ),
            Column("start_year", "integer", "First year in service; 1 is now", default=1, minimum=1, maximum=200),
            amount("maintenance_cost", "Cost of each periodic maintenance", "money", default=0.0),
            Column(
                "maintenance_interval_years",
                "integer",
                "Time from one maintenance to the next",
                "years",
                default=1,
                minimum=1,
                maximum=200,
            ),
            amount("losses_kwh", "Added losses; negative is a saving", "kWh/year", default=0.0, minimum=-LARGEST),
            amount("loss_price", "Price of those losses", "money/kWh"),
        ),
        changeable=False,
    ),
    TableSchema(
        "changes",
        "What each alternative changes in the other tables, one cell to a row.",
        (
            key("alternative", "The alternative", "alternatives"),
            choice("action", "Add a row, set a cell or remove rows", ("add", "set", "remove"), required=True),
            Column("table", "choice", "The table changed", required=True),
            key("id", "Value in that table's first column"),
            Column("row", "value", "Sector, delivery point, duration or axis, where rows share the id"),
            Column("column", "text", "The column to fill"),
            Column("value", "value", "Its new value"),
        ),
        unique=False,
        changeable=False,
    ),
    TableSchema(
        "measures",
        "The price list from which measures are suggested. Only its kinds are tried, and rows may share a kind.",
        (
            choice("kind", "What is built", MEASURE_KINDS, required=True),
            amount("investment", "What one costs to build", "money", required=True),
            amount("lifetime_years", "Economic life", "years", required=True, above_minimum=True, maximum=1000),
            amount("annual_cost", "Added running cost of one", "money/year", default=0.0),
            amount("investment_per_km", "Added for each km of a cable or tie", "money/km", default=0.0),
            amount("switching_h", "Time to operate it; blank follows the case's switches, or is 0.1 if remote", "h"),
            link("type", "Component type of a cable, or of a tie's line", "component_types"),
            link("from_node", "Node at one end of a candidate tie; give a row for each tie", "nodes"),
            link("to_node", "Node at the tie's other end", "nodes"),
            amount("length_km", "Length of the tie", "km"),
            amount("capacity_kw", "Power of the generation, or the most load behind a fuse", "kW", above_minimum=True),
            amount("reclosing_h", "A recloser's time to reclose; blank follows the case's", "h", above_minimum=True),
            link("delivery_point", "Where the generation may stand; blank is any point", "delivery_points"),
        ),
        unique=False,
        changeable=False,
    ),
    TableSchema(
        "scenarios",
        "Named sets of assumptions, one slider position to a row.",
        (
            key("scenario", "Name of the scenario"),
            Column("parameter", "choice", "What it sets", required=True),
            Column("value", "value", "The setting", required=True),
            Column("target", "id", "What it applies to; blank is all"),
        ),
        unique=False,
        changeable=False,
    ),
    TableSchema(
        "uncertainty",
        "How uncertain each input is: its fuzzy corners, and its distribution in simulations.",
        (
            choice("variable", "The input", VARIABLES, required=True),
            choice("distribution", "How it varies from one failure to the next", DISTRIBUTIONS),
            amount("spread", "Standard deviation over mean", "share", maximum=10),
            amount("a1", "Lowest possible multiplier", maximum=1000),
            amount("a2", "Lowest fully plausible multiplier", maximum=1000),
            amount("a3", "Highest fully plausible multiplier", maximum=1000),
            amount("a4", "Highest possible multiplier", maximum=1000),
        ),
        changeable=False,
    ),
    TableSchema(
        "histograms",
        "An input's own histogram, for the distribution of that name. It is scaled to the input's mean.",
        (
            choice("variable", "The input", DRAWN, required=True),
            amount("up_to", "Upper edge of a bin, in any unit; a bin up to 0 is the mass at zero", required=True),
            amount("share", "Share or number of observations in the bin", required=True),
        ),
        unique=False,
        second_key="up_to",
        changeable=False,
    ),
)


def _multiplier(name: str, description: str, refers: str) -> Column:
    return amount(name, description, default=1.0, maximum=1000, refers=refers)


# For a scenario's parameter, `refers` says what its target names. "causes" are component types, events and units.
_PARAMETERS = (
    _multiplier("failure_rate", "Multiplies failure rates", "causes"),
    _multiplier("duration", "Multiplies repair and switching times together", "causes"),
    _multiplier("load", "Multiplies peak, average and reference loads", "sectors"),
    _multiplier("cost", "Multiplies damage functions", "sectors"),
    _multiplier("investment", "Multiplies investments", "alternatives"),
    STUDY_KEYS["discount_rate"],
    STUDY_KEYS["horizon_years"],
    STUDY_KEYS["load_growth"],
    STUDY_KEYS["cost_escalation"],
    STUDY_KEYS["forecast_spread"],
    STUDY_KEYS["risk_index"],
    STUDY_KEYS["risk_target"],
    _multiplier("profile_strength", "0 is flat, 1 is as given, more exaggerates", "profiles"),
    amount("profile_shift", "Moves the hour axis later", "h", default=0.0, minimum=-24, maximum=24, refers="profiles"),
    link("profile_swap", "Name of the profile that stands in for the target", "profiles"),
    amount("profile_value", "Replaces one value; the target is profile:axis:place", refers="profile values"),
    *(amount(name, f"Fuzzy corner {name}", maximum=1000, refers="variables") for name in CORNERS),
    choice("distribution", "How the target varies in a simulation", DISTRIBUTIONS, refers="drawn variables"),
    amount("spread", "Its standard deviation over its mean", "share", maximum=10, refers="drawn variables"),
    amount("zero_share", "The mass at zero of its histogram", "share", maximum=0.99, refers="drawn variables"),
    choice(
        "load_during_outage",
        "Whether a simulation holds the load at its starting value or follows it hour by hour",
        ("held", "followed"),
        default="held",
    ),
    *(replace(column, default=None, refers="causes") for column in SHARE_COLUMNS),
    *CLIMATE_KEYS,
    *WEATHER_KEYS,
    *REGULATION_KEYS,
    choice("weather", "Whether the chronological method has storms and cold", ("on", "off"), default="on"),
    Column("description", "text", "What the scenario assumes", default=""),
)
PARAMETERS = {column.name: column for column in _PARAMETERS}

TABLES = {table.name: table for table in _TABLES}


def choices_of(table: str, column: Column) -> tuple[str, ...]:
    """The keywords that a column accepts; two lists follow from the schema itself."""
    if (table, column.name) == ("changes", "table"):
        return tuple(name for name, schema in TABLES.items() if schema.changeable)
    if (table, column.name) == ("scenarios", "parameter"):
        return tuple(PARAMETERS)
    return column.choices


def value_column(table: str, column: str, row: dict[str, str]) -> Column | None:
    """The type of a "value" cell, which the rest of its row decides; None if that rest is faulty."""
    if table == "study":
        return STUDY_KEYS.get(row["key"])
    if table == "scenarios":
        return PARAMETERS.get(row["parameter"])
    changed = TABLES.get(row["table"])
    if changed is None:
        return None
    return changed.by_name.get(changed.second_key if column == "row" else row["column"])
