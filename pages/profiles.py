"""When do failures, load and cost coincide?"""

from engine.views.costs.charts import cost_map_chart
from engine.views.costs.tables import SPLITS, split_table
from engine.views.methods.sentences import against_traditional
from engine.views.profiles.sentences import concentration, costliest_times
from engine.views.profiles.tables import correlations_table
from pages.common import controls, frame, session, show
from pages.sections.profiles import damage_functions, maintenance_timing, sliders

frame.enter()
solver = session.solver()
model, result = solver.model(), solver.run()
show.answer(
    "When do failures, load and cost coincide?",
    costliest_times(result),
    concentration(result),
    against_traditional({"time-correlated": result, "traditional": solver.run("traditional")}),
)


def where_in_the_year() -> None:
    with show.card("Where in the year the cost arises", "Each cell is one hour of the day in one month."):
        show.chart(cost_map_chart(result), "map")
    show.table(split_table(result, controls.switch("Split by", SPLITS[3:], "time split")), "results by time")


def correlations() -> None:
    show.text(
        "Pearson's correlation: +1 means that two things peak together, which raises the cost, and −1 that",
        "one peaks when the other is low. A dash means that one of them does not vary on that axis.",
    )
    show.table(correlations_table(model), "correlations")


controls.tabs(
    "profiles tab",
    {
        "Curves": sliders.draw,
        "Cost map": where_in_the_year,
        "Maintenance": maintenance_timing.draw,
        "Damage functions": damage_functions.draw,
        "Correlations": correlations,
    },
)
