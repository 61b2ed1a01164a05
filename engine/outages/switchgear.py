"""The switches of a radial network by what they do: clear a fault, cut off a segment, or close a tie."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.case.network import Network
from engine.case.table import Table
from engine.outages.segments import segments_of

CUT_OFF = 1e-6  # an outcome that is less likely than this, given the fault, is counted with the one where all works


def working_hours(switches: Table) -> Array:
    """The time that each switch takes when its remote control, if it has one, works."""
    return np.fmin(switches["switching_h"], switches["remote_h"])


@dataclass(frozen=True)
class Route:
    """A way to supply the segment `near` from `far`, by closing all of some switches."""

    near: int
    far: int
    switches: tuple[int, ...]
    capacity_kw: float


class Switchgear:
    def __init__(self, network: Network) -> None:
        switches, ends, tree = network.switches, network.switch_end, network.tree
        self.network, self.manual_h, self.hours = network, switches["switching_h"], working_hours(switches)
        self.segments = segments_of(network, self.hours)
        self.reclosing_h, self.clearing_failure = switches["reclosing_h"], switches["clearing_failure"]
        self.remote_failure = np.where(self.hours < self.manual_h, switches["remote_failure"], 0.0)
        self.transfer_failure = np.where(switches["open"], switches["transfer_failure"], 0.0)
        self._protects = switches["kind"] != "disconnector"

        below = np.maximum(tree.place[network.end_node[ends]], tree.place[network.end_branch[ends]])
        self.above: dict[int, list[int]] = defaultdict(list)  # the closed switches at each segment's head
        for switch in np.flatnonzero(~network.end_open[ends] & (below >= 0)).tolist():
            self.above[int(self.segments.of_vertex[tree.vertex[below[switch]]])].append(switch)
        self.routes = sorted(self._routes(), key=lambda route: route.near)
        self.route_near = np.array([route.near for route in self.routes], int)

    def _routes(self) -> Iterator[Route]:
        """Every path between two supplied vertices over open points and the dead parts between them."""
        network, segment = self.network, self.segments.of_vertex
        limit = np.nan_to_num(network.switches["capacity_kw"], nan=np.inf)
        opened, links = defaultdict(list), defaultdict(list)
        for switch in np.flatnonzero(network.switches["open"]).tolist():
            opened[int(network.switch_end[switch])].append(switch)
        for end in np.flatnonzero(network.end_open | (segment[network.end_node] < 0)).tolist():
            node, branch = int(network.end_node[end]), int(network.end_branch[end])
            links[node].append((branch, tuple(opened[end])))
            links[branch].append((node, tuple(opened[end])))
        paths: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((each,), ()) for each in links if segment[each] >= 0]
        while paths:
            path, closed = paths.pop()
            for other, more in links[path[-1]]:
                if segment[other] < 0 and other not in path:
                    paths.append(((*path, other), closed + more))
                elif other not in path:
                    capacity = float(limit[list(closed + more)].min())
                    yield Route(int(segment[path[0]]), int(segment[other]), closed + more, capacity)

    def clearings(self, head: int) -> Iterator[tuple[int, float, float, bool]]:
        """How a fault below a protected head is cleared: (head that opens, chance, reset hours, whether it recloses).

        A source always clears. It is reset in the time of the last device that failed, if there is one.
        """
        left, reset_h = 1.0, np.inf
        while True:
            devices = [each for each in self.above.get(head, ()) if self._protects[each]]
            for device in sorted(devices, key=lambda each: np.fmin(self.reclosing_h[each], self.manual_h[each])):
                stuck = left * self.clearing_failure[device]
                stuck, reset_h = stuck * (stuck >= CUT_OFF), self.manual_h[device]
                recloses = not np.isnan(self.reclosing_h[device])
                if stuck < left:
                    yield head, left - stuck, self.reclosing_h[device] if recloses else reset_h, recloses
                if not (left := stuck):
                    return
            if self.segments.parent[head] == 0:
                yield head, left, reset_h, False
                return
            head = int(self.segments.tripped[self.segments.parent[head]])
