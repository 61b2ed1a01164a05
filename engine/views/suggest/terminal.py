"""A suggestion on a terminal."""

from engine.appraisal.suggest.suggestion import Suggestion
from engine.views.common.formats import digits, money_name
from engine.views.common.outline import cells
from engine.views.common.printer import Printer, header
from engine.views.common.terms import APPRAISAL_TERMS
from engine.views.suggest.sentences import best_found, plan_name, plan_outcome, plans_by_investment
from engine.views.suggest.tables import measures_table


def print_suggestion(out: Printer, suggestion: Suggestion) -> None:
    """The best plan and its measures, then the frontier."""
    money, best = money_name(suggestion.currency), suggestion.best
    out.line(best_found(suggestion))
    out.line(plan_outcome(suggestion, best))
    if best.measures:
        measures = measures_table(best, suggestion.currency)
        out.table([header(*label.split(", ", 1)) for label in measures], cells(measures))
    units = {"eic": f"{money}/year", "net_benefit": f"{money}/year", "npv": money}
    out.table(
        ["Frontier", *(header(APPRAISAL_TERMS[field].short, unit) for field, unit in units.items())],
        (
            [plan_name(suggestion, plan), *map(digits, (plan.eic, suggestion.net_benefit_of(plan), plan.npv))]
            for plan in plans_by_investment(suggestion)
        ),
    )
