"""pandapower's buses, lines, transformers and switches as nodes, branches and switches."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.arrays import Array, lookup, texts
from engine.case.problems import refusal
from engine.case.table import Record, Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.pandapower.saved import ElementTable, Saved

_ENDS = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
}
_SWITCHED_KINDS = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "bus"}
KINDS = ("bus", "switch", "ext_grid", "gen", *_ENDS)


def identifiers(*tables: ElementTable) -> list[Array]:
    """For each table, its elements' own names where no other has them, or else such as "line 7"."""
    plain = texts([f"{table.kind} {index}" for table in tables for index in table.index])
    own = np.concatenate([table.words("name") for table in tables])
    unfit = (own == "") | pd.Index(own).duplicated(keep=False) | (lookup(own, plain) >= 0)
    return np.split(np.where(unfit, plain, own), np.cumsum([len(table) for table in tables])[:-1])


class NetworkTables:
    """The network's tables of a case, and `notes` on what was assumed or left out on the way."""

    def __init__(self, saved: Saved, assumed: Assumptions) -> None:
        self.saved, self.assumed, self.notes = saved, assumed, list[str]()
        self.nodes = identifiers(saved["bus"])[0]
        self.live = saved["bus"].flags("in_service", True)
        self.note("Buses left out as out of service", ~self.live)
        kinds = (*_ENDS, "switch")
        self.ids = dict(zip(kinds, identifiers(*(saved[kind] for kind in kinds)), strict=True))
        self.types: dict[str, Record] = {}
        self.branches = Table("branches", {})
        self.switches = Table("switches", {})
        for kind in _ENDS:
            self._add_branches(kind)
        self._add_switches()

    def note(self, what: str, which: Array) -> None:
        """Note how many elements a mask holds for, if any."""
        if which.any():
            self.notes.append(f"{what}: {which.sum():,}.")

    def working(self, table: ElementTable, *ends: str) -> Array:
        """Which elements are in service, on buses that are."""
        working = table.flags("in_service", True)
        for end in ends:
            working &= self.live[table.places(end, self.saved["bus"])]
        self.note(f"Rows of {table.kind} left out, as they or their buses are out of service", ~working)
        return working

    def node(self, table: ElementTable, column: str) -> Array:
        return self.nodes[table.places(column, self.saved["bus"])]

    def _add_types(self, table: ElementTable) -> Array:
        """Returns each element's component type. Parallel circuits share their switches, so their rates add."""
        kinds = np.full(len(table), "transformer", object)
        if table.kind == "line":
            given = table.words("type")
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
        working = self.working(self.saved[kind], *_ENDS[kind])
        table, ids = self.saved[kind].take(working), self.ids[kind][working]
        ends = [self.node(table, end) for end in _ENDS[kind]]
        if kind == "line":
            self._extend(ids, *ends, type=self._add_types(table), length_km=table.numbers("length_km", least=0))
        elif kind == "trafo":
            self._extend(ids, *ends, type=self._add_types(table))
        elif kind == "trafo3w":  # no switch parts the windings, so a fault in one takes out all three
            self._extend(ids + " hv", ends[0], ids + " star point", type=self._add_types(table))
            self._extend(ids + " mv", ends[1], ids + " star point")
            self._extend(ids + " lv", ends[2], ids + " star point")
        else:
            self._extend(ids, *ends)
            self.note(f"Rows of {kind} taken as branches that never fail", working)

    def _switched_branches(self) -> Iterator[tuple[Array, Array]]:
        """(which switches, the branch of each), for each kind of element. A bus-bus switch gets its own branch."""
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
                yield which, ids
                continue
            at = np.array([elements.places(end, self.saved["bus"])[element] == bus for end in _ENDS[kind]])
            table.refuse(at.sum(axis=0) == 0, "bus", f"is not an end of the switch's {kind}")
            winding = texts([" hv", " mv", " lv"])[at.argmax(axis=0)] if kind == "trafo3w" else ""
            yield which, self.ids[kind][element] + winding

    def _add_switches(self) -> None:
        table, assumed = self.saved["switch"], self.assumed
        branch = np.full(len(table), "", object)
        for which, names in self._switched_branches():
            branch[which] = names
        given = [word.casefold() for word in table.words("type")]
        kind = texts([{"cb": "breaker", "fuse": "fuse"}.get(word, "disconnector") for word in given])
        kept = lookup(branch, self.branches["id"]) >= 0
        self.note("Switches left out with what they sit on", ~kept)
        unknown = lookup(texts(given), texts(["cb", "fuse", "ls", "lbs", "ds"])) < 0
        self.note("Switches of no known type, taken as disconnectors", unknown & kept)
        columns = {
            "id": self.ids["switch"],
            "branch": branch,
            "node": self.node(table, "bus"),
            "kind": kind,
            "switching_h": np.where(kind == "breaker", assumed.breaker_h, assumed.disconnector_h).astype(float),
            "open": (~table.flags("closed")).astype(float),
        }
        self.switches = Table("switches", {name: values[kept] for name, values in columns.items()})

    def sources(self) -> Table:
        """The buses of external grids and of slack generators."""
        generators = self.saved["gen"]
        slack = generators.flags("slack", False)
        self.note("Rows of gen left out, as they are not slack", ~slack)
        tables = (self.saved["ext_grid"], generators.take(slack))
        nodes = np.concatenate([self.node(table, "bus")[self.working(table, "bus")] for table in tables])
        if not len(nodes):
            raise refusal("No external grid or slack generator is in service. Add one in pandapower.", "ext_grid")
        return Table("sources", {"node": pd.unique(nodes)})
