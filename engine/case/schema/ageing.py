"""The columns by which assets age, and what their failures and replacement cost."""

from engine.case.schema.columns import Column, amount, choice

LIFE_LAWS = ("weibull", "normal", "lognormal", "exponential")
CNAIM = "cnaim"

AGEING_KEYS = (
    Column(
        "study_year",
        "integer",
        "Calendar year of the study's first year, from which ages are counted; blank is this year",
        minimum=1900,
        maximum=2200,
    ),
    choice(
        "ageing_split",
        "Whether each branch keeps today's rate, or each type keeps its faults and the old branches get more of them",
        ("branch", "type"),
        default="branch",
    ),
)

TYPE_COLUMNS = (
    choice("life_law", "How its faults grow with age; blank is not at all", (*LIFE_LAWS, CNAIM)),
    amount(
        "life_scale_years",
        "Weibull's scale, the normal or exponential mean, the lognormal median, or CNAIM's normal expected life",
        "years",
        minimum=1,
        maximum=10_000,
    ),
    amount(
        "life_shape",
        "Weibull's shape, the normal standard deviation in years, or that of the lognormal's logarithm",
        above_minimum=True,
        maximum=1000,
    ),
    choice(
        "life_mode",
        "Whether a failure from age is repaired, or ends the asset's life and brings a new one",
        ("repairable", "end_of_life"),
        default="repairable",
    ),
    choice(
        "life_basis",
        "Whether the law is for each branch or each km; blank is km for a repairable type with a rate_per_km_year",
        ("each", "km"),
    ),
    amount("cnaim_k", "CNAIM's constant K", "share", above_minimum=True, maximum=1),
    amount(
        "interrupting_share",
        "Share of the repairable faults from age that take it out of service",
        "share",
        default=1.0,
        above_minimum=True,
        maximum=1,
    ),
    amount("replacement_cost", "Price of a new one", "money"),
    amount("replacement_cost_per_km", "Added to that price for each km", "money/km"),
    amount("replacement_h", "Time to put in a new one after a failure beyond repair; blank is repair_h", "h"),
    amount(
        "beyond_repair_share",
        "Share of its lasting faults after which it must be replaced",
        "share",
        default=0.0,
        maximum=1,
    ),
    amount("safety_cost", "Expected cost of harm to people from one lasting fault", "money", default=0.0),
    amount("environment_cost", "Expected cost of harm to the environment from one", "money", default=0.0),
)

BRANCH_COLUMNS = (
    Column("installed_year", "integer", "Calendar year in which it was new", minimum=1800, maximum=2400),
    amount(
        "condition_factor",
        "Above 1 is worse than its age: multiplies a life law's hazard, or CNAIM's health score",
        default=1.0,
        above_minimum=True,
        maximum=100,
    ),
    amount("wear_factor", "Duty and location: divides its life", default=1.0, minimum=0.1, maximum=10),
    amount("health_collar", "Lowest CNAIM health score that inspections allow", default=0.5, minimum=0.5, maximum=10),
    amount("health_cap", "Highest CNAIM health score that they allow", default=10.0, minimum=0.5, maximum=10),
    amount("beyond_repair_share", "Its own share of faults beyond repair; replaces its type's", "share", maximum=1),
)
