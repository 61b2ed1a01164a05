"""What an alternative adds, changes and removes, found by comparing the two cases."""

import numpy as np
import pandas as pd

from engine.arrays import lookup
from engine.case.case import Case
from engine.case.table import Table, value_text
from engine.views.common.style import plain

ADDED, CHANGED, REMOVED = "Added", "Changed", "Removed"

# For each table, the columns through which a change in another table reaches it.
_PROFILES = (("failure_profile", "profiles"), ("duration_profile", "profiles"))
_USES = {
    "branches": (("type", "component_types"),),
    "component_types": (*_PROFILES, ("planned_profile", "profiles")),
    "events": _PROFILES,
    "delivery_points": (("sector", "sectors"), ("sector", "damage_functions")),
    "sectors": (("load_profile", "profiles"), ("cost_profile", "profiles")),
}


def _fingerprints(table: Table) -> np.ndarray:
    """A number for each id that depends on all of its rows, but not on their order."""
    frame = pd.DataFrame({column.name: table[column.name] for column in table.schema.columns})
    total = np.zeros(len(table.ids), np.uint64)
    np.add.at(total, table.numbered[0], pd.util.hash_pandas_object(frame, index=False).to_numpy())
    return total


class Differences:
    """`differences[table]` gives the status of each id that is not as in the existing system."""

    def __init__(self, case: Case, built: Case) -> None:
        self.case, self.built = case, built
        self._found: dict[str, dict[str, str]] = {}

    def __getitem__(self, name: str) -> dict[str, str]:
        if name not in self._found:
            self._found[name] = self._compare(name)
        return self._found[name]

    def _compare(self, name: str) -> dict[str, str]:
        old, new = self.case[name], self.built[name]
        found: dict[str, str] = {}
        for column, other in _USES.get(name, ()):
            if self[other]:
                uses = lookup(new[column], np.array(list(self[other]), object)) >= 0
                found |= dict.fromkeys(new[new.schema.key][uses], CHANGED)
        if old is not new:
            before = lookup(new.ids, old.ids)
            kept = before >= 0
            found |= dict.fromkeys(new.ids[kept][_fingerprints(new)[kept] != _fingerprints(old)[before[kept]]], CHANGED)
            found |= dict.fromkeys(new.ids[~kept], ADDED)
            found |= dict.fromkeys(old.ids[lookup(old.ids, new.ids) < 0], REMOVED)
        return found

    def words(self, name: str, key: str) -> list[str]:
        """Hover lines that say what happened to an id."""
        status = self[name].get(key)
        if status != CHANGED:
            return [f"<i>{status} by the alternative</i>"] if status else []
        old, new = (case[name].take(case[name][case[name].schema.key] == key) for case in (self.case, self.built))
        lines = []
        if len(old) != len(new):
            lines.append(f"rows: {len(old)} → {len(new)}")
        else:
            for column in new.schema.by_name:
                for pair in zip(old[column], new[column], strict=True):
                    was, now = (plain(value_text(value), 30) or "blank" for value in pair)
                    if value_text(pair[0]) != value_text(pair[1]):
                        lines.append(f"{column}: {was} → {now}")
        for column, other in _USES.get(name, ()):
            lines += [f"new data for {column} {plain(used, 30)}" for used in new[column] if used in self[other]]
        return ["<i>Changed by the alternative</i>", *list(dict.fromkeys(lines))[:6]]
