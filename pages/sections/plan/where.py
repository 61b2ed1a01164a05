"""The programme on the map, or on the diagram."""

from engine.appraisal.plan.result import Plan
from engine.views.plan.drawing import Places
from pages.common import controls, session, show


def draw(plan: Plan) -> None:
    if not plan.built:
        show.text("The plan builds nothing, so there is nothing to mark.")
        return
    places = Places(session.solver(), plan)
    explanation = "Each year has its own colour and symbol, and the dearest projects are named."
    if not places.is_on_map:
        explanation += " Costs are at the last year's load and ages. Give the nodes coordinates for a map."
    with show.card("Where the plan builds", explanation):
        parts = places.parts[: controls.MOST_OPTIONS]
        part = controls.select("Feeder, most invested first", parts, "planned part", width=330) if parts else ""
        show.chart(places.figure(part), "plan places", zoom=True)
        show.note(places.unmarked(part))
