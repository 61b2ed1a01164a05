"""The colour of each branch and delivery point: one of a few, so that a network of any size needs few traces."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Array, lookup, prefix, ratio, sums
from engine.methods.result import Result
from engine.views.common.formats import money_unit
from engine.views.common.style import SERIES, plain
from engine.views.diagram.partition import Partition
from engine.views.map.ground import Ground

COLOURINGS = {"cost": "Cost", "interruptions": "Interruptions", "feeder": "Feeder"}
STEPS = ("#8FB0CC", "#E3C04B", "#F0962B", "#E0561E", "#C2184B")  # as thin lines, legible on light and dark alike


@dataclass(frozen=True, eq=False)
class Figures:
    """A year's figures, by row of `branches` and by id of `delivery_points`. Costs are in `currency`."""

    currency: str
    caused: Array  # the cost of a branch's failures; a joint failure counts in full for each of its branches
    cost: Array
    interruptions: Array
    outage_h: Array

    @classmethod
    def of(cls, ground: Ground, result: Result) -> "Figures":
        components, points = result.components, result.delivery_points
        row = lookup(ground.case["branches"]["id"], components["id"].to_numpy())
        order = lookup(ground.case["delivery_points"].ids, points["id"].to_numpy())
        suffered = (points[key].to_numpy()[order] for key in ("eic", "interruptions", "outage_h"))
        return cls(result.currency, np.append(components["eic"].to_numpy(), 0.0)[row], *suffered)


@dataclass(frozen=True, eq=False)
class Colours:
    """Places in `palette`, or −1 for none. Steps of a scale have `edges` between them, and feeders have `names`."""

    palette: tuple[str, ...]
    of_branch: Array
    of_point: Array
    note: str
    title: str = ""
    edges: tuple[float, ...] = ()
    names: tuple[str, ...] = ()

    def axis(self) -> dict[str, Any]:
        """Plotly's `coloraxis`, on which a marker's colour is its place in the palette."""
        count = len(self.palette)
        scale = [[(place + side) / count, colour] for place, colour in enumerate(self.palette) for side in (0, 1)]
        bar: dict[str, Any] = {"orientation": "h", "x": 0, "xanchor": "left", "y": 0, "yanchor": "top", "len": 0.6}
        bar |= {"thickness": 10, "outlinewidth": 0, "ypad": 4, "tickfont": {"size": 12}}
        bar |= {"title": {"text": plain(self.title), "side": "top", "font": {"size": 13}}}
        bar |= {"tickvals": [place + 0.5 for place in range(len(self.edges))]}
        bar |= {"ticktext": [f"{edge:,.10g}" for edge in self.edges]}
        return {"colorscale": scale, "cmin": -0.5, "cmax": count - 0.5, "colorbar": bar, "showscale": bool(self.title)}


def _stepped(branches: Array, points: Array, edges: Array, title: str, note: str) -> Colours:
    edges = np.unique([float(f"{edge:.2g}") for edge in edges])
    palette = tuple(STEPS[round(place)] for place in np.linspace(0, len(STEPS) - 1, len(edges) + 1))
    lower = edges * (1 - 1e-9)  # so that rounding cannot part values that lie on an edge
    of_branch = np.where(np.isnan(branches), -1, np.searchsorted(lower, branches, "right"))
    return Colours(palette, of_branch, np.searchsorted(lower, points, "right"), note, title, tuple(edges.tolist()))


def _edges(values: Array, shares: tuple[float, ...]) -> Array:
    """The values below which these shares of the positive ones lie."""
    return np.quantile(values[values > 0], shares) if (values > 0).any() else np.ones(1)


def _mean_beyond(ground: Ground, values: Array) -> Array:
    """By branch, the mean of the values at the delivery points that it normally supplies; NaN for none."""
    tree, node = ground.network.tree, ground.point_nodes
    place, branch = np.where(node >= 0, tree.place[node], -1), tree.place[len(ground.nodes) : -1]
    supplied = place >= 0
    running = (prefix(sums(place[supplied], each[supplied], len(tree.vertex))) for each in (values, supplied * 1.0))
    total, count = (each[tree.stop[branch]] - each[branch] for each in running)
    return np.where(branch >= 0, ratio(total, count, np.nan), np.nan)


def colours_of(colouring: str, ground: Ground, figures: Figures, parts: Partition) -> Colours:
    if colouring == "cost":
        both = np.append(figures.caused, figures.cost)
        edges = _edges(both, (0.4, 0.7, 0.9, 0.98))
        unit = money_unit(edges[:1], figures.currency)
        note = "A line has the colour of what its failures cost, and a dot that of what the delivery point loses."
        title = f"Interruption cost ({unit.per_year})"
        return _stepped(figures.caused / unit.size, figures.cost / unit.size, edges / unit.size, title, note)
    if colouring == "interruptions":
        note = "A line has the colour of the mean at the delivery points that it normally supplies."
        lines, edges = _mean_beyond(ground, figures.interruptions), _edges(figures.interruptions, (0.2, 0.4, 0.6, 0.8))
        return _stepped(lines, figures.interruptions, edges, "Interruptions a year", note)
    if colouring != "feeder":
        raise ValueError(f"The colouring must be one of {', '.join(COLOURINGS)}, not {colouring!r}.")
    serving = np.unique(parts.feeder[parts.of_point[parts.of_point >= 0]])
    feeder = np.append(
        np.where(np.isin(parts.feeder, serving), np.searchsorted(serving, parts.feeder) % len(SERIES), -1), -1
    )
    of_point = feeder[np.append(parts.of_node, -1)[ground.point_nodes]]
    names = parts.names[np.unique(parts.feeder, return_index=True)[1]][serving]
    if len(names) > len(SERIES):
        note = f"{len(names):,} feeders share {len(SERIES)} colours. Lines that lead to other feeders are grey."
        return Colours(SERIES, feeder[parts.of_branch], of_point, note)
    return Colours(SERIES, feeder[parts.of_branch], of_point, "", names=tuple(names))
