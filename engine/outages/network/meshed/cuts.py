"""Minimal cut sets of zones in one mesh, without trying every pair.

Two zones can cut off more than each alone only if some edges that leave the one have the same XOR of
labels as some that leave the other. Hashing finds those pairs and a search confirms each, so a chance
collision costs time and never changes a result.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np

from engine.outages.network.meshed.graph import NOTHING, Graph, Zone
from engine.outages.network.topology.spans import Spans, without

_MOST_HASHED = 6  # independent loops through a zone; it has 2 ** that many XORs


def _labels(graph: Graph, mesh: int, out: Zone) -> dict[int, int]:
    """For each edge with supply, a hash of the loops through it. The labels of a cut XOR to 0.

    Each edge outside a spanning tree gets 63 random bits, and a tree edge the XOR of those that span it.
    """
    links, entry, draw = graph.meshes[mesh], graph.parent[mesh], random.Random(0).getrandbits
    reached, above, spanning, labels = [entry], {entry: (0, entry)}, defaultdict[int, int](int), {}
    for segment in reached:
        for edge, other in links[segment]:
            if other in out or edge in labels:
                continue
            if other in above:
                labels[edge] = draw(63)
                spanning[segment] ^= labels[edge]
                spanning[other] ^= labels[edge]
            else:
                labels[edge], above[other] = 0, (edge, segment)
                reached.append(other)
    for segment in reached[:0:-1]:
        edge, parent = above[segment]
        labels[edge] = spanning[segment]
        spanning[parent] ^= spanning[segment]
    return labels


def _basis(labels: Iterable[int]) -> list[int]:
    """Independent labels with the same XORs, by Gaussian elimination."""
    basis: list[int] = []
    for label in labels:
        for each in basis:
            label = min(label, label ^ each)
        if label:
            basis.append(label)
    return basis


def candidate_pairs(graph: Graph, mesh: int, zones: Sequence[Zone], out: Zone = NOTHING) -> set[tuple[int, int]]:
    """The pairs of zones that may be a cut while `out` is out, the lower position first."""
    links, labels = graph.meshes[mesh], _labels(graph, mesh, out)
    holders: dict[int, list[int]] = defaultdict(list)
    wide: dict[int, list[int]] = {}
    for place, zone in enumerate(zones):
        basis = _basis(labels.get(edge, 0) for each in zone for edge, far in links.get(each, ()) if far not in zone)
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


def newly_dark(graph: Graph, zones: Sequence[Zone]) -> Spans:
    """The segments for which these zones are a minimal cut."""
    found = graph.dark(NOTHING.union(*zones))
    for fewer in combinations(zones, len(zones) - 1):
        if found:
            found = without(found, graph.dark(NOTHING.union(*fewer)))
    return found


def candidate_triples(graph: Graph, mesh: int, zones: Sequence[Zone]) -> Iterator[tuple[int, ...]]:
    """In a minimal cut of three, any two are a candidate pair while the third is out."""
    votes = Counter(
        tuple(sorted((place, *pair)))
        for place, zone in enumerate(zones)
        for pair in candidate_pairs(graph, mesh, zones, zone)
        if place not in pair
    )
    return (triple for triple, count in votes.items() if count == 3)


def minimal_cuts(graph: Graph, mesh: int, zones: Sequence[Zone], order: int) -> Iterator[tuple[tuple[int, ...], Spans]]:
    """Each minimal cut of two up to `order` zones, with the segments whose cut it is."""
    pairs = candidate_pairs(graph, mesh, zones) if order > 1 else ()
    triples = candidate_triples(graph, mesh, zones) if order > 2 else ()
    for cut in (*sorted(pairs), *sorted(triples)):
        if dark := newly_dark(graph, [zones[place] for place in cut]):
            yield cut, dark
