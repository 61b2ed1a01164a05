"""The methods against each other."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from engine.methods.fuzzy import ALPHAS, FuzzyNumber, corners_of, far_from_central
from engine.methods.result import Result
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import Unit, money_unit
from engine.views.common.terms import INDEX_TERMS, index_unit, method_name, unit_label
from engine.views.methods.ranges import with_ranges

_STEPS = {
    "time-correlated": {
        "failures": "When failures come",
        "cost": "When cost is high",
        "duration": "When repairs are slow",
    },
    "monte-carlo": {"duration": "Durations vary", "load": "Load varies"},
}


def methods_chart(results: Mapping[str, Result], index: str = "eic", unit: Unit | None = None) -> go.Figure:
    """One index by several methods on one axis, with the fuzzy method's range."""
    values = [result.system[index] or 0.0 for result in results.values()]
    corners = {
        place: [value or 0.0 for value in corners_of(result, index)]
        for place, result in enumerate(results.values())
        if result.method == "fuzzy"
    }
    unit = unit or index_unit(index, [*values], next(iter(results.values())).currency)
    colours = [style.METHOD_COLOURS[method] for method in results]
    reach = [*values, *(each[3] / 1.2 for each in corners.values())]
    far = [place for place, result in enumerate(results.values()) if far_from_central(result)]
    return bar_figure(
        with_ranges(bars(values, unit, colours, showlegend=False), corners, unit, unmarked=far),
        [method_name(method) for method in results],
        f"{INDEX_TERMS[index].name}, {unit_label(index, unit)}",
        [value / unit.size for value in reach],
        showlegend=bool(corners),
        bargap=0.38,
        height=100 + 36 * len(results),
    )


def waterfall_chart(steps: Mapping[str, float], currency: str, end: str = "time-correlated") -> go.Figure:
    """From the cost by the method that is the first step to that by the method `end`."""
    start, *moves = steps
    unit = money_unit(steps.values(), currency)
    levels = list(steps.values())
    changes = [change if abs(change) > 1e-9 * max(levels) else 0.0 for change in np.diff(levels).tolist()]
    colours = [style.RED if change > 0 else style.GREEN for change in changes]
    values = [levels[0], *changes, levels[-1]]
    trace = bars(
        values,
        unit,
        [style.METHOD_COLOURS[start], *colours, style.METHOD_COLOURS[end]],
        base=[0, *(level / unit.size for level in levels[:-1]), 0],
        text=unit.marks(values, [False, *(True for _ in changes), False]),
    )
    names = [method_name(start), *(_STEPS[end][step] for step in moves), method_name(end)]
    return bar_figure(
        [trace],
        names,
        f"Cost, {unit.per_year}",
        [level * 1.1 / unit.size for level in levels],
        height=40 + 50 * len(names),
    )


def memberships_chart(
    numbers: Mapping[str, tuple[FuzzyNumber, str]],
    unit: Unit,
    title: str,
    marks: Mapping[str, tuple[float, str]],
    height: int = 280,
) -> go.Figure:
    """Membership functions, and upright lines at some values; each is given by its name with its colour."""
    shapes = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": style.plain(name, 40),
            "x": (np.concatenate([number.low, number.high[::-1]]) / unit.size).tolist(),
            "y": [*ALPHAS.tolist(), *ALPHAS[::-1].tolist()],
            "fill": "toself",
            "fillcolor": style.faded(colour, 0.2),
            "line": {"color": colour},
            "hoverinfo": "x+y",
        }
        for name, (number, colour) in numbers.items()
    ]
    lines = [style.upright(value / unit.size, name, colour) for name, (value, colour) in marks.items()]
    return style.figure(
        shapes + lines,
        height,
        showlegend=True,
        xaxis=style.titled(title),
        yaxis=style.titled("Plausibility", range=[0, 1.05]),
        yaxis2=style.FULL_HEIGHT,
    )


def fuzzy_index_chart(number: FuzzyNumber, results: Mapping[str, Result], index: str) -> go.Figure:
    """The membership function of an index, against the values of other methods."""
    unit = index_unit(index, [*number.corners], next(iter(results.values())).currency)
    names = {"fuzzy": f"{method_name('fuzzy')}, best estimate"}
    marks = {
        names.get(method, method_name(method)): (value, style.METHOD_COLOURS[method])
        for method, result in results.items()
        if (value := result.system[index]) is not None
    }
    title = f"{INDEX_TERMS[index].name}, {unit_label(index, unit)}"
    return memberships_chart({"Fuzzy range": (number, style.METHOD_COLOURS["fuzzy"])}, unit, title, marks, 255)
