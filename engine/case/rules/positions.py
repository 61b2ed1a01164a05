"""Rules for the coordinates of nodes. They concern the map alone, so what can still be drawn is only a warning."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Array, lookup
from engine.case.case import Case
from engine.case.problems import Problem, listed, quoted
from engine.case.supply.positions import Positions, positions_of

_PAIRS = (("longitude", "latitude"), ("x", "y"))
_ENOUGH_LINES = 8  # to judge all coordinates by the lengths
_FAR, _FAR_KM = 10, 5  # ends are too far apart at so many times a line's length, and so many km more


def pairs_are_whole(case: Case) -> Iterator[Problem]:
    nodes = case["nodes"]
    for pair in _PAIRS:
        for blank, other in (pair, pair[::-1]):
            message = f"This is blank, but {other} is given. Fill in both, or neither."
            yield from nodes.problems(nodes.given(other) & ~nodes.given(blank), blank, message)


def one_kind_serves_all(case: Case) -> Iterator[Problem]:
    nodes = case["nodes"]
    degrees, plane = (nodes.given(one) & nodes.given(other) for one, other in _PAIRS)
    if (degrees & ~plane).any() and (plane & ~degrees).any():
        odd, usual = _PAIRS if degrees.sum() < plane.sum() else _PAIRS[::-1]
        message = (
            f"This node has only {' and '.join(odd)}, and others only {' and '.join(usual)}. "
            "They cannot share a map, so give all nodes the same kind."
        )
        yield from nodes.problems(~plane & degrees if odd == _PAIRS[0] else plane & ~degrees, odd[0], message)


def ids_are_nodes(case: Case) -> Iterator[Problem]:
    """A node that only an alternative has may have coordinates too."""
    nodes, changes = case["nodes"], case["changes"]
    planned = changes["value"][np.isin(changes["column"], ("from_node", "to_node"))]
    strays = np.flatnonzero((case.network.nodes_named(nodes.text("id")) < 0) & nodes.given("id"))
    strays = strays[lookup(nodes["id"][strays], np.unique(planned)) < 0]
    if len(strays):
        message = (
            f"No branch ends at {len(strays):,} of these nodes, so the map leaves them out: "
            f"{listed(map(quoted, nodes['id'][strays]), 5)}. Spell them as in branches, or remove the rows."
        )
        yield Problem("nodes", message, int(nodes.rows[strays[0]]), "id", warning=True)


def _spans_km(case: Case, degrees: Array) -> Array:
    start, end = Positions(degrees, True).in_space_km()[case.network.end_node.reshape(-1, 2).T]
    return np.linalg.norm(end - start, axis=1)


def degrees_fit_the_lengths(case: Case) -> Iterator[Problem]:
    positions, length = positions_of(case), case["branches"]["length_km"]
    if not positions.geographic or not positions.known.any():
        return
    span, swapped = _spans_km(case, positions.xy), _spans_km(case, positions.xy[:, ::-1])
    judged = (length > 0) & (span > 0) & (swapped > 0)
    if judged.sum() >= _ENOUGH_LINES:
        # A line may wind, but its ends cannot be farther apart than it is long.
        too_short, if_swapped = (np.mean(each[judged] > 1.15 * length[judged]) for each in (span, swapped))
        times, message = float(np.median(span[judged] / length[judged])), ""
        if too_short > 0.25 and if_swapped < too_short / 4 and np.abs(positions.xy[positions.known, 0]).max() <= 90:
            message = "The branches' lengths fit only if longitude and latitude change places. Swap the two columns."
        elif not 1 / _FAR < times < _FAR:
            message = (
                f"The ends of a branch are typically {times:,.3g} times as far apart as it is long. "
                "If these are not degrees, call the columns x and y; otherwise check length_km."
            )
        if message:
            yield Problem("nodes", message, column="longitude", warning=True)
            return
    if len(far := np.flatnonzero((length > 0) & (span > _FAR * length + _FAR_KM))):
        branch = case["branches"].record(far[0])
        message = (
            f"{quoted(branch['from_node'])} and {quoted(branch['to_node'])} are {span[far[0]]:,.0f} km apart, but the "
            f"branch between them is {length[far[0]]:g} km long. Check their coordinates for a slip or a swap."
        )
        more = f" {len(far):,} branches have this problem." if len(far) > 1 else ""
        yield Problem("nodes", message + more, column="longitude", warning=True)


def degrees_are_degrees(case: Case) -> Iterator[Problem]:
    """One message for a whole column that is out of range, in place of one for each row."""
    nodes = case["nodes"]
    for column, most in (("longitude", 180), ("latitude", 90)):
        values = np.abs(nodes[column][nodes.given(column)])
        if len(values) > 1 and (values > most).all():
            swapped = values.max() <= 180 and not (np.abs(nodes["longitude"]) > 90).any()
            fix = "Swap longitude and latitude." if swapped else "If they are metres or feet, call the columns x and y."
            yield Problem("nodes", f"These values are all beyond {most} degrees. {fix}", column=column)


def nodes_are_sound(case: Case) -> Iterator[Problem]:
    if len(case["nodes"]):
        for rule in (pairs_are_whole, one_kind_serves_all, ids_are_nodes, degrees_are_degrees, degrees_fit_the_lengths):
            yield from rule(case)


RULES = (nodes_are_sound,)
