"""The single-line diagram. Its coordinates are pixels on a card of the usual width."""

import math
from collections.abc import Sequence
from itertools import pairwise

import plotly.graph_objects as go

from engine.views.common.marks import NO_MARKS, Marks, Thing
from engine.views.common.style import plain
from engine.views.diagram import symbols
from engine.views.diagram.differences import REMOVED
from engine.views.diagram.hover import card
from engine.views.diagram.labels import Space
from engine.views.diagram.layout import lay_out
from engine.views.diagram.routing import Path, Spot
from engine.views.diagram.scene import Branch, Scene
from engine.views.diagram.symbols import Canvas, line_width

WIDTH, MARGIN, TALLEST, PADDING = 860, 42, 760, 36
_COLUMN, _ROW = (20, 170), (26, 62)  # the least and the most
_PREFERRED_HEIGHT = 480
_PRINTED = (WIDTH - 2 * MARGIN, 380)  # what a report shows around the labelled things
_ROOMY = 42  # the spacing that full-sized symbols need


def _length(path: Path) -> float:
    return sum(math.dist(*leg) for leg in pairwise(path))


def _along(path: Path, distance: float) -> Spot:
    for start, end in pairwise(path):
        leg = math.dist(start, end)
        if distance <= leg:
            return start[0] + (end[0] - start[0]) * distance / leg, start[1] + (end[1] - start[1]) * distance / leg
        distance -= leg
    return path[-1]


def _draw_branch(canvas: Canvas, space: Space, scene: Scene, branch: Branch, path: Path, highest: float) -> None:
    dead = all(scene.depth[end] < 0 for end in branch.ends)
    kind = symbols.TIE if branch.open else symbols.DEAD if dead else symbols.BRANCH
    canvas.line(kind, path, max(line_width(branch.cost, highest) * canvas.scale, 1.5), branch.status)
    space.add_line(path)
    length = _length(path)
    canvas.mark(symbols.HOVER, _along(path, length / 2), branch.hover, things=[("branch", branch.name)])
    for side, way in enumerate((path, path[::-1])):
        here = [switch for switch in branch.switches if switch.side == side]
        room = length * (0.42 if len(here) < len(branch.switches) else 0.75)
        first = min((24 if branch.ends[side] in scene.sources else 19) * canvas.scale, room / (1 + 0.25 * len(here)))
        for place, switch in enumerate(here):
            spot = _along(way, first + place * min(14, (room - first) / max(len(here) - 1, 1)))
            symbol = symbols.OPEN if switch.open else switch.kind.capitalize()
            canvas.mark(symbol, spot, switch.hover, switch.status, things=[("switch", switch.name)])
            space.add_mark(spot, canvas.size(symbol))


def _draw_nodes(canvas: Canvas, space: Space, scene: Scene, spots: dict[str, Spot]) -> int:
    """Draw the nodes and name them, the costliest first. Returns how many names found no room."""
    names, size = [], dict.fromkeys(spots, 0.0)

    def draw(
        kind: str, node: str, name: str, hover: str, status: str = "", cost: float = 0.0, points: Sequence[str] = ()
    ) -> None:
        things: list[Thing] = [*(("point", point) for point in points), ("node", node)]
        canvas.mark(kind, spots[node], hover, status, cost, things)
        size[node] = max(size[node], canvas.size(kind))
        space.add_mark(spots[node], size[node])
        names.append((node, name, status))

    used = {end for branch in scene.branches if branch.status != REMOVED for end in branch.ends}
    for node, status in scene.sources.items():
        spare = "" if node in used or status == REMOVED else "Spare: no branch touches it"
        hover = card("Source", node, spare, status and f"<i>{status} by the alternative</i>")
        draw(symbols.SOURCE, node, f"{node} (spare)" if spare else node, hover, status)
    for load in sorted(scene.loads, key=lambda load: -load.cost):
        draw(symbols.POINT, load.node, load.label, load.hover, load.status, load.cost, load.points)
    for node, (status, hover) in scene.units.items():
        if size[node]:  # beside the symbol that the node already has
            spot = spots[node][0] - 20 * canvas.scale, spots[node][1] - 22 * canvas.scale
            canvas.line(symbols.BUSBAR, [spots[node], spot])
            canvas.mark(symbols.UNIT, spot, hover, status, things=[("node", node)])
            space.add_mark(spot, canvas.size(symbols.UNIT))
        else:
            draw(symbols.UNIT, node, node, hover, status)
    for node in [node for node in spots if not size[node]]:
        if node in scene.elsewhere:
            draw(symbols.STUB, node, node, card("Node", node, "The network goes on in another part"))
        elif not scene.sources:  # units feed the network, so its buses need their names
            draw(symbols.JUNCTION, node, node, card("Node", node))
        else:
            canvas.mark(symbols.JUNCTION, spots[node], card("Node", node), things=[("node", node)])

    hidden = 0
    for node, name, status in names:
        for most in (20, 12, 8):
            if position := space.place(spots[node], size[node], min(len(name), most), canvas.font):
                text = plain(name, most)
                canvas.label(spots[node], f"<s>{text}</s>" if status == REMOVED else text, position, size[node])
                break
        else:
            hidden += 1
    return hidden


def _around(wanted: Sequence[float], extent: float, room: float) -> Spot:
    """The stretch of a drawing's extent that holds all that is wanted, and as much else as there is room for."""
    length = min(max(room, max(wanted) - min(wanted)), extent)
    start = min(max((min(wanted) + max(wanted) - length) / 2, 0), extent - length)
    return start, start + length


def single_line(scene: Scene, currency: str, marks: Marks = NO_MARKS) -> go.Figure:
    layout = lay_out(scene)
    everything = [*layout.nodes.values(), *(spot for path in layout.paths.values() for spot in path)]
    (left, right), (top, bottom) = ((min(values), max(values)) for values in zip(*everything, strict=True))
    column = min(max((WIDTH - 2 * MARGIN) / max(right - left, 1), _COLUMN[0]), _COLUMN[1])
    rows = max(bottom - top, 1)
    row = min(max(_PREFERRED_HEIGHT / rows, _ROOMY), TALLEST / rows, _ROW[1], max(1.3 * column, 34))
    row = max(row, _ROW[0])
    width, height = (right - left) * column, (bottom - top) * row
    margin = max((WIDTH - width) / 2, MARGIN)

    def pixels(path: Path) -> Path:
        return [((x - left) * column, (y - top) * row) for x, y in path]

    scale = min(max(min(column, row) / _ROOMY, 0.6), 1)
    canvas, space = Canvas(scale, 12 if scale > 0.8 else 10), Space((width, height), margin)
    highest = max((branch.cost for branch in scene.branches), default=0)
    for path in map(pixels, layout.busbars):
        canvas.line(symbols.BUSBAR, path, 2.5 * scale)
        space.add_line(path)
    for index, branch in enumerate(scene.branches):
        _draw_branch(canvas, space, scene, branch, pixels(layout.paths[index]), highest)
    spots = dict(zip(layout.nodes, pixels(list(layout.nodes.values())), strict=True))

    notes = list(scene.notes)
    if _draw_nodes(canvas, space, scene, spots):
        notes.append("Some names have no room. Point at a symbol to see its name.")
    if labelled := [canvas.spots[thing] for thing, _ in marks.labelled if thing in canvas.spots]:
        across, down = (
            _around(*each) for each in zip(zip(*labelled, strict=True), (width, height), _PRINTED, strict=True)
        )
        notes = [
            *scene.notes,
            *(
                ["The drawing goes on beyond the frame."]
                if width > across[1] - across[0] or height > down[1] - down[0]
                else []
            ),
        ]
        spare = max(MARGIN, (_PRINTED[0] - across[1] + across[0]) / 2)
        x_range, y_range = (across[0] - spare, across[1] + spare), (down[0] - 2 * PADDING, down[1] + 2 * PADDING)
        return canvas.figure(x_range, y_range, min(y_range[1] - y_range[0], TALLEST), currency, notes, marks)
    if width + 2 * MARGIN > WIDTH + 1 or height > TALLEST + 1:
        notes.append("The drawing goes on beyond the frame. Drag it, or zoom out, to see the rest.")
    shown = min(height, TALLEST)
    start = min(max(next(iter(spots.values()))[1] - shown / 2, 0), height - shown)  # keeps the trunk in view
    y_range = (start - PADDING, start + shown + PADDING)
    return canvas.figure(
        (-margin, WIDTH - margin), y_range, shown + 2 * PADDING, currency, notes, marks, f"part {scene.part}"
    )
