"""Reading a fault log: its rows, and the incidents that they make up."""

import datetime as dt
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Array, distinct, number, texts
from engine.case.problems import CaseError, quoted
from engine.files.numbers import AMBIGUOUS_NUMBER
from engine.records.answers import Answers
from engine.records.faults.columns import DECIDING, NO, YES, LogColumns, is_planned, is_stage_number, log_columns
from engine.records.faults.lengths import agree, elapsed_hours, unit_in_header, written_hours
from engine.records.faults.period import Period, period_of_part
from engine.records.filters import rows_meeting
from engine.records.record_reader import Reading, RecordReader
from engine.records.record_table import SHEET, RecordTable
from engine.records.stamps import Stamps, read_stamps
from engine.records.times import DAY, DURATION_UNITS, HOUR, YEARS

NO_TYPE = "(no type)"
_NO_NAME = r"0+|\W+|n/?a|nan|none|null|unknown|ukjent"
_LONGEST_H = 366 * 24


@dataclass(frozen=True, eq=False)
class Incidents:
    """Each array is (incidents,)."""

    start: Array  # in seconds since 1970, on the local clock
    timed: Array  # whether the time of day is known
    hours: Array  # until the last customer is back; NaN if that is unknown
    types: Array
    planned: Array


@dataclass(frozen=True, eq=False)
class FaultLog:
    incidents: Incidents
    # A row for each stage: incident (its number), name, start, timed, hours, customers, customer_hours, feeder, again.
    stages: pd.DataFrame
    period: Period
    reading: Reading

    @property
    def has_customers(self) -> bool:
        return bool(self.stages["customers"].notna().any())


def _duration_unit(reader: RecordReader, columns: LogColumns) -> str:
    column, said = columns.picks["duration"], reader.answers.unit
    if said and said not in DURATION_UNITS:
        raise reader.ask("unit", f"{quoted(said)} is no unit of time. Choose: {', '.join(DURATION_UNITS)}.", "duration")
    if not (column.cells.matches(r"^[\d .,]+$") & reader.good).any():
        return said or unit_in_header(column)
    named = unit_in_header(column)
    if not said and named and columns.unit not in ("", named):
        message = f"The header says {named}, but the values match end less start in {columns.unit}. Choose the unit."
        raise reader.ask("unit", message, "duration")
    if not (unit := said or named or columns.unit):
        raise reader.ask("unit", "The header does not give the unit of these durations. Choose it.", "duration")
    reader.facts.append(f"Durations are in {unit}.")
    return unit


def _hours(reader: RecordReader, columns: LogColumns, start: Stamps) -> Array:
    """By row: the written duration, or where there is none the end less the start."""
    end_role = next((role for role in ("end", "end_clock") if role in reader.chosen), "")
    hours = elapsed = elapsed_hours(reader, start) if end_role else np.full(len(start.clock), np.nan)
    from_end = np.ones(len(hours), bool)
    if "duration" in reader.chosen:
        if columns.matches_end is False and "duration" not in columns.picks.said:
            message = (
                f"{quoted(reader.chosen['duration'])} does not match {quoted(reader.chosen[end_role])} less the "
                "start. Choose it as the duration to use it anyway, or choose no duration to use the end."
            )
            raise columns.picks.question("duration", message)
        unit = _duration_unit(reader, columns)
        written = written_hours(reader, "duration", unit)
        from_end = np.isnan(written)
        hours = np.where(from_end, elapsed, written)
        if (differs := reader.good & ~from_end & ~np.isnan(elapsed) & ~agree(written, elapsed, unit)).any():
            reader.notes.append(
                f"The duration, which is used, differs from end less start in {differs.sum():,} of the rows: "
                f"{reader.rows_named(differs)}."
            )
    elif end_role:
        reader.facts.append("Durations are end less start.")
        if end_role == "end_clock":
            reader.notes.append("The end has no date, so every outage is taken to last less than a day.")
    known = np.sort(hours[reader.good & (hours > 0)])
    if len(known) >= 20 and known[known > (far := 30 * np.quantile(known, 0.9))].sum() > known.sum() / 4:
        rows = reader.rows_named(reader.good & (hours > far))
        reader.notes.append(f"A few very long durations make much of the mean. Check them: row {rows}.")
    for role, own in ((end_role, from_end), ("duration", ~from_end)):
        message = "The fault ends before it starts. Correct it; across a clock change, choose the time zone."
        reader.flag(own & (hours < 0), role, message)
        reader.flag(own & (hours > _LONGEST_H), role, "The fault lasts more than a year. Check the value and its unit.")
    return np.where((hours < 0) | (hours > _LONGEST_H), np.nan, hours)


def _amounts(reader: RecordReader, role: str) -> Array:
    if role not in reader.chosen:
        return np.full(len(reader.table), np.nan)
    if role == "customers":
        values = reader.parsed(role, lambda text, native: (_count(reader, text, native),))[0][0]
    else:
        values = reader.numbers(role)
    faulty = (values < 0) | (values > 1e12)
    reader.flag(faulty, role, "This is negative or too large. Correct it, or leave it blank.")
    return np.where(faulty, np.nan, values)


def _count(reader: RecordReader, text: str, native: bool) -> float:
    """Customers are whole, so 1,250 reads one way only. 12.000 is twelve where that is the decimal mark."""
    if not re.search(r"\d", text):
        return np.nan
    if native or not re.match(AMBIGUOUS_NUMBER, text) or (text.endswith("000") and reader.decimal):
        return reader.number(text, native)
    return float(re.sub("[.,]", "", text))


def _customer_hours(reader: RecordReader) -> Array:
    if "customer_time" not in reader.chosen:
        return np.full(len(reader.table), np.nan)
    if not (unit := unit_in_header(reader.table.evidence[reader.chosen["customer_time"]])):
        message = "The header gives no unit. Add minutes or hours to it, or choose no such column."
        raise CaseError([reader.table.problem(message, reader.chosen["customer_time"])])
    return _amounts(reader, "customer_time") * DURATION_UNITS[unit]


def _texts(reader: RecordReader, role: str) -> Array:
    """By row, in the first spelling of each text whatever its letter case."""
    if role not in reader.chosen:
        return np.full(len(reader.table), "", object)
    (codes, found), spelling = reader.table.coded(reader.chosen[role]), dict[str, str]()
    return texts([spelling.setdefault(text.casefold(), text) for text in found])[codes]


def _planned(reader: RecordReader) -> Array:
    if "planned" not in reader.chosen:
        return np.zeros(len(reader.table), bool)
    column, (codes, found) = (
        reader.table.evidence[reader.chosen["planned"]],
        reader.table.coded(reader.chosen["planned"]),
    )
    meanings = [is_planned(column, text) for text in found]
    if (
        not any(meanings)
        and all(re.match(f"{YES}|{NO}", text.casefold()) for text in found)
        and not column.says("un|forced")
    ):
        meanings = [bool(re.match(YES, text.casefold())) for text in found]
    unclear = np.array([each is None for each in meanings])[codes]
    reader.reject(
        unclear, "planned", lambda row: f"{quoted(found[codes[row]])} is unclear. Write planned or unplanned."
    )
    if named := [text for text, each in zip(found, meanings, strict=True) if each]:
        reader.facts.append(
            f"Rows with {' or '.join(map(quoted, named[:5]))} under {quoted(column.header)} are planned work."
        )
    return np.array([bool(each) for each in meanings])[codes]


def _leave_out_copies(reader: RecordReader) -> None:
    """A row that repeats another in every cell is a copy if it names its incident or comes from another sheet."""
    table = reader.table
    row, first = distinct(*(table.coded(header)[0] for header in table.columns if header != SHEET))
    original = first[row]
    repeats = reader.good & (original != np.arange(len(row))) & reader.good[original]
    named = reader.cells("incident").filled if "incident" in reader.chosen else False
    if (copies := repeats & (named | (table.sheet != table.sheet[original]))).any():
        reader.notes.append(
            f"Left out as exact copies of earlier rows ({copies.sum():,}): {reader.rows_named(copies)}."
        )
        reader.good &= ~copies
    if (kept := repeats & ~copies).any():
        reader.notes.append(
            f"These rows repeat an earlier one and are counted again: {reader.rows_named(kept)}. Remove any copies."
        )


def _names(reader: RecordReader, stages: pd.DataFrame) -> pd.Series:
    """By row, the name of its incident or "". A blank continues the row above if it is a later stage of that."""
    if reader.chosen.get("incident") == reader.chosen["start"]:
        return (stages["start"].astype(str) + stages["feeder"].astype(str)).where(stages["timed"], "")
    names = stages["name"].astype(str)
    continues = stages["timed"] & (stages["start"].diff() == 0)
    for column in filter(is_stage_number, reader.table.evidence.values()):
        continues = pd.Series(reader.numbers(column.header)).diff() > 0
    names = names.mask(names.str.fullmatch(_NO_NAME, case=False), "").mask((names == "") & continues)
    return names.ffill().fillna("")


def _incident_numbers(stages: pd.DataFrame) -> Array:
    """Rows with one name are one incident, unless one starts over a day after all before it have ended."""
    name = np.where(stages["name"] == "", -1 - np.arange(len(stages)), number(stages["name"].to_numpy())[0])
    order = np.lexsort((stages["start"], name))
    start, name = stages["start"].to_numpy()[order], name[order]
    ended = pd.Series(start + np.nan_to_num(stages["hours"].to_numpy()[order]) * HOUR).groupby(name).cummax().to_numpy()
    found = np.empty(len(order), int)
    found[order] = np.cumsum(np.append(True, (np.diff(name) != 0) | (start[1:] > ended[:-1] + DAY)))
    return number(found)[0]


def _incidents(stages: pd.DataFrame) -> Incidents:
    by_incident = stages.groupby("incident")
    start = by_incident["start"].min().to_numpy()
    until_h = (stages["start"] - start[stages["incident"]]) / HOUR + stages["hours"]
    types = stages["type"].mask(stages["type"] == "").groupby(stages["incident"]).first().fillna(NO_TYPE)
    hours = until_h.fillna(np.inf).groupby(stages["incident"]).max().replace(np.inf, np.nan)
    timed, planned = by_incident["timed"].all().to_numpy(), by_incident["planned"].all().to_numpy()
    return Incidents(start, timed, hours.to_numpy(), types.to_numpy(object), planned)


def _period(reader: RecordReader, start: Array, wanted: Array) -> Period:
    """The days that the user gave, or else those that the rows show."""
    days = list(period_of_part(start, wanted))
    for place, topic in enumerate(("first_day", "last_day")):
        try:
            days[place] = dt.date.fromisoformat(getattr(reader.answers, topic) or str(days[place]))
        except ValueError:
            message = f"{quoted(getattr(reader.answers, topic))} is not a date. Write one such as 2024-01-31."
            raise CaseError([reader.table.problem(message, topic=topic)]) from None
    if not (days[0] <= days[1] and YEARS[0] <= days[0].year and days[1].year <= YEARS[1] + 1):
        message = f"The period must end after it starts, within the years {YEARS[0]} to {YEARS[1]}. Correct it."
        raise CaseError([reader.table.problem(message, topic="last_day")])
    return days[0], days[1]


def _continuing(reader: RecordReader, stages: pd.DataFrame) -> Array:
    """By stage, whether it begins as one of its incident with as many customers ends, and so is those still off."""
    keys, ends = ["incident", "feeder", "minute"], stages["start"] + stages["hours"] * HOUR
    ending = stages.assign(minute=(ends / 60).round())[stages["hours"] > 0].groupby(keys)["customers"].sum()
    beginning = stages.assign(minute=(stages["start"] / 60).round())
    before = ending.reindex(pd.MultiIndex.from_frame(beginning[keys])).to_numpy()
    found = (stages["timed"] & (stages["customers"] <= before)).to_numpy()
    if found.any():
        reader.facts.append(
            f"{found.sum():,} of the stages begin as an earlier one ends, so their customers are those still off, "
            "and are not counted again."
        )
    return found


def _grouping_remarks(reader: RecordReader, stages: pd.DataFrame) -> None:
    count = stages["incident"].max() + 1
    if count < len(stages):
        reader.facts.append(
            f"Rows that share {quoted(reader.chosen['incident'])} are one incident, which lasts until its last stage "
            f"ends: {len(stages):,} rows are {count:,} incidents."
        )
    elif "incident" not in reader.chosen:
        timed = stages[stages["timed"]]
        if shared := int(timed.duplicated(["start", "feeder"]).sum()):
            reader.notes.append(
                f"{shared:,} of the rows start at the same moment as an earlier one, and count as faults of their own. "
                "If they are stages of one fault, choose the start as the column of the incident."
            )


def read_log(table: RecordTable, answers: Answers) -> FaultLog:
    """A row whose duration is unknown, or is bad and skipped, still counts as a fault."""
    columns = log_columns(table, answers)
    doubts = columns.picks.settled(["start"], DECIDING)
    table = columns.picks.table
    reader = RecordReader(table, columns.picks.found, answers, notes=doubts)
    reader.leave_out_remarks("start")
    wanted = rows_meeting(table, answers.where, answers.decimal)
    in_log, reader.good = reader.good, reader.good & wanted
    start = read_stamps(reader, "start")
    reader.good &= ~start.bad
    reader.reject(np.isnan(start.clock), "start", "The start is blank. Fill it in.")
    stages = pd.DataFrame({"start": start.clock, "timed": start.timed, "hours": _hours(reader, columns, start)})
    stages["customers"], stages["customer_hours"] = _amounts(reader, "customers"), _customer_hours(reader)
    if not {"duration", "end", "end_clock"} & set(reader.chosen) and {"customers", "customer_time"} <= set(
        reader.chosen
    ):
        stages["hours"] = stages["customer_hours"] / stages["customers"].mask(stages["customers"] == 0)
        reader.notes.append(
            "The log has no duration or end, so each is the customers' mean wait, which may be shorter."
        )
    for name, role in (("name", "incident"), ("type", "type"), ("feeder", "feeder")):
        stages[name] = pd.Series(_texts(reader, role), dtype=object)
    stages["name"] = _names(reader, stages)
    stages["planned"] = _planned(reader)
    stages["again"] = reader.cells("again").matches(f"(?i)^{YES}") if "again" in reader.chosen else False
    _leave_out_copies(reader)
    if not reader.good.any():
        reader.finish()
        raise CaseError([table.problem("No row is a fault. Check the columns and the conditions.")])
    stages = stages[reader.good].reset_index(drop=True)
    stages["incident"] = _incident_numbers(stages)
    if "again" not in {*reader.chosen, *columns.picks.said}:
        stages["again"] = _continuing(reader, stages)
    _grouping_remarks(reader, stages)
    reading, dated = reader.finish(), in_log & ~np.isnan(start.clock)
    return FaultLog(_incidents(stages), stages, _period(reader, start.clock[dated], reader.good[dated]), reading)
