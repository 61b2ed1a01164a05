"""The study's settings, and the tables of its alternatives, scenarios and uncertainty."""

from dataclasses import replace

from engine.case.schema.ageing import AGEING_KEYS
from engine.case.schema.columns import LARGEST, Column, TableSchema, amount, choice, key, link
from engine.case.schema.history import HISTORY_KEYS
from engine.case.schema.plan import PLAN_KEYS
from engine.case.schema.regulation import REGULATION_KEYS
from engine.case.schema.weather import CLIMATE_KEYS, SHARE_COLUMNS, WEATHER_KEYS

VARIABLES = ("failure_rate", "duration", "load", "cost", "investment")
DRAWN = ("duration", "load", "cost")  # the variables that a simulation draws
CORNERS = ("a1", "a2", "a3", "a4")
DISTRIBUTIONS = ("fixed", "exponential", "normal", "lognormal", "gamma", "weibull", "histogram")
RISK_INDICES = ("lole_days", "lole_h", "eens_kwh", "frequency")

_STUDY_KEYS = (
    Column("format_version", "integer", "Version of the case format", default=1, minimum=1),
    Column("name", "text", "Name of the case", default="Untitled case"),
    Column("description", "text", "What the case is, and what in it is inferred", default=""),
    Column("source", "text", "Where the data come from", default=""),
    Column("caveat", "text", "What is only assumed; every result repeats it as a warning", default=""),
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
    *HISTORY_KEYS,
    *AGEING_KEYS,
    *PLAN_KEYS,
)
STUDY_KEYS = {column.name: column for column in _STUDY_KEYS}

STUDY = TableSchema(
    "study",
    "The name of the case and its economic settings, one to a row.",
    (
        choice("key", "Which setting", tuple(STUDY_KEYS), required=True),
        Column("value", "value", "Its value"),
    ),
    changeable=False,
)

ALTERNATIVES = TableSchema(
    "alternatives",
    "The investments to compare with the existing system.",
    (
        key("id", "Short name of the alternative"),
        Column("name", "text", "Name shown in pages and reports"),
        amount("investment", "What it costs to build", "money", required=True),
        amount("lifetime_years", "Economic life", "years", required=True, above_minimum=True, maximum=1000),
        amount("annual_cost", "Added running cost; negative is a saving", "money/year", default=0.0, minimum=-LARGEST),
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
        Column(
            "placeholder_price",
            "flag",
            "Whether results warn that the investment is illustrative",
            default=False,
        ),
    ),
    changeable=False,
)

CHANGES = TableSchema(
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
)

SCENARIOS = TableSchema(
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
)

UNCERTAINTY = TableSchema(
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
)

HISTOGRAMS = TableSchema(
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
    *PLAN_KEYS,
    amount("probability", "How likely the scenario is; the base case has what the others leave", "share", maximum=1),
    Column("description", "text", "What the scenario assumes", default=""),
)
PARAMETERS = {column.name: column for column in _PARAMETERS}
