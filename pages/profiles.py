"""When do failures, load and cost coincide?"""

from engine.views import sentences, tables
from engine.views.charts import results
from pages.common import controls, frame, session, show
from pages.sections.profiles import damage_functions, household, maintenance_timing, records, sliders

frame.enter()
solver = session.solver()
model, result = solver.model(), solver.run()
show.answer(
    "When do failures, load and cost coincide?",
    sentences.timing(result),
    sentences.concentration(result),
    sentences.methods({"time-correlated": result, "traditional": solver.run("traditional")}),
)


def cost_map() -> None:
    with show.card("Where in the year the cost arises", "Each cell is one hour of the day in one month."):
        show.chart(results.cost_map(result), "map")
    show.table(tables.split(result, controls.switch("Split by", tables.SPLITS[3:], "time split")), "results by time")


def correlations() -> None:
    show.text(
        "Pearson's correlation: +1 means that two things peak together, which raises the cost, and −1 that",
        "one peaks when the other is low. A dash means that one of them does not vary on that axis.",
    )
    show.table(tables.correlations(model), "correlations")


controls.tabs(
    "profiles tab",
    {
        "Curves": sliders.draw,
        "Cost map": cost_map,
        "Maintenance": maintenance_timing.draw,
        "Damage functions": damage_functions.draw,
        "Households": household.draw,
        "Correlations": correlations,
        "From your records": records.draw,
    },
)
