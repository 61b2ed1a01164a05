"""What one single-line diagram shows: a few hundred things at most, picked from a network of any size."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Array, groups, lookup, texts
from engine.case.case import Case
from engine.methods.result import Result
from engine.views.common.formats import counted, money, power, spoken
from engine.views.common.labels import kind_name, kind_names
from engine.views.common.style import plain
from engine.views.diagram.differences import CHANGED, REMOVED, Differences
from engine.views.diagram.hover import card, caused, suffered
from engine.views.diagram.partition import MOST_BRANCHES, partition

MOST_EXTRAS = 40  # of each: stubs to other parts, removed branches, and sources that no branch touches


@dataclass
class Switch:
    kind: str
    open: bool
    side: int  # 0 at its branch's first node, 1 at the second
    status: str
    hover: str
    name: str = ""


@dataclass
class Branch:
    name: str
    ends: tuple[str, str]
    cost: float
    status: str
    hover: str
    switches: list[Switch] = field(default_factory=list)

    @property
    def open(self) -> bool:
        return any(switch.open and switch.status != REMOVED for switch in self.switches)


@dataclass
class Load:
    """The delivery points at one node."""

    node: str
    label: str
    cost: float
    status: str
    hover: str
    points: list[str] = field(default_factory=list)  # costliest first


@dataclass
class Scene:
    branches: list[Branch] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)  # the status of each
    units: dict[str, tuple[str, str]] = field(default_factory=dict)  # by node: (status, hover)
    part: str = ""
    loads: list[Load] = field(default_factory=list)
    depth: dict[str, int] = field(default_factory=dict)  # each node's place in the order of supply, or −1
    elsewhere: set[str] = field(default_factory=set)  # the nodes that belong to other parts
    notes: list[str] = field(default_factory=list)


def _among(values: Array, names: Iterable[str]) -> Array:
    return lookup(values, texts(list(names))) >= 0


def _capped(rows: Array, what: str, scene: Scene) -> Array:
    if len(rows) > MOST_EXTRAS:
        scene.notes.append(f"Only {MOST_EXTRAS} of {len(rows):,} {what} are drawn.")
    return rows[:MOST_EXTRAS]


def _choose(built: Case, result: Result, part: str | None, scene: Scene) -> tuple[Array, Array]:
    """(the rows of the branches to draw, which nodes are this drawing's own)."""
    network, count = built.network, len(built["branches"])
    if count <= MOST_BRANCHES:
        return np.arange(count), np.ones(len(network.nodes), bool)
    found = partition(built, result)
    table = found.ranked(result.delivery_points)
    chosen = table.index[max(lookup(texts([part]), table["id"].to_numpy())[0], 0)]
    scene.part = found.names[chosen]
    inside, own = found.of_branch == chosen, found.of_node == chosen
    why = "This feeder is too long for one drawing" if found.is_section[chosen] else "One feeder is drawn at a time"
    scene.notes.append(f"{why}: {plain(found.names[chosen], 50)} has {inside.sum():,} of the {count:,} branches.")
    leads_on = own.copy()
    leads_on[network.sources] = False
    stubs = np.flatnonzero(leads_on[network.end_node].reshape(-1, 2).any(axis=1) & ~inside)
    return np.append(np.flatnonzero(inside), _capped(stubs, "links to other parts", scene)), own


def _type_name(case: Case, name: str) -> str:
    label = kind_name(name)
    return name if label == name else kind_names([name, *case["component_types"].ids])[name]


def _branch(case: Case, row: int, cost: float, status: str, *lines: str) -> Branch:
    record = case["branches"].record(row)
    ends = record["from_node"], record["to_node"]
    kind = plain(_type_name(case, record["type"]), 40) if "type" in record else "Never fails"
    length = f", {spoken(record['length_km'])} km" if "length_km" in record else ""
    hover = card("Branch", record["id"], " – ".join(plain(end, 30) for end in ends), kind + length, *lines)
    return Branch(record["id"], ends, cost, status, hover)


def _add_branches(scene: Scene, changes: Differences, result: Result, rows: Array, own: Array) -> None:
    case, built, status = changes.case, changes.built, changes["branches"]
    ids, causes = built["branches"]["id"][rows], result.components
    costs = np.append(causes["eic"].to_numpy(), 0.0)[lookup(ids, causes["id"].to_numpy())]
    for row, name, cost in zip(rows, ids, costs, strict=True):
        lines = caused(cost, result.currency), *changes.words("branches", name)
        scene.branches.append(_branch(built, row, cost, status.get(name, ""), *lines))
    if status:
        old, new = case["branches"], built["branches"]
        now = lookup(old["id"], new["id"])
        was_from, was_to = old["from_node"], old["to_node"]
        is_from, is_to = (np.append(new[end], "")[now] for end in ("from_node", "to_node"))
        gone = ~(((was_from == is_from) & (was_to == is_to)) | ((was_from == is_to) & (was_to == is_from)))
        if not own.all():
            gone &= _among(was_from, built.network.nodes[own]) | _among(was_to, built.network.nodes[own])
        for row in _capped(np.flatnonzero(gone), "removed branches", scene):
            words = "Removed by the alternative" if now[row] < 0 else "Its route before the alternative"
            scene.branches.append(_branch(case, row, 0.0, REMOVED, f"<i>{words}</i>"))


def _add_switches(scene: Scene, changes: Differences) -> None:
    status, new = changes["switches"], changes.built["switches"]
    at = {(branch.name, end): branch for branch in reversed(scene.branches) for end in branch.ends}
    for table in (new, changes.case["switches"]) if status else (new,):
        for record in table.take(_among(table["branch"], {name for name, _ in at})).records():
            name, node, is_open = record["id"], record["node"], record.get("open", False)
            branch = at.get((record["branch"], node))
            if branch is None or (table is not new and status.get(name) != REMOVED):
                continue
            lines = (
                f"On {plain(branch.name, 30)} at {plain(node, 30)}, normally {'open' if is_open else 'closed'}",
                f"Switching time: {spoken(record['switching_h'])} h",
                *changes.words("switches", name),
            )
            hover = card(record["kind"].capitalize(), name, *lines)
            branch.switches.append(
                Switch(record["kind"], is_open, branch.ends.index(node), status.get(name, ""), hover, name)
            )


def _add_loads(scene: Scene, changes: Differences, result: Result, names: set[str]) -> None:
    built, status, currency = changes.built, changes["delivery_points"], result.currency
    points = result.delivery_points.set_index("id").loc[built["delivery_points"].ids]
    at = built.network.point_nodes(built["delivery_points"])
    if (at < 0).any():
        scene.notes.append(f"Not on the network, and not drawn: {counted(int((at < 0).sum()), 'delivery point')}.")
    nodes = np.append(built.network.nodes, "")[at]
    points = points.assign(node=nodes, code=at)[_among(nodes, names)].sort_values("eic", ascending=False, kind="stable")
    rows = list(points.itertuples())
    for group in groups(points["code"].to_numpy()):
        here = [rows[each] for each in group]
        top, cost = here[0], sum(point.eic for point in here)
        marks = {status.get(point.Index, "") for point in here}
        label, lines = top.Index, [*suffered(top, currency), *changes.words("delivery_points", top.Index)]
        if len(here) > 1:
            label = f"{top.Index} +{len(here) - 1:,}"
            lines = [f"{len(here):,} points at this node: {plain(money(cost, currency))} a year"] + [
                f"{plain(point.Index, 30)}: {plain(money(point.eic, currency))} {status.get(point.Index, '').lower()}"
                for point in here[:8]
            ]
        if scene.depth[top.node] < 0:
            lines.append("Not supplied in normal operation")
        mark = marks.pop() if len(marks) == 1 else CHANGED
        scene.loads.append(
            Load(top.node, label, cost, mark, card("Delivery point", label, *lines), [point.Index for point in here])
        )
    if REMOVED in status.values():
        old, network = changes.case["delivery_points"], changes.case.network
        was = np.append(network.nodes, "")[network.point_nodes(old)]
        ghosts = {node: name for name, node in zip(old.ids, was, strict=True) if status.get(name) == REMOVED}
        for node in sorted(names & ghosts.keys()):
            hover = card("Delivery point", ghosts[node], *changes.words("delivery_points", ghosts[node]))
            scene.loads.append(Load(node, ghosts[node], 0.0, REMOVED, hover, [ghosts[node]]))


def _add_units(scene: Scene, changes: Differences, names: set[str]) -> None:
    status, new, old = changes["units"], changes.built["units"], changes.case["units"]
    if on_bus := int((~new.given("node")).sum()):
        scene.notes.append(f"On no node, and not drawn: {counted(on_bus, 'row')} of generating units.")
    records = new.take(_among(new["node"], names)).records()
    records += [each for each in old.take(_among(old["node"], names)).records() if status.get(each["id"]) == REMOVED]
    for node in dict.fromkeys(each["node"] for each in records):
        here = [each for each in records if each["node"] == node]
        marks = {status.get(each["id"], "") for each in here}
        lines = [
            f"{plain(each['id'], 30)}: {each.get('count', 1):g} × {power(each['capacity_kw'])} "
            + status.get(each["id"], "").lower()
            for each in here[:8]
        ]
        lines.append(f"and {len(here) - 8:,} more" if len(here) > 8 else "")
        scene.units[node] = marks.pop() if len(marks) == 1 else CHANGED, card("Generating units at", node, *lines)


def scene_of(changes: Differences, result: Result, part: str | None) -> Scene:
    """The whole network if it is small, else one part of it with stubs for its links to the others."""
    scene, built = Scene(), changes.built
    network = built.network
    rows, own = _choose(built, result, part, scene)
    _add_branches(scene, changes, result, rows, own)
    _add_switches(scene, changes)

    names = dict.fromkeys(end for branch in scene.branches for end in branch.ends)
    sources = dict.fromkeys(built["sources"]["node"], "") | changes["sources"]
    if own.all():
        spare = texts([name for name in sources if name not in names])
        names |= dict.fromkeys(_capped(spare, "spare sources", scene))
    scene.sources = {name: status for name, status in sources.items() if name in names}
    for name, node in zip(names, lookup(texts(list(names)), network.nodes), strict=True):
        scene.depth[name] = int(network.tree.place[node]) if node >= 0 else -1
        if node >= 0 and not own[node]:
            scene.elsewhere.add(name)
    _add_loads(scene, changes, result, names.keys() - scene.elsewhere)
    _add_units(scene, changes, set(names))
    return scene
