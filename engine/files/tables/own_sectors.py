"""A planner's own names for kinds of customer, priced by the library's sectors that a mapping gives them."""

from collections.abc import Mapping

from engine.case import library
from engine.case.case import Case
from engine.case.library.catalogue import sector as library_sector
from engine.case.problems import MOST_PER_RULE, Problem, Question, quoted
from engine.files.mapping import answer_for


def _undefined(case: Case) -> list[str]:
    """The delivery points' sectors that the files say nothing more of."""
    defined = {"", *case.names("sectors")}
    return [name for name in dict.fromkeys(case["delivery_points"]["sector"]) if name not in defined]


def with_sectors_priced(case: Case, answers: Mapping[str, str]) -> Case:
    """Each name that the files do not define gets a copy of its library sector, and stays as it is written."""
    if not answers:
        return case
    sectors, damage, published = case["sectors"], case["damage_functions"], library.table("damage_functions")
    for name in _undefined(case):
        if chosen := answer_for(name, answers):
            sectors = sectors.extended([library_sector(chosen) | {"id": name}])
            rows = published.take(published["sector"] == chosen).records()
            damage = damage.extended([row | {"sector": name} for row in rows])
    return case.replaced(sectors, damage)


def sector_questions(case: Case, problems: list[Problem]) -> list[Problem]:
    """If a sector was refused, a question for each that the files do not define.

    The library's namesakes are among them, as a planner's "residential" need not be Norway's of 1995.
    """
    names, known = _undefined(case), set(library.table("sectors").ids)
    refused = any((each.table, each.column) == ("delivery_points", "sector") for each in problems)
    if not refused or known.issuperset(names):
        return []
    message = "The files give no costs for {}. A mapping can say which of the library's sectors prices it."
    return [
        Problem("delivery_points", message.format(quoted(name)), warning=True, question=Question("sector", name))
        for name in names[:MOST_PER_RULE]
    ]
