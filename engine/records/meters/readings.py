"""Reading any number of meters into hourly mean loads on the local clock."""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Array, first_of, ratio, texts
from engine.case.problems import listed, quoted, refusal
from engine.records.answers import EVERY_COLUMN, Answers
from engine.records.evidence import sample_rows
from engine.records.meters import registers
from engine.records.meters.layout import UNITS, Layout, meter_layout, time_codes
from engine.records.meters.time_axis import inferred_offsets, stamped_at, step_of
from engine.records.record_reader import Reading, RecordReader
from engine.records.record_table import SHEET, RecordTable
from engine.records.stamps import Stamps, read_stamps
from engine.records.times import HOUR

_TOTAL = re.compile(r"(?i)^(grand |system )?(totalt?|sum)\b")
_MOST_REPEATS = 3  # of one meter's time: a clock change doubles an hour, and files may overlap


@dataclass(frozen=True, eq=False)
class Readings:
    """Hourly loads, in order of time. The hour that a clock change doubles is there twice."""

    names: Array  # by meter
    owners: dict[str, Array]  # by meter, the "point" and the "sector" if the file gives them
    clock: Array  # by hour, its start in seconds
    kw: Array  # by meter and hour, the mean load; NaN where there is no reading
    whole: Array  # by meter and hour, whether all of the hour's readings are there
    missing_h: float  # the mean over the meters
    clock_changes: int
    reading: Reading


def _values(reader: RecordReader, loads: list[str]) -> Array:
    """By column and row; NaN where a cell is blank or bad."""
    values = np.empty((len(loads), len(reader.table)))
    for header, own in zip(loads, values, strict=True):
        own[:] = reader.numbers(header)
        if np.fmin.reduce(own) < 0 or np.fmax.reduce(own) > 1e12:
            reader.flag(own < 0, header, "The reading is negative. Give the load drawn, without generation.")
            reader.flag(own > 1e12, header, "The reading is too large. Correct it, or leave it blank.")
            own[(own < 0) | (own > 1e12)] = np.nan
    return values


def _by_meter(reader: RecordReader, layout: Layout, values: Array) -> tuple[Array, Array, Array]:
    """A long file as a wide one: (a row of each meter, a row of each time, the values by meter and time).

    A time that some meter has twice becomes two times, in the order of the file.
    """
    reader.reject(~reader.cells("meter").filled, "meter", "The meter's name is blank. Fill it in.")
    meter, time = reader.table.coded(reader.chosen["meter"])[0], time_codes(layout.picks)
    meters, times = int(meter.max()) + 1, int(time.max()) + 1
    if meters * times > 4 * len(time) + 10_000_000:
        raise reader.ask(
            "columns", "The meters share few of their times. Give meters read over the same period.", "meter"
        )
    rows = np.arange(len(time), dtype=np.int32) if reader.good.all() else np.flatnonzero(reader.good).astype(np.int32)
    time_rows, layers = list[Array](), list[Array]()
    for _ in range(_MOST_REPEATS):
        holder = np.full((meters, times), -1, np.int32)
        holder[meter[rows[::-1]], time[rows[::-1]]] = rows[::-1]
        holder = holder[:, holder.max(axis=0) >= 0] if time_rows or not reader.good.all() else holder
        time_rows.append(holder.max(axis=0))
        layers.append(np.append(values, np.nan)[holder])
        placed = np.zeros(len(time) + 1, bool)
        placed[holder] = True
        if not len(rows := rows[~placed[rows]]):
            break
    extra = np.zeros(len(time), bool)
    extra[rows] = True
    reader.reject(
        extra, "start", "This meter has this time many times. Keep one kind of row, or choose another meter column."
    )
    return first_of(meter, meters), np.concatenate(time_rows), np.hstack(layers) if len(layers) > 1 else layers[0]


def _merged(reader: RecordReader, instant: Array, values: Array) -> tuple[Array, Array]:
    """(a row for each instant in order of time, the values by meter and those). Repeats must agree."""
    rows = np.flatnonzero(reader.good)
    rows = rows[np.argsort(instant[rows], kind="stable")]
    is_new = np.append(True, np.diff(instant[rows]) > 0)
    found = values if np.array_equal(rows[is_new], np.arange(len(instant))) else values[:, rows[is_new]]
    place, differs = np.cumsum(is_new) - 1, np.zeros(len(instant), bool)
    for row, at in zip(rows[~is_new].tolist(), place[~is_new].tolist(), strict=True):
        differs[row] = (np.abs(found[:, at] - values[:, row]) > 0).any()
        found[:, at] = np.where(np.isnan(found[:, at]), values[:, row], found[:, at])
    if differs.sum() > max(24, 0.2 * is_new.sum()):
        message = "Many times have several different readings. Choose the column of the meter, or keep one kind of row."
        raise reader.ask("where", message, "start", int(differs.argmax()))
    reader.flag(differs, "start", "An earlier row has this time too, with another reading. Remove one.")
    return rows[is_new], found


def _unit(reader: RecordReader, layout: Layout) -> str:
    said = next((unit for unit in UNITS if unit.lower() == reader.answers.unit.lower()), "")
    if reader.answers.unit and not said:
        raise reader.ask(
            "unit", f"{quoted(reader.answers.unit)} is no unit. Choose: {', '.join(UNITS)}.", layout.loads[0]
        )
    if not (said or layout.unit) and layout.by_day:
        reader.notes.append(
            "The file names no unit. Tables with a day to a row are usually in kWh, so that is assumed."
        )
        return "kWh"
    if not (said or layout.unit):
        raise reader.ask("unit", "The file does not give one unit for these readings. Choose it.", layout.loads[0])
    return said or layout.unit


def _is_register(reader: RecordReader, layout: Layout, values: Array, unit: str) -> bool:
    said, header = reader.answers.readings, layout.loads[0]
    if said not in ("", "interval", "register") or (said == "register" and not unit.endswith("h")):
        raise reader.ask("readings", "Readings are those of an interval, or of a register in Wh, kWh or MWh.", header)
    if said:
        return said == "register"
    plain, maybe = registers.rising(values)
    if (
        unit.endswith("h")
        and plain.any()
        and plain.sum() >= 0.8 * (np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)).sum()
    ):
        return True
    if maybe.any() or reader.table.evidence[header].says(r"cumul|accumul|register|målerstand|running"):
        message = "These readings may be running totals. Say whether each is a register's total or an interval's use."
        raise reader.ask("readings", message, header)
    return False


def _hourly(kw: Array, local: Array, offset: Array, step: int) -> tuple[Array, Array, Array]:
    """(each hour's start, the mean load by meter and hour, whether it has all its readings)."""
    hour_start = local // HOUR * HOUR
    if step == HOUR:
        return hour_start, kw, ~np.isnan(kw)
    first = np.flatnonzero(np.append(True, (np.diff(hour_start) != 0) | (np.diff(offset) != 0)))
    counts = np.add.reduceat(~np.isnan(kw), first, axis=1, dtype=np.int8)
    totals = np.add.reduceat(np.nan_to_num(kw, copy=False), first, axis=1)
    return hour_start[first], totals / np.where(counts > 0, counts, np.nan), counts == HOUR // step


def _note_unread(reader: RecordReader, layout: Layout) -> None:
    unread = [each for each in layout.picks.unused() if each.header not in layout.loads and each.numeric]
    if layout.picks.found["load"] == EVERY_COLUMN and unread:
        headers = listed(each.header for each in unread)
        reader.notes.append(f"Not read as meters, as their headers speak of something else: {headers}.")
    for each in unread:
        if each.says(r"multipl|\bct ratio|constant|konstant|^fa[ck]tor$") and not each.mostly(r"^1([.,]0+)?$"):
            reader.notes.append(f"{quoted(each.header)} is not applied. If the readings lack it, multiply them first.")


def _labels(reader: RecordReader, rows: Array) -> dict[str, Array]:
    """The texts of some rows, for each role that names a meter or its owner."""
    roles = (role for role in ("meter", "point", "sector") if role in reader.chosen)
    return {role: texts(reader.cells(role).take(rows).text.to_pylist()) for role in roles}


def _own_loads(reader: RecordReader, names: Array, kw: Array) -> Array:
    """By meter, whether it has a name and is not the total of the others, which would count the load twice."""
    if len(names) == 1:
        return np.ones(1, bool)
    some = kw[:, sample_rows(kw.shape[1])]
    largest, is_total = np.argmax(np.nansum(some, axis=1)), np.array([bool(_TOTAL.search(name)) for name in names])
    times = ratio(np.nansum(some, axis=0), some[largest], np.nan)[some[largest] > 0]  # all, over the largest
    if len(names) > 2 and len(times) and np.quantile(np.abs(times - 2), 0.9) < 0.02:
        is_total[largest] = True
    elif len(names) > 4 and len(times) and np.quantile(np.abs(times - 3), 0.9) < 0.02:
        reader.notes.append(f"The others add up to twice {quoted(names[largest])}. Check that none is a subtotal.")
    if is_total.any() and not is_total.all():
        reader.notes.append(
            f"Left out, as by its name or its readings it is the total of the other meters: {listed(names[is_total])}."
        )
        return (names != "") & ~is_total
    return names != ""


def _stamp(reader: RecordReader, stamps: Stamps, clock: Array, step: int, at_end: bool) -> str:
    """`at_end` is whether the readings can only be those of the interval before their time."""
    if stamps.spans and reader.answers.stamp == "end":
        reader.notes.append("The file names whole intervals, so the answer that times are their ends is not used.")
    return "start" if stamps.spans else "end" if at_end else stamped_at(reader, clock, step)


def _timed(reader: RecordReader, values: Array) -> tuple[Stamps, Array, Array, Array, int, bool]:
    """(the times as written, and in order of time: their clock, their offset, the values by meter and time; the step
    in seconds; whether the times are the intervals' last minutes, such as 00:59)."""
    stamps = read_stamps(reader, "start", series=True)
    clock, offset = stamps.clock, stamps.offset
    reader.good &= ~stamps.bad
    reader.reject(np.isnan(clock), "start", "The time is blank. Fill it in.")
    step = step_of(reader, clock)
    if ends_short := bool((clock[reader.good] % step >= step - 60).all() and step > 60):
        clock = np.ceil(clock / step) * step
    message = f"This is off the {step // 60}-minute steps of the other readings. Correct the time."
    reader.reject(clock % step > 0, "start", message)
    if not reader.good.any():
        reader.finish()
    if np.isnan(offset[reader.good]).any():
        offset = inferred_offsets(clock, reader.good, step)
    rows, values = _merged(reader, clock - offset, values)
    return stamps, clock[rows], offset[rows], values, step, ends_short


def read_meters(table: RecordTable, answers: Answers) -> Readings:
    """A blank or skipped reading is a gap."""
    layout = meter_layout(table, answers)
    picks, loads, table = layout.picks, layout.loads, layout.picks.table
    doubts = picks.settled(["start", "load"], ["start", "start_clock", "load", "meter"])
    if not loads or (len(loads) > 1 and "meter" in picks.found):
        raise picks.question("load", "Choose one column of readings, or each column as a meter and no meter column.")
    reader = RecordReader(table, picks.found, answers, facts=list(layout.facts), notes=doubts)
    reader.leave_out_remarks("start")
    _note_unread(reader, layout)
    unit, values, meter_rows = _unit(reader, layout), _values(reader, loads), np.zeros(len(loads), int)
    if "meter" in picks.found:
        meter_rows, time_rows, values = _by_meter(reader, layout, values[0])
    owners = _labels(reader, meter_rows)
    names = owners.pop("meter", texts(loads))
    if "meter" in picks.found:
        reader = replace(reader, table=table.take(time_rows))
    stamps, clock, offset, values, step, ends_short = _timed(reader, values)
    if picks.found.get("meter") == SHEET and np.isnan(values).mean() > 0.45:
        message = "The files differ both in their meters and in their periods. Give each a column that names its meter."
        raise refusal(message, table.name)

    instant = clock - offset
    if is_register := _is_register(reader, layout, values, unit):
        values, left_out = registers.differences(values, instant, step)
        reader.facts.append("The readings are a register's running total, so their differences are the use.")
        if left_out:
            reader.notes.append(f"Register readings that are zero or out of line are left out: {left_out:,}.")
    stamp = _stamp(reader, stamps, clock, step, is_register or ends_short)
    changes, span = int(np.count_nonzero(np.diff(offset))), np.ptp(instant) + (0 if is_register else step)
    if stamp == "end":  # the interval began on the clock as it was at the reading before
        offset = np.append(offset[0], np.where(np.diff(instant) == step, offset[:-1], offset[1:]))
        instant = instant - step
    reader.facts.append(
        f"Readings are in {unit}, {step // 60} minutes apart, and timed at the {stamp} of their interval."
    )
    if not (kept := _own_loads(reader, names, values)).all():
        names, values, owners = names[kept], values[kept], {role: each[kept] for role, each in owners.items()}
    reading = reader.finish()
    values *= UNITS[unit] * (HOUR / step if unit.endswith("h") else 1)
    if not np.fmax.reduce(values, axis=None) > 1e-9:
        raise refusal("No reading is above zero. Check the column of the reading.", table.name)
    missing_h = float(span - (values.size - np.count_nonzero(np.isnan(values))) / len(names) * step) / HOUR
    return Readings(names, owners, *_hourly(values, instant + offset, offset, step), missing_h, changes, reading)
