"""Who waits how long after each cleared fault, and with what chance. It depends on no rate, repair time or load."""

from dataclasses import replace

import numpy as np

from engine.arrays import Array, Numbering, ascending, expand, first_of, hashed, matches, number
from engine.outages.network.radial.backfeed import Backfeed
from engine.outages.network.radial.board import Board
from engine.outages.network.radial.claims import Claims, ClearedFaults
from engine.outages.network.radial.prospects import Offers, Prospects
from engine.outages.network.radial.waits import NO_CHOICE, Choice, Waits
from engine.outages.outages import stacked, taken


def _pieces(scene: ClearedFaults, claims: Claims) -> tuple[Waits, Array, Array]:
    """The counted segments, cut into *pieces* on which the same claims lie: (they, pairs of a claim and a piece)."""
    size, (owner, start, stop) = scene.board.segments.count + 1, scene.counted()
    keys = [owner * size + start, owner * size + stop, *(claims.owner * size + e for e in (claims.start, claims.stop))]
    edges, place = np.unique(np.concatenate(keys), return_inverse=True)
    counted = np.sort(expand(*np.split(place[: 2 * len(owner)], 2))[1])
    before = np.append(0, np.cumsum(np.bincount(counted, minlength=len(edges))))
    owner, start = np.divmod(edges[counted], size)
    places = np.split(before[place[len(keys[0]) * 2 :]], 2)
    pieces = Waits.certain(owner, start, edges[counted + 1] % size, np.full(len(counted), np.inf))
    return pieces, *expand(*places)


def _ranks(board: Board) -> Array:
    """By way: fewer ties in series and then smaller parts come first. The way −1, with no limit, is before all."""
    found, count = list[int](), board.segments.count
    for way in board.ways.items:
        behind = found[way.behind] // count + 1 if way.behind >= 0 else 0
        found.append(behind * count + sum([stop - start for start, stop in way.part]))
    return np.array([*found, -1])


def _resolved(scene: ClearedFaults, claims: Claims, choices: Numbering[Choice]) -> Waits:
    """Pieces with the same claims, of whichever fault, are weighed once."""
    pieces, claim, piece = _pieces(scene, claims)
    way = np.where(scene.board.limited_ways[claims.way], claims.way, -1)
    sure = ((claims.needs == 0) & (way < 0))[claim]
    np.minimum.at(pieces.hours, piece[sure], claims.hours[claim[sure]])
    sooner = claims.hours[claim] < pieces.hours[piece]
    claim, piece = claim[sooner], piece[sooner]
    if not len(claim):
        return pieces.merged()

    is_unsure = np.bincount(piece, minlength=len(pieces.owner)) > 0
    given = scene.cleared.chance[pieces.owner]
    key, unsure = hashed(pieces.hours, given), np.flatnonzero(is_unsure)
    np.add.at(key, piece, hashed(claims.hours, claims.needs, way)[claim])
    alike, kinds = number(key[unsure])
    example, kind = unsure[first_of(alike, len(kinds))], np.full(len(key), -1)
    kind[example] = np.arange(len(example))
    claim, kind = claim[kind[piece] >= 0], kind[piece[kind[piece] >= 0]]
    rank = _ranks(scene.board)[way] if (way >= 0).any() else way
    order = np.lexsort((scene.board.turns(claims.needs[claim]), rank[claim], claims.hours[claim], kind))
    claim = claim[order]
    offers = Offers(kind[order], claims.hours[claim], claims.needs[claim], way[claim], rank[claim])
    waits = Prospects(scene.board, choices).waits(offers, pieces.hours[example], given[example])
    which, row = matches(waits.owner, alike)
    piece = unsure[which]
    waits = replace(taken(waits, row), owner=pieces.owner[piece], start=pieces.start[piece], stop=pieces.stop[piece])
    return stacked([taken(pieces, ~is_unsure), waits]).merged()


def without_ties(scene: ClearedFaults) -> Waits:
    return _resolved(scene, scene.from_sources, Numbering([NO_CHOICE]))


def with_ties(scene: ClearedFaults, choices: Numbering[Choice]) -> tuple[Waits, Array]:
    """(the waits, sorted rows of (owner, way) for the limited ways that each fault may use)."""
    board = scene.board
    claims = stacked([scene.from_sources, *(Backfeed(scene).claims() if board.routes else ())])
    limited, size = board.limited_ways[claims.way], len(board.ways.items) + 1
    used = ascending(claims.owner[limited] * size + claims.way[limited])
    return _resolved(scene, claims, choices), np.column_stack(np.divmod(used, size))
