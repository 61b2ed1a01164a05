"""The words of an upload's questions."""

from engine.case.library import catalogue, surveys
from engine.case.schema.columns import Column
from engine.views.common.labels import words

TABLES_NEEDED = (
    "A case needs Delivery points (your loads or substations), and either Events (their outages, with how often and "
    "how long) or Branches (your lines)."
)
SECTORS_UNPRICED = (
    "Your files do not say what an interruption costs these customers. Choose published costs for each; your names "
    "are kept. For costs of your own, add the template's sheet damage_functions."
)
_UNITS = {
    "fraction": "a fraction (0.05 is 5 %)",
    "per cent": "per cent (5 is 5 %)",
    "money": "the case's currency",
    "thousands": "thousands of the case's currency",
    "millions": "millions of the case's currency",
}


def about_survey(country: str) -> str:
    """The money of a country's published costs, and whether they are second-hand."""
    first = catalogue.sector(surveys.sectors_of(country)[0])
    copied = ", second-hand and not checked against the publication" if surveys.SURVEYS[country].second_hand else ""
    return f"These costs are in {catalogue.money_in_words(first['currency'], first.get('price_year'))}{copied}."


def column_label(column: Column) -> str:
    """Such as "Peak load (peak_kw)"."""
    return f"{column.description.partition(';')[0]} ({column.name})"


def table_label(table: str) -> str:
    return words(table)


def unit_label(unit: str) -> str:
    first, _, per = unit.partition("/")
    return " per ".join(filter(None, (_UNITS.get(first, first), per)))
