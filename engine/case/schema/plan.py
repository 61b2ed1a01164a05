"""The budgets, targets and rules of an investment plan."""

from engine.case.schema.columns import Column, TableSchema, amount, choice, key

MOST_PLAN_YEARS = 50

PLAN_KEYS = (
    amount("budget", "What the plan may invest in a year; blank is no limit", "money/year"),
    Column(
        "plan_years",
        "integer",
        "Years in which the plan may build",
        "years",
        default=10,
        minimum=1,
        maximum=MOST_PLAN_YEARS,
    ),
    amount("plan_saifi", "Highest SAIFI that the plan may leave; blank is no target", "per year"),
    amount("plan_saidi_h", "Highest SAIDI that the plan may leave; blank is no target", "h"),
    Column(
        "plan_targets_from",
        "integer",
        "First year in which the plan must meet its targets and the points' limits; blank is its last",
        minimum=1,
        maximum=MOST_PLAN_YEARS,
    ),
    choice("plan_limits", "Whether the plan must keep the points' limits; blank is keep", ("keep", "ignore")),
)

BUDGETS = TableSchema(
    "budgets",
    "Years of the plan that have a budget of their own. The others have the study's.",
    (
        Column("year", "integer", "1 is now; or a calendar year", required=True, minimum=1, maximum=2400),
        amount("budget", "What may be invested in that year", "money", required=True),
    ),
    changeable=False,
)

PLAN_RULES = TableSchema(
    "plan_rules",
    "What a plan must respect. A project is an alternative, or a branch, which stands for its replacement.",
    (
        key("project", "The alternative or branch"),
        choice(
            "rule",
            "It needs the other built no later, excludes the other, is fixed to a year, or is never built",
            ("needs", "excludes", "fixed", "never"),
            required=True,
        ),
        Column("other", "id", "The project that it needs or excludes"),
        Column(
            "year", "integer", "The year that it is fixed to: 1 is now; or a calendar year", minimum=1, maximum=2400
        ),
    ),
    unique=False,
    changeable=False,
)
