"""Where a plan builds, coloured by year: on the map, or else on the single-line diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.appraisal.plan.projects import REPLACEMENT, Project
from engine.appraisal.plan.result import Plan, Year
from engine.appraisal.plan.systems import solver_with
from engine.case.alternatives.combining import TRIAL
from engine.case.case import Case
from engine.methods.result import Result
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.formats import counted, joined, money, opening
from engine.views.common.marks import MOST_LABELS, Marks, Thing, callouts
from engine.views.diagram import diagram, symbols
from engine.views.diagram.partition import MOST_BRANCHES, partition, parts_holding
from engine.views.map import has_map
from engine.views.map.drawing import window_around
from engine.views.map.ground import Ground
from engine.views.map.investment import things_named
from engine.views.plan.terms import in_words, project_name, year_name
from engine.views.pointing.marks import place_of

_SHAPES = ("circle", "square", "diamond")  # with the colours, they tell 21 years apart


def _scatter(name: str, mode: str, spots: Any, **more: Any) -> dict[str, Any]:
    x, y = np.asarray(spots, np.float32).reshape(-1, 2).T.copy()
    trace = {"type": "scatter", "name": name, "mode": mode, "x": x, "y": y}
    return trace | {"hoverinfo": "skip", "showlegend": False} | more


@dataclass(frozen=True, eq=False)
class Places:
    """A plan on the network as it stands once all of it is built. For a case with branches."""

    solver: Solver
    plan: Plan

    @cached_property
    def _system(self) -> Solver:
        built = self.plan.built
        return solver_with(self.solver, [each for _, each in built], {at: y.year for at, (y, _) in enumerate(built)})

    @cached_property
    def _built(self) -> Case:
        return self._system.changed(TRIAL)

    @cached_property
    def _result(self) -> Result:
        return self._system.in_year(len(self.plan.years)).run(self.plan.method, TRIAL)

    def _things(self, project: Project) -> list[Thing]:
        if project.kind == REPLACEMENT:
            return [("branch", project.name)]
        if project.measure and (place := place_of(project.measure))[1]:
            return [place]
        found = list(dict.fromkeys(things_named(self.solver.case, self._built, list(project.rows))))
        return [each for each in found if each[0] != "switch"] or found

    @cached_property
    def _placed(self) -> list[tuple[Year, Project, list[Thing]]]:
        return [(year, project, self._things(project)) for year, project in self.plan.built]

    def _by_year(self) -> Iterator[tuple[str, str, str, list[tuple[Project, Thing]]]]:
        """For each year that builds: (its name, symbol, colour, and what it builds where)."""
        building = (each for each in self.plan.years if each.projects)
        for year, symbol, colour in zip(building, cycle(_SHAPES), cycle(style.SERIES), strict=False):
            own = [(project, thing) for when, project, things in self._placed if when is year for thing in things]
            yield opening(year_name(year)), symbol, colour, own

    def _labels(self, shown: set[Thing]) -> tuple[tuple[Thing, str], ...]:
        """For the dearest projects."""
        found: dict[Thing, str] = {}
        for year, project, things in sorted(self._placed, key=lambda each: -each[1].outlay.investment):
            if free := [each for each in things if each in shown and each not in found]:
                found[free[0]] = f"{opening(year_name(year))}: {project_name(project)}"
        return tuple(found.items())[: MOST_LABELS - 2]

    @cached_property
    def _grounds(self) -> tuple[Ground, Ground]:
        before = Ground(self.solver.case)
        return Ground(self._built, before.projection), before

    def _spot_of(self, thing: Thing) -> Any:
        return next((spot for each in self._grounds if (spot := each.spot_of(thing)) is not None), None)

    @cached_property
    def _holding(self) -> dict[Thing, str]:
        """The part of the network that each thing lies in. A network that is drawn whole has one, with no name."""
        parts, whole = partition(self._built, self._result), len(self._built["branches"]) <= MOST_BRANCHES
        things = [thing for *_, own in self._placed for thing in own]
        return {
            thing: "" if whole else parts.names[at] for thing, at in parts_holding(self._built, parts, things).items()
        }

    @cached_property
    def is_on_map(self) -> bool:
        return has_map(self.solver.case)

    @property
    def parts(self) -> list[str]:
        """Those with projects, where a diagram shows one at a time: the one with the most money first."""
        spent: dict[str, float] = {}
        for _, project, things in () if self.is_on_map else self._placed:
            for part in filter(None, dict.fromkeys(map(self._holding.get, things))):
                spent[part] = spent.get(part, 0.0) + project.outlay.investment
        return sorted(spent, key=spent.__getitem__, reverse=True)

    def _shown(self, part: str) -> set[Thing]:
        if self.is_on_map:
            return {thing for *_, own in self._placed for thing in own if self._spot_of(thing) is not None}
        return {thing for thing, own in self._holding.items() if own == part}

    def unmarked(self, part: str = "") -> str:
        """Which projects the drawing does not show."""
        shown = self._shown(part)
        left = [project for _, project, things in self._placed if shown.isdisjoint(things)]
        if not left:
            return ""
        what = joined(map(in_words, left)) if len(left) <= 3 else counted(len(left), "project")
        return f"Not marked in this drawing: {what}."

    def _map(self) -> go.Figure:
        ground, shown = self._grounds[0], self._shown("")
        source = {"symbol": symbols.SYMBOLS[symbols.SOURCE][0], "size": 14, "color": style.GREY}
        source["line"] = {"color": style.GREY, "width": 2}
        lines = ground.lines(np.arange(len(ground.ends)))
        traces = [
            _scatter("Lines", "lines", lines, line={"color": style.faded(style.GREY, 0.7), "width": 1.2}),
            _scatter(symbols.SOURCE, "markers", ground.nodes[ground.network.sources], marker=source, showlegend=True),
        ]
        marks = []
        for name, symbol, colour, own in self._by_year():
            if not (own := [each for each in own if each[1] in shown]):
                continue
            # A measure stands at one place on its branch, and other projects build the whole of it.
            rows = np.array([ground.row_of(at) for each, at in own if at[0] == "branch" and not each.measure], int)
            traces.append(_scatter(name, "lines", ground.lines(rows[rows >= 0]), line={"color": colour, "width": 4}))
            words = [
                style.plain(f"{name}: {project_name(each)}, {money(each.outlay.investment, self.plan.currency)}")
                for each, _ in own
            ]
            marker = {"symbol": symbol, "size": 12, "color": colour, "line": {"color": "#1B2733", "width": 1}}
            more = {"marker": marker, "hovertext": words, "hoverinfo": "text", "showlegend": True}
            marks.append(_scatter(name, "markers", [self._spot_of(thing) for _, thing in own], **more))
        view = window_around(np.vstack([each.nodes for each in self._grounds]), 0.12)
        axis = {"visible": False, "fixedrange": False}
        return style.figure(
            [*traces, *marks],
            500,
            showlegend=True,
            legend={"y": 1},
            xaxis=axis | {"range": view[:, 0].tolist()},
            yaxis=axis | {"range": view[:, 1].tolist(), "scaleanchor": "x", "scaleratio": 1},
            annotations=callouts(Marks(labelled=self._labels(shown)), self._spot_of, view[:, 0], view[:, 1], 0.06),
            dragmode="pan",
            hovermode="closest",
        )

    def figure(self, part: str = "") -> go.Figure:
        """`part` is one of `parts`, if there are any."""
        if self.is_on_map:
            return self._map()
        groups = tuple((*look, tuple(thing for _, thing in own)) for *look, own in self._by_year())
        marks = Marks(labelled=self._labels(self._shown(part)), groups=groups)  # type: ignore[arg-type]
        return diagram(self._built, self._built, self._result, part or None, marks=marks)
