"""What a smaller or a larger budget buys."""

from collections.abc import Sequence

from engine.appraisal.plan.choices import by_budget
from engine.appraisal.plan.search import plan
from engine.appraisal.suggest.suggestion import Measure
from engine.views.plan.charts import budgets_chart
from engine.views.plan.sentences import what_budgets_buy
from engine.views.plan.tables import budgets_table
from pages.common import session, show


def draw(measures: Sequence[Measure]) -> None:
    solver, method = session.solver(), session.study().method
    plans, own = by_budget(solver, method, measures), plan(solver, method, measures)
    with show.card(what_budgets_buy(plans, own), "Each yearly budget has its own best plan. The blue one is set now."):
        show.chart(budgets_chart(plans, own), "budgets")
    show.table(budgets_table(plans), "plan by budget")
