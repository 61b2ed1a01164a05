"""The events derived from a network."""

from engine.methods.solver import Solver
from engine.outages.event_list import event_list
from engine.views.common.formats import counted
from engine.views.common.outline import Exhibit, Section


def events_section(solver: Solver, method: str, alternative: str) -> Section:
    model = solver.model(alternative)
    frame, total = event_list(model.exposure.outages, model.demand.ids, solver.scenario)
    if not total:
        return Section("Events", "No event interrupts any delivery point.", [], [])
    answer = f"The network amounts to {counted(frame['id'].nunique(), 'event')}, with a row for each point hit."
    if total > len(frame):
        answer = f"These are the first {len(frame):,} of {total:,} rows, one for each event and point hit."
    details = ["Those with most hours without supply come first. The columns are those of the events table."]
    if "depends_on_load" in frame:
        details.append("A row that depends on the load happens only at some loads, or takes only part of the load.")
    return Section("Events", answer, details, [Exhibit("Derived events", frame, page=False)])
