"""The whole network on a map, for a case whose nodes have coordinates."""

import plotly.graph_objects as go

from engine.arrays import Array
from engine.case.case import Case
from engine.case.supply.positions import positions_of
from engine.methods.result import Result
from engine.views.common.marks import NO_MARKS, Marks
from engine.views.diagram.differences import Differences
from engine.views.diagram.partition import MOST_BRANCHES, parts_holding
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


def _in_sight(layers: Layers, marks: Marks) -> Array:
    """A new selection is a new chart, which forgets the visitor's zoom. So a large network opens on its feeder."""
    ground, parts = layers.ground, layers.parts
    if marks.selected and len(parts.of_branch) > MOST_BRANCHES:
        part = parts_holding(layers.built, parts, [marks.selected]).get(marks.selected, -1)
        if len(nodes := ground.ends[parts.of_branch == part].ravel()):
            return window_around(ground.nodes[nodes], 0.06)
    return window_around(layers.before.nodes, 0.04)


def network_map(
    case: Case, built: Case, result: Result, colouring: str = "cost", tiles: bool = False, marks: Marks = NO_MARKS
) -> go.Figure:
    """Draw `built`, coloured by its `result`, and mark how it differs from the existing `case`.

    Only with `tiles`, and longitudes and latitudes, does the browser fetch anything.
    """
    layers = Layers(Differences(case, built), result, colouring)
    return map_figure(layers, marks, _in_sight(layers, marks), tiles)
