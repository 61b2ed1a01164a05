"""When do failures, load and cost coincide?"""

import streamlit as st

from engine.views import sentences, tables
from engine.views.charts import profiles, results
from pages.common import controls, frame, session, show
from pages.sections import profile_sliders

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


def damage() -> None:
    left, right = st.columns([1, 3])
    with left:
        sector = controls.select("Sector", [each.name for each in model.sectors], "damage sector")
        controls.multiplier("cost", sector)
        controls.multiplier("load", sector)
    explanation = "At the survey's reference time. A dotted line continues the last surveyed slope."
    with right, show.card("What one interruption costs", explanation):
        show.chart(profiles.damage_functions({each.name: each.damage for each in model.sectors}, model.currency), "cdf")


def correlations() -> None:
    show.text(
        "Pearson's correlation: +1 means that two things peak together, which raises the cost, and −1 that",
        "one peaks when the other is low. A dash means that one of them does not vary on that axis.",
    )
    show.table(tables.correlations(model), "correlations")


controls.tabs(
    "profiles tab",
    {"Curves": profile_sliders.draw, "Cost map": cost_map, "Damage functions": damage, "Correlations": correlations},
)
