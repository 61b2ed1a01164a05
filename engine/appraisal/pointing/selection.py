"""What was pointed at, by a click or by its name."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.steps import ends_of, row_of

KINDS = ("branch", "point", "switch", "node")


class Selection(NamedTuple):
    kind: str  # one of `KINDS`
    id: str


def _names(case: Case, kind: str) -> Array:
    if kind == "node":
        return case.network.nodes
    return case[{"branch": "branches", "point": "delivery_points", "switch": "switches"}[kind]].ids


def is_in(case: Case, selection: Selection) -> bool:
    return bool((_names(case, selection.kind) == selection.id).any())


def search(case: Case, text: str, most: int = 50) -> list[Selection]:
    """All with that very name; failing that, the first whose names hold the text, whatever its case."""
    if not (text := " ".join(text.split())):
        return []
    if exact := [each for kind in KINDS if is_in(case, each := Selection(kind, text))]:
        return exact
    wanted = text.casefold()
    found = [Selection(kind, name) for kind in KINDS for name in _names(case, kind) if wanted in name.casefold()]
    return sorted(found, key=lambda each: len(each.id))[:most]


def branch_of(case: Case, selection: Selection) -> str:
    """The branch itself, or the one that a switch sits on; blank for the rest."""
    if selection.kind == "switch":
        return row_of(case, "switches", selection.id)["branch"]
    return selection.id if selection.kind == "branch" else ""


def nodes_of(case: Case, selection: Selection) -> list[str]:
    """Where something can be built: a branch's ends, with that of the supply or of the selected switch first."""
    network = case.network
    if selection.kind == "point":
        points = case["delivery_points"]
        node = network.point_nodes(points)[points.ids == selection.id]
        return list(network.nodes[node[node >= 0]])
    if selection.kind == "node":
        return [selection.id]
    ends = ends_of(case, branch_of(case, selection))
    if selection.kind == "switch":
        return sorted(ends, key=lambda each: each != row_of(case, "switches", selection.id)["node"])
    place = {each: network.tree.place[np.flatnonzero(network.nodes == each)[0]] for each in ends}
    return sorted(ends, key=lambda each: (place[each] < 0, place[each]))
