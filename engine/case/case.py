"""The case: a set of named tables that never changes once made."""

import hashlib
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.case.problems import Problem
from engine.case.schema import CAUSE_TABLES, STUDY_KEYS, TABLES
from engine.case.supply.network import Network
from engine.case.table import Table, typed_value, value_text

EXISTING = "existing"


class Case:
    """Delivery points, and what can interrupt them. `case["branches"]` is a table, empty if absent."""

    def __init__(self, tables: Iterable[Table], warnings: Iterable[Problem] = ()) -> None:
        given = {table.name: table for table in tables}
        self.tables = {name: given[name] if name in given else Table(name, {}) for name in TABLES}
        self.warnings = tuple(warnings)

    def __getitem__(self, name: str) -> Table:
        return self.tables[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {len(self['delivery_points'].ids)} delivery points>"

    def replaced(self, *tables: Table) -> "Case":
        """A case with these tables in place of their namesakes. It is not validated."""
        case = Case([*self.tables.values(), *tables], self.warnings)
        same_supply = "network" in vars(self) and all(case[name] is self[name] for name in ("sources", "units"))
        if same_supply and (network := self.network.with_tables(case["branches"], case["switches"])):
            case.network = network
        return case

    def digest_of(self, *names: str) -> str:
        """A hash of the content of some tables."""
        return hashlib.sha256("".join(self[name].digest for name in names).encode()).hexdigest()

    @cached_property
    def digest(self) -> str:
        return self.digest_of(*TABLES)

    @cached_property
    def results_digest(self) -> str:
        """A hash of all that a result can depend on, which leaves out where the nodes lie."""
        return self.digest_of(*(name for name in TABLES if name != "nodes"))

    @cached_property
    def network(self) -> Network:
        return Network(*(self[name] for name in Network.TABLES))

    def setting(self, key: str) -> Any:
        """A value of the `study` table, or its default."""
        study, column = self["study"], STUDY_KEYS[key]
        given = study["value"][study["key"] == key]
        value = typed_value(column, given[0]) if len(given) else None
        return column.default if value is None else value

    def with_setting(self, key: str, value: Any) -> "Case":
        study = self["study"]
        present = study["key"] == key
        if present.any():
            return self.replaced(study.assigned(present, "value", value_text(value)))
        return self.replaced(study.extended([{"key": key, "value": value}]))

    @property
    def name(self) -> str:
        return self.setting("name")

    @property
    def currency(self) -> str:
        return self.setting("currency")

    @cached_property
    def short_h(self) -> float:
        """The longest interruption that counts as short, in hours, with room for rounding."""
        return self.setting("short_interruption_min") / 60 * (1 + 1e-9)

    @cached_property
    def alternatives(self) -> dict[str, str]:
        """The name of each alternative by its id, the existing system first."""
        table = self["alternatives"]
        names = np.where(table.given("name"), table["name"], table["id"]).tolist()
        taken = [*names, "Existing system"]
        return {EXISTING: "Existing system"} | {
            key: name if taken.count(name) == 1 else f"{name} ({key})"
            for key, name in zip(table["id"], names, strict=True)
        }

    @property
    def scenarios(self) -> list[str]:
        return self["scenarios"].ids.tolist()

    def names(self, kind: str) -> Array:
        """The names that a reference to a table, to "nodes" or to "causes" may hold."""
        if kind == "nodes":
            return self.network.nodes
        parts = {"sectors": ("sectors", "damage_functions"), "causes": CAUSE_TABLES}
        return np.concatenate([self[name].ids for name in parts.get(kind, (kind,))])
