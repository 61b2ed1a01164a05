"""The restoration after every fault of a radial network, reusing that of the feeders which another network shares.

A *feeder* is all that lies below the first breaker or fuse out of a source. What a fault in it does depends on
its own segments and ties alone: the far side of a tie that leaves it always has supply, wherever that is.
What lies above those devices counts as one more feeder, whose faults reach all that the source supplies.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from engine.arrays import Array, expand, follow, offsets
from engine.case.network import Network
from engine.outages.restoration import Runs, restoration, tie_claims
from engine.outages.segments import Segments, segments_of


def topology_key(network: Network) -> str:
    """A hash of all that a trace depends on. Names, types, lengths and loads are no part of it."""
    switches, state = network.switches, hashlib.sha256(str(network.size).encode())
    gear = switches["open"], switches["kind"] == "disconnector", switches["switching_h"]
    for values in (network.end_node, network.sources, network.switch_end, *gear):
        state.update(f":{len(values)}:".encode())
        state.update(np.ascontiguousarray(values).data)
    return state.hexdigest()


def _packed(owner: Array, count: int, *columns: Array) -> list[bytes]:
    """The rows of each owner, which are sorted, as one string of bytes."""
    data = np.column_stack(columns).astype(float).tobytes()
    edges = (offsets(owner, count) * 8 * len(columns)).tolist()
    return [data[start:stop] for start, stop in pairwise(edges)]


@dataclass(frozen=True, eq=False)
class Feeders:
    """A network's segments, grouped into feeders. A feeder goes by the number of the segment at its head."""

    segments: Segments
    branch_segment: Array  # −1 for a branch that is not supplied

    @cached_property
    def can_fail(self) -> Array:
        """Which segments hold a branch."""
        return np.bincount(self.branch_segment + 1, minlength=len(self.segments.parent) + 1)[1:] > 0

    @cached_property
    def head(self) -> Array:
        """The feeder of each segment."""
        parent, tripped = self.segments.parent, self.segments.tripped
        above = tripped[parent[tripped]]
        return follow(np.where(parent[above] == 0, tripped, above))

    @cached_property
    def heads(self) -> Array:
        """The feeders in which something can fail."""
        return np.unique(self.head[self.can_fail])

    def layouts(self) -> list[tuple[bytes, bytes]]:
        """For each of `heads`, its segments and its ties, counted from the head. Equal layouts restore alike."""
        segments, heads, ties = self.segments, self.heads, self.segments.ties
        stop = segments.stop[heads]
        owner, segment = expand(heads, stop)
        parent = np.maximum(segments.parent[segment] - heads[owner], -1)
        own_fault = self.can_fail[segment] & (self.head[segment] == heads[owner])
        tree = _packed(owner, len(heads), parent, segments.switching_h[segment], segments.protected[segment], own_fault)

        by_near = np.argsort(ties.near, kind="stable")
        owner, tie = expand(*(np.searchsorted(ties.near[by_near], edge) for edge in (heads, stop)))
        tie, head = by_near[tie], heads[owner]
        far = np.where((ties.far[tie] >= head) & (ties.far[tie] < stop[owner]), ties.far[tie] - head, -1)
        columns = ties.near[tie] - head, far, ties.closing_h[tie]
        order = np.lexsort((*columns, owner))
        return list(zip(tree, _packed(owner, len(heads), *(column[order] for column in columns)), strict=True))


@dataclass(frozen=True, eq=False)
class Restored:
    """The runs of segments that a fault in each segment hits, sorted by that segment, which is their owner."""

    feeders: Feeders
    runs: Runs
    traced: Array  # the segments whose faults were worked out, not copied

    @cached_property
    def head_by_layout(self) -> dict[tuple[bytes, bytes], int]:
        return dict(zip(self.feeders.layouts(), self.feeders.heads.tolist(), strict=True))


def _copied(feeders: Feeders, known: Restored) -> tuple[Runs, Array]:
    """(the runs of the feeders that `known` has too, renumbered; which segments lie in those feeders)."""
    twin = np.full(len(feeders.head), -1)
    twin[feeders.heads] = [known.head_by_layout.get(layout, -1) for layout in feeders.layouts()]
    shared = twin[feeders.head] >= 0
    fault = np.flatnonzero(shared & feeders.can_fail)
    shift = feeders.head[fault] - twin[feeders.head[fault]]
    first = offsets(known.runs.owner, len(known.feeders.head))
    which, run = expand(first[fault - shift], first[fault - shift + 1])
    runs, shift = known.runs, shift[which]
    return Runs(fault[which], runs.start[run] + shift, runs.stop[run] + shift, runs.hours[run]), shared


def restored(network: Network, use_ties: bool, known: Restored | None = None) -> Restored:
    """Trace a network. `known` is any other's trace with the same `use_ties`; it saves work and changes nothing."""
    segments = segments_of(network, network.switches["switching_h"])
    feeders = Feeders(segments, segments.of_vertex[len(network.nodes) : network.size])
    parts, wanted = [], np.isin(feeders.head, feeders.heads)
    if known is not None:
        copied, shared = _copied(feeders, known)
        parts, wanted = [copied], wanted & ~shared
    fault = np.flatnonzero(wanted & feeders.can_fail)
    runs = restoration(segments, fault, segments.tripped[fault], tie_claims(segments, wanted) if use_ties else None)
    runs = Runs.join([*parts, Runs(fault[runs.owner], runs.start, runs.stop, runs.hours).merged()])
    return Restored(feeders, runs.take(np.argsort(runs.owner, kind="stable")), fault)
