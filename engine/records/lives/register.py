"""An asset register, read into the lives that its records saw."""

import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Array
from engine.case.problems import CaseError, listed, quoted
from engine.records.answers import Answers
from engine.records.filters import rows_meeting
from engine.records.lives.columns import ROLES, register_columns, unused_times
from engine.records.lives.observed import Lives
from engine.records.lives.rows import Rows, rows_by_age, rows_by_date
from engine.records.record_reader import Reading, RecordReader
from engine.records.record_table import SHEET, RecordTable

NO_TYPE = "(no type)"


@dataclass(frozen=True, eq=False)
class Register:
    lives: Lives
    types: Array  # by row of `lives`; "" without such a column
    removed: Array  # by row of `lives`: whether it was taken out unfailed
    born: Array  # by row of `lives`: when it was installed, as a year with a fraction; NaN in a register of ages
    standing: pd.DataFrame  # "id", "type" and "year" of installation of the assets still in service
    reading: Reading

    @property
    def kinds(self) -> list[str]:
        return sorted(set(self.types) - {""})

    def rows_of(self, kind: str) -> Array:
        """A mask; "" is all types."""
        return (self.types == kind) | (not kind)

    def lives_of(self, kind: str) -> Lives:
        return self.lives.take(self.rows_of(kind))


def _leave_out_remarks(reader: RecordReader, role: str) -> None:
    """Repeated headers, totals, and lines of text below the last asset."""
    table, cells = reader.table, reader.cells(role)
    first, valued = next(iter(table.columns.values())), cells.matches(r"\d")
    alone = sum(each.filled.astype(int) for each in table.columns.values()) == 1
    below = np.arange(len(table)) > np.flatnonzero(valued).max(initial=len(table))
    remark = cells.among([reader.header(role)]) | first.matches(r"(?i)^(grand |sub)?(total|totalt|sum):?$")
    if (remark := remark | (alone & below)).any():
        reader.notes.append(f"Left out as totals, remarks or repeated headers: row {reader.rows_named(remark)}.")
        reader.good &= ~remark


def _texts(reader: RecordReader, role: str, blank: str = "") -> Array:
    """By row. Types that differ only in letter case, Unicode form or a full stop get the commonest spelling."""
    if role not in reader.chosen:
        return np.full(len(reader.table), "", object)
    codes, texts = reader.table.coded(reader.chosen[role])
    if role == "type":
        keys = [unicodedata.normalize("NFKC", text).casefold().rstrip(".") for text in texts]
        spelt = {keys[code]: texts[code] for code in np.argsort(-np.bincount(codes), kind="stable")[::-1]}
        texts = [spelt[key] for key in keys]
    return np.array([text or blank for text in texts], object)[codes]


def _counts(reader: RecordReader) -> Array:
    if "count" not in reader.chosen:
        return np.ones(len(reader.table))
    count = reader.numbers("count")
    whole = (count >= 0) & (count < 1e9) & (count == np.round(count))
    reader.reject(~whole, "count", "This is not a number of assets. Write a whole number, such as 1.")
    reader.good &= count != 0
    return count


def _note_repeats(reader: RecordReader, ids: Array, types: Array, rows: Rows) -> None:
    keys = pd.DataFrame({"id": ids, "type": types, "born": rows.born, "entry": rows.entry})[reader.good & (ids != "")]
    repeated = np.zeros(len(ids), bool)
    repeated[keys.index[keys.duplicated()]] = True
    if repeated.any():
        reader.notes.append(
            f"Row {reader.rows_named(repeated)} has the id and the start of an earlier row, and counts as another "
            "asset. If it is the same one, delete the row."
        )


def read_register(table: RecordTable, answers: Answers) -> Register:
    """Raises `CaseError`, with a question where an answer would settle it."""
    picks = register_columns(table, answers)
    by_age = "age" in {*picks.found, *picks.open}
    notes = picks.settled(["age" if by_age else "installed"], set(ROLES) - {"id"})
    if by_age and not {"status", "reason"} & set(picks.found) and not answers.failed:
        picks.settled(["status"], ())
    if not by_age and "removal" not in picks.found:
        picks.settled(["failure"], ())
    if len(table.sheets) > 1 and "type" not in picks.found:
        notes.append(f"The sheets are fitted as one. If each is a type, choose {quoted(SHEET)} as the type.")
    if not by_age and not {"failure", "removal"} <= set(picks.found) and (others := unused_times(picks)):
        notes.append(f"Not used: {listed(map(quoted, others))}. If that is when assets failed or left, choose it.")
    reader = RecordReader(table, picks.found, answers, notes=notes)
    reader.good &= rows_meeting(table, answers.where, answers.decimal)
    _leave_out_remarks(reader, "age" if by_age else "installed")
    count, ids, types = _counts(reader), _texts(reader, "id"), _texts(reader, "type", NO_TYPE)
    rows = rows_by_age(reader) if by_age else rows_by_date(reader)
    _note_repeats(reader, ids, types, rows)
    reading, seen = reader.finish(), reader.good & rows.seen
    if not seen.any():
        message = "No asset was in service while records were kept. Correct the years when they began and ended."
        raise CaseError([table.problem(message, topic="" if by_age else "records_from")])
    standing = pd.DataFrame({"id": ids, "type": types, "year": np.floor(rows.born)})
    return Register(
        Lives(rows.entry, rows.exit, rows.failed, count).take(seen),
        types[seen],
        rows.removed[seen],
        rows.born[seen],
        standing[reader.good & rows.standing & (ids != "")],
        reading,
    )
