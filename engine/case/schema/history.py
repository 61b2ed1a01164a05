"""The log of past interruptions, with which the model is compared, and the study keys that go with it."""

from engine.case.schema.columns import Column, TableSchema, amount, key

HISTORY = TableSchema(
    "history",
    "Recorded interruptions, one stage of restoration to a row. Rows that share an id are one incident.",
    (
        key("id", "Name or number of the incident"),
        Column("start", "text", "Local time at which it began, as 2024-01-31 14:05, or the date alone", required=True),
        amount("duration_h", "How long this row's customers were off; blank is unknown", "h"),
        amount("customers", "Customers interrupted in this row", required=True),
        amount("customer_hours", "Their hours without supply; blank is customers × duration_h", "h"),
        Column("feeder", "id", "The feeder, or any branch, switch, node or point in it"),
        Column("type", "id", "The component type or event that failed"),
        Column("planned", "flag", "Whether it was planned work", default=False),
        Column(
            "again",
            "flag",
            "Whether these customers are already counted in this incident, so that only their hours count",
            default=False,
        ),
    ),
    unique=False,
    changeable=False,
)

HISTORY_KEYS = (
    amount(
        "short_interruption_min",
        "The longest interruption that counts as short",
        "min",
        default=3.0,
        above_minimum=True,
        maximum=60,
    ),
    Column("history_from", "text", "First day of the log, as 2020-01-01; blank begins its first month", default=""),
    Column("history_until", "text", "Last day of the log, as 2024-12-31; blank ends its last month", default=""),
    Column("history_source", "text", "Where the log comes from", default=""),
    amount("history_customers", "Customers served while the log was kept; blank is the case's", above_minimum=True),
    Column(
        "history_calibrated_until",
        "text",
        "Set by a calibration: the last day of the log that the rates already reflect",
        default="",
    ),
)
