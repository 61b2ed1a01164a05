"""Each row's ages at entry and exit, from its years and dates or from its own ages."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, Question, quoted
from engine.files.numbers import CellError
from engine.records.lives import fates as fate
from engine.records.lives.columns import TIMES
from engine.records.lives.years import is_blank, is_time, stretch
from engine.records.record_reader import RecordReader
from engine.records.stamps import first_part

FROM_NEW = "installation"  # as when records began: they hold every asset that there has been
_OLDEST = 200  # years
_AGE_UNITS = {"months": 1 / 12, "weeks": 7 / 365.25, "days": 1 / 365.25, "hours": 1 / 8766}
_ASKED = {
    "from": "Since when have failed assets been kept in the register? Those that failed earlier are missing, which "
    f'makes lives look longer unless it is allowed for. Give the year, or "{FROM_NEW}" if none is missing.',
    "until": "Up to when is the register complete? Assets in service count as surviving until then. Give the last "
    "whole year, or the day.",
}


@dataclass(frozen=True)
class Rows:
    """Each array is (rows of the table,), and ages are in years."""

    entry: Array
    exit: Array
    failed: Array
    removed: Array  # unfailed
    seen: Array  # whether it was in service while records were kept
    born: Array  # a year with a fraction, or NaN
    standing: Array  # whether it is known to be still in service, and since when


def _ages(reader: RecordReader, role: str) -> Array:
    column = reader.table.evidence[reader.chosen[role]]
    unit = next((unit for unit in _AGE_UNITS if column.says(rf"\b{unit}?\b")), "years")
    reader.facts.append(f"Ages are in {unit}.")
    ages = reader.numbers(role) * _AGE_UNITS.get(unit, 1)
    wrong = ~((ages >= 0) & (ages <= _OLDEST)) & (column.cells.filled | (role == "age"))
    advice = f"is not an age. Write a number of years from 0 to {_OLDEST}."
    reader.reject(wrong, role, lambda row: f"{quoted(column.cells[row])} {advice}")
    return np.nan_to_num(ages)


def rows_by_age(reader: RecordReader) -> Rows:
    began, has_entry = reader.answers.records_from.strip().casefold(), "entry_age" in reader.chosen
    if reader.answers.records_until or began not in ("", FROM_NEW) or (began and has_entry):
        topic = "records_until" if reader.answers.records_until else "records_from"
        raise reader.ask(
            topic, "This register has ages, so years of its records cannot be used. Leave them out.", "age"
        )
    if not has_entry and not began:
        message = (
            "No column has the age at which each asset came into the records. Add entry_age, or if every asset has "
            f'been recorded since it was new, say that records began at "{FROM_NEW}".'
        )
        raise reader.ask("records_from", message, "age")
    exit_age = _ages(reader, "age")
    entry = _ages(reader, "entry_age") if has_entry else np.zeros(len(exit_age))
    if not has_entry or not reader.cells("entry_age").filled[reader.good].all():
        reader.facts.append("An asset with no age at entry counts as recorded since it was new.")
    reader.reject(
        exit_age <= entry,
        "age",
        lambda row: f"The age, {exit_age[row]:g}, must be above the age at entry, {entry[row]:g}. Correct one of them.",
    )
    fates = fate.read_fates(reader)
    if "status" in reader.chosen and np.isin(fates, (fate.UNFAILED, fate.IN_SERVICE)).any():
        reader.reject(fates == fate.BLANK, "status", "This does not say whether the asset failed. Write yes or no.")
    removed = np.isin(fates, (fate.REMOVED, fate.REMOVED_UNFAILED))
    unmarked = not {"status", "reason"} & set(reader.chosen)
    failed = fate.failures_by_fate(reader, fates, removed | (fates == fate.UNKNOWN) | unmarked)
    every = np.ones(len(entry), bool)
    return Rows(entry, exit_age, failed, removed & ~failed, every, np.full(len(entry), np.nan), ~every)


def _times(reader: RecordReader, role: str, first: str) -> Array:
    """(start or end, rows), NaN where a cell is blank or there is no such column."""
    if role not in reader.chosen:
        return np.full((2, len(reader.table)), np.nan)
    times, bad = reader.parsed(role, lambda text, _: (np.nan, np.nan) if is_blank(text) else stretch(text, first), 2)
    reader.good &= ~bad
    return times


def _records_edge(reader: RecordReader, role: str, first: str, needed: Array) -> Array | Problem:
    """By row, when records began or ended, as the user or else a column says; or the question to ask."""
    said, side, topic = getattr(reader.answers, f"records_{role}").strip(), int(role == "until"), f"records_{role}"
    unlimited = np.inf if side else -np.inf
    if not side and said.casefold() == FROM_NEW:
        reader.facts.append("Records hold every asset since the first was installed.")
        return np.full(len(needed), unlimited)
    if said:
        try:
            if not (is_time(said) and said[:4].isdigit()):
                raise CellError(f"{quoted(said)} is not a year or a day. Write one such as 2005 or 2005-06-30.")
            edge = stretch(said)[side]
        except CellError as error:
            return Problem("", f"{('Start', 'End')[side]} of the records: {error}", question=Question(topic))
        reader.facts.append(f"Records {('began with', 'end with')[side]} {said}.")
        return np.full(len(needed), edge)
    if role not in reader.chosen and (needed & reader.good).any():
        return reader.table.problem(_ASKED[role], topic=topic)
    edges = _times(reader, role, first)[side]
    if role in reader.chosen:
        reader.reject(np.isnan(edges) & needed, role, "This is blank. Write the year, or give one for all the rows.")
    return np.where(np.isnan(edges), unlimited, edges)


def _leaving(reader: RecordReader, first: str) -> tuple[Array, Array]:
    """(when each left service, as `_times` gives it; whether it failed)."""
    failure, removal, fates = (
        _times(reader, "failure", first),
        _times(reader, "removal", first),
        fate.read_fates(reader),
    )
    has_failure, role = ~np.isnan(failure[0]), "failure" if "failure" in reader.chosen else "removal"
    reader.reject(removal[1] <= failure[0], "failure", "It failed after it was removed. Correct one of the two.")
    leaving = np.where(has_failure, failure, removal)
    left = ~np.isnan(leaving[0])
    gone = np.isin(fates, (fate.REMOVED, fate.REMOVED_UNFAILED, fate.FAILED))
    reader.reject(gone & ~left, role, "By its status it has left service, but nothing says when. Write the year.")
    denied = has_failure & (fates == fate.UNFAILED) & (not reader.answers.failed)
    message = "This year and the asset's status disagree. Correct one, or choose no column for the status."
    reader.reject((left & (fates == fate.IN_SERVICE)) | denied, role, message)
    if (unclear := reader.good & ~left & (fates == fate.UNKNOWN)).any():
        words = fate.words_of(reader, unclear)
        reader.notes.append(f"Taken to be in service, as they have no year of leaving: rows with {words}.")
    if role == "failure" and not reader.answers.failed:
        return leaving, has_failure | (fates == fate.FAILED)
    return leaving, fate.failures_by_fate(reader, fates, left) | (
        has_failure & np.isin(fates, (fate.BLANK, fate.REMOVED))
    )


def rows_by_date(reader: RecordReader) -> Rows:
    """What happened in a year, month or day is placed in the middle of it."""
    first = first_part(reader, TIMES)
    installed = _times(reader, "installed", first)
    reader.reject(np.isnan(installed[0]), "installed", "Its age is unknown without this. Write the year, such as 1987.")
    leaving, failed = _leaving(reader, first)
    left, role = ~np.isnan(leaving[0]), "failure" if "failure" in reader.chosen else "removal"
    message = "It left service before it was installed. Correct a year; a successor needs a row of its own."
    reader.reject(leaving[1] <= installed[0], role, message)
    began = _records_edge(reader, "from", first, np.ones(len(left), bool))
    ended = _records_edge(reader, "until", first, ~left)
    if isinstance(began, Problem) or isinstance(ended, Problem):
        raise CaseError(each for each in (began, ended) if isinstance(each, Problem))
    if (reader.good & (ended <= began)).any():
        raise reader.ask("records_until", "Records must end after they began. Correct one of the two.", "")

    early, late, outlived = leaving[1] <= began, installed[0] >= ended, leaving[0] >= ended
    ends = left & ~outlived
    born = (installed[0] + np.minimum(installed[1], np.where(late, np.inf, ended))) / 2
    last = np.minimum(leaving[1], ended)
    at_once = ends & (leaving[0] < installed[1])
    exit_age = np.where(ends, (np.maximum(leaving[0], began) + last) / 2, ended) - born
    exit_age = np.where(at_once, (last - installed[0]) / 3, exit_age)  # the mean gap between two times in one stretch
    entry = np.where(at_once, 0, np.maximum(began - born, 0))
    remarks = {
        "Left out, as they left service before records began": early,
        "Left out, as they were installed after records ended": late,
        "Counted as in service, as they left it after records ended": outlived & ~late,
        "Failed in the year or on the day of installation, so given a third of it as their life": at_once & failed,
        "Installed in 1900 or before, which may stand for an unknown year": installed[0] < 1901,
    }
    for remark, rows in remarks.items():
        if (rows := rows & reader.good).any():
            reader.notes.append(f"{remark}: row {reader.rows_named(rows)} ({rows.sum():,} in all).")
    if (np.diff(installed, axis=0) > 0.9).any():
        reader.facts.append("What happened in a year is placed in its middle.")
    return Rows(entry.round(9), exit_age.round(9), failed & ends, ends & ~failed, ~early & ~late, born, ~left)
