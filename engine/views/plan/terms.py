"""What a plan's years, projects and budgets are called."""

import math

from engine.appraisal.plan.projects import ALTERNATIVE, MEASURE, REPLACEMENT, Project
from engine.appraisal.plan.result import Plan, Year
from engine.views.common.formats import money, named
from engine.views.suggest.sentences import measure_name

KIND_NAMES = {ALTERNATIVE: "Alternative", MEASURE: "Suggested measure", REPLACEMENT: "Replacement"}
NO_LIMIT = "No limit"


def year_number(year: Year) -> int:
    return year.calendar_year or year.year


def year_name(year: Year) -> str:
    """Such as "2031", or "year 6" where the study has no calendar year."""
    return str(year.calendar_year or f"year {year.year}")


def project_name(project: Project) -> str:
    if project.measure:
        return measure_name(project.measure)
    return f"Replace {project.name}" if project.kind == REPLACEMENT else project.name


def in_words(project: Project) -> str:
    """Its name within a sentence."""
    return f"a new {named(project.name)}" if project.kind == REPLACEMENT else named(project_name(project))


def budget_name(plan: Plan) -> str:
    budgets = set(plan.settings.budgets)
    if len(budgets) > 1:
        return "As set for each year"
    return NO_LIMIT if math.inf in budgets else money(budgets.pop(), plan.currency)


def reliability_index(plan: Plan) -> str:
    """SAIDI, or the energy not supplied where no customers are counted."""
    return "eens_kwh" if plan.years[0].without.saidi_h is None else "saidi_h"
