"""The shapes of network that are timed: the generated utility, and one deep chain. All figures are illustrative."""

import numpy as np

from benchmarks.utility import plain, utility
from engine import Case
from engine.arrays import Array
from engine.case.table import Table

SECTORS = ("residential", "commercial", "industrial", "agriculture")  # from the library

_PROFILES = ("failure_profile", "duration_profile")
_TYPES = (
    {"id": "overhead", "rate_per_km_year": 0.1, "repair_h": 4}
    | dict(zip(_PROFILES, ("failures_overhead", "repair_overhead"), strict=True)),
    {"id": "cable", "rate_per_km_year": 0.04, "repair_h": 9}
    | dict(zip(_PROFILES, ("failures_cable", "repair_cable"), strict=True)),
)


def _names(prefix: str, count: int) -> Array:
    return np.array([f"{prefix}{place}" for place in range(count)], dtype=object)


def _pick(options: tuple[str, ...], which: Array) -> Array:
    return np.array(options, dtype=object)[which]


def tree_case(name: str, parent: Array, ties: Array, random: np.random.Generator) -> Case:
    """Branch b joins node b to `parent[b]`, or to the source where that is −1. `ties` holds pairs of nodes.

    A branch at the source has a breaker. Of the others, one in ten has a disconnector, and one lateral
    in ten a fuse. Every second node has a delivery point.
    """
    count, head = len(parent), parent < 0
    nodes = np.append(_names("N", count), np.array(["Source"], dtype=object))
    ids, from_node = _names("B", count + len(ties)), nodes[np.append(parent, ties[:, 0])]
    branches = {
        "id": ids,
        "from_node": from_node,
        "to_node": nodes[np.append(np.arange(count), ties[:, 1])],
        "type": _pick(("overhead", "cable"), random.integers(2, size=len(ids))),
        "length_km": random.uniform(0.05, 0.5, len(ids)).round(3),
    }
    draw = random.random(count)
    fused = (draw > 0.9) & (parent != np.arange(count) - 1)
    on = np.append(np.flatnonzero(head | fused | (draw < 0.1)), np.arange(count, len(ids)))
    kind = np.append(np.where(head, 2, fused), np.zeros(len(ties), int))
    switches = {
        "id": _names("W", len(on)),
        "branch": ids[on],
        "node": from_node[on],
        "kind": _pick(("disconnector", "fuse", "breaker"), kind[on]),
        "switching_h": random.choice([0.1, 0.5, 1.0], len(on)),
        "open": (on >= count).astype(float),
    }
    size = count // 2
    points = {
        "id": _names("P", size),
        "node": nodes[1:count:2],
        "sector": _pick(SECTORS, random.integers(len(SECTORS), size=size)),
        "peak_kw": random.uniform(20, 300, size).round(1),
        "customers": random.integers(1, 80, size).astype(float),
    }
    return Case(
        [
            Table.from_records("study", [{"key": "name", "value": name}, {"key": "format_version", "value": 1}]),
            Table.from_records("sources", [{"node": "Source"}]),
            Table.from_records("component_types", _TYPES),
            Table("branches", branches),
            Table("switches", switches),
            Table("delivery_points", points),
        ]
    )


def chain(branches: int, seed: int = 0) -> Case:
    """One unbranched feeder, with an extra tie from its far end to the source. Not validated."""
    name, ties = f"Illustrative chain, {branches:,} branches", np.array([[branches - 1, -1]])
    return tree_case(name, np.arange(branches) - 1, ties, np.random.default_rng(seed))


SHAPES = {"utility": utility, "chain": chain}
NETWORKS = SHAPES | {"plain": lambda branches: plain(utility(branches))}
