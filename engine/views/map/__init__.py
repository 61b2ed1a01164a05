"""The whole network on a map, for a case whose nodes have coordinates."""

import plotly.graph_objects as go

from engine.case.case import Case
from engine.case.supply.positions import positions_of
from engine.methods.result import Result
from engine.views.common.marks import NO_MARKS, Marks
from engine.views.diagram.differences import Differences
from engine.views.map.colours import COLOURINGS
from engine.views.map.drawing import map_figure, window_around
from engine.views.map.layers import Layers

__all__ = ["COLOURINGS", "has_map", "network_map"]


def has_map(case: Case) -> bool:
    """Whether nodes of the network lie at two places or more."""
    if not (len(case["nodes"]) and len(case["branches"])):
        return False
    positions = positions_of(case)
    known = positions.xy[positions.known]
    return bool((known != known[:1]).any())


def network_map(
    case: Case, built: Case, result: Result, colouring: str = "cost", tiles: bool = False, marks: Marks = NO_MARKS
) -> go.Figure:
    """Draw `built`, coloured by its `result`, and mark how it differs from the existing `case`.

    Only with `tiles`, and longitudes and latitudes, does the browser fetch anything.
    """
    layers = Layers(Differences(case, built), result, colouring)
    return map_figure(layers, marks, window_around(layers.before.nodes, 0.04), tiles)
