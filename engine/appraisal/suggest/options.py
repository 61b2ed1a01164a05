"""Every place in a network where an item of the price list could go."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.appraisal.finance import growth_factors
from engine.appraisal.suggest.layout import NetworkLayout
from engine.appraisal.suggest.prices import price_list, yearly_price
from engine.appraisal.suggest.suggestion import Choice, Measure
from engine.appraisal.utility_costs import repair_costs
from engine.arrays import Array, distinct, groups, lookup
from engine.cache import remembered
from engine.case import steps
from engine.case.alternatives.combining import with_rows
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.supply.components import Components, components_of, of_type

# What an option does. Its target is an end, a switch, a branch or a point, as noted.
NEW_SWITCH, UPGRADE, REMOTE, TIE, CABLE, GENERATION = range(6)  # end, switch, switch, switch, branch, point

_PROTECTIVE = ("fuse", "breaker", "recloser")


@dataclass(frozen=True, eq=False)
class _Sites:
    action: int
    target: Array
    place: Array
    km: Array | float = 0.0


def _screened_h(parts: Components) -> Array:
    """The length of a lasting fault. Where some end in replacement it is their mean, rounded to keep the kinds few."""
    hours = parts.mean_h
    mixed = (hours != parts.repair_h) & (hours > 0)
    hours[mixed] = 2 ** (np.round(8 * np.log2(hours[mixed])) / 8)
    return hours


class Options:
    """Arrays with an entry for each option. `case` has every candidate tie built; a trial leaves out the unchosen."""

    def __init__(self, case: Case, scenario: Scenario) -> None:
        self.prices, self.existing = price_list(case).records(), case
        self._tie_rows: dict[int, steps.Rows] = {}
        for item, row in enumerate(self.prices):
            if row["kind"] == "tie":
                ends = row["from_node"], row["to_node"]
                rows = steps.add_tie(case, *ends, row["switching_h"], row.get("type"), row.get("length_km"))
                self._tie_rows[item], case = rows, with_rows(case, rows)
        self.case, self.layout = case, NetworkLayout(case, scenario)
        years, growth = (scenario.setting(case, key) for key in ("horizon_years", "load_growth"))
        self._most_growth = growth_factors(growth, int(years)).max()

        # A *kind* of fault is a component type, or after those, a type (or none) with a branch's own repair time.
        parts, types, lines = components_of(case), case["component_types"], len(case["branches"])
        both = (
            np.append(np.arange(len(types)), parts.kind[:lines]),
            np.append(types["repair_h"], _screened_h(parts)[:lines]),
        )
        kind, first = distinct(*both)
        self.branch_kind, self.branch_rate = kind[len(types) :], parts.rate[:lines]
        self.temporary_rate = parts.temporary_rate[:lines]
        self.kind_type, self.repair_h = (column[first] for column in both)

        found = [(item, sites) for item in range(len(self.prices)) for sites in self._sites(item)]

        def column(values: Iterable[Array | float], dtype: type) -> Array:
            parts = (np.broadcast_to(each, len(sites.target)) for each, (_, sites) in zip(values, found, strict=True))
            return np.concatenate([np.zeros(0, dtype), *parts]).astype(dtype)

        self.item = column((item for item, _ in found), int)
        self.action, self.target, self.place = (
            column([getattr(sites, name) for _, sites in found], int) for name in ("action", "target", "place")
        )
        km = column((sites.km for _, sites in found), float)
        self.investment = self._price("investment") + self._price("investment_per_km") * km
        self.investment *= scenario.get("investment")
        self.yearly = np.zeros(len(self))
        for own in groups(self.item):
            self.yearly[own] = yearly_price(case, scenario, self.prices[self.item[own[0]]], self.investment[own])
        self.hours, self.reclosing_h = self._price("switching_h"), self._price("reclosing_h")
        kinds = np.array([row["kind"] for row in self.prices], object)[self.item]
        self.protects, self.is_fuse, self.recloses = np.isin(kinds, _PROTECTIVE), kinds == "fuse", kinds == "recloser"
        names = np.array([row.get("type", "") for row in self.prices], dtype=object)
        self.type = lookup(names, types["id"])[self.item]
        self.position = self.target * 6 + self.action  # options that share one exclude each other
        remote = np.flatnonzero(self.action == REMOTE)
        self.enables = self.action == TIE  # it may pay only together with a switch
        self.enables[remote] = case["switches"]["open"][self.target[remote]]
        self.charge = self.yearly + self._added_repairs(scenario)

    def __len__(self) -> int:
        return len(self.item)

    def _price(self, name: str) -> Array:
        return np.array([row.get(name, 0.0) for row in self.prices], float)[self.item]

    def cable_rates(self, cables: Array) -> tuple[Array, Array]:
        """(lasting, temporary) faults per year of the branches that these options lay as cables."""
        types, kind = self.case["component_types"], self.type[cables]
        km = self.case["branches"]["length_km"][self.target[cables]]
        lasting, temporary = (
            types[f"{name}_per_km_year"][kind] * km + types[f"{name}_per_year"][kind] for name in ("rate", "temporary")
        )
        return lasting, temporary

    def _added_repairs(self, scenario: Scenario) -> Array:
        def cost(kind: Array, rate: Array, temporary_rate: Array) -> Array:
            more = scenario.multipliers("failure_rate", of_type(self.case, "id", kind))
            return repair_costs(self.case, kind, rate, temporary_rate) * more

        now, found = cost(self.kind_type[self.branch_kind], self.branch_rate, self.temporary_rate), np.zeros(len(self))
        cables, ties = (np.flatnonzero(self.action == each) for each in (CABLE, TIE))
        found[cables] = cost(self.type[cables], *self.cable_rates(cables)) - now[self.target[cables]]
        found[ties] = now[self.case.network.switch_branch[self.target[ties]]]
        return found

    def _takes_fuse(self, most_kw: float) -> Array:
        """By place: the load stays within the fuse's limit, and no other fuse, loop or tie is in line with it."""
        layout = self.layout
        barred = layout.bars_a_fuse.copy()
        free = np.flatnonzero(~barred)
        barred[free] = layout.peak_kw(layout.load_below(free) * self._most_growth, most_kw) > most_kw * (1 + 1e-9)
        return ~barred

    def _switch_sites(self, kind: str, most_kw: float) -> Iterator[_Sites]:
        switches, layout = self.case["switches"], self.layout
        free = (np.arange(len(layout.end_place)) < 2 * len(self.existing["branches"])) & (layout.end_place > 0)
        free[self.case.network.switch_end] = False
        lesser = layout.is_closed & (switches["kind"] == "disconnector") & (kind != "disconnector")
        if kind == "recloser" and self.temporary_rate.any():
            lesser = layout.is_closed & ~switches.given("reclosing_h")
        if kind == "fuse":
            takes = self._takes_fuse(most_kw)
            free &= takes[layout.end_place]
            lesser &= takes[layout.switch_place] & ~switches.given("remote_h")
        yield _Sites(NEW_SWITCH, np.flatnonzero(free), layout.end_place[free])
        yield _Sites(UPGRADE, np.flatnonzero(lesser), layout.switch_place[lesser])

    def _sites(self, item: int) -> Iterator[_Sites]:
        row, case, layout = self.prices[item], self.case, self.layout
        switches, branches, kind = case["switches"], case["branches"], row["kind"]
        if kind in ("disconnector", *_PROTECTIVE):
            yield from self._switch_sites(kind, row.get("capacity_kw", np.inf))
        elif kind == "remote_control":
            slow = (switches["switching_h"] > row["switching_h"]) & ~switches.given("remote_h")
            slow &= (np.arange(len(switches)) < len(self.existing["switches"])) & (switches["kind"] != "fuse")
            yield _Sites(REMOTE, np.flatnonzero(slow), layout.switch_place[slow])
        elif kind == "tie":
            switch = np.flatnonzero(switches["id"] == self._tie_rows[item][-1]["id"])
            yield _Sites(TIE, switch, layout.switch_place[switch], row.get("length_km", 0.0))
        elif kind == "cable":
            lines = (np.arange(len(branches)) < len(self.existing["branches"])) & (layout.branch_place > 0)
            lines &= (self.branch_rate + self.temporary_rate > 0) & (branches["length_km"] > 0)
            lines &= branches["type"] != row["type"]
            yield _Sites(CABLE, np.flatnonzero(lines), layout.branch_place[lines], branches["length_km"][lines])
        elif kind == "local_generation":
            ids = case["delivery_points"].ids
            points = np.flatnonzero(ids == row["delivery_point"]) if "delivery_point" in row else np.arange(len(ids))
            yield _Sites(GENERATION, points, layout.point_place[points])

    @cached_property
    def _rules(self) -> list[tuple[int, int, int, int]]:
        """By option: two positions that it takes, and the places [start, stop) that it protects if it is a fuse.

        A switch that becomes a fuse takes the position of its remote control too.
        """
        stop = self.layout.tree.stop[self.place] * self.is_fuse
        other = self.position + (REMOTE - UPGRADE) * (self.is_fuse & (self.action == UPGRADE))
        return list(zip(*(each.tolist() for each in (self.position, other, self.place, stop)), strict=True))

    def fitting(self, options: Iterable[int]) -> list[int]:
        """Those that fit beside the earlier ones: one to a place, and no fuse in series with another."""
        found, positions, fuses = [], set[int](), list[tuple[int, int]]()
        for option in options:
            position, other, start, stop = self._rules[option]
            if position in positions or other in positions:
                continue
            if stop:
                at = bisect_left(fuses, (start, stop))
                if any(low < stop and start < high for low, high in fuses[max(at - 1, 0) : at + 1]):
                    continue
                fuses.insert(at, (start, stop))
            positions.update((position, other))
            found.append(option)
        return found

    def is_vacant(self, choice: Choice) -> Array:
        """By option, whether no option of a set has taken its position."""
        return ~np.isin(self.position, self.position[list(choice)])

    def fits_beside(self, choice: Choice) -> Array:
        """By option, whether it `is_vacant` and is no fuse in series with one of the set."""
        members, found = np.fromiter(choice, int, len(choice)), self.is_vacant(choice)
        if len(fuses := self.place[members[self.is_fuse[members]]]):
            found &= ~(self.is_fuse & (self.layout.has_above(fuses) | self.layout.has_below(fuses))[self.place])
        return found

    @cached_property
    def _by_place(self) -> tuple[Array, Array]:
        order = np.argsort(self.place, kind="stable")
        return order, np.argsort(order)

    def near(self, option: int, choice: Choice, count: int) -> list[int]:
        """Some options outside a set that are most like one in it, by place and item."""
        order, at, reach = self._by_place[0], self._by_place[1][option], 8 * count + 24
        rest = np.array([each for each in order[max(at - reach, 0) : at + reach].tolist() if each not in choice], int)
        distance = 2.0 * np.abs(self.place[rest] - self.place[option])
        distance += 5 * (self.item[rest] != self.item[option]) * (self.position[rest] != self.position[option])
        return rest[np.argsort(distance, kind="stable")[:count]].tolist()

    def areas(self, option: int) -> frozenset[int]:
        """The layout's areas on which an option acts. A tie acts on both its sides."""
        if self.enables[option]:
            return self.layout.areas(*self.layout.sides[self.case.network.switch_end[self.target[option]]])
        return self.layout.areas(self.place[option])

    @cached_property
    def _names(self) -> set[str]:
        return {*self.case["switches"]["id"], *self.case["changes"]["id"]}

    @cached_property
    def _point_rows(self) -> list[Array]:
        return list(groups(self.case["delivery_points"].numbered[0]))

    def measures(self, chosen: Iterable[int]) -> dict[int, Measure]:
        """Some options written out, with ids that differ from the case's."""
        return {option: self._measure(option) for option in sorted(chosen)}

    @remembered
    def _measure(self, option: int) -> Measure:
        case, item, action, target = self.case, int(self.item[option]), self.action[option], int(self.target[option])
        row, branch, node, point = self.prices[item], "", "", ""
        device = (
            {"kind": "breaker", "reclosing_h": row["reclosing_h"]} if self.recloses[option] else {"kind": row["kind"]}
        )
        if action == NEW_SWITCH:
            branch, node = case["branches"]["id"][target // 2], case.network.nodes[case.network.end_node[target]]
            name = steps.free_id(f"{row['kind'].capitalize()} {branch} at {node}", self._names)
            rows = steps.new_switch(name, branch=branch, node=node, switching_h=row["switching_h"], **device)
        elif action == CABLE:
            branch, rows = case["branches"]["id"][target], steps.retyped(case["branches"].record(target), row["type"])
        elif action == GENERATION:
            point = case["delivery_points"].ids[target]
            node = case.network.nodes[case.network.tree.vertex[self.place[option]]] if self.place[option] > 0 else ""
            rows = steps.more_generation(case["delivery_points"].take(self._point_rows[target]), row["capacity_kw"])
        else:
            switch = case["switches"].record(target)
            branch, node = "" if action == TIE else switch["branch"], switch["node"]
            cells = {"switching_h": row["switching_h"]} if action == REMOTE else device
            rows = self._tie_rows[item] if action == TIE else steps.set_cells("switches", switch, **cells)
        return Measure(
            kind=row["kind"],
            investment=float(self.investment[option]),
            lifetime_years=row["lifetime_years"],
            annual_cost=row.get("annual_cost", 0.0),
            yearly=float(self.yearly[option]),
            rows=tuple(rows),
            branch=branch,
            node=node,
            delivery_point=point,
        )
