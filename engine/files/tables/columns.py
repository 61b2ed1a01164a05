"""Which column each label of a header is: by the user's mapping, by our names, then by planners' names."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.case.problems import Problem, Question, closest, listed, quoted
from engine.case.schema import TABLES
from engine.case.schema.columns import Column
from engine.files.headers import Header, Reading, fits, is_quantity, read_header, squeezed, stated_unit, stem_of
from engine.files.mapping import Target, answer_for
from engine.files.planner_names import UNIT_HEADERS
from engine.files.quantities import own_unit
from engine.files.sheets.sheet import Cells
from engine.files.tables.extra_columns import is_complete, only_shares_a_word, siblings, stated_by
from engine.files.tables.format_units import units_shown, with_units_written
from engine.files.tables.unit_column import contradicted
from engine.files.units import Unit, misfit, unit_named, units_offered


def _near_miss(text: str, absent: list[Column]) -> Column | None:
    """The absent column that a header probably means; leaving such a header out would change results."""
    word = squeezed(text)
    for column in absent:
        stem = squeezed(stem_of(column))
        rest = word.removeprefix(stem)
        qualified = len(rest) <= 4 or text[-1] in ")]%" or text[-1].isdigit()  # as by a unit, a scale or a year
        if column.numeric and not stem.isdigit() and word.startswith(stem) and qualified:
            return column
    by_name = {name: column for column in absent for name in (column.name, stem_of(column)) if len(name) > 3}
    return by_name.get(closest(text, by_name, cutoff=0.85) or closest(text.partition("(")[0].strip(), by_name, 0.85))


def likely_columns(table: str, label: str) -> tuple[Column, ...]:
    """The columns that a label may mean."""
    if reading := read_header(table, label):
        return reading.fitting or reading.named
    near = _near_miss(label, list(TABLES[table].columns))
    return (near,) if near else ()


def _said_by_cells(reading: Reading, cells: Cells) -> Header | None:
    """The one column whose unit every cell states by itself."""
    cells = with_units_written(cells, list(units_shown(cells)))
    if reading.unit is None or reading.unit.parts or cells.plain.any():
        return None
    units = {own_unit(text) for text in cells.take(np.flatnonzero(cells.filled)).text.unique().to_pylist()[:1000]}
    known = [unit for unit in units if unit]
    if not all(unit.parts for unit in known):
        return None
    fitting = [column for column in reading.named if is_quantity(column) and all(fits(each, column) for each in known)]
    chosen = fitting if len(reading.named) > 1 else list(reading.named)
    return Header(chosen[0], open=True) if len(chosen) == 1 else None


def _doubt(label: str, reading: Reading) -> str:
    """What a header with a known name leaves open."""
    first, name = (reading.fitting or reading.named)[0], quoted(label)
    if reading.unit is None:
        return f"The unit of {name} is not understood, or is given in two ways. {misfit(None, first.unit)}"
    if not reading.fitting:
        return f"The unit of {name} does not fit {first.name}. {misfit(reading.unit, first.unit)}"
    if len(reading.fitting) > 1:
        meanings = " or ".join(stem_of(each) if reading.unit.parts else each.name for each in reading.fitting)
        return f"{name} can mean {meanings}. Say which in the header, with the unit that its values are in."
    usual = listed(units_offered(first.unit))
    return f"{name} does not say its unit. Add in brackets the one that its values are in: {usual}."


@dataclass
class Columns:
    """The matching of one table's labels, and its problems."""

    table: str
    row: int  # of the header, as a spreadsheet counts
    labels: list[str]
    own_sheet: bool = True  # whether the sheet goes by our name for the table
    qualified: Collection[int] = ()  # the places of our own names that a heading gives another meaning
    headers: dict[int, Header] = field(default_factory=dict)  # by place
    unit_place: int | None = None  # of a column with the unit of each row's value
    problems: list[Problem] = field(default_factory=list)

    def _label_of(self, column: Column) -> str:
        return next((self.labels[place] for place, each in self.headers.items() if each.column == column), "")

    def _say(self, message: str, column: str = "", warning: bool = False, question: Question | None = None) -> None:
        self.problems.append(Problem(self.table, message, self.row, column, warning, question))

    def _take(self, place: int, header: Header) -> None:
        label = self.labels[place]
        if other := self._label_of(header.column):
            message = f"Both {quoted(other)} and {quoted(label)} give this column. Remove one."
            self._say(message, header.column.name, question=Question("header", label) if other != label else None)
        else:
            self.headers[place] = header

    def _mapped(self, place: int, target: Target) -> None:
        """A mapping with no unit leaves the header's in force."""
        label, column = self.labels[place], TABLES[self.table].by_name[target.column]
        if not is_quantity(column) and column.kind != "value":
            return self._take(place, Header(column))
        stated = stated_unit(label)
        unit = unit_named(target.unit) if target.unit else stated if column.unit else stated or Unit()
        if unit is None or (unit.parts and not fits(unit, column)):
            message = f"The mapping gives {quoted(label)} no unit, and its own cannot be used. "
            return self._say(message + misfit(unit, column.unit), column.name, question=Question("header", label))
        if (
            stated
            and stated.parts
            and (not fits(stated, column) or Header(column, stated).factor != Header(column, unit).factor)
        ):
            message = f"{quoted(label)} was read in {target.unit}, as the mapping says, though it names another unit."
            self._say(message, column.name, warning=True)
        return self._take(place, Header(column, Unit(unit.parts, unit.currency or (stated or unit).currency)))

    def _ask(self, label: str, reading: Reading | None, absent: list[Column]) -> None:
        near = None if reading else _near_miss(label, absent)
        meant = [each for each in (reading.fitting or reading.named if reading else (near,)) if each in absent]
        message = f"The column {quoted(label)} is not known and was left out."
        if reading and meant:
            message = _doubt(label, reading)
        elif reading:
            message = f"The column {quoted(label)} was left out, as another gives {reading.named[0].name}."
        elif near:
            fix = f'Rename it to "{stem_of(near)} (…)" with the unit that its values are in'
            message = (
                f"The column {quoted(label)} is not known, but looks like {stem_of(near)}. "
                f"{fix if near.unit else 'Rename it to that'}, or to something unlike it to leave it out."
            )
        sure = len(meant) == 1 and (not reading or len(reading.fitting) == 1)
        self._say(
            message, warning=not meant, question=Question("header", label, meant[0].name if sure and meant[0] else "")
        )

    def _is_second_rate(self, place: int, header: Header) -> bool:
        """Whether a label such as "Rate (1/yr)" stands beside the full name of the rate per km."""
        others = {squeezed(name) for name in siblings(header.column.name) if name != header.column.name}
        return only_shares_a_word(self.labels[place], header.column) and bool(others & set(map(squeezed, self.labels)))

    def _leave_out(self, label: str, meant: list[Column], other: str, sure: bool) -> None:
        why = f"{other} already gives that quantity" if other else "the table is complete without it"
        names = " or ".join(f"{each.name} ({each.unit})" if each.unit else each.name for each in meant)
        message = f"The column {quoted(label)} was left out, as {why}. If it holds {names}, rename or map it to that."
        if other.endswith("_year"):
            message += " The two rates then add up."
        self._say(message, warning=True, question=Question("header", label, meant[0].name if sure else ""))

    def _extras(self, readings: Mapping[int, Reading | None], own: list[str]) -> Iterator[int]:
        """The places of other names that our own columns do not need, with a warning for each."""
        absent = [column for column in TABLES[self.table].columns if not self._label_of(column)]
        complete = self.own_sheet and is_complete(self.table, own)
        for place, reading in readings.items():
            label = self.labels[place]
            near = _near_miss(label, absent)
            meanings = reading.fitting or reading.named if reading else (near,) if near else ()
            meant = [column for column in meanings if column in absent]
            if place in self.qualified or not meant or any(each.required or each.name == "length_km" for each in meant):
                continue
            if near and [near] == meant and near.name in ("peak_kw", "average_kw"):  # the two complete each other
                continue
            other = stated_by(self.table, meant, own)
            if reading and not reading.own:
                spare = bool(other) or (complete and not near)
            else:
                spare = complete and all(only_shares_a_word(label, column) for column in meant)
            if spare:
                self._leave_out(label, meant, other, bool(reading and len(meant) == len(reading.fitting) == 1))
                yield place

    def _contradicts(self, label: str, cells: Cells) -> bool:
        """Whether a column of units says otherwise than the headers, which is an error."""
        found = contradicted(self.table, cells, self.headers.values()) if squeezed(label) in UNIT_HEADERS else None
        if found:
            message = (
                f"The column {quoted(label)} says {quoted(found[0])}, which is not the unit of "
                f"{quoted(self._label_of(found[1].column))}. Write the right unit in that header or in its cells, "
                f"and remove {quoted(label)}."
            )
            self._say(message, found[1].column.name, question=Question("header", label))
        return bool(found)

    def _missing(self, asked: list[str]) -> Iterator[Problem]:
        for column in TABLES[self.table].columns:
            if column.required and not self._label_of(column):
                like = [label for label in asked if column in likely_columns(self.table, label)]
                message = f"This column is missing; the header has {listed(map(quoted, filter(None, self.labels)))}."
                message = (
                    f"This column is missing until {quoted(like[0])} is settled." if like else f"{message} Add it."
                )
                yield Problem(self.table, message, column=column.name)

    def match(self, cells: list[Cells], mapped: Mapping[str, Target]) -> None:
        """`cells` are those under each label."""
        schema = TABLES[self.table]
        readings: dict[int, Reading | None] = {}
        for place, label in enumerate(self.labels):
            if label and (target := answer_for(label, mapped)):
                if target.column:
                    self._mapped(place, target)
            elif "value" in schema.by_name and squeezed(label) in UNIT_HEADERS and self.unit_place is None:
                self.unit_place = place
            elif label:
                readings[place] = read_header(self.table, label)
        clear: dict[int, Header] = {}
        own: list[int] = []
        for place, reading in list(readings.items()):
            header = reading and reading.header
            if reading and header and reading.own and not header.open and not self._is_second_rate(place, header):
                self._take(place, header)
                own.append(place)
                del readings[place]
            elif reading and (
                header := header if header and not header.open else _said_by_cells(reading, cells[place])
            ):
                clear[place] = header
        if readings:
            filled = (place for place in own if place in self.headers and cells[place].filled.any())
            for place in list(self._extras(readings, [self.headers[place].column.name for place in filled])):
                del readings[place]
                clear.pop(place, None)
        wanted, renamed = [header.column for header in clear.values()], []
        for place, header in clear.items():
            if wanted.count(header.column) == 1 and not self._label_of(header.column):
                self._take(place, header)
                renamed.append(f"{quoted(self.labels[place])} as {header.column.name}")
                del readings[place]
        if renamed:
            self._say(f"These columns were read by their meaning, in our units: {', '.join(renamed)}.", warning=True)
        absent = [column for column in schema.columns if not self._label_of(column)]
        for place, reading in readings.items():
            if place in clear and clear[place].column in absent:
                label = self.labels[place]
                message = f"{quoted(label)} and another column can both be {clear[place].column.name}. Remove one."
                self._say(message, question=Question("header", label))
            elif not self._contradicts(self.labels[place], cells[place]):
                self._ask(self.labels[place], reading, absent)
        self.problems += self._missing([self.labels[place] for place in readings])
