"""Who waits how long after each cleared fault, and with what chance. It depends on no rate, repair time or load."""

from dataclasses import replace

import numpy as np

from engine.arrays import Array, Numbering, ascending, expand, first_of, hashed, matches, number, offsets
from engine.outages.network.radial.backfeed import Backfeed
from engine.outages.network.radial.event_tree import Candidates, EventTree
from engine.outages.network.radial.resupply import ClearedFaults, Resupplies
from engine.outages.network.radial.switching_model import SwitchingModel
from engine.outages.network.radial.waits import NO_CHOICE, Choice, Waits
from engine.outages.outages import stacked, taken


def _pieces(faults: ClearedFaults, resupplies: Resupplies) -> tuple[Waits, Array, Array]:
    """Cut the counted segments into *pieces* that the same resupplies cover.

    Returns the pieces, and two arrays that pair each resupply with each piece that it covers.
    """
    size, (owner, start, stop) = faults.switching.segments.count + 1, faults.counted()
    keys = [
        owner * size + start,
        owner * size + stop,
        *(resupplies.owner * size + e for e in (resupplies.start, resupplies.stop)),
    ]
    edges, place = np.unique(np.concatenate(keys), return_inverse=True)
    counted = np.sort(expand(*np.split(place[: 2 * len(owner)], 2))[1])
    before = offsets(counted, len(edges))
    owner, start = np.divmod(edges[counted], size)
    places = np.split(before[place[len(keys[0]) * 2 :]], 2)
    pieces = Waits.certain(owner, start, edges[counted + 1] % size, np.full(len(counted), np.inf))
    return pieces, *expand(*places)


def _ranks(switching: SwitchingModel) -> Array:
    """By way: fewer ties in series and then smaller parts come first. The way −1, with no limit, is before all."""
    found, count = list[int](), switching.segments.count
    for way in switching.ways.items:
        behind = found[way.behind] // count + 1 if way.behind >= 0 else 0
        found.append(behind * count + sum([stop - start for start, stop in way.part]))
    return np.array([*found, -1])


def _resolved(faults: ClearedFaults, resupplies: Resupplies, choices: Numbering[Choice]) -> Waits:
    """Pieces with the same resupplies, of whichever fault, are weighed once."""
    pieces, resupply, piece = _pieces(faults, resupplies)
    way = np.where(faults.switching.limited_ways[resupplies.way], resupplies.way, -1)
    sure = ((resupplies.needs == 0) & (way < 0))[resupply]
    np.minimum.at(pieces.hours, piece[sure], resupplies.hours[resupply[sure]])
    sooner = resupplies.hours[resupply] < pieces.hours[piece]
    resupply, piece = resupply[sooner], piece[sooner]
    if not len(resupply):
        return pieces.merged()

    is_unsure = np.bincount(piece, minlength=len(pieces.owner)) > 0
    given = faults.cleared.chance[pieces.owner]
    key, unsure = hashed(pieces.hours, given), np.flatnonzero(is_unsure)
    np.add.at(key, piece, hashed(resupplies.hours, resupplies.needs, way)[resupply])
    alike, kinds = number(key[unsure])
    example, kind = unsure[first_of(alike, len(kinds))], np.full(len(key), -1)
    kind[example] = np.arange(len(example))
    resupply, kind = resupply[kind[piece] >= 0], kind[piece[kind[piece] >= 0]]
    rank = _ranks(faults.switching)[way] if (way >= 0).any() else way
    order = np.lexsort(
        (faults.switching.turns(resupplies.needs[resupply]), rank[resupply], resupplies.hours[resupply], kind)
    )
    resupply = resupply[order]
    candidates = Candidates(
        kind[order], resupplies.hours[resupply], resupplies.needs[resupply], way[resupply], rank[resupply]
    )
    waits = EventTree(faults.switching, choices).waits(candidates, pieces.hours[example], given[example])
    which, row = matches(waits.owner, alike)
    piece = unsure[which]
    waits = replace(taken(waits, row), owner=pieces.owner[piece], start=pieces.start[piece], stop=pieces.stop[piece])
    return stacked([taken(pieces, ~is_unsure), waits]).merged()


def without_ties(faults: ClearedFaults) -> Waits:
    return _resolved(faults, faults.from_sources, Numbering([NO_CHOICE]))


def with_ties(faults: ClearedFaults, choices: Numbering[Choice]) -> tuple[Waits, Array]:
    """(the waits, sorted rows of (owner, way) for the limited ways that each fault may use)."""
    switching = faults.switching
    resupplies = stacked([faults.from_sources, *(Backfeed(faults).resupplies() if switching.routes else ())])
    limited, size = switching.limited_ways[resupplies.way], len(switching.ways.items) + 1
    used = ascending(resupplies.owner[limited] * size + resupplies.way[limited])
    return _resolved(faults, resupplies, choices), np.column_stack(np.divmod(used, size))
