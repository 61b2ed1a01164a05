"""pandapower's buses, lines, transformers and switches as nodes, branches and switches."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.arrays import Array, lookup, texts
from engine.case.table import Record, Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.pandapower.saved import ElementTable, Saved
from engine.files.importers.pandapower.switch_kinds import switch_kinds
from engine.files.tables.cells import saved_id

ENDS = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
}
_SWITCHED_KINDS = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "bus"}
WINDINGS = ("hv", "mv", "lv")
KINDS = ("bus", "switch", "protection", "ext_grid", "gen", *ENDS)


def identifiers(*tables: ElementTable) -> list[Array]:
    """For each table, its elements' own names where no other has them, or else such as "line 7"."""
    plain = texts([f"{table.kind} {index}" for table in tables for index in table.index])
    own = np.concatenate([table.words("name") for table in tables])
    reopened = pd.Index([saved_id(name) for name in own], object)
    unfit = (own == "") | reopened.duplicated(keep=False) | (lookup(own, plain) >= 0)
    return np.split(np.where(unfit, plain, own), np.cumsum([len(table) for table in tables])[:-1])


class NetworkTables:
    """The network's tables of a case, with `notes` on what was assumed on the way and what was `left_out`.

    `spare` and `spare_switches` hold the lines and transformers that are out of service between buses that are not.
    """

    def __init__(self, saved: Saved, assumed: Assumptions) -> None:
        self.saved, self.assumed, self.notes = saved, assumed, list[str]()
        self.left_out = list[str]()
        self.nodes = identifiers(saved["bus"])[0]
        self.live = saved["bus"].flags("in_service", True)
        self.leave_out("Buses left out as out of service", ~self.live)
        kinds = (*ENDS, "switch")
        self.ids = dict(zip(kinds, identifiers(*(saved[kind] for kind in kinds)), strict=True))
        self.types: dict[str, Record] = {}
        self.branches = self.spare = Table("branches", {})
        for kind in ENDS:
            if kind == "trafo3w":
                self._add_windings()
            else:
                self._add_branches(kind)
        self._add_switches()

    def note(self, what: str, which: Array) -> None:
        """Note how many elements a mask holds for, if any."""
        if which.any():
            self.notes.append(f"{what}: {which.sum():,}.")

    def leave_out(self, what: str, which: Array) -> None:
        if which.any():
            self.left_out.append(f"{what}: {which.sum():,}.")

    def is_live(self, table: ElementTable, end: str) -> Array:
        return self.live[table.places(end, self.saved["bus"])]

    def working(self, table: ElementTable, *ends: str) -> Array:
        """Which elements are in service, on buses that are."""
        working = table.flags("in_service", True)
        for end in ends:
            working &= self.is_live(table, end)
        self.leave_out(f"Rows of {table.kind} left out, as they or their buses are out of service", ~working)
        return working

    def node(self, table: ElementTable, column: str) -> Array:
        return self.nodes[table.places(column, self.saved["bus"])]

    def kv(self, table: ElementTable, column: str) -> Array:
        """The nominal voltage of each element's bus, or NaN."""
        kv = self.saved["bus"].optional("vn_kv")[table.places(column, self.saved["bus"])]
        return np.where(kv > 0, kv, np.nan)

    def _add_types(self, table: ElementTable) -> Array:
        """Returns each element's component type. Parallel circuits share their switches, so their rates add."""
        kinds = np.full(len(table), "transformer", object)
        if table.kind == "line":
            given = texts([word.casefold() for word in table.words("type")])
            kinds = np.where(given == "ol", "overhead", "cable").astype(object)
            self.note('Lines taken as cables, as their type is neither "ol" nor "cs"', ~np.isin(given, ["ol", "cs"]))
        circuits = table.numbers("parallel", 1, least=1)
        self.note(f"Rows of {table.kind} with parallel circuits, all of which are out when one fails", circuits > 1)
        names = texts([f"{kind} x{n:g}" if n > 1 else kind for kind, n in zip(kinds, circuits, strict=True)])
        rate = "rate_per_km_year" if table.kind == "line" else "rate_per_year"
        for name, (kind, count) in dict(zip(names, zip(kinds, circuits, strict=True), strict=True)).items():
            each, repair_h = getattr(self.assumed, f"{kind}_rate"), getattr(self.assumed, f"{kind}_repair_h")
            self.types[name] = {"id": name, rate: each * count, "repair_h": repair_h}
        return names

    def _extend(self, ids: Array, one: Array, other: Array, **more: Array) -> None:
        self.branches = self.branches.extended(
            Table("branches", {"id": ids, "from_node": one, "to_node": other, **more})
        )

    def _add_branches(self, kind: str) -> None:
        table, (one, other) = self.saved[kind], ENDS[kind]
        working, usable = self.working(table, one, other), self.is_live(table, one) & self.is_live(table, other)
        table = table.take(usable)
        columns = {"id": self.ids[kind][usable], "from_node": self.node(table, one), "to_node": self.node(table, other)}
        if kind in ("line", "trafo"):
            columns["type"] = self._add_types(table)
        else:
            self.note(f"Rows of {kind} taken as branches that never fail", working)
        if kind == "line":
            columns["length_km"] = table.numbers("length_km", least=0)
        branches = Table("branches", columns)
        self.branches = self.branches.extended(branches.take(working[usable]))
        if "type" in columns:
            self.spare = self.spare.extended(branches.take(~working[usable]))

    def _add_windings(self) -> None:
        """No switch parts the windings, so the first carries the failures of all. Any two make a transformer."""
        table = self.saved["trafo3w"]
        live = np.array([self.is_live(table, end) for end in ENDS["trafo3w"]])
        working = table.flags("in_service", True) & (live.sum(axis=0) >= 2)
        self.leave_out("Rows of trafo3w left out, as they or two of their buses are out of service", ~working)
        table, ids, live = table.take(working), self.ids["trafo3w"][working], live[:, working]
        self.leave_out("Windings of trafo3w left out, as their buses are out of service", ~live)
        types = self._add_types(table)
        for at, (winding, kept) in enumerate(zip(WINDINGS, live, strict=True)):
            own = np.where(live.argmax(axis=0) == at, types, "")
            node = self.node(table, f"{winding}_bus")
            self._extend(ids[kept] + f" {winding}", node[kept], ids[kept] + " star point", type=own[kept])

    def _switched_branches(self) -> Iterator[tuple[Array, Array, Array]]:
        """(which switches, their branches, their nodes) for each kind of element. A bus-bus switch gets a branch."""
        switches = self.saved["switch"]
        codes = switches.words("et", None)
        switches.refuse(lookup(codes, texts(list(_SWITCHED_KINDS))) < 0, "et", "is not l, t, t3 or b")
        for code, kind in _SWITCHED_KINDS.items():
            which, elements = codes == code, self.saved[kind]
            table = switches.take(which)
            bus, element = table.places("bus", self.saved["bus"]), table.places("element", elements)
            if kind == "bus":
                ids, kept = self.ids["switch"][which], self.live[bus] & self.live[element] & (bus != element)
                self._extend(ids[kept], self.nodes[bus[kept]], self.nodes[element[kept]])
                yield which, ids, self.nodes[bus]
                continue
            at = np.array([elements.places(end, self.saved["bus"])[element] == bus for end in ENDS[kind]])
            astray = at.sum(axis=0) == 0  # as in pandapower's own examples of protection
            movable = table.flags("closed") & (kind == "line")
            table.refuse(astray & ~movable, "bus", f"is not an end of the switch's {kind}")
            self.note("Closed switches whose bus is at neither end of their line, put at its from_bus", astray)
            winding = texts([" hv", " mv", " lv"])[at.argmax(axis=0)] if kind == "trafo3w" else ""
            node = np.where(astray, self.node(elements, ENDS[kind][0])[element], self.nodes[bus])
            yield which, self.ids[kind][element] + winding, node

    def _add_switches(self) -> None:
        table, assumed = self.saved["switch"], self.assumed
        branch, node = np.full((2, len(table)), "", object)
        for which, names, nodes in self._switched_branches():
            branch[which], node[which] = names, nodes
        kind, unknown = switch_kinds(self.saved)
        kept = lookup(branch, self.branches["id"]) >= 0
        self.leave_out("Switches left out with what they sit on", ~kept)
        self.note("Switches of no known type, taken as disconnectors", unknown & kept)
        columns = {
            "id": self.ids["switch"],
            "branch": branch,
            "node": node,
            "kind": kind,
            "switching_h": np.where(kind == "breaker", assumed.breaker_h, assumed.disconnector_h).astype(float),
            "open": (~table.flags("closed")).astype(float),
        }
        switches = Table("switches", columns)
        self.switches = Table("switches", {name: values[kept] for name, values in columns.items()})
        self.spare_switches = switches.take(lookup(branch, self.spare["id"]) >= 0)

    def sources(self) -> Table:
        """The buses of external grids and of slack generators."""
        generators = self.saved["gen"]
        tables = (self.saved["ext_grid"], generators.take(generators.marked("slack")))
        nodes = np.concatenate([self.node(table, "bus")[self.working(table, "bus")] for table in tables])
        connected = lookup(nodes, np.concatenate([self.branches["from_node"], self.branches["to_node"]])) >= 0
        self.leave_out("Sources left out, as no branch in service touches their buses", ~connected)
        return Table("sources", {"node": pd.unique(nodes[connected])})
