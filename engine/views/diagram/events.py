"""Events on the left, and the delivery points that they hit on the right."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.arrays import lookup, texts
from engine.methods.result import Result
from engine.views.common.formats import money, power, spoken
from engine.views.common.marks import NO_MARKS, Marks
from engine.views.common.style import plain
from engine.views.diagram import symbols
from engine.views.diagram.differences import REMOVED, Differences
from engine.views.diagram.hover import card, caused, suffered
from engine.views.diagram.routing import Path, Spot
from engine.views.diagram.symbols import Canvas, line_width

MOST_ROWS = 12
_MOST_CHANGES = 4  # shown besides, however little they cost
_LEFT, _RIGHT, _ROW = 0.33, 0.69, 42


def _shown(costs: pd.Series, status: dict[str, str]) -> list[str]:
    top = costs.sort_values(ascending=False, kind="stable").index[:MOST_ROWS].tolist()
    return top + [name for name in status if name not in top][:_MOST_CHANGES]


def _column(names: list[str], x: float, rows: int) -> dict[str, Spot]:
    return {name: (x, (place + 0.5) * rows / len(names)) for place, name in enumerate(names)}


def _curve(start: Spot, end: Spot) -> Path:
    """An S from start to end; its middle is at place 8."""
    (x, y), (to_x, to_y) = start, end
    return [(x + (to_x - x) * i / 16, y + (to_y - y) * (1 - math.cos(math.pi * i / 16)) / 2) for i in range(17)]


def event_diagram(changes: Differences, result: Result, marks: Marks = NO_MARKS) -> go.Figure:
    table, currency = changes.built["events"], result.currency
    event_status, point_status = changes["events"], changes["delivery_points"]
    event_costs = result.causes.set_index("id")["eic"].reindex(table.ids, fill_value=0.0)
    points = result.delivery_points.set_index("id")
    if len(table):
        points = points[lookup(points.index.to_numpy(), table["delivery_point"]) >= 0]
    event_names = _shown(event_costs, event_status)
    point_names = _shown(
        points["eic"], {key: mark for key, mark in point_status.items() if mark == REMOVED or key in points.index}
    )
    rows = max(len(event_names), len(point_names), 2)
    left, right = _column(event_names, _LEFT, rows), _column(point_names, _RIGHT if event_names else _LEFT, rows)

    canvas, highest = Canvas(), max(event_costs, default=0.0)
    drawn = set()
    for events in (table, changes.case["events"]):
        wanted = (lookup(events["id"], texts(event_names)) >= 0) & (
            lookup(events["delivery_point"], texts(point_names)) >= 0
        )
        for hit in events.take(wanted).records():
            event, point = hit["id"], hit["delivery_point"]
            if (event, point) not in drawn:
                drawn.add((event, point))
                path, width = _curve(left[event], right[point]), line_width(event_costs.get(event, 0.0), highest)
                canvas.line(symbols.BRANCH, path, width, "" if events is table else REMOVED)
                effect = f"{spoken(hit['duration_h'])} h, with {power(hit.get('capacity_kw', 0))} of capacity left"
                canvas.mark(symbols.HOVER, path[8], card("Event", event, f"Hits {plain(point, 40)} for {effect}"))

    def draw(kind: str, name: str, spot: Spot, status: str, cost: float, lines: list[str]) -> None:
        canvas.mark(
            kind, spot, card(kind, name, *lines), status, cost, [("point", name)] if kind == symbols.POINT else []
        )
        text = (
            f"<s>{plain(name, 32)}</s>"
            if status == REMOVED
            else f"<b>{plain(name, 32)}</b><br>{plain(money(cost, currency))} a year"
        )
        canvas.label(spot, text, "middle left" if kind == symbols.EVENT else "middle right", 28)

    for name, spot in left.items():
        cost, lines = event_costs.get(name, 0.0), changes.words("events", name)
        if name in event_costs.index:
            rate = table["rate_per_year"][np.argmax(table["id"] == name)]
            lines = [f"Happens {spoken(rate)} times a year", caused(cost, currency), *lines]
        draw(symbols.EVENT, name, spot, event_status.get(name, ""), cost, lines)
    for name, spot in right.items():
        cost, lines = points["eic"].get(name, 0.0), changes.words("delivery_points", name)
        if name in points.index:
            lines = [*suffered(points.loc[name], currency), *lines]
        draw(symbols.POINT, name, spot, point_status.get(name, ""), cost, lines)

    counts = {"events": len(event_costs), "delivery points": len(points)}
    capped = [f"the {MOST_ROWS} costliest of {count:,} {what}" for what, count in counts.items() if count > MOST_ROWS]
    notes = [f"Showing {' and '.join(capped)}."] if capped else []
    if not len(table):
        notes.append("The case has no network or events to draw, so these are its delivery points.")
    elif len(result.causes) > len(event_costs):
        notes.append("A point's cost includes all of its interruptions, not only those from these events.")
    return canvas.figure((0, 1), (-0.1, rows + 0.3), _ROW * (rows + 0.4), currency, notes, marks)
