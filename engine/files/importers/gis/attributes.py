"""From the attributes of features to typed columns, read as the headers and cells of a case's tables are."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, texts
from engine.case.problems import Problem, Question, listed, quoted
from engine.case.schema import TABLES
from engine.case.table import Table
from engine.files.headers import read_header, squeezed
from engine.files.importers.gis.copies import SHAPEFILE
from engine.files.importers.gis.features import Group
from engine.files.importers.gis.layers import Layer
from engine.files.importers.gis.notes import Notes, counted
from engine.files.importers.gis.words import BOOKKEEPING, STATE_LABELS, STATES, YES_NO, meanings_of
from engine.files.mapping import Target, answer_for
from engine.files.planner_names import column_names
from engine.files.sheets.sheet import ReadOptions
from engine.files.tables.cells import CellReader, decimal_mark
from engine.files.tables.columns import Columns, likely_columns

_OPPOSITE = {"open": "closed", "closed": "open", "working": "idle", "idle": "working", "state": ""}
_SURE_WHEN_CUT = ("rate_per_km_year", "rate_per_year", "remote_failure", "transfer_failure", "clearing_failure")
_CUT_AT = 10


@dataclass(frozen=True)
class Features:
    """The features in service of one group, and the columns that their attributes give."""

    layer: Layer
    table: Table
    kinds: Array
    labels: Array  # each one's own name, or else such as "lines 7"


def _states(group: Group, mapped: dict[str, Target], notes: Notes) -> tuple[Array, Array, list[str]]:
    """(which are out of service, which are open, the attributes that say so)."""
    layer, is_switch, used = group.layer, group.table == "switches", []
    idle = np.zeros(len(group.kinds), bool)
    normal, present = np.zeros((2, 2, len(idle)), bool)  # each is (said to be open, said to be closed)
    for label, cells in layer.attributes.items():
        target = answer_for(label, mapped)
        role = ("open" if target.column == "open" else "") if target else STATE_LABELS.get(squeezed(label), "")
        if not role or (role in ("open", "closed") and not is_switch and group.table != "branches"):
            continue
        flags = {} if role == "state" else {"yes": role, "no": _OPPOSITE[role]}
        words = meanings_of(cells, lambda text: text if text.startswith("-") else squeezed(text))
        meaning = {word: STATES.get(word) or flags.get(YES_NO.get(word, ""), "") for word in set(words)}
        states = texts([meaning[word] for word in words])
        idle |= states == "idle"
        told = normal if target or squeezed(label).startswith("normal") else present
        told |= [states == "open", states == "closed"]
        used.append(label)
        if (unknown := cells.filled & (states == "")).any():
            values = listed(map(quoted, cells.take(np.flatnonzero(unknown)).text.unique().to_pylist()), 4)
            message = f"In {quoted(layer.name)}, {quoted(label)} is {values} for {unknown.sum():,} features. "
            if is_switch:
                message += "Write open or closed, map it to open if 1 or yes means open, or leave it out."
            else:
                message += 'They are taken as in service. Write "out of service" or "planned" where they are not.'
            notes.problems.append(Problem(group.table, message, None, "", not is_switch, Question("header", label)))
    opened, closed = np.where(normal.any(axis=0), normal, present)
    differs = ~idle & (present & normal[::-1]).any(axis=0)
    what = f"Features of {quoted(layer.name)} taken in their normal position, although another attribute differs"
    notes.assumed += counted(what, np.char.add("feature ", layer.numbers[differs].astype(str)))
    if is_switch and (both := ~idle & opened & closed).any():
        message = f"This is both open and closed by {listed(map(quoted, used))}. Correct one, or leave it out."
        notes.problems.append(Problem(layer.place(int(both.argmax())), message))
    return idle, opened | ((group.kinds == "tie") & ~closed), used


def _cut_short(table: str, label: str) -> list[str]:
    """The columns that have a name of which a shapefile would keep just this."""
    if len(label.encode()) < _CUT_AT or ((reading := read_header(table, label)) and reading.fitting):
        return []
    return [
        column.name
        for column in TABLES[table].columns
        if any(squeezed(name).startswith(squeezed(label)) for name in (column.name, *column_names(table, column.name)))
    ]


def _matched(table: str, layer: Layer, mapped: dict[str, Target], notes: Notes) -> Columns:
    mapped, problems = dict(mapped), []
    for label in layer.attributes if layer.driver == SHAPEFILE else ():
        meant = [] if answer_for(label, mapped) else _cut_short(table, label)
        if len(meant) == 1 and meant[0] in _SURE_WHEN_CUT and label.lower() in meant[0]:
            mapped[label] = Target(meant[0])
            notes.read.append(f"In {quoted(layer.name)}, {quoted(label)} was read as {meant[0]}.")
        elif meant:
            mapped[label] = Target("")
            message = f"{quoted(label)} is cut short, and may be {' or '.join(meant)}. Map it, with its unit."
            question = Question("header", label, meant[0] if len(meant) == 1 else "")
            problems.append(Problem(table, message, question=question))
    columns = Columns(table, 0, list(layer.attributes), own_sheet=False)
    columns.match(list(layer.attributes.values()), mapped)
    for problem in problems + columns.problems:
        if problem.column and problem.row is None:  # a required column, which the shapes stand in for
            continue
        message = f"In {quoted(layer.name)}: {problem.message}"
        if not problem.question and problem.warning:
            notes.read.append(message)
            continue
        if problem.question and not problem.warning and not answer_for(problem.question.subject, mapped):
            meant = [column.name for column in likely_columns(table, problem.question.subject)]
            if meant == ["length_km"]:
                problem, message = replace(problem, warning=True), f"{message} Until then it is not used."
        notes.problems.append(replace(problem, message=message, row=None))
    return columns


def _typed(table: str, layer: Layer, options: ReadOptions, notes: Notes) -> dict[str, Array]:
    cells = list(layer.attributes.values())
    columns = _matched(table, layer, options.targets(table), notes)
    numeric = (cells[place] for place, header in columns.headers.items() if header.column.numeric)
    reader = CellReader(table, layer.numbers, options.decimal or decimal_mark(numeric, ""))
    typed = {header.column.name: reader.column(header, cells[place]) for place, header in columns.headers.items()}
    labels = {header.column.name: columns.labels[place] for place, header in columns.headers.items()}
    for name, values in typed.items():
        for row in np.flatnonzero(values < 0)[:3] if values.dtype != object else ():
            message = f"{values[row]:g} is below zero. Correct it, or leave it blank if it is not known."
            reader.problems.append(Problem(table, message, int(layer.numbers[row]), name))
    for problem in reader.problems:
        place = f"{layer.name}, feature {problem.row}"
        notes.problems.append(replace(problem, table=place, row=None, column=labels[problem.column]))
    return typed


def features_of(group: Group, options: ReadOptions, notes: Notes) -> Features:
    idle, opened, used = _states(group, options.targets(group.table), notes)
    mapped, layer = options.targets(group.table), group.layer
    rest = {
        label: cells
        for label, cells in layer.attributes.items()
        if label not in used and (squeezed(label) not in BOOKKEEPING or answer_for(label, mapped) is not None)
    }
    own = [label for label in rest if squeezed(label) in ("id", "name", "navn") and answer_for(label, mapped) is None]
    titles = [rest.pop(label) for label in own] if group.table == "sources" else []  # which has no column for them
    what = f"Features of {quoted(layer.name)} left out, as they are planned or out of service"
    if group.table == "switches":
        what += " (these switches do not open their lines; write open for one that does)"
    notes.left_out += counted(what, np.char.add("feature ", layer.numbers[idle].astype(str)))
    layer, opened = replace(layer, attributes=rest).take(~idle), opened[~idle]
    typed = _typed(group.table, layer, options, notes)
    labels = typed.setdefault("node" if group.table == "sources" else "id", np.full(len(opened), "", object)).copy()
    if titles:
        labels = meanings_of(titles[0], str)[~idle]
    blank = labels == ""
    labels[blank] = [f"{layer.name} {number}" for number in layer.numbers[blank].tolist()]
    if group.table == "switches":
        typed["open"] = opened.astype(float)
    elif group.table == "branches" and opened.any():
        message = "A line cannot be open by itself. Put an open switch at one end, or mark it out of service."
        notes.problems.append(Problem(layer.place(int(opened.argmax())), message, column=used[0]))
    return Features(layer, Table(group.table, typed), group.kinds[~idle], labels)
