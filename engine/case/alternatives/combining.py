"""Several sets of changes built together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from engine.case.alternatives.changes import apply_alternative
from engine.case.case import Case
from engine.case.steps import Rows, free_id
from engine.case.table import Record, Table, value_text

TRIAL = "trial"

_RENAMED = ("branches", "switches")
_NAMES_A_BRANCH = {("switches", "branch"), ("common_modes", "branch")}

_Cells = frozenset[tuple[str, str]]


def _address(row: Record) -> tuple[str, str]:
    return row["table"], row["id"]


def _cell(row: Record) -> tuple[str, str]:
    return row.get("column", ""), value_text(row.get("value"))


def _added(rows: Sequence[Record]) -> dict[tuple[str, str], list[Record]]:
    """The rows that build each line or switch that is added, the lines first."""
    found = {_address(row): list[Record]() for table in _RENAMED for row in rows if _is_add(row, table)}
    for row in rows:
        found.get(_address(row), []).append(row)
    return found


def _is_add(row: Record, table: str) -> bool:
    return row["action"] == "add" and row["table"] == table


def combined(parts: Iterable[Sequence[Record]]) -> Rows:
    """The rows of `changes` for them all. What two have in common is built once.

    Two that would add different lines or switches under one name are told apart.
    """
    rows: Rows = []
    taken: dict[str, dict[str, _Cells]] = {table: {} for table in _RENAMED}
    done: set[tuple[str, ...]] = set()
    for part in parts:
        names: dict[tuple[str, str], str] = {}

        def renamed(row: Record, names: dict[tuple[str, str], str] = names) -> Record:
            found = row | {"id": names.get(_address(row), row["id"])}
            if (row["table"], row.get("column")) in _NAMES_A_BRANCH:
                found["value"] = names.get(("branches", row["value"]), row["value"])
            return found

        for (table, name), own in _added(part).items():
            cells = frozenset(_cell(renamed(row)) for row in own)
            names[table, name] = name if taken[table].get(name) == cells else free_id(name, taken[table])
            taken[table][names[table, name]] = cells
        keyed = [((row["action"], *_address(row), row.get("row", ""), *_cell(row)), row) for row in map(renamed, part)]
        rows += [row for key, row in keyed if key not in done]
        done.update(key for key, _ in keyed)
    return rows


def clashes(parts: Sequence[Sequence[Record]]) -> Iterator[tuple[int, int, str]]:
    """(two parts, a table and id) where they give one cell different values, or one removes what the other changes."""
    written: dict[tuple[str, str], dict[int, dict[tuple[str, str], str]]] = defaultdict(lambda: defaultdict(dict))
    for place, part in enumerate(parts):
        own, columns = _added(part), defaultdict[tuple[tuple[str, str], str], set[str]](set)
        for row in part:
            column, value = ("", "removed") if row["action"] == "remove" else _cell(row)
            if _address(row) not in own:
                written[_address(row)][place][value_text(row.get("row")), column] = value
                if row["action"] == "add" and value:
                    columns[_address(row), value_text(row.get("row"))].add(column)
        for (address, key), given in columns.items():  # in a new row, a blank is a value too
            written[address][place][key, "its columns"] = " ".join(sorted(given))
    for (table, name), by_part in written.items():
        for (one, cells), (other, theirs) in combinations(by_part.items(), 2):
            if _disagree(cells, theirs) or _disagree(theirs, cells):
                yield one, other, f"{table} {name}"


def _disagree(cells: dict[tuple[str, str], str], theirs: dict[tuple[str, str], str]) -> bool:
    return any(
        (not part or not other or part == other) and (value == "removed" or column == named) and value != their
        for (part, column), value in cells.items()
        for (other, named), their in theirs.items()
    )


def with_trial(case: Case, rows: Iterable[Record], yearly: float = 0.0) -> Case:
    """The case with some rows of `changes` as its only alternative, `TRIAL`, which has a yearly cost."""
    trial = {"id": TRIAL, "investment": 0, "lifetime_years": 1, "annual_cost": yearly}
    changes = Table.from_records("changes", (row | {"alternative": TRIAL} for row in rows))
    return case.replaced(Table.from_records("alternatives", [trial]), changes)


def with_rows(case: Case, rows: Iterable[Record]) -> Case:
    """The case with some rows of `changes` applied."""
    return apply_alternative(with_trial(case, rows), TRIAL).replaced(case["alternatives"], case["changes"])
