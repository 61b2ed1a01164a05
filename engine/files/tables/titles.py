"""Units that a title or a heading states in words, such as "All costs in kEUR"."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from engine.case.problems import Problem, Question, quoted
from engine.files.headers import Header, fits, is_quantity, read_header, stem_of
from engine.files.mapping import Target, answer_for
from engine.files.sheets.sheet import Cells, Sheet
from engine.files.tables.header_rows import HeaderRows
from engine.files.units import Unit, unit_named, unit_of, words_of

_IN = ("in", "i")
_JOINING = (*_IN, "and", "og")
_ALL = {"all", "alle"}
_COMMON = {*_JOINING, *_ALL, "are", "er", "given", "oppgitt", "note", "unit", "units", "values", "figures", "tall"}
_SUBJECTS = {
    "money": "cost costs amounts sums prices kostnad kostnader beløp priser",
    "power": "load loads last laster",
    "time": "time times duration durations tider varighet",
    "length": "length lengths lengde lengder",
    "share": "probability probabilities shares sannsynlighet andeler",
    "/length": "failure fault rate rates feilrater feilfrekvens",
}
_LOADS = ("peak_kw", "average_kw", "reference_kw", "load_kw")
_LONGEST_UNIT, _LONGEST_HEADING = 7, 4  # words


@dataclass(frozen=True)
class Note:
    """A unit in a cell above the names, and the places of the columns that it is about."""

    text: str
    row: int  # as a spreadsheet counts
    spelled: str
    unit: Unit
    surely: range
    perhaps: range
    of_loads: bool


def _units_in(text: str) -> tuple[list[tuple[str, Unit]], list[str]]:
    """(the units that a text states, its other words). The MW of "20 MW wind farm" measures something else."""
    words, found, rest, start = words_of(text), list[tuple[str, Unit]](), list[str](), 0
    bracketed = {word for note in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text) for word in words_of(note)}
    while start < len(words):
        runs = (words[start:end] for end in range(min(start + _LONGEST_UNIT, len(words)), start, -1))
        run = next((each for each in runs if not {each[0], each[-1]} & {*_JOINING, "all"} and unit_of(each)), ())
        unit, before = unit_of(run) or Unit(), words[start - 1] if start else ""
        announced = before in (*_IN, "x") or words[start] in bracketed or len(run) == len(words)
        distinct = (len("".join(run)) > 1 and run != ("1000",)) or run == ("%",)
        measures = before.isdigit() and not re.fullmatch(r"(19|20)\d\d", before)
        if unit.kinds - {"count"} and not measures and (announced or distinct):
            written = re.search(r"\s*".join(map(re.escape, run)) + r"(?!\w)", text, re.IGNORECASE)
            found.append((written[0] if written else " ".join(run), unit))
            start += len(run)
        else:
            rest.append(words[start])
            start += 1
    return found, rest


def _notes_of(sheet: Sheet, top: HeaderRows, position: int, row: list[str], place: int) -> Iterator[Note]:
    units, rest = _units_in(row[place])
    everywhere, nowhere, alone = range(len(row)), range(0), sum(map(bool, row)) == 1
    merged = [right for (first, left), (_, right) in sheet.merged if (first, left) == (position, place)]
    end = next((each for each in range(place + 1, len(row)) if row[each]), len(row))
    span = range(place, merged[0] + 1 if merged else end)
    subjects = {word for _, unit in units for kind in unit.kinds for word in _SUBJECTS.get(kind, "").split()}
    first = not any(top.labels[:place])
    if position < top.row - 1 or (position < top.row and ((alone and first) or _ALL & set(rest))):  # a title
        plain = set(rest) <= _COMMON | subjects and (bool(rest) or (alone and first))
        surely, perhaps = everywhere if plain else nowhere, everywhere
    elif not rest:
        surely, perhaps = span if merged else span[:1], span
    else:
        surely = span if len(rest) <= _LONGEST_HEADING else nowhere
        perhaps = everywhere if alone and position < top.row and not merged else span
    for spelled, unit in units:
        rivalled = any(other != unit and other.kinds & unit.kinds for _, other in units)
        of_loads = bool(set(rest) & set(_SUBJECTS["power"].split())) and "power" in unit.kinds
        yield Note(row[place], position + 1, spelled, unit, nowhere if rivalled else surely, perhaps, of_loads)


def notes_above(sheet: Sheet, top: HeaderRows) -> list[Note]:
    """The units stated above a header's last row, the nearest first."""
    notes: list[Note] = []
    for position in reversed(sheet.filled_rows[sheet.filled_rows < top.last].tolist()):
        row = sheet.row(position)
        for place, text in enumerate(row):
            notes += _notes_of(sheet, top, position, row, place) if 0 < len(text) < 500 else ()
    return notes


def _changed_by(table: str, label: str, note: Note) -> Header | None:
    """What a label means with a note's unit, if it has none of its own and that makes a difference."""
    before, after = read_header(table, label), read_header(table, f"{label} ({note.spelled})")
    if not before or not after or not (new := after.header) or not is_quantity(new.column):
        return None
    if not (old := before.header) or old.open:
        return new
    if before.whole and stem_of(old.column) != old.column.name and note.unit.kinds != {"money"}:
        return None
    if not new.column.unit and table != "profiles":
        return None
    return new if (old.column, old.factor) != (new.column, new.factor) else None


def with_noted_units(
    table: str, labels: list[str], notes: list[Note], mapped: Mapping[str, Target]
) -> tuple[list[str], list[Problem]]:
    """The labels with the units that are plainly meant for them."""
    labels, problems = labels.copy(), []
    for note in notes:
        changed = []
        for place in (each for each in note.surely if each < len(labels) and not answer_for(labels[each], mapped)):
            new = _changed_by(table, labels[place], note)
            if not new or (note.of_loads and new.column.name not in _LOADS):
                continue
            if note.unit.kinds != {"money"} or fits(note.unit, new.column):  # a price per kWh is seldom in thousands
                changed.append(quoted(labels[place]))
                labels[place] += f" ({note.spelled})"
        if changed:
            message = f"The unit in {quoted(note.text)} was applied to {', '.join(changed)}."
            problems.append(Problem(table, message, note.row, warning=True))
    return labels, problems


def _differs(note: Note, header: Header) -> bool:
    """Whether a column holds the note's quantity in another unit."""
    if header.column.name == "value":
        return not header.unit.parts and note.unit.size != 1
    ours = dict((unit_named(header.column.unit) or Unit()).parts)
    read_in = ours | dict(header.unit.parts)
    return note.unit.kinds <= set(ours) and any(read_in[kind] != size for kind, size in note.unit.parts)


def unapplied(
    table: str,
    labels: list[str],
    notes: list[Note],
    mapped: Mapping[str, Target],
    read: Mapping[int, tuple[Header, Cells]],
) -> Iterator[Problem]:
    """An error for each column that a note may be about, and a warning for those that state another unit."""
    for note in notes:
        others = []
        for place, (header, cells) in read.items():
            label, target = labels[place], answer_for(labels[place], mapped)
            if place not in note.perhaps or (target and target.unit) or not cells.plain.any():
                continue
            if _changed_by(table, header.column.name if target and not header.unit.parts else label, note):
                message = (
                    f"{quoted(note.text)} may or may not hold for {quoted(label)}. Write that column's unit in its "
                    f"header, as in {quoted(f'{label} ({note.spelled})')} if it does."
                )
                yield Problem(table, message, note.row, header.column.name, question=Question("header", label))
            elif _differs(note, header):
                others.append(quoted(label))
        if others:
            message = (
                f"The unit in {quoted(note.text)} was not applied to {', '.join(others)}, where the names give the "
                "units. If it holds there, write it in the names."
            )
            yield Problem(table, message, note.row, warning=True)
