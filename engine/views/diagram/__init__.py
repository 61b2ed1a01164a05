"""The case as a drawing: a single-line diagram of its network, or its events and the points that they hit."""

import plotly.graph_objects as go

from engine.case.case import Case
from engine.methods.result import Result
from engine.views.common.marks import NO_MARKS, Marks
from engine.views.diagram.differences import Differences
from engine.views.diagram.events import event_diagram
from engine.views.diagram.scene import scene_of
from engine.views.diagram.single_line import single_line
from engine.views.diagram.stations import overview

__all__ = ["diagram", "overview"]


def diagram(
    case: Case, built: Case, result: Result, part: str | None = None, event_view: bool = False, marks: Marks = NO_MARKS
) -> go.Figure:
    """Draw `built`, coloured by its `result`, and mark how it differs from the existing `case`.

    `part` is one of the names of its `Partition`; without one that the network has, the costliest part is drawn.
    """
    differences = Differences(case, built)
    if event_view or not (len(built["branches"]) or len(case["branches"])):
        return event_diagram(differences, result, marks)
    return single_line(scene_of(differences, result, part), result.currency, marks)
