"""The price list from which measures are suggested."""

from engine.case.schema.columns import TableSchema, amount, choice, link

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

MEASURES = TableSchema(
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
)
