"""The names in a case's files, as pages and reports show them. The files, JSON and error messages keep the raw ones.

A label follows from the schema's name and unit. Only those that would read badly are listed here.
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from engine.case.problems import Problem
from engine.case.schema import PARAMETERS, TABLES, choices_of
from engine.case.schema.columns import Column
from engine.case.schema.study import CORNERS, STUDY_KEYS
from engine.views.common.formats import money_name, opening, with_unit
from engine.views.common.terms import CORNER_NAMES, INPUT_TERMS

_UNIT_ENDING = re.compile(r"_(per_km_year|per_year|per_kwh?|per_km|kwh?|km|h|min|years)$")
_UNITS = {"share": "fraction", "per km and year": "per km a year"}
_SPELLINGS = {
    word.lower(): word for word in ("SAIFI", "SAIDI", "CNAIM", "UK", "US", "USA", "GB", "SME", "HV", "MV", "LV")
}

# By name, or by table.name where one table means something else by it.
_NAMES = {
    **dict(zip(CORNERS, CORNER_NAMES, strict=True)),
    **{name: term.name for name, term in INPUT_TERMS.items()},
    "id": "Name (id)",
    "alternatives.id": "Short name (id)",
    "changes.id": "Name in that table (id)",
    "key": "Setting",
    "parameter": "Setting",
    "target": "Applies to",
    "variable": "Input",
    "peak_kw": "Peak load",
    "average_kw": "Average load",
    "reference_kw": "Reference load",
    "standby_kw": "Standby power",
    "standby_kwh": "Standby energy",
    "backfeed": "May be back-fed",
    "max_interruptions": "Most interruptions",
    "max_outage_h": "Most time off",
    "max_count": "Most units",
    "premium_after": "Unpaid interruptions",
    "k_power": "Power factor kλP",
    "k_energy": "Energy factor kλPr",
    "k_cost": "Cost factor kλPrc",
    "events.capacity_kw": "Capacity left",
    "rate_per_year": "Failures",
    "rate_per_km_year": "Failures",
    "temporary_per_year": "Temporary faults",
    "temporary_per_km_year": "Temporary faults",
    "planned_per_year": "Planned outages",
    "planned_per_km_year": "Planned outages",
    "active_per_year": "Short circuits",
    "planned_h": "Planned duration",
    "remote_h": "Remote switching time",
    **{f"{word}_h": f"{opening(word)} time" for word in ("repair", "replacement", "switching", "reclosing", "duty")},
    "idle_h": "Idle time",
    "tie_repair_h": "Tie's repair time",
    "tie_kw": "Tie's rating",
    "delivery_years": "Delivery time",
    "cnaim_k": "CNAIM constant K",
    "lost_kw": "Capacity lost",
    "annual_cost": "Running cost",
    "again": "Already counted",
    "cut_order": "Most overlapping outages",
    "outage_order": "Most outages in a load flow",
    "rate_per_interruption": "Incentive per interruption",
    "rate_per_hour": "Incentive per hour",
    "wind_period_h": "Length of a wind period",
    "lightning_period_h": "Length of a lightning period",
    "plan_years": "Years to plan",
    "plan_saifi": "Plan's highest SAIFI",
    "plan_saidi_h": "Plan's highest SAIDI",
    "plan_targets_from": "First year of the plan's targets",
    "plan_limits": "Points' limits in the plan",
}
_CHOICES = {
    "lole_days": "Days short (LOLE)",
    "lole_h": "Hours short (LOLE)",
    "eens_kwh": "Energy not supplied (EENS)",
    "km": "Each km",
    "each": "Each branch",
}

# A case may define its own sector or profile under a library's id, so a name says no more than the id does.
_KINDS = {
    "commercial_industrial": "Commercial and industrial",
    "norway_mix": "Norwegian mix",
    "300kv": "300 kV",
    "line_single": "Single line",
    "line_double": "Double line",
    "all": "Overall",
    "bulk": "Bulk supply",
}
_PROFILES = {
    "load": "load",
    "cost": "cost",
    "abscost": "absolute cost",
    "failures": "failures",
    "repair": "repair time",
}
_SURVEY = re.compile(r"(alexandria|[a-z_]+?_(?:19|20)\d\d)_(.+)")
_CODE_WORDS = re.compile(r"[a-z]{3,}|[a-z][a-z0-9]*(_[a-z0-9]+)+")


def words(name: str) -> str:
    """A name of the schema, such as a table's, in words."""
    return opening(" ".join(_SPELLINGS.get(word, word) for word in name.split("_")))


def column_name(column: Column, table: str = "") -> str:
    """A column, study key or parameter in words, without its unit."""
    stem = _UNIT_ENDING.sub("", column.name) if column.unit else column.name
    return _NAMES.get(f"{table}.{column.name}") or _NAMES.get(column.name) or words(stem)


def column_unit(column: Column, currency: str) -> str:
    return _UNITS.get(column.unit, column.unit).replace("money", money_name(currency))


def column_header(column: Column, currency: str, table: str = "") -> str:
    return with_unit(column_name(column, table), column_unit(column, currency))


def column_help(column: Column) -> str:
    fraction = " Write 5 % as 0.05." if column.unit == "share" else ""
    return f"{column.description}.{fraction} In files and messages: {column.name}"


def choice_labels(table: str, column: Column, currency: str) -> dict[str, str]:
    """What a cell can hold, each with its label. Study keys and parameters come with their units."""
    settings = {("study", "key"): STUDY_KEYS, ("scenarios", "parameter"): PARAMETERS}.get((table, column.name))
    if settings:
        return {name: column_header(each, currency) for name, each in settings.items()}
    options = choices_of(table, column) or ("yes", "no")
    return {
        name: INPUT_TERMS[name].name if name in INPUT_TERMS else _CHOICES.get(name, words(name)) for name in options
    }


@lru_cache(maxsize=4096)
def kind_name(name: str) -> str:
    """A sector, profile, component type or cause. Only a name written like `forest_line` is reworded."""
    if name in _KINDS and "_" in name:
        return _KINDS[name]
    if not _CODE_WORDS.fullmatch(name):
        return name
    role, _, subject = name.partition("_")
    if subject and role in _PROFILES:
        return f"{_KINDS.get(subject) or _surveyed(subject)} {_PROFILES[role]}"
    return _surveyed(name)


def _surveyed(name: str) -> str:
    survey = _SURVEY.fullmatch(name)
    return f"{words(survey[1])}: {survey[2].replace('_', ' ')}" if survey else words(name)


def kind_names(names: Iterable[str]) -> dict[str, str]:
    """`kind_name` by id. Ids that would read alike stay as they are written."""
    found = {name: kind_name(name) for name in names}
    uses = Counter(found.values())
    return {name: label if uses[label] == 1 else name for name, label in found.items()}


def problem_in_editor(problem: Problem, currency: str) -> str:
    """A problem with its table and columns as the editor heads them. What it quotes of the user's stays."""
    if problem.table not in TABLES:
        return str(problem)
    columns = TABLES[problem.table].by_name
    headers = {name: column_header(column, currency, problem.table) for name, column in columns.items()}
    if problem.table == "study":
        headers |= choice_labels("study", columns["key"], currency)

    def explained(found: re.Match[str]) -> str:
        return f"“{headers[found[0]]}” ({found[0]})" if found[0] in headers else found[0]

    message = re.sub(r'"[^"]*"|\w+_\w+', explained, problem.message)
    column = f"“{headers[problem.column]}” ({problem.column})" if problem.column in headers else problem.column
    return str(Problem(words(problem.table), message, problem.row, column))
