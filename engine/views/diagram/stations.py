"""The overview: each station as a busbar with its feeders hanging from it, and the ties between feeders."""

from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from engine.arrays import Array
from engine.case.case import Case
from engine.methods.result import Result
from engine.views.common.formats import counted, energy, money
from engine.views.common.marks import NO_MARKS, Marks, Thing
from engine.views.common.style import plain
from engine.views.diagram import symbols
from engine.views.diagram.hover import card
from engine.views.diagram.partition import Partition, partition, parts_holding
from engine.views.diagram.routing import Path, Spot
from engine.views.diagram.single_line import TALLEST, WIDTH
from engine.views.diagram.symbols import Canvas

_MOST_NAMED = 60  # feeders; more are drawn small, and named when pointed at
_MOST_TIES, _LANES = 2000, 5


def _stations(built: Case, parts: Partition, wanted: Array) -> dict[int, list[int]]:
    """The parts that leave each node, or −1 for those without supply, in the order of supply."""
    tree, nodes = built.network.tree, len(built.network.nodes)
    place, first = tree.place[nodes:-1], np.full(parts.feeder.max() + 1, len(tree.vertex))
    np.minimum.at(first, parts.feeder[parts.of_branch[place > 0]], place[place > 0])
    start = np.append(tree.vertex[tree.parent], -1)[first]
    found = defaultdict(list)
    for part in sorted(wanted.tolist()):
        found[int(start[parts.feeder[part]])].append(part)
    return found


def _route(start: Spot, end: Spot, lane: float) -> Path:
    """Down from one feeder, along a lane and on to the other; to another row by way of the right-hand margin."""
    (x, y), (to_x, to_y) = start, end
    aside = [(WIDTH + lane / 4, y + lane), (WIDTH + lane / 4, to_y + lane)] if y != to_y else []
    return [start, (x + lane / 4, y + lane), *aside, (to_x + lane / 4, to_y + lane), end]


def _draw_ties(canvas: Canvas, built: Case, parts: Partition, spots: dict[int, Spot], depth: float) -> list[str]:
    network = built.network
    sides = parts.of_node[network.end_node].reshape(-1, 2)
    between = (sides[:, 0] != sides[:, 1]) & np.isin(sides, list(spots)).all(axis=1)
    ties = np.flatnonzero(network.end_open.reshape(-1, 2).any(axis=1) & between)
    for count, row in enumerate(ties[:_MOST_TIES]):
        one, other = sides[row].tolist()
        path, name = (
            _route(spots[one], spots[other], depth * (1.5 + 0.5 * (count % _LANES))),
            built["branches"]["id"][row],
        )
        canvas.line(symbols.TIE, path, 1.5 * canvas.scale)
        hover = card("Tie", name, f"Between {plain(parts.names[one], 30)} and {plain(parts.names[other], 30)}")
        switches = [("switch", key) for key in built["switches"]["id"][network.switch_branch == row]]
        canvas.mark(
            symbols.HOVER, ((path[1][0] + path[2][0]) / 2, path[1][1]), hover, things=[("branch", name), *switches]
        )
    return [f"Only {_MOST_TIES:,} of {len(ties):,} ties are drawn."] if len(ties) > _MOST_TIES else []


def _place_on_feeders(canvas: Canvas, built: Case, parts: Partition, spots: dict[int, Spot], marks: Marks) -> None:
    """What is selected or suggested inside a feeder is marked at the feeder. A fault's marks would hide its colour."""
    things: list[Thing] = [*marks.suggested, *([marks.selected] if marks.selected else [])]
    for thing, part in parts_holding(built, parts, things).items():
        if part in spots:
            canvas.spots.setdefault(thing, spots[part])


def overview(built: Case, result: Result, marks: Marks = NO_MARKS) -> go.Figure:
    """The feeders that have delivery points, coloured by the cost at those. A feeder's id is a `part` of `diagram`."""
    if not len(built["branches"]):
        return Canvas().figure((0, 1), (0, 1), 40, result.currency, ["The case has no network to draw."])
    parts = partition(built, result)
    table = parts.ranked(result.delivery_points)
    rows = {row.Index: row for row in table[table["points"] > 0].itertuples()}
    named = len(rows) <= _MOST_NAMED
    canvas = Canvas(1, 12) if named else Canvas(0.6, 10)
    step, drop, pitch = (92, 46, 134) if named else (17, 16, 66)
    across, spots, x, y = WIDTH // step, {}, 0.0, 0.0
    for node, own in _stations(built, parts, np.array(list(rows), int)).items():
        name = built.network.nodes[node] if node >= 0 else "Not supplied"
        for start in range(0, len(own), across):
            some = own[start : start + across]
            width = max(len(some), 1.6 if named else 7) * step
            if x and x + width > WIDTH:
                x, y = 0.0, y + pitch
            canvas.line(symbols.BUSBAR, [(x + 4, y), (x + (len(some) - 0.1) * step, y)], 5 * canvas.scale)
            cost = f"{plain(money(sum(rows[part].eic for part in own), result.currency))} a year"
            hover = card("Station", name, f"{counted(len(own), 'feeder')}: {cost}")
            canvas.mark(symbols.JUNCTION, (x + 4, y), hover, things=[("node", name)] if node >= 0 else [])
            canvas.label((x, y), f"<b>{plain(name, int(width / (0.66 * canvas.font)))}</b>", "top right", 6)
            for place, part in enumerate(some):
                row, spot = rows[part], (x + (place + (0.18 if named else 0.5)) * step, y + drop)
                spots[part], cost = spot, f"{plain(money(row.eic, result.currency))}"
                canvas.line(symbols.BUSBAR, [(spot[0], y), spot], 2 * canvas.scale)
                lines = f"Interruption cost: {cost} a year", f"Energy not supplied: {energy(row.eens_kwh)} a year"
                size = f"{counted(row.points, 'delivery point')}, {counted(row.branches, 'branch', 'branches')}"
                canvas.mark(
                    symbols.FEEDER, spot, card("Feeder", row.id, *lines, size), "", row.eic, [("feeder", row.id)]
                )
                if named:
                    canvas.label((spot[0], y + 19), plain(row.id, 12), "middle right", 4)
            x += width + (12 if named else 6)
    notes = _draw_ties(canvas, built, parts, spots, 14 if named else 8)
    _place_on_feeders(canvas, built, parts, spots, marks)
    notes.append("A feeder bears the cost at its own delivery points. The supply to the stations is not drawn.")
    if (height := y + drop + 90) > TALLEST:
        notes.append("The drawing goes on beyond the frame. Drag it, or zoom out, to see the rest.")
    shown = min(height, TALLEST)
    return canvas.figure((-10, WIDTH + 20), (-30, shown - 30), shown, result.currency, notes, marks, "overview")
