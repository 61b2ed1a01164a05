"""References that differ from the name they mean only in letter case."""

from collections.abc import Iterable, Iterator

import numpy as np

from engine.arrays import Array
from engine.case import library
from engine.case.case import Case
from engine.case.problems import Problem, quoted
from engine.case.rules.study import targets_of
from engine.case.schema import PARAMETERS, TABLES, value_column

_ENDS = ("from_node", "to_node")


def _branch_ends(case: Case) -> list[str]:
    changes = case["changes"]
    added = changes["value"][(changes["table"] == "branches") & np.isin(changes["column"], _ENDS)]
    return [*(name for end in _ENDS for name in case["branches"][end]), *added]


def _known(case: Case, kind: str) -> list[str]:
    if kind == "nodes":
        return [*_branch_ends(case), *case["sources"]["node"]]
    shelved = library.table(kind).ids if kind in ("sectors", "profiles") else ()
    return [*targets_of(case, kind), *shelved]


def _references(case: Case) -> Iterator[tuple[str, str, Array | None, list[str] | str]]:
    """(table, column, which rows or None for all, the names that they may hold or the kind of those)."""
    yield "sources", "node", None, _branch_ends(case)
    used = set(case["damage_functions"].ids) & set(case["delivery_points"]["sector"])
    yield "damage_functions", "sector", None, [*case["sectors"].ids, *used]
    for name, schema in TABLES.items():
        for column in schema.columns:
            if column.refers and case[name].given(column.name).any():
                yield name, column.name, None, column.refers
    changes, scenarios = case["changes"], case["scenarios"]
    for name in filter(None, dict.fromkeys(changes["table"])):
        yield "changes", "id", (changes["table"] == name) & (changes["action"] != "add"), targets_of(case, name)
    for cell in ("row", "value"):
        columns = [value_column("changes", cell, record) for record in changes.records()]
        kinds = np.array([column.refers if column else "" for column in columns], dtype=object)
        for kind in filter(None, dict.fromkeys(kinds)):
            yield "changes", cell, kinds == kind, kind
    for parameter in filter(None, dict.fromkeys(scenarios["parameter"])):
        if (kind := PARAMETERS[parameter].refers) and kind != "profile values":
            yield "scenarios", "target", scenarios["parameter"] == parameter, targets_of(case, kind)
    yield "scenarios", "value", scenarios["parameter"] == "profile_swap", "profiles"


def _matches(values: Array, which: Array | None, known: Iterable[str]) -> dict[int, str]:
    """By position, the only known name that an unknown one equals but for letter case."""
    exact, folded = set(known), dict[str, list[str]]()
    rows = range(len(values)) if which is None else np.flatnonzero(which).tolist()
    unknown = [index for index in rows if values[index] and values[index] not in exact]
    for name in exact if unknown else ():
        folded.setdefault(name.casefold(), []).append(name)
    return {index: fit[0] for index in unknown if len(fit := folded.get(values[index].casefold(), [])) == 1}


def with_letter_case_matched(case: Case) -> tuple[Case, list[Problem]]:
    """The case with such references respelled, and a warning for each column that had any."""
    warnings = []

    def respell(name: str, column: str, written: Array, matches: dict[int, str]) -> None:
        nonlocal case
        if matches:
            first, more = next(iter(matches)), len(matches) - 1
            message = (
                f"{quoted(written[first])} was read as {quoted(matches[first])}, which differs only in letter case."
            )
            message += f" So were {more:,} more in this column." if more else ""
            warnings.append(Problem(name, message, int(case[name].rows[first]), column, warning=True))
            case = case.replaced(case[name].with_cells(column, matches))

    for name, column, which, known in list(_references(case)):
        names = _known(case, known) if isinstance(known, str) else known
        respell(name, column, case[name].raw(column), _matches(case[name].raw(column), which, names))
    points = case["delivery_points"]  # one with no node connects at the node of its own name
    respell(points.name, "node", points["id"], _matches(points["id"], ~points.given("node"), _known(case, "nodes")))
    return case, warnings
