"""Every place in a network where an item of the price list could go."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from engine.appraisal.finance import annuity
from engine.appraisal.suggest.prices import price_list
from engine.appraisal.suggest.suggestion import Measure
from engine.arrays import Array, distinct, lookup
from engine.case import steps
from engine.case.case import Case
from engine.case.changes import apply_alternative
from engine.case.components import components_of
from engine.case.scenario import Scenario
from engine.case.table import Record, Table

# What an option does. Its target is an end, a switch, a branch or a point, as noted.
NEW_SWITCH, UPGRADE, REMOTE, TIE, CABLE, GENERATION = range(6)  # end, switch, switch, switch, branch, point

Choice = frozenset[int]  # a set of options


def with_rows(case: Case, rows: Iterable[Record]) -> Case:
    """The case with some rows of `changes` applied."""
    changes = Table.from_records("changes", (row | {"alternative": "trial"} for row in rows))
    built = apply_alternative(case.replaced(Table.from_records("alternatives", [{"id": "trial"}]), changes), "trial")
    return built.replaced(case["alternatives"], case["changes"])


@dataclass(frozen=True, eq=False)
class _Sites:
    action: int
    target: Array
    place: Array
    km: Array | float = 0.0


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
        self.case, network = case, case.network
        self.node_place, self.branch_place = np.split(network.tree.place[: network.size], [len(network.nodes)])
        self.end_place = np.maximum(self.node_place[network.end_node], np.repeat(self.branch_place, 2))
        self.point_place = np.append(self.node_place, -1)[network.point_nodes(case["delivery_points"])]

        # A *kind* of fault is a component type, or after those, a type (or none) with a branch's own repair time.
        parts, types, lines = components_of(case), case["component_types"], len(case["branches"])
        kinds = (
            np.append(np.arange(len(types)), parts.kind[:lines]),
            np.append(types["repair_h"], parts.repair_h[:lines]),
        )
        kind, first = distinct(*kinds)
        self.branch_kind, self.branch_rate = kind[len(types) :], parts.rate[:lines]
        self.kind_type, self.repair_h = (column[first] for column in kinds)

        found = [(item, sites) for item in range(len(self.prices)) for sites in self._sites(item)]

        def column(values: Iterable[Array | float], dtype: type) -> Array:
            parts = (np.broadcast_to(each, len(sites.target)) for each, (_, sites) in zip(values, found, strict=True))
            return np.concatenate([np.zeros(0, dtype), *parts]).astype(dtype)

        self.item = column((item for item, _ in found), int)
        self.action, self.target, self.place = (
            column([getattr(sites, name) for _, sites in found], int) for name in ("action", "target", "place")
        )
        km, rate = column((sites.km for _, sites in found), float), scenario.setting(case, "discount_rate")
        self.investment = self._price("investment") + self._price("investment_per_km") * km
        self.investment *= scenario.get("investment")
        repayment = np.array([annuity(1.0, rate, row["lifetime_years"]) for row in self.prices])
        self.yearly = self.investment * repayment[self.item] + self._price("annual_cost")
        self.hours = self._price("switching_h")
        self.protects = np.array([row["kind"] in ("fuse", "breaker") for row in self.prices], bool)[self.item]
        names = np.array([row.get("type", "") for row in self.prices], dtype=object)
        self.type = lookup(names, types["id"])[self.item]
        self.slot = self.target * 6 + self.action  # options that share one exclude each other
        remote = np.flatnonzero(self.action == REMOTE)
        self.enables = self.action == TIE  # it may pay only together with a switch
        self.enables[remote] = case["switches"]["open"][self.target[remote]]

    def __len__(self) -> int:
        return len(self.item)

    def _price(self, name: str) -> Array:
        return np.array([row.get(name, 0.0) for row in self.prices], float)[self.item]

    def _sites(self, item: int) -> Iterator[_Sites]:
        row, case, network = self.prices[item], self.case, self.case.network
        switches, branches, kind = case["switches"], case["branches"], row["kind"]
        old_switch = np.arange(len(switches)) < len(self.existing["switches"])
        old_branch = np.arange(len(branches)) < len(self.existing["branches"])
        switch_place = self.end_place[network.switch_end]
        if kind in ("disconnector", "fuse", "breaker"):
            free = np.repeat(old_branch, 2) & (self.end_place > 0)
            free[network.switch_end] = False
            yield _Sites(NEW_SWITCH, np.flatnonzero(free), self.end_place[free])
        if kind in ("fuse", "breaker"):
            plain = (switches["kind"] == "disconnector") & ~network.end_open[network.switch_end] & (switch_place > 0)
            yield _Sites(UPGRADE, np.flatnonzero(plain), switch_place[plain])
        elif kind == "remote_control":
            slow = old_switch & (switches["switching_h"] > row["switching_h"]) & ~switches.given("remote_h")
            yield _Sites(REMOTE, np.flatnonzero(slow), switch_place[slow])
        elif kind == "tie":
            switch = np.flatnonzero(switches["id"] == self._tie_rows[item][-1]["id"])
            yield _Sites(TIE, switch, switch_place[switch], row.get("length_km", 0.0))
        elif kind == "cable":
            lines = old_branch & (self.branch_rate > 0) & (branches["length_km"] > 0) & (self.branch_place > 0)
            lines &= branches["type"] != row["type"]
            yield _Sites(CABLE, np.flatnonzero(lines), self.branch_place[lines], branches["length_km"][lines])
        elif kind == "local_generation":
            ids = case["delivery_points"].ids
            points = np.flatnonzero(ids == row["delivery_point"]) if "delivery_point" in row else np.arange(len(ids))
            yield _Sites(GENERATION, points, self.point_place[points])

    def measures(self, chosen: Iterable[int]) -> dict[int, Measure]:
        """Some options written out, with ids that differ from each other's and from the case's."""
        taken = {*self.case["switches"]["id"], *self.case["changes"]["id"]}
        return {option: self._measure(option, taken) for option in sorted(chosen)}

    def _measure(self, option: int, taken: set[str]) -> Measure:
        case, item, action, target = self.case, int(self.item[option]), self.action[option], int(self.target[option])
        row, branch, node, point = self.prices[item], "", "", ""
        if action == NEW_SWITCH:
            branch, node = case["branches"]["id"][target // 2], case.network.nodes[case.network.end_node[target]]
            taken.add(name := steps.free_id(f"{row['kind'].capitalize()} {branch} at {node}", taken))
            added = steps.add_switch(case, branch, node, row["kind"], row["switching_h"])
            rows = [each | {"id": name} for each in added]
        elif action == CABLE:
            branch = case["branches"]["id"][target]
            rows = steps.cable_line(case, branch, row["type"])
        elif action == GENERATION:
            point = case["delivery_points"].ids[target]
            node = case.network.nodes[case.network.tree.vertex[self.place[option]]] if self.place[option] > 0 else ""
            rows = steps.add_generation(case, point, row["capacity_kw"])
        else:
            name, branch, node = (case["switches"][column][target] for column in ("id", "branch", "node"))
            if action == TIE:
                branch, rows = "", self._tie_rows[item]
            elif action == REMOTE:
                rows = steps.change_switching_time(case, name, row["switching_h"])
            else:
                rows = [each | {"value": row["kind"]} for each in steps.upgrade_to_breaker(case, name)]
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
