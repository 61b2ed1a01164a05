"""A large network's result feeder by feeder: the ranking, the search, and what lies inside one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import lookup
from engine.case.case import EXISTING, Case
from engine.methods.result import Result
from engine.methods.solver import Solver
from engine.views.common.formats import counted, money, named, percent
from engine.views.common.tables import with_index_headers
from engine.views.diagram.partition import MOST_BRANCHES, Partition, partition


@dataclass(frozen=True, eq=False)
class Feeders:
    """A feeder is named after its first branch, and bears the cost at its own delivery points."""

    built: Case
    result: Result
    parts: Partition

    @cached_property
    def _points(self) -> pd.DataFrame:
        return self.result.delivery_points

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """Indexed by part, costliest first."""
        return self.parts.ranked(self._points)

    def _place(self, feeder: str) -> int:
        return int(np.flatnonzero(self.parts.names == feeder)[0])

    def holding(self, name: str) -> str | None:
        """The feeder of the point, branch or node with this name, in that order."""
        for names, of in (
            (self.parts.names, np.arange(len(self.parts.names))),
            (self._points["id"].to_numpy(), self.parts.of_point),
            (self.built["branches"]["id"], self.parts.of_branch),
            (self.built.network.nodes, self.parts.of_node),
        ):
            if len(found := of[(names == name) & (of >= 0)]):
                return str(self.parts.names[found[0]])
        return None

    def points(self, feeder: str) -> pd.DataFrame:
        """Its delivery points, costliest first."""
        inside = self._points[self.parts.of_point == self._place(feeder)]
        return inside.sort_values("eic", ascending=False, kind="stable", ignore_index=True)

    def branches(self, feeder: str) -> pd.DataFrame:
        """What the failures of its branches cost, on whichever feeder that is felt; costliest first."""
        components, own = self.result.components, self.parts.of_branch == self._place(feeder)
        return components[lookup(components["id"].to_numpy(), self.built["branches"]["id"][own]) >= 0]

    def sentence(self, feeder: str) -> str:
        place, total = self._place(feeder), self.result.eic
        row, rank = self.ranking.loc[place], int(np.flatnonzero(self.ranking.index == place)[0]) + 1
        share = f", {percent(row['eic'] / total)} of the whole" if total else ""
        return (
            f"Feeder {named(feeder)} is number {rank:,} of {len(self.ranking):,} by cost. Interruptions at its "
            f"{counted(int(row['points']), 'delivery point')} cost {money(row['eic'], self.result.currency)} "
            f"a year{share}."
        )

    def table(self) -> pd.DataFrame:
        ranking = self.ranking.reset_index(drop=True)
        worded = with_index_headers(ranking, "Feeder", self.result.currency)
        return worded.assign(**{"Delivery points": ranking["points"], "Branches": ranking["branches"]})


def feeders_of(solver: Solver, method: str, alternative: str = EXISTING) -> Feeders | None:
    """None for a case that is small enough to be shown whole."""
    built = solver.built(alternative)
    if len(built["branches"]) <= MOST_BRANCHES:
        return None
    result = solver.detailed(method, alternative)
    parts = solver.cache.get(("feeders", built.digest), lambda: partition(built, result), solver.size // 4)
    return Feeders(built, result, parts)
