"""Moving an open point: closing a tie, and opening another switch on the loop that it makes."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.appraisal.suggest.layout import NetworkLayout
from engine.appraisal.suggest.prices import yearly_price
from engine.appraisal.suggest.suggestion import Measure, Move
from engine.arrays import Array, prefix, sums
from engine.case import steps
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.supply.components import components_of, limits_kw
from engine.case.table import Record
from engine.outages.network.flow.mesh_capacity import MeshCapacity


class _Shift(NamedTuple):
    """The load at and below `place` comes to be fed over a tie, whose side `near` lies there, from its side `far`."""

    tie: int
    switch: int
    place: int
    near: int
    far: int


def moved_open_point(old: Record, new: Record, moved_kw: float) -> steps.Rows:
    """The new tie takes over the old one's chance of failing, and what is left of its capacity."""
    taken = {name: old[name] for name in ("capacity_kw", "transfer_failure") if name in old}
    if "capacity_kw" in taken:
        taken["capacity_kw"] = max(taken["capacity_kw"] - moved_kw, 0.0)
    rows = steps.set_cells("switches", old, open=False) + steps.cleared("switches", old, taken)
    return rows + steps.set_cells("switches", new, open=True, **taken)


class OpenPoints:
    """The moves that stay within a feeder, and feed nothing through a fuse. The switches `fixed` stay as they are."""

    def __init__(self, case: Case, scenario: Scenario, price: Record, fixed: Collection[str]) -> None:
        self.case, self.layout, self._price = case, NetworkLayout(case, scenario), price
        self._limit_kw = limits_kw(case)
        self._mesh_limits = MeshCapacity(case, self.layout.blocks)
        self._shifts = list(self._found(fixed))
        investment = price["investment"] * scenario.get("investment")
        self.investment = np.full(len(self._shifts), investment)
        self.charge = np.full(len(self._shifts), yearly_price(case, scenario, price, investment))

    def _found(self, fixed: Collection[str]) -> Iterator[_Shift]:
        layout, switches, end = self.layout, self.case["switches"], self.case.network.switch_end
        tree, fuses, kind = layout.tree, layout.closed("fuse"), switches["kind"]
        free = (kind != "fuse") & np.array([name not in fixed for name in switches["id"]], bool)
        closed = np.flatnonzero(layout.is_closed & free)
        at = dict(zip(layout.switch_place[closed].tolist(), closed.tolist(), strict=True))
        behind_fuse, stays = (
            layout.has_above(fuses),
            layout.has_below(np.append(layout.heads, np.flatnonzero(layout.on_loop))),
        )
        stays[fuses], is_open = True, switches["open"]
        alone = np.bincount(end[is_open], minlength=len(layout.sides))[end] == 1
        for tie in np.flatnonzero(is_open & free & alone & (layout.sides[end].min(axis=1) > 0)).tolist():
            one, other = layout.sides[end[tie]].tolist()
            for near, far in ((one, other), (other, one)):
                for place in () if behind_fuse[far] else tree.upward(near):
                    if stays[place] or place <= far < tree.stop[place]:
                        break
                    if place in at:
                        yield _Shift(tie, at[place], place, near, far)

    def _moved_kw(self, shift: _Shift) -> float:
        return float(self.layout.peak_kw(self.layout.load_below(shift.place)[None])[0])

    def _onward(self, shift: _Shift, moved: Array) -> Iterator[tuple[Array, Array]]:
        """(loads by limit and sector, those limits) for all that gets more load, from the tie to its source."""
        layout, blocks = self.layout, self.layout.blocks
        near, far = blocks.place[layout.tree.vertex[[shift.near, shift.far]]]

        def gains(places: Array) -> Array:
            return ((places <= far) & (far < blocks.stop[places])) * 1 - (
                (places <= near) & (near < blocks.stop[places])
            )

        path = blocks.ancestor(np.full(blocks.depth[far], far), np.arange(1, blocks.depth[far] + 1))
        bridges = path[~blocks.is_mesh[path] & ~blocks.in_mesh[path] & (gains(path) > 0)]
        yield layout.load_below(bridges, True) + moved, self._limit_kw[blocks.vertex[bridges]]
        for mesh in path[blocks.is_mesh[path]].tolist():
            places, weights, most_kw = self._mesh_limits(mesh)
            more = weights @ gains(places)
            yield (weights @ layout.load_below(places, True) + more[:, None] * moved)[more > 0], most_kw[more > 0]

    def _is_carried(self, shift: _Shift) -> bool:
        """Whether the tie, and every rating and source on the new way, carry today's peak."""
        layout, old = self.layout, self.layout.tree.upward(shift.near)
        moved, back = layout.load_below(shift.place), np.array(old[: old.index(shift.place) + 1])
        checks = [
            (moved[None], self.case["switches"].raw("capacity_kw")[[shift.tie]]),
            (moved - np.vstack([0 * moved, layout.load_below(back[:-1])]), self._limit_kw[layout.tree.vertex[back]]),
            *self._onward(shift, moved),
        ]
        return not any((layout.peak_kw(loads, most_kw) > most_kw * (1 + 1e-9)).any() for loads, most_kw in checks)

    def moves(self, most: int) -> list[Move]:
        """Up to so many for each tie, the likeliest first: a feeder's cost goes roughly as faults times load."""
        if not self._shifts:
            return []
        layout, parts, (tie, _, place, near, far) = self.layout, components_of(self.case), np.array(self._shifts).T
        where, stop = layout.tree.place[parts.vertex], layout.tree.stop
        running = prefix(sums(np.maximum(where, 0), parts.rate + parts.temporary_rate / 4, len(stop)))
        spans = np.array([place, layout.top[near], layout.top[far]])
        (faults, own_faults, far_faults), loads = running[stop[spans]] - running[spans], layout.load_below(spans)
        load, own_load, far_load = loads.sum(axis=2)
        change = faults * (far_load - own_load) + load * (far_faults - own_faults) + 2 * faults * load
        found, counts = [], np.zeros(len(self.case["switches"]), int)
        for option in np.argsort(change, kind="stable").tolist():
            if counts[tie[option]] < most and self._is_carried(self._shifts[option]):
                found.append((counts[tie[option]], option))
                counts[tie[option]] += 1
        return [(frozenset(), frozenset([option])) for _, option in sorted(found, key=lambda each: each[0])]

    def areas(self, option: int) -> frozenset[int]:
        return self.layout.areas(self._shifts[option].near, self._shifts[option].far)

    def fitting(self, options: Iterable[int]) -> list[int]:
        """Those that share no feeder with an earlier one, since two such moves could close a loop or cut load off."""
        found, used = [], set[int]()
        for option in options:
            if used.isdisjoint(areas := self.areas(option)):
                found.append(option)
                used |= areas
        return found

    def _measure(self, option: int) -> Measure:
        shift = self._shifts[option]
        old, new = (self.case["switches"].record(each) for each in (shift.tie, shift.switch))
        rows = moved_open_point(old, new, self._moved_kw(shift))
        life, annual = self._price["lifetime_years"], self._price.get("annual_cost", 0.0)
        prices = float(self.investment[option]), life, annual, float(self.charge[option])
        return Measure("open_point", *prices, tuple(rows), new["branch"], new["node"])

    def measures(self, chosen: Iterable[int]) -> dict[int, Measure]:
        return {option: self._measure(option) for option in sorted(chosen)}
