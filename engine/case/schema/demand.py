"""The tables of delivery points, sectors, damage functions and profiles."""

from engine.case.schema.columns import Column, TableSchema, amount, choice, key, link
from engine.case.schema.regulation import CONTRACT_COLUMNS

AXES = {"month": 12, "weekday": 7, "hour": 24}

DELIVERY_POINTS = TableSchema(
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
        amount("standby_failure", "Chance that each standby unit fails to start; blank is 0", "share", maximum=1),
        Column(
            "standby_units",
            "integer",
            "Like units that share the point's standby power and energy; blank is 1",
            minimum=1,
            maximum=20,
        ),
        Column("backfeed", "flag", "Whether it may be supplied through a tie", default=True),
        amount("shed_order", "In a shortage the lowest is shed first, and blanks last"),
        amount("max_interruptions", "Limit on its mean interruptions; the lowest on its rows holds", "per year"),
        amount("max_outage_h", "Limit on its mean time without supply; the lowest on its rows holds", "h/year"),
        *CONTRACT_COLUMNS,
    ),
    unique=False,
    second_key="sector",
)

SECTORS = TableSchema(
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
)

DAMAGE_FUNCTIONS = TableSchema(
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
)

PROFILES = TableSchema(
    "profiles",
    "Variation by month (1 is January), weekday (1 is Monday) and hour (1 is 00:00-01:00). A missing axis is flat.",
    (
        key("profile", "Name of the profile"),
        choice("axis", "Which axis the row gives", tuple(AXES), required=True),
        *(amount(str(place), f"Value for month, weekday or hour {place}") for place in range(1, 25)),
    ),
    unique=False,
    second_key="axis",
)
