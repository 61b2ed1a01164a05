"""Alternatives and methods across scenarios."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from engine.appraisal.robustness import Sweep
from engine.appraisal.scenario_steps import Steps
from engine.arrays import ratio
from engine.methods.fuzzy import corners_of, far_from_central
from engine.methods.result import Result
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import digits, money_unit
from engine.views.common.terms import method_name
from engine.views.methods.ranges import with_ranges

MATRIX_MEASURES = {
    "npv": "Net present value",
    "net_benefit": "Net benefit",
    "total_cost": "Total cost",
    "regret": "Regret",
}
_GAP = 0.18  # between groups of bars, in rows


def scenario_matrix_chart(sweep: Sweep, measure: str, currency: str) -> go.Figure:
    """A grid of scenarios and alternatives. The winner is starred and green; the others redden with regret."""
    values = sweep.regret if measure == "regret" else sweep.values(measure)
    unit = money_unit(values.ravel(), currency)
    won = np.array([[each.id == best.id for each in sweep.alternatives] for best in sweep.winners.values()])
    cells = [
        [f"<b>★ {digits(value)}</b>" if best else digits(value) for value, best in zip(row, stars, strict=True)]
        for row, stars in zip(values / unit.size, won, strict=True)
    ]
    shades = [style.faded(style.GREEN, 0.35), style.faded(style.RED, 0.02), style.faded(style.RED, 0.35)]
    rows, columns = np.indices(values.shape).reshape(2, -1).tolist()
    traces = [
        {
            "type": "heatmap",
            "z": np.where(won, -1, np.nan_to_num(ratio(sweep.regret, sweep.worst_regret.max()), nan=1)).tolist(),
            "zmin": -1,
            "zmax": 1,
            "colorscale": [[place / 2, shade] for place, shade in enumerate(shades)],
            "showscale": False,
            "hoverinfo": "skip",
            "xgap": 3,
            "ygap": 3,
        },
        {"type": "scatter", "mode": "text", "x": columns, "y": rows, "hoverinfo": "skip"}
        | {"text": [cell for row in cells for cell in row], "textfont": {"size": 15}},
    ]
    names = [each.name for each in sweep.alternatives]
    title = f"{MATRIX_MEASURES[measure]}, {unit.name if measure in ('npv', 'regret') else unit.per_year}"
    columns_axis = style.named_axis(
        names, max(8, 48 // len(names)), side="top", tickangle=0, range=[-0.5, len(names) - 0.5]
    )
    return style.figure(
        traces,
        height=80 + 32 * len(values),
        xaxis=columns_axis | style.titled(title, zeroline=False),
        yaxis=style.named_axis(sweep.labels, 48, range=[len(values) - 0.5, -0.5], zeroline=False),
    )


def scenario_costs_chart(results: Mapping[str, Mapping[str, Result]], currency: str) -> go.Figure:
    """The existing system's cost; `results` is by method and then by scenario."""
    costs = {method: [result.eic for result in found.values()] for method, found in results.items()}
    every = [value for values in costs.values() for value in values]
    unit, names = money_unit(every, currency), list(next(iter(results.values())))
    traces, thickness = [], (1 - _GAP) / len(costs)
    for place, (method, values) in enumerate(costs.items()):
        ranged = dict(enumerate(results[method].values())) if method == "fuzzy" else {}
        corners = {row: [end or 0.0 for end in corners_of(result, "eic")] for row, result in ranged.items()}
        every += [own[3] / 1.2 for own in corners.values()]
        traces += with_ranges(
            bars(values, unit, style.METHOD_COLOURS[method], name=method_name(method)),
            corners,
            unit,
            unmarked=[row for row, result in ranged.items() if far_from_central(result)],
            offset=(place - (len(costs) - 1) / 2) * thickness,
            thickness=thickness,
            estimate="Fuzzy: best estimate",
        )
    return bar_figure(
        traces,
        names,
        f"Interruption cost of the existing system, {unit.per_year}",
        [value / unit.size for value in every],
        showlegend=True,
        barmode="group",
        bargap=_GAP,
        height=150 + 58 * max(len(names), 2),
    )


def steps_chart(
    ends: tuple[str, str], steps: Steps, changes: Sequence[tuple[str, float]], currency: str, yearly: bool
) -> go.Figure:
    """A waterfall between two scenarios, of a yearly cost or else of an NPV. Steps of 0 are left out."""
    moves = [(name, change, level) for (name, change), level in zip(changes, steps.levels, strict=False) if change]
    unit = money_unit(steps.levels, currency)
    values = [steps.levels[0], *(change for _, change, _ in moves), steps.levels[-1]]
    trace = bars(
        values,
        unit,
        [style.GREY, *(style.RED if (change > 0) == yearly else style.GREEN for _, change, _ in moves), style.BLUE],
        base=[0, *(level / unit.size for _, _, level in moves), 0],
        text=unit.marks(values, [False, *(True for _ in moves), False]),
    )
    reach = [level * 1.1 / unit.size for level in steps.levels]
    leftward = [(level + change) / unit.size - 0.25 * max(reach) for _, change, level in moves if change < 0]
    return bar_figure(
        [trace],
        [ends[0], *(name for name, _, _ in moves), ends[1]],
        f"Cost, {unit.per_year}" if yearly else f"{MATRIX_MEASURES['npv']}, {unit.name}",
        reach + leftward,  # with room for the label of a step down
        height=60 + 36 * max(len(values), 4),
    )


def scenario_npv_chart(sweep: Sweep, currency: str) -> go.Figure:
    npv, colours = sweep.values("npv"), style.alternative_colours(each.id for each in sweep.alternatives)
    unit = money_unit(npv.ravel(), currency)
    traces = [
        bars(values.tolist(), unit, colours[each.id], name=style.plain(each.name))
        for each, values in zip(sweep.alternatives[1:], npv.T[1:], strict=True)
    ]
    title, reach = f"{MATRIX_MEASURES['npv']}, {unit.name}", (npv.ravel() / unit.size).tolist()
    return bar_figure(traces, sweep.labels, title, reach, showlegend=True, barmode="group")
