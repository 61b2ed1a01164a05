"""When each point is back, for each way that remote control and transfers can fail."""

from collections import Counter
from functools import cache
from itertools import product
from math import inf, prod

from tests.support.network_oracle.backfeed import READINGS, Backfeeds
from tests.support.network_oracle.grid import given, reached


def _times_of(switch):
    """[(chance, the time from which the switch is available)]; for a tie, from which it can carry load."""
    times = [(1.0, switch["switching_h"])]
    if switch.get("remote_h") is not None:
        fails = given(switch, "remote_failure", 0)
        times = [(1 - fails, switch["remote_h"]), (fails, switch["switching_h"])]
    if switch.get("open"):
        fails = given(switch, "transfer_failure", 0)
        times = [(chance * (1 - fails), hours) for chance, hours in times] + [(fails, inf)]
    return [(chance, hours) for chance, hours in times if chance > 0]


class Restoration:
    def __init__(self, grid, loads):
        self.grid, self.slots, self.backfeeds = grid, range(len(loads)), Backfeeds(grid, loads)
        self.zone, self.waits = cache(self._zone), cache(self._waits)
        self.outcomes = [
            (prod(chance for chance, _ in outcome), self._stages([hours for _, hours in outcome]))
            for outcome in product(*map(_times_of, grid.switches.values()))
        ]

    def _stages(self, times):
        """[(time, the closed ends that can be opened, the ties that can be closed)]."""
        grid, ready_h = self.grid, dict(zip(self.grid.switches, times, strict=True))
        opens_h = {
            end: min(ready_h[row["id"]] for row in grid.at[end]) for end in grid.ends - grid.ties if grid.at[end]
        }
        closes_h = {end: max(ready_h[row["id"]] for row in grid.at[end] if row.get("open")) for end in grid.ties}
        return [
            (
                now,
                frozenset(end for end, hours in opens_h.items() if hours <= now) | grid.assumed,
                frozenset(end for end, hours in closes_h.items() if hours <= now),
            )
            for now in sorted({0, *times} - {inf})
        ]

    def _zone(self, vertices, barriers):
        return reached(vertices, self.grid.ends - self.grid.ties - barriers)

    def _waits(self, vertices, tripped, out=frozenset()):
        """{(reading, slot, point): {hours until it is back: chance}} after a fault, if there were no repair.

        `out` is isolated already.
        """
        grid, least_zone = self.grid, self.grid.segment(vertices) | out
        found = {key: Counter() for key in product(READINGS, self.slots, grid.node_of)}
        for chance, stages in self.outcomes:
            waiting, zones = set(found), set()
            for now, available, ties in stages:
                zone = self.zone(vertices, available | tripped) | out
                fed = set(self.backfeeds.fed(zone, available | tripped, ties, least_zone))
                for earlier in zones:  # at best, what an earlier zone cut off is still a part
                    once = self.backfeeds.fed(earlier, available | tripped, ties, least_zone)
                    fed |= {key for key in once if key[0] == "best"}
                zones.add(zone)
                dark = grid.cut_off(zone)
                for key in [key for key in waiting if key[2] not in dark or key in fed]:
                    found[key][now] += chance
                    waiting.remove(key)
            for key in waiting:
                found[key][inf] += chance
        return found

    def off_by_plan(self, vertices):
        """{(reading, slot, point)} that cannot be supplied during planned work."""
        grid, zone = self.grid, self.grid.segment(vertices)
        switched = frozenset(end for end in grid.ends - grid.ties if grid.at[end])
        fed = self.backfeeds.fed(zone, switched | grid.assumed, grid.ties, zone)
        return set(product(READINGS, self.slots, grid.cut_off(zone))) - fed
