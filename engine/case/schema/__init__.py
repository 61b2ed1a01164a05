"""The one declaration of the case format. Validation, files, tooltips and the reference follow from it.

The tables are declared by subject. `engine.case.rules` checks each subject in a module of the same name, and has
further rules for the network in `operation` and `ratings`.
"""

from collections.abc import Mapping

from engine.case.schema import adequacy, demand, history, measures, plan, study, supply
from engine.case.schema.columns import Column
from engine.case.schema.demand import AXES
from engine.case.schema.measures import MEASURE_KINDS
from engine.case.schema.study import CORNERS, DISTRIBUTIONS, DRAWN, PARAMETERS, RISK_INDICES, STUDY_KEYS, VARIABLES

__all__ = [
    "AXES",
    "CAUSE_TABLES",
    "CORNERS",
    "DISTRIBUTIONS",
    "DRAWN",
    "FORMAT_VERSION",
    "MEASURE_KINDS",
    "PARAMETERS",
    "RISK_INDICES",
    "STUDY_KEYS",
    "TABLES",
    "VARIABLES",
    "choices_of",
    "value_column",
]

FORMAT_VERSION = 1

# In the order in which files, messages and the reference list them.
_TABLES = (
    study.STUDY,
    demand.DELIVERY_POINTS,
    demand.SECTORS,
    demand.DAMAGE_FUNCTIONS,
    demand.PROFILES,
    supply.EVENTS,
    supply.COMPONENT_TYPES,
    supply.BRANCHES,
    supply.SWITCHES,
    supply.BUSBARS,
    supply.COMMON_MODES,
    supply.SOURCES,
    adequacy.UNITS,
    adequacy.DERATED_STATES,
    adequacy.MAINTENANCE,
    adequacy.EMERGENCY_STEPS,
    adequacy.HOURLY_LOAD,
    adequacy.NEIGHBOURS,
    adequacy.NEIGHBOUR_UNITS,
    adequacy.NEIGHBOUR_LOAD,
    adequacy.UNIT_CANDIDATES,
    study.ALTERNATIVES,
    study.CHANGES,
    measures.MEASURES,
    study.SCENARIOS,
    study.UNCERTAINTY,
    study.HISTOGRAMS,
    history.HISTORY,
    supply.NODES,
    plan.BUDGETS,
    plan.PLAN_RULES,
)
TABLES = {table.name: table for table in _TABLES}

CAUSE_TABLES = ("component_types", "events", "units")  # whose ids a reference to "causes" may hold


def choices_of(table: str, column: Column) -> tuple[str, ...]:
    """The keywords that a column accepts; two lists follow from the schema itself."""
    if (table, column.name) == ("changes", "table"):
        return tuple(name for name, schema in TABLES.items() if schema.changeable)
    if (table, column.name) == ("scenarios", "parameter"):
        return tuple(PARAMETERS)
    return column.choices


def value_column(table: str, column: str, row: Mapping[str, str]) -> Column | None:
    """The type of a "value" cell, which the rest of its row decides; None if that rest is faulty."""
    if table == "study":
        return STUDY_KEYS.get(row.get("key", ""))
    if table == "scenarios":
        return PARAMETERS.get(row.get("parameter", ""))
    changed = TABLES.get(row.get("table", ""))
    if changed is None:
        return None
    return changed.by_name.get(changed.second_key if column == "row" else row.get("column", ""))
