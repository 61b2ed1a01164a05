"""Minimal cut sets of zones, without trying every pair.

Two zones can cut off more than each alone only if some edges that leave the one have the same XOR of
labels (`Graph.labels`) as some that leave the other. Hashing finds those pairs and a search confirms
each, so a chance collision costs time and never changes a result.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from engine.outages.network.meshed.graph import NOTHING, Graph, Points, Zone

_MOST_HASHED = 6  # independent loops through a zone; it has 2 ** that many XORs


def _basis(labels: Iterable[int]) -> list[int]:
    """Independent labels with the same XORs, by Gaussian elimination."""
    basis: list[int] = []
    for label in labels:
        for each in basis:
            label = min(label, label ^ each)
        if label:
            basis.append(label)
    return basis


def candidate_pairs(graph: Graph, zones: Sequence[Zone], out: Zone = NOTHING) -> set[tuple[int, int]]:
    """The pairs of zones that may be a cut while `out` is out, the lower position first."""
    labels = graph.labels(out).tolist()
    holders: dict[int, list[int]] = defaultdict(list)
    wide: dict[int, list[int]] = {}
    for place, zone in enumerate(zones):
        basis = _basis(labels[edge] for edge, _ in graph.border(zone))
        if len(basis) > _MOST_HASHED:
            wide[place] = basis
            continue
        span = [0]
        for each in basis:
            span += [value ^ each for value in span]
        for value in span[1:]:
            holders[value].append(place)
    pairs = {pair for places in holders.values() for pair in combinations(places, 2)}
    values = np.array(list(holders), np.int64)
    for place, basis in wide.items():
        rest = values
        for each in basis:
            rest = np.minimum(rest, rest ^ each)
        others = [other for value in values[rest == 0].tolist() for other in holders[value]]
        pairs.update((min(place, other), max(place, other)) for other in (*others, *wide) if other != place)
    return pairs


def newly_lost(graph: Graph, zones: Sequence[Zone]) -> Points:
    """The points for which these zones are a minimal cut."""
    points = graph.lost(NOTHING.union(*zones))
    for fewer in combinations(zones, len(zones) - 1):
        points = points and points & ~graph.lost(NOTHING.union(*fewer))
    return points


def candidate_triples(graph: Graph, zones: Sequence[Zone]) -> Iterator[tuple[int, ...]]:
    """In a minimal cut of three, any two are a candidate pair while the third is out."""
    votes = Counter(
        tuple(sorted((place, *pair)))
        for place, zone in enumerate(zones)
        for pair in candidate_pairs(graph, zones, zone)
        if place not in pair
    )
    return (triple for triple, count in votes.items() if count == 3)


def minimal_cuts(graph: Graph, zones: Sequence[Zone], order: int) -> Iterator[tuple[tuple[int, ...], Points]]:
    """Each minimal cut of two up to `order` zones, with the points whose cut it is."""
    pairs = candidate_pairs(graph, zones) if order > 1 else ()
    triples = candidate_triples(graph, zones) if order > 2 else ()
    for cut in (*sorted(pairs), *sorted(triples)):
        if points := newly_lost(graph, [zones[place] for place in cut]):
            yield cut, points
