"""Where an investment goes: its measures, numbered, on the map or else on the diagram of its feeder."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from engine.arrays import lookup, texts
from engine.case.alternatives.changes import changes_of, steps_of
from engine.case.case import Case
from engine.case.table import Record
from engine.methods.result import Result
from engine.views.common.formats import counted, joined, named
from engine.views.common.marks import MOST_LABELS, Marks, Thing
from engine.views.common.outline import Exhibit, Section
from engine.views.diagram import diagram
from engine.views.diagram.differences import Differences
from engine.views.diagram.partition import MOST_BRANCHES, partition, parts_holding
from engine.views.map import has_map
from engine.views.map.drawing import PRINTED_SHAPE, map_figure, window_around
from engine.views.map.layers import Layers

_VERBS = {"add": "Add", "remove": "Remove"}
_KINDS = {"branches": "branch", "switches": "switch", "delivery_points": "point", "sources": "node", "busbars": "node"}


def things_named(case: Case, built: Case, changes: list[Record]) -> Iterator[Thing]:
    """The parts of the network that some changes name."""
    for change in changes:
        if change["table"] in _KINDS:
            yield _KINDS[change["table"]], change["id"]
        elif change["table"] == "units":
            for units in (built["units"], case["units"]):
                yield from (("node", node) for node in units["node"][units["id"] == change["id"]] if node)


def _on_map(case: Case, built: Case, result: Result, marks: Marks) -> go.Figure | None:
    layers = Layers(Differences(case, built), result, "cost", printed=True)
    spots = [spot for thing, _ in marks.labelled if (spot := layers.spot_of(thing)) is not None]
    if not spots:
        return None
    ground = layers.ground
    spans = np.hypot(*np.subtract(*ground.nodes[ground.ends.T]).T)
    around = min(6 * np.quantile(spans[spans > 0], 0.75), 0.6 * np.ptp(window_around(ground.nodes, 0), axis=0).max())
    window = window_around(np.array(spots), 0.3, around)
    half = np.array([PRINTED_SHAPE, 1]) * (np.ptp(window, axis=0) / (PRINTED_SHAPE, 1)).max() / 2
    layers.window = window.mean(axis=0) + np.array([-half, half])
    return map_figure(layers, marks, layers.window)


def investment_section(case: Case, built: Case, result: Result, alternative: str) -> Section | None:
    """None for an alternative that names no part of a network."""
    if not len(built["branches"]):
        return None
    changes, steps = changes_of(case, alternative).records(), steps_of(case, alternative)
    found = [next(things_named(case, built, [changes[place] for place in step.places]), None) for step in steps]
    numbers: dict[Thing, list[str]] = {}
    for number, thing in enumerate(found[:MOST_LABELS], 1):
        if thing:
            numbers.setdefault(thing, []).append(str(number))
    if not numbers:
        return None
    verbs = {
        thing: _VERBS.get(changes[steps[int(own[0]) - 1].places[0]]["action"], "Change")
        for thing, own in numbers.items()
    }
    marks = Marks(
        labelled=tuple((thing, f"{', '.join(own)}. {verbs[thing]} {thing[1]}") for thing, own in numbers.items())
    )

    parts, things = partition(built, result), [thing for thing in found if thing]
    ties = built["branches"].take(built.network.end_open[::2] | built.network.end_open[1::2])
    for tie in ties.take(lookup(ties["id"], texts([name for kind, name in things if kind == "branch"])) >= 0).records():
        things += [("node", tie["from_node"]), ("node", tie["to_node"])]
    holding = parts_holding(built, parts, things)
    names = list(dict.fromkeys(parts.names[holding[thing]] for thing in things if thing in holding))
    drawing, title = _on_map(case, built, result, marks) if has_map(case) else None, "On the map"
    if drawing is None:
        drawing, title = (
            diagram(case, built, result, next(iter(names), None), marks=marks),
            "In the single-line diagram",
        )
    drawing.layout.meta = "drawing"

    drawn = {each.name for each in drawing.layout.annotations}
    unseen = [number for place, own in enumerate(numbers.values()) if str(place) not in drawn for number in own]
    unseen += [str(number) for number, thing in enumerate(found[:MOST_LABELS], 1) if not thing]
    details = [f"{number}. {step.text}." for number, step in enumerate(steps[:MOST_LABELS], 1)]
    if len(steps) > MOST_LABELS:
        details.append(f"The inputs list {counted(len(steps) - MOST_LABELS, 'more measure')}.")
    if unseen:
        details.append(f"Not labelled in the drawing: {joined(sorted(unseen))}.")
    where = ""
    if len(built["branches"]) > MOST_BRANCHES and all(found) and all(thing in holding for thing in things):
        where = f" on {'feeder' if len(names) == 1 else 'feeders'} {joined(map(named, names))}"
        where = where if len(names) <= 3 else f" on {len(names):,} feeders"
    answer = f"{named(case.alternatives[alternative])} consists of {counted(len(steps), 'measure')}{where}."
    exhibit = Exhibit(f"{title}, with the costs that remain after it", drawing, True)
    return Section("Where the investment goes", answer, details, [exhibit])
