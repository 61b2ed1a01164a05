"""Plain seeded feeders with numbered names, for tests that need a large network and none of its details."""

import numpy as np

from benchmarks.networks import tree_case
from engine import Case

FEEDER_BRANCHES = 200


def feeders(branches: int, seed: int = 0) -> Case:
    """Branching feeders of 200 branches, each tied to the next at its far end; the ties are extra. Not validated."""
    random, node = np.random.default_rng(seed), np.arange(branches)
    place = node % FEEDER_BRANCHES
    back = np.where(random.random(branches) < 0.7, 1, random.integers(2, 20, branches))
    parent = np.where(place == 0, -1, node - np.minimum(back, place))
    ends = np.minimum(node[::FEEDER_BRANCHES] + FEEDER_BRANCHES, branches) - 1
    return tree_case(
        f"Illustrative feeders, {branches:,} branches", parent, np.column_stack([ends[:-1], ends[1:]]), random
    )
