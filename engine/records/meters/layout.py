"""The shape of a meter file: the columns of its time, meters and load, and the rows that are load drawn."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa

from engine.arrays import Array, distinct
from engine.case.problems import CaseError, listed, quoted
from engine.files.sheets.sheet import Cells
from engine.records.answers import EVERY_COLUMN, Answers
from engine.records.evidence import Evidence, header_words, sample_rows
from engine.records.filters import rows_meeting
from engine.records.picks import Picks, clock_score, date_score
from engine.records.record_table import SHEET, RecordTable

ROLES = {
    "start": "Date, or date and time",
    "start_clock": "Time of day, if apart",
    "load": "Reading",
    "meter": "Meter",
    "point": "Delivery point",
    "sector": "Sector",
}
UNITS = {"kW": 1.0, "MW": 1e3, "GW": 1e6, "W": 1e-3, "kWh": 1.0, "MWh": 1e3, "GWh": 1e6, "Wh": 1e-3}

_DRAWN = r"load|demand|consum|import|usage|\buse\b|forbruk|uttak|\blast\b|delivered|offtake|withdraw|verbrauch|bezug"
_READING = r"power|energ|effekt|volum|value|verdi|reading|mengde|quantity|register|\bstand\b|målerstand"
_NOT_DRAWN = (
    r"export|generat|produ[ck]|innmat|received|inject|feed ?in|\b(solar|pv|wind)\b|reactive|reaktiv|[km]?varh?\b"
)
_NO_LOAD = (
    r"pressure|dew ?point|irradian|radiation|rainfall|precip|speed|cloud"
    r"|price|\bpris|cost|kostnad|tariff|\brate\b|\b(eur|usd|gbp|nok|sek|dkk|aud|øre|cents?|rrp|lmp)\b|per [km]wh|temp"
    r"|\b(volt|voltage|v|kv|current|amps?|hz|frequency|pf|[km]vah?|co2|humidity|status|quality|flag|id|no|nr|index"
    r"|year|month|week|weekday|day|hour|minute|period|interval|count|multiplier|factor|version|code|number)\b"
)
_METER = r"meter|måle|\b(mpan|nmi|ean|serial|lclid|household|customer|site|station|feeder|zone|area|region|name|id)\b"
_POINT = r"delivery ?point|\b(point|node|substation|transformer|nettstasjon)\b"
_CHANNEL_IN = re.compile(rf"{_DRAWN}|^(a\+|e1|ai|in|gc|i|[km]?wh?|active.*|forward|actual)$")
_CHANNEL_OUT = re.compile(rf"{_NOT_DRAWN}|^(a-|b1|ae|out|e|reverse|forecast|gg|[qk]1|r[ie+-]|[km]?vah?)$")
_SCALED = re.compile(
    r"(?i)\b(1[ ,.]?000|100?|0[.,]0*1|thousands?( of)?|tusen|millions?) ?x? ?[km]?wh?\b|[x×*] ?10+\b|'000"
)
_INTERVAL = re.compile(
    r"(?:\D{0,12}?)(\d\d?[:.]\d\d(?::00)?(?: ?[-–] ?\d\d?:\d\d)?(?: ?[AP]M)?|\d\d?[-–]\d\d?|\d{1,3})\D{0,8}"
)


@dataclass(frozen=True)
class Layout:
    picks: Picks  # of the table as it is read: filtered, and with one reading to a row
    loads: list[str]  # the columns of readings; several if each is a meter
    unit: str  # as the file names it, or ""
    facts: list[str]
    by_day: bool  # whether the file has a day to a row


def _units_in(text: str) -> list[str]:
    words = header_words(re.sub(r"(?i)/ ?[km] ?wh?\b", "", text))
    words = re.sub(r"\b([kmg]w) h$", r"\1h", re.sub(r"\b([kmg]) (wh?)\b", r"\1\2", words)) if "/" not in text else words
    words = re.sub(r"(k)ilowatts? ?(?:(h)ours?)?|(m)egawatts? ?(?:(h)ours?)?", r"\1\3w\2\4 ", words)
    words = (
        re.sub(r"wh +((per|pr) )?(h|t|hr|hour|time)\b", "w", words) if re.search("/|per|pr", text.lower()) else words
    )
    return [unit for unit in UNITS if unit.lower() in words.split()]


def unit_named(text: str) -> str:
    """The one unit of power or energy in a text, or "". kWh/h is kW, and EUR/MWh is none."""
    return named[0] if len(named := _units_in(text)) == 1 else ""


def _load_score(column: Evidence) -> float:
    unit = unit_named(column.header)
    if column.says(_NOT_DRAWN) or re.search(r"[$€£°%]|/ ?[kM]Wh", column.header) or not column.numeric or column.dated:
        return 0
    if column.says(_NO_LOAD) and not (unit and not column.says(r"price|\bpris|cost|tariff|per [km]wh")):
        return 0
    if column.says(r"forecast|prognos|estimat|predict|\b(min|max|minimum|maximum|loss|losses|capacity|limit)\b"):
        return 0.5
    return 1 + (2 if unit or column.says(_DRAWN) else 1 if column.says(_READING) else 0)


def _same_load(columns: Sequence[Evidence]) -> Evidence | None:
    """The first of some columns that give one load as energy and as power, or in two units."""
    units, rows = [unit_named(each.header) for each in columns], sample_rows(len(columns[0].cells))
    if not all(units) or len(set(units)) < len(units):
        return None
    try:
        sums = [
            sum(float(text.replace(",", ".") or 0) for text in each.cells.take(rows).text.to_pylist()) * UNITS[unit]
            for each, unit in zip(columns, units, strict=True)
        ]
    except ValueError:
        return None
    ratios = (
        each / sums[0] * steps
        for each in sums[1:]
        if sums[0]
        for steps in (1, 2, 4, 6, 12, 1 / 2, 1 / 4, 1 / 6, 1 / 12)
    )
    return columns[0] if sum(abs(each - 1) < 0.005 for each in ratios) == len(sums) - 1 else None


def _are_meters(columns: Sequence[Evidence]) -> bool:
    """Whether some columns are plainly one meter each: alike in unit, with no total, and many or named as meters."""
    if any(each.says(r"total|\b(sum|net|system|l[123]|phase|fase|sub|average|avg|mean)\b") for each in columns):
        return False
    if len({unit_named(each.header) for each in columns}) > 1:
        return False
    is_alike = unit_named(columns[0].header) or len({re.sub(r"\d+", "", each.words) for each in columns}) == 1
    return len(columns) > (3 if is_alike else 19) or all(each.says(r"meter|måler") for each in columns)


def _interval_columns(table: RecordTable) -> dict[str, str]:
    """For a file with a day to a row, the time of day or interval's number that each column of readings has."""
    labels = {
        header: found[1]
        for header in table.columns
        if (found := _INTERVAL.fullmatch(re.sub(r" \(column \d+\)$", "", header)))
    }
    if not 23 <= len(labels) <= 300 or any(each.dated and each.timed for each in list(table.evidence.values())[:8]):
        return {}
    others = (each for header, each in table.evidence.items() if header not in labels)
    return {} if any(clock_score(each, False) >= 1.5 or clock_score(each, True) for each in others) else labels


def _one_reading_to_a_row(table: RecordTable, labels: dict[str, str]) -> RecordTable:
    days, count, last = len(table), len(labels), list(labels)[-1]
    labels = labels | {last: re.sub(r"^0?0:00(:00)?$|^12:00 ?AM$", "24:00", labels[last])}
    order = (np.arange(days)[:, None] + days * np.arange(count)).ravel()
    parts = [table.columns[header] for header in labels]
    values = Cells(pa.concat_arrays([each.text for each in parts]), np.concatenate([each.native for each in parts]))
    order = order[values.filled[order]]
    others = [
        header for header in table.columns if header not in labels and not table.evidence[header].says(r"total|\bsum\b")
    ]
    long, first = table.take(order % days, others), next(iter(labels))
    clock = "Time ending" if re.search(r"\bhe\b|^he\d|end", header_words(first)) else "Time of day"
    added = {
        clock: Cells.of(list(labels.values())).take(order // days),
        f"Load {unit_named(first)}".strip(): values.take(order),
    }
    return replace(long, columns=long.columns | added)


def _drawn_kinds(table: RecordTable, column: Evidence) -> list[str] | None:
    """The values of a column that mark load drawn, if others mark export, reactive power or missing readings."""
    if column.numeric or column.dated:
        return None
    names_meters = column.says(f"{_METER}|{_POINT}") or column.header == SHEET
    if column.says(r"status|quality|kvalitet|flag"):
        unwanted = re.compile(r"missing|invalid|mangler|no data")
    else:
        unwanted = re.compile(_NOT_DRAWN) if names_meters else _CHANNEL_OUT
    if len(set(column.sample)) > 12 or not any(unwanted.search(text.casefold()) for text in set(column.sample)):
        return None
    texts = table.coded(column.header)[1]
    drawn = [text for text in texts if not unwanted.search(text.casefold())]
    if not drawn or (unwanted is _CHANNEL_OUT and not (len(drawn) == 1 and _CHANNEL_IN.search(drawn[0].casefold()))):
        message = f"The rows are of several kinds, or not of load drawn: {listed(texts)}. Choose those to keep."
        raise CaseError([table.problem(message, column.header, topic="where")])
    return drawn


def _drawn_rows(table: RecordTable, answers: Answers, facts: list[str]) -> Array:
    """By row, whether it is wanted and is a reading of load drawn."""
    kept = rows_meeting(table, answers.where, answers.decimal)
    filtered = {table.header_named(condition.column) for condition in answers.where}
    for header, column in list(table.evidence.items())[:30]:
        if header not in filtered and (drawn := _drawn_kinds(table, column)):
            codes, texts = table.coded(header)
            others = listed(quoted(text) for text in texts if text not in drawn)
            facts.append(f"Rows with {others} under {quoted(header)} are left out, as no reading of load drawn.")
            kept &= np.array([text in drawn for text in texts])[codes]
    return kept


def time_codes(picks: Picks) -> Array:
    """By row, a number for its time as written."""
    codes = [picks.table.coded(picks.found[role])[0] for role in ("start", "start_clock") if role in picks.found]
    return codes[0] if len(codes) == 1 else distinct(*codes)[0]


def _pick_meter(picks: Picks) -> None:
    """The column that tells apart the rows with one time, if most times have several."""
    table, times = picks.table, time_codes(picks)
    if len(table) <= 1.02 * (times.max() + 1) + 4:
        return
    rows = np.flatnonzero(
        np.isin(times, times[sample_rows(len(table))[:: 1 + len(sample_rows(len(table))) // 12]], kind="table")
    )

    def parts(column: Evidence) -> Array:
        return column.cells.take(rows).text.dictionary_encode().indices.to_numpy()

    def score(column: Evidence) -> float:
        named = 3 if column.says(r"meter|måle|mpan|nmi") else 2 if column.says(f"{_METER}|{_POINT}") else 0
        if column.dated or column.clocked or (column.numeric and not named) or _load_score(column) > 2:
            return 0
        own = parts(column)
        splits = len(distinct(times[rows], own)[1]) >= 0.9 * len(rows) and 0 < own.max() < 0.9 * len(rows)
        return (named or 1) if splits else 0

    picks.pick(
        "meter",
        score,
        lambda best: best[0] if all(np.array_equal(parts(each), parts(best[0])) for each in best) else None,
    )


def _doubt_meter(picks: Picks) -> None:
    """A column with a few values and no telling header may part kinds of reading, which must not be added."""
    if "meter" in picks.found and "meter" not in picks.said:
        column = picks["meter"]
        if column.header != SHEET and not column.says(f"{_METER}|{_POINT}") and len(set(column.sample)) <= 6:
            picks.open["meter"] = [picks.found.pop("meter")]


def _pick_time(picks: Picks) -> None:
    """The start of the interval, or else its end."""
    for end in (False, True):
        if "start" not in {*picks.found, *picks.open}:
            picks.pick("start", partial(date_score, end=end))
    for end in (False, True):
        if "start" in picks.found and not picks["start"].timed and "start_clock" not in {*picks.found, *picks.open}:
            picks.pick("start_clock", partial(clock_score, end=end))


def _pick_loads(picks: Picks) -> list[str]:
    scores = {column: _load_score(column) for column in picks.unused() if not column.says(f"^({_METER})$")}
    picks.pick("load", scores.__getitem__, _same_load, scores)
    plausible = [column for column, score in scores.items() if score >= 1]
    tied = [picks.table.evidence[header] for header in picks.open.get("load", ())]
    if "meter" not in picks.found and "load" not in picks.said:
        for columns in (plausible, tied):
            if len(columns) > 1 and _are_meters(columns) and (tied or len(columns) > 8):
                picks.found["load"], plausible = EVERY_COLUMN, columns
                picks.open.pop("load", None)
                break
    if picks.found.get("load") == EVERY_COLUMN:
        return [column.header for column in plausible]
    return [picks.found["load"]] if "load" in picks.found else []


def _unit(picks: Picks, loads: list[str]) -> str:
    """From the readings' header, or else a column that names it in every row, or else the title."""
    table = picks.table
    if any(_SCALED.search(header) and unit_named(header) for header in loads):
        return ""
    if units := {unit_named(header) for header in loads} - {""}:
        return units.pop() if len(units) == 1 else ""
    for column in picks.unused()[:30]:
        if column.sample and not column.numeric and all(map(unit_named, set(column.sample))):
            if len(named := {unit_named(text) for text in table.coded(column.header)[1] if text}) > 1:
                message = "The rows have several units. Keep those of one."
                raise CaseError([table.problem(message, column.header, topic="where")])
            return named.pop()
    if len(table.sheets) > 1 and len(_units_in(table.title)) > 1:
        raise CaseError([table.problem("The titles name several units. Read only files of one unit together.")])
    return "" if _SCALED.search(table.title) else unit_named(table.title)


def meter_layout(table: RecordTable, answers: Answers) -> Layout:
    """It asks only which rows to keep: columns that cannot be decided are left open in `picks`."""
    facts: list[str] = []
    if not (kept := _drawn_rows(table, answers, facts)).all():
        table = table.take(np.flatnonzero(kept))
    if labels := _interval_columns(table):
        table = _one_reading_to_a_row(table, labels)
        facts.append(
            f"Each row is a day, with its readings under {quoted(next(iter(labels)))} to {quoted(list(labels)[-1])}."
        )
    if not len(table):
        raise CaseError([table.problem("No row holds a reading. Check the file and the conditions.")])
    picks = Picks(table, answers, ROLES)
    _pick_time(picks)
    if "start" in picks.found and "start_clock" not in picks.open and picks.found.get("load") != EVERY_COLUMN:
        _pick_meter(picks)
        _doubt_meter(picks)
    loads = _pick_loads(picks)
    if len(loads) == 1:
        picks.pick("sector", lambda column: column.says(r"sector|sektor|kundegruppe|customer (type|class|group)"))
        picks.pick("point", lambda column: column.says(_POINT) and not unit_named(column.header))
    else:
        facts.append(f"Each of these {len(loads):,} columns is a meter: {listed(loads, 8)}.")
    return Layout(picks, loads, _unit(picks, loads), facts, bool(labels))
