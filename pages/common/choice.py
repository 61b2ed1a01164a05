"""The choice among the alternatives, with what the sliders changed, for the pages that show it."""

from engine.appraisal.cost_benefit import compare
from engine.views.change.sentences import Verdict, decision_change
from engine.views.investments.charts import total_cost_chart
from pages.common import session, show


def change(independent: bool = False) -> Verdict | None:
    study = session.study()
    saved = session.before(lambda solver: compare(solver, study.method, independent))
    return decision_change(compare(session.solver(), study.method, independent), saved, study.scenario_name)


def total_costs(independent: bool = False, large: bool = False) -> None:
    method = session.study().method
    show.moving_chart(
        lambda solver, like: total_cost_chart(compare(solver, method, independent), like.unit), "total", large
    )
