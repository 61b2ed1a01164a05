"""The map's traces, from the bottom up: lines, what an alternative changes, and the markers that can be clicked."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from engine.arrays import Array, lookup, texts
from engine.methods.result import Result
from engine.views.common.formats import digits, power
from engine.views.common.marks import Thing, tag
from engine.views.common.style import GREEN, GREY, PINK, SKY, faded, plain
from engine.views.diagram import symbols
from engine.views.diagram.differences import ADDED, CHANGED, REMOVED, Differences
from engine.views.diagram.partition import partition
from engine.views.map.colours import STEPS, Figures, colours_of
from engine.views.map.ground import Ground

Trace = dict[str, Any]

MOST_MARKERS, _MOST_PRINTED = 12_000, 500  # of each kind
_FEW = 300  # branches, up to which symbols have their full size and fuses and disconnectors show
_FEW_PRINTED = 60
_HIGHLIGHTS = {ADDED: GREEN, CHANGED: SKY}
_KINDS = {"switches": "switch", "delivery_points": "point", "sources": "node"}


def _trace(name: str, mode: str, spots: Array, **more: Any) -> Trace:
    x, y = np.asarray(spots, np.float32).reshape(-1, 2).T.copy()
    return {"type": "scatter", "name": name, "mode": mode, "x": x, "y": y, "hoverinfo": "skip"} | more


class Layers:
    """Only what reaches into `window`, as (lower left, upper right), is drawn. A `printed` map is not clicked."""

    def __init__(self, changes: Differences, result: Result, colouring: str, printed: bool = False) -> None:
        self.changes, self.built, self.printed = changes, changes.built, printed
        self.before = Ground(changes.case)
        self.ground = self.before if self.built is changes.case else Ground(self.built, self.before.projection)
        self.parts, self.figures = partition(self.built, result), Figures.of(self.ground, result)
        self.colours = colours_of(colouring, self.ground, self.figures, self.parts)
        self.window = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
        self.thinned: list[str] = []

    def spot_of(self, thing: Thing) -> Array | None:
        """Where a thing is, or was before the alternative."""
        return spot if (spot := self.ground.spot_of(thing)) is not None else self.before.spot_of(thing)

    def _inside(self, one: Array, other: Array) -> Array:
        return ((np.maximum(one, other) >= self.window[0]) & (np.minimum(one, other) <= self.window[1])).all(axis=1)

    @property
    def shown(self) -> Array:
        """Which branches are drawn."""
        return self._inside(*self.ground.nodes[self.ground.ends.T])

    @property
    def _scale(self) -> float:
        return float(np.clip((_FEW / max(self.shown.sum(), 1)) ** 0.3, 0.4, 1))

    def lines(self) -> Iterator[Trace]:
        colours, network, shown, scale = self.colours, self.built.network, self.shown, self._scale
        tie = network.end_open.reshape(-1, 2).any(axis=1)
        for place, colour in enumerate((GREY, *colours.palette), -1):
            rows = np.flatnonzero(shown & ~tie & (colours.of_branch == place))
            named = 0 <= place < len(colours.names)
            width = max((2 + 0.6 * max(place, 0) if colours.edges else 2.6) * scale, 1)
            if len(rows):
                name, line = plain(colours.names[place], 24) if named else "Lines", {"color": colour, "width": width}
                yield _trace(name, "lines", self.ground.lines(rows), line=line, showlegend=named)
        if len(rows := np.flatnonzero(shown & tie)):
            line = {"color": GREY, "width": 1.6, "dash": "dot"}
            yield _trace(symbols.TIE, "lines", self.ground.lines(rows), line=line, showlegend=True)

    def differences(self) -> Iterator[Trace]:
        for status, colour in (_HIGHLIGHTS | {REMOVED: GREY}).items():
            ground, listed = self.before if status == REMOVED else self.ground, True
            names = [name for name, own in self.changes["branches"].items() if own == status]
            if names:
                line = {"color": faded(colour, 0.55), "width": 10} | ({"dash": "dot"} if status == REMOVED else {})
                rows = lookup(texts(names), ground.case["branches"]["id"])
                yield _trace(status, "lines", ground.lines(rows), line=line, showlegend=True)
                listed = False
            things = [
                (kind, key) for name, kind in _KINDS.items() for key, own in self.changes[name].items() if own == status
            ]
            if spots := [spot for spot in map(ground.spot_of, things) if spot is not None]:
                halo = {"size": 21, "color": faded(colour, 0.3), "line": {"color": colour, "width": 2}}
                more = {"marker": halo, "showlegend": listed, "unselected": {"marker": {"opacity": 1}}}
                yield _trace(status, "markers", np.array(spots), **more)

    def _part_of(self, thing: Thing | None) -> int:
        if thing is None or (row := self.ground.row_of(thing)) < 0:
            return -2
        if thing[0] in ("node", "point"):
            return int(self.parts.of_node[row if thing[0] == "node" else self.ground.point_nodes[row]])
        return int(self.parts.of_branch[self.built.network.switch_branch[row] if thing[0] == "switch" else row])

    def _kept(self, what: str, spots: Array, weight: Array, first: Array) -> Array:
        """The rows that get a marker, the heaviest last so that they lie on top."""
        rows = np.flatnonzero(self._inside(spots, spots))
        rows = rows[np.argsort(weight[rows], kind="stable")]
        if len(rows) > (most := _MOST_PRINTED if self.printed else MOST_MARKERS):
            self.thinned.append(f"{most:,} of {len(rows):,} {what}")
            return rows[first[rows] | (np.arange(len(rows)) >= len(rows) - most)]
        return rows

    def _markers(
        self,
        name: str,
        kind: str,
        ids: Array,
        spots: Array,
        marker: Trace,
        lines: Iterable[str],
        card: str = "%{hovertext}",
    ) -> Iterator[Trace]:
        """Markers that can be clicked. What all of their hover cards share is sent once, in `card`."""
        table = {"branch": "branches", "point": "delivery_points", "switch": "switches", "node": "sources"}[kind]
        status, unseen = self.changes[table], marker.get("opacity") == 0
        text = [f"{plain(key, 60)} ({status[key].lower()})" if key in status else plain(key, 60) for key in ids]
        if len(ids):
            more: Trace = {"customdata": texts([tag(kind, key) for key in ids]), "text": texts(text)}
            more |= {
                "hovertext": texts(list(lines)),
                "hoverinfo": "text",
                "showlegend": not unseen and "coloraxis" not in marker,
            }
            more |= {"hovertemplate": f"{name} <b>%{{text}}</b><br>{card}<extra></extra>"}
            more |= {"unselected": {"marker": {"opacity": 0 if unseen else 1}}}
            yield _trace(name, "markers", spots, marker={"opacity": 1} | marker, **more)

    def _switches(self, own: Array) -> Iterator[Trace]:
        table, spots, branch = self.built["switches"], self.ground.switches, self.built.network.switch_branch
        near = (
            own[branch]
            | (self.shown.sum() <= (_FEW_PRINTED if self.printed else _FEW))
            | (lookup(table["id"], texts(list(self.changes["switches"]))) >= 0)
        )
        kinds = {kind.capitalize(): (table["kind"] == kind) & ~table["open"] for kind in ("fuse", "disconnector")}
        kinds = {name: which & near for name, which in kinds.items()}
        kinds |= {"Breaker": (table["kind"] == "breaker") & ~table["open"], symbols.OPEN: table["open"]}
        for name, which in kinds.items():
            rows = np.flatnonzero(which & self._inside(spots, spots))
            symbol, size = symbols.SYMBOLS[name]
            marker = {"symbol": symbol, "size": 0.85 * size * self._scale, "color": PINK}
            marker["line"] = {"color": PINK, "width": 2 * self._scale if symbol.endswith("open") else 0}
            lines = (
                f"On {plain(on, 30)} at {plain(at, 30)}"
                for on, at in zip(table["branch"][rows], table["node"][rows], strict=True)
            )
            yield from self._markers(name, "switch", table["id"][rows], spots[rows], marker, lines)

    def _supplies(self) -> Iterator[Trace]:
        network, spots, units = self.built.network, self.ground.nodes, self.built["units"]
        at, size = network.unit_node, max(self._scale, 0.6)
        installed = np.bincount(at[at >= 0], (units["capacity_kw"] * units["count"])[at >= 0], len(spots))
        sources = network.nodes_named(self.built["sources"].text("node"))
        for name, rows, colour in ((symbols.SOURCE, sources, GREY), (symbols.UNIT, np.unique(at[at >= 0]), GREEN)):
            rows = rows[self._inside(spots[rows], spots[rows])]
            marker = {"symbol": symbols.SYMBOLS[name][0], "size": 18 * size, "color": colour}
            marker["line"] = {"color": colour, "width": 2}
            lines = (f"{power(installed[row])} of units" if installed[row] else "Supply enters here" for row in rows)
            yield from self._markers(name, "node", network.nodes[rows], spots[rows], marker, lines)

    def _targets(self, own: Array, own_nodes: Array, money: str) -> Iterator[Trace]:
        """Unseen markers on the bare nodes and at the middle of each line."""
        ground, figures, parts = self.ground, self.figures, self.parts
        unseen = {"size": 8, "opacity": 0, "color": GREY}

        bare = np.ones(len(ground.nodes), bool)
        bare[ground.point_nodes[ground.point_nodes >= 0]] = bare[self.built.network.sources] = False
        rows = np.flatnonzero(
            bare & (own_nodes | (bare.sum() <= MOST_MARKERS)) & self._inside(ground.nodes, ground.nodes)
        )
        lines = np.where(ground.given[rows], "", "Placed between its neighbours").tolist()
        yield from self._markers("Node", "node", ground.network.nodes[rows], ground.nodes[rows], unseen, lines)

        rows, feeders = (
            self._kept("lines", ground.middles, figures.caused, own),
            [plain(name, 40) for name in parts.names],
        )
        lines = [f"{feeders[parts.of_branch[row]]}<br>{digits(figures.caused[row])}" for row in rows.tolist()]
        card = f"Feeder %{{hovertext}} {money} from its failures, alone or with others"
        yield from self._markers(
            "Branch", "branch", self.built["branches"]["id"][rows], ground.middles[rows], unseen, lines, card
        )

    def markers(self, selected: Thing | None) -> Iterator[Trace]:
        """The feeder of what is selected keeps all of its markers, however large the network."""
        ground, figures, parts, part = self.ground, self.figures, self.parts, self._part_of(selected)
        own, own_nodes = parts.of_branch == part, parts.of_node == part
        money = plain(f"{figures.currency} a year".strip())
        if not self.printed:
            yield from self._targets(own, own_nodes, money)
        yield from self._switches(own)

        rows = self._kept("delivery points", ground.points, figures.cost, own_nodes[ground.point_nodes])
        values = (each[rows].tolist() for each in (figures.interruptions, figures.outage_h, figures.cost))
        lines = [
            f"{digits(n)} interruptions and {digits(h)} h a year<br>{digits(cost)}"
            for n, h, cost in zip(*values, strict=True)
        ]
        dot = {"size": 10 * self._scale, "color": self.colours.of_point[rows].astype(np.int8), "coloraxis": "coloraxis"}
        ids, card = self.built["delivery_points"].ids[rows], f"%{{hovertext}} {money}"
        yield from self._markers(
            symbols.POINT, "point", ids, ground.points[rows], dot | {"line": {"width": 0}}, lines, card
        )
        yield _trace(
            symbols.POINT, "markers", np.full(2, np.nan), marker={"size": 9, "color": STEPS[2]}, showlegend=True
        )
        yield from self._supplies()

    @property
    def notes(self) -> list[str]:
        notes = [self.colours.note, *self.ground.notes]
        if self.printed:
            notes += [f"The costliest {each} are drawn." for each in self.thinned]
            if self.shown.sum() > _FEW_PRINTED and len(self.built["switches"]):
                notes.append("Fuses and disconnectors are drawn only where they change.")
        elif self.thinned:
            notes.append(f"The costliest {' and '.join(self.thinned)} can be clicked,")
            notes.append("and all on the feeder of what is selected. Every line is drawn.")
        elif self.shown.sum() > _FEW and len(self.built["switches"]):
            notes.append("Fuses and disconnectors show on the feeder of what is selected.")
        return list(filter(None, notes))
