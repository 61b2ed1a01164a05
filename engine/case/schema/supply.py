"""The tables of events and of the network."""

from engine.case.schema.ageing import BRANCH_COLUMNS, TYPE_COLUMNS
from engine.case.schema.columns import LARGEST, Column, TableSchema, amount, choice, key, link
from engine.case.schema.spares import SPARE_COLUMNS
from engine.case.schema.weather import SHARE_COLUMNS

_TIME_PROFILES = (
    link("failure_profile", "When in the year it fails; blank is evenly", "profiles"),
    link("duration_profile", "How its duration varies with the time of failure", "profiles"),
)

EVENTS = TableSchema(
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
)

COMPONENT_TYPES = TableSchema(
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
        amount("planned_cost_factor", "Share of the cost that is left with notice", "share", default=1.0, maximum=1),
        link("planned_profile", "When in the year work is planned; blank is evenly", "profiles"),
        *SHARE_COLUMNS,
        *_TIME_PROFILES,
        *TYPE_COLUMNS,
        *SPARE_COLUMNS,
    ),
)

BRANCHES = TableSchema(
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
        amount("reactance", "For the DC flow, in any one unit; give it for all of a mesh or none", above_minimum=True),
        *BRANCH_COLUMNS,
    ),
)

SWITCHES = TableSchema(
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
)

BUSBARS = TableSchema(
    "busbars",
    "Nodes that can fail. Any other node never does.",
    (key("node", "The node", "nodes"), key("type", "Its component type, with a rate_per_year", "component_types")),
)

COMMON_MODES = TableSchema(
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
)

NODES = TableSchema(
    "nodes",
    "Where the nodes lie, for the map. Give longitude and latitude, or x and y. Any node may be left out.",
    (
        key("id", "Name of the node"),
        amount("longitude", "East of Greenwich, in WGS 84", "degrees", minimum=-180, maximum=180),
        amount("latitude", "North of the equator, in WGS 84", "degrees", minimum=-90, maximum=90),
        amount("x", "Eastward, in any one unit", minimum=-LARGEST),
        amount("y", "Northward, in the unit of x", minimum=-LARGEST),
    ),
    changeable=False,
)

SOURCES = TableSchema(
    "sources",
    "Nodes where supply enters the network.",
    (key("node", "The node"), amount("capacity_kw", "The most that it can supply; blank is no limit", "kW")),
)
