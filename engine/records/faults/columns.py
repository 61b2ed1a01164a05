"""Which column of a fault log holds what: by its header, its unit, its values and its agreement with the others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError
from engine.records.answers import Answers
from engine.records.evidence import Evidence, sample_rows
from engine.records.faults.joined_lengths import JOINED, with_lengths_joined
from engine.records.faults.lengths import agree, elapsed_hours, unit_in_header, written_hours
from engine.records.picks import LENGTH, Picks, clock_score, date_score, identical, may_be_clock
from engine.records.record_reader import RecordReader
from engine.records.record_table import SHEET, RecordTable
from engine.records.stamps import read_stamps
from engine.records.times import DURATION_UNITS, spelt_hours

ROLES = {
    "start": "Start",
    "start_clock": "Start time, if apart",
    "end": "End",
    "end_clock": "End time, if apart",
    "duration": "Duration",
    "incident": "Incident",
    "planned": "Planned or not",
    "type": "Component type",
    "customers": "Customers affected",
    "customer_time": "Customer minutes or hours",
    "feeder": "Feeder",
    "again": "Interrupted again",
}
DECIDING = ("start", "start_clock", "end", "end_clock", "duration", "incident", "planned")
YES, NO = r"(yes|y|true|1|x|ja|j|sann)$", r"(no|n|false|0|nei|usann|-)?$"
UNPLANNED = r"\b((un|non|not|ikke|ej|u|o) ?(planned|scheduled|planlagt|varslet|planerad|geplant)|forced)\b"
PLANNED = (
    r"\b(planned|scheduled|pre.?arranged|planlagt|varslet|planerad|geplant)"
    r"|^(routine )?(maintenance|vedlikehold)( (outage|works?|shutdown|interruption))?$"
)

_CUSTOMERS = r"\bcust|kunde|consumer|\b(ci|cmi|cml|chi|chl|premises|accounts|icps?|sluttbrukere)\b"
_OTHER_TIMES = r"respon|travel|dispatch|arriv|estimat|\b(etr|saidi|caidi|[km]wh|ile|ens|age|labour|labor|man)\b|crew"
_IDENTIFIER = r"\b(id|no|nr|num|number|ref|reference|nummer|key)\b|(id|nr|nummer)$"
_INCIDENT = r"incident|event|outage|fault|ticket|interruption|\b(job|case|report)\b|hendelse|avbrudd|feil"
_AGREEING = 0.7  # the share of rows in which two columns must match


@dataclass(frozen=True)
class LogColumns:
    picks: Picks
    unit: str  # of plain numbers in the column of durations, as agreement with the end shows it; or ""
    matches_end: bool | None  # whether the durations are end less start; None if that cannot be tried


class _Trial:
    """Reads a sample of the rows, with either order of day and month and with no question asked."""

    def __init__(self, table: RecordTable, answers: Answers) -> None:
        self.table = table.take(sample_rows(len(table)))
        self.answers = replace(
            answers, zone=answers.zone or "UTC", decimal=answers.decimal or table.decimal_mark or "point"
        )

    def elapsed(self, chosen: dict[str, str]) -> list[Array]:
        if "start" not in chosen or not {"end", "end_clock"} & set(chosen):
            return []
        found = []
        for first in [self.answers.dates] if self.answers.dates else ["day", "month"]:
            reader = RecordReader(self.table, chosen, replace(self.answers, dates=first))
            try:
                found.append(elapsed_hours(reader, read_stamps(reader, "start")))
            except CaseError:
                continue
        return [each for each in found if not np.isnan(each).all()]

    def hours(self, header: str, unit: str) -> Array:
        return written_hours(RecordReader(self.table, {}, self.answers), header, unit)

    def agreement(self, column: Evidence, elapsed: list[Array], per: Array | float = 1.0) -> tuple[float, str]:
        """(the share of rows in which a column, divided by `per`, is the elapsed time; the unit in which it is)."""
        best = 0.0, ""
        for unit in dict.fromkeys([unit_in_header(column) or "hours", *DURATION_UNITS]):
            hours = self.hours(column.header, unit) / per
            for each in elapsed:
                both = ~np.isnan(hours) & (each > 0)
                if (share := float(agree(hours, each, unit)[both].mean()) if both.any() else 0.0) > best[0]:
                    best = share, unit
        return best


def _is_length(column: Evidence) -> bool:
    return column.numeric or column.mostly(r"^\d+:\d\d") or column.mostly(_names_its_units)


def _names_its_units(text: str) -> bool:
    return spelt_hours(text, lambda _: 1.0) is not None


def _duration_score(column: Evidence) -> float:
    if column.header == JOINED:
        return 4
    if column.says(LENGTH) and column.says(_CUSTOMERS) and column.says(r"\b(average|avg|mean)\b"):
        return 1 if _is_length(column) else 0
    if column.says(f"{_CUSTOMERS}|{_OTHER_TIMES}") and not column.says(rf"^(outage )?({LENGTH})"):
        return 0
    is_plainly_named = column.says(rf"{LENGTH}|^(hours|minutes)$") and column.mostly(r"^\d")
    if column.dated or column.says(r"\bhour$|^hr$") or not (is_plainly_named or _is_length(column)):
        return 0
    if column.says(LENGTH):
        return 3
    return 2 if column.says(r"\b(hours|hrs|h|timer|min|mins|minutes|minutter|seconds|elapsed)\b") else 0


def _customers_score(column: Evidence) -> float:
    if not column.says(_CUSTOMERS) or not column.numeric or unit_in_header(column) or column.says(f"{LENGTH}|time"):
        return 0
    if column.says(r"\b(id|served|connected|percent|pct|share|calls?|cost|critical|priority|type|class)\b|%"):
        return 0
    return 2 if column.says(r"affect|interrupt|restor|\b(out|off|ci|impacted)\b|berørt|without") else 1


def _customer_time_score(column: Evidence) -> float:
    return (
        1
        if column.says(_CUSTOMERS)
        and column.numeric
        and unit_in_header(column)
        and not column.says(r"\b(per|average|avg|mean)\b")
        else 0
    )


def is_stage_number(column: Evidence) -> bool:
    return column.says(r"\b(stage|step|trinn)\b") and not column.says(_CUSTOMERS) and column.mostly(r"^\d\d?$")


def _incident_score(table: RecordTable, staged: bool, column: Evidence) -> float:
    """Names of incidents have digits and are many. Where the rows are numbered stages, they also repeat."""
    other = r"type|code|cause|categ|class|status|desc|locat|stage|step|count|date|time|number of|no of|feeder|circuit"
    if column.dated or column.says(f"{other}|{_CUSTOMERS}|{LENGTH}|asset|equip|device|major"):
        return 0
    if column.says(_INCIDENT) and (column.says(_IDENTIFIER) or column.says(rf"^({_INCIDENT})s?$")):
        score = 3
    elif column.says(r"^(id|ref|reference|ref no)$") or (staged and column.says(r"\b(ref|reference)\b")):
        score = 1
    else:
        return 0
    names = sum(map(bool, table.coded(column.header)[1]))
    if not column.mostly(r"\d") or column.mostly(r"E\+\d+$") or 30 * names < len(table):  # E+11 is Excel's rounding
        return 0
    return 0 if staged and names == len(table) else score


def is_planned(column: Evidence, text: str) -> bool | None:
    """What a cell says, or None if it is neither. A yes or a no takes its meaning from the header."""
    text = " ".join(re.findall(r"[^\W_]+|-$", re.sub(r"[.,]0+$", "", text).casefold()))
    says_unplanned = column.says(UNPLANNED)
    says_planned = bool(re.search(PLANNED, re.sub(UNPLANNED, "", column.words)))
    if re.search(UNPLANNED, text) or re.search(PLANNED, text):
        return not re.search(UNPLANNED, text)
    if says_planned != says_unplanned and (re.match(YES, text) or re.match(NO, text)):
        return bool(re.match(YES, text)) == says_planned if text else False
    if says_planned or says_unplanned:
        return {"p": True, "s": True, "u": False, "f": False, "": False, "fault": False, "emergency": False}.get(text)
    return False


def _planned_score(table: RecordTable, column: Evidence) -> float:
    if column.dated or column.says(r"comment|remark|desc|note|merknad|kommentar") or len(set(column.sample)) > 60:
        return 0
    texts = table.coded(column.header)[1]
    if column.says(f"{PLANNED}|{UNPLANNED}"):
        return 3 if len(texts) <= 8 and any(texts) and not column.says(f"{LENGTH}|{_CUSTOMERS}|saidi|saifi") else 0
    if not any(is_planned(column, text) for text in texts[:200] if len(text) < 40):
        return 0
    return 2 if any(re.search(UNPLANNED, text.casefold()) for text in texts[:200]) else 1


def _type_score(column: Evidence) -> float:
    if column.dated or column.says(f"{_IDENTIFIER}|{_CUSTOMERS}|name") or not column.sample or column.numeric:
        return 0
    if column.says(r"component|komponent|anleggsdel|equipment|asset"):
        return 3 if column.says(r"type|categor|class") else 2
    return 1 if column.says(r"type|categor|kategori") else 0


def _feeder_score(column: Evidence) -> float:
    if column.dated or column.says(r"type|class|length|count|volt|\bkv\b|breaker|categ") or not column.sample:
        return 0
    return 1 if column.says(r"feeder|circuit|avgang|\bkurs\b") else 0


def _same_groups(table: RecordTable, columns: Sequence[Evidence]) -> Evidence | None:
    first = table.coded(columns[0].header)[0]
    return columns[0] if all(np.array_equal(table.coded(each.header)[0], first) for each in columns) else None


def _same_plans(table: RecordTable, columns: Sequence[Evidence]) -> Evidence | None:
    def by_row(column: Evidence) -> Array:
        codes, texts = table.coded(column.header)
        return np.array([bool(is_planned(column, text)) for text in texts])[codes]

    return columns[0] if all(np.array_equal(by_row(each), by_row(columns[0])) for each in columns) else None


def _pick_times(picks: Picks, trial: _Trial) -> None:
    """Among equally named dates, the pair whose difference some column of durations confirms is taken."""
    lengths = [column for column in picks.unused() if _duration_score(column)]
    for role, end in (("start", False), ("end", True)):
        picks.pick(role, partial(date_score, end=end))
    if "start" in picks.open and "end" not in {*picks.found, *picks.open, *picks.said}:
        picks.open["end"] = picks.open["start"]
    if picks.open:
        starts, ends = (picks.open.get(role) or [picks.found.get(role, "")] for role in ("start", "end"))
        pairs = [
            {"start": start, "end": end} for start in starts[:4] for end in ends[:4] if start and end not in ("", start)
        ]
        confirmed = [
            pair
            for pair in pairs
            if any(trial.agreement(each, trial.elapsed(pair))[0] >= _AGREEING for each in lengths)
        ]
        if len(confirmed) == 1:
            picks.found |= confirmed[0]
            picks.open.clear()
    if not lengths and "end" not in {*picks.found, *picks.open}:
        picks.pick("end", lambda column: column.dated and column.says(r"clos|complet"))
    for role, end in (("start", False), ("end", True)):
        if role not in picks.open and (role not in picks.found or not picks[role].timed):
            picks.pick(f"{role}_clock", partial(clock_score, end=end))
    _doubt_clocks(picks, trial, lengths)


def _doubt_clocks(picks: Picks, trial: _Trial, lengths: list[Evidence]) -> None:
    """A "Restoration time" or "Outage time" with no date of its own may be a duration instead."""
    for role in ("end_clock", "start_clock"):
        if role not in picks.found or role in picks.said or "end" in picks.found or not may_be_clock(picks[role]):
            continue
        header, elapsed = picks.found[role], trial.elapsed(picks.found)
        if role == "end_clock" and elapsed and np.nanmedian(elapsed[0]) < np.nanmedian(trial.hours(header, "")) / 2:
            continue  # it follows the start closely
        if role == "start_clock" and ("end_clock" in picks.found or any(each.header != header for each in lengths)):
            continue
        if "duration" not in picks.said:
            picks.open["duration"] = [picks.found.pop(role)]
        elif picks.found.get("duration") == header:
            del picks.found[role]


def _pick_duration(picks: Picks, trial: _Trial) -> LogColumns:
    elapsed = trial.elapsed(picks.found)

    def equal(columns: Sequence[Evidence]) -> Evidence | None:
        """The same durations in several units: the smallest unit is the least rounded."""
        units = {each: unit_in_header(each) for each in columns}
        if not all(unit or not each.numeric for each, unit in units.items()):
            return identical(columns)
        finest = min(columns, key=lambda each: DURATION_UNITS[units[each] or "seconds"])
        hours = trial.hours(finest.header, units[finest])
        alike = (agree(trial.hours(each.header, unit), hours, unit)[~np.isnan(hours)] for each, unit in units.items())
        return finest if all(each.size and each.mean() > 0.95 for each in alike) else None

    def score(column: Evidence) -> float:
        own = _duration_score(column)
        if not own or not elapsed:
            return own
        if trial.agreement(column, elapsed)[0] >= _AGREEING:
            return own + 10
        if "customers" in picks.found:
            customers = trial.hours(picks.found["customers"], "hours")
            if trial.agreement(column, elapsed, np.where(customers > 0, customers, np.nan))[0] >= _AGREEING:
                return 0
        return own if own >= 3 else 0  # only one that is named a duration may challenge the end

    if "duration" not in picks.open:
        picks.pick("duration", score, lambda best: best[0] if score(best[0]) > 10 else equal(best))
    if "duration" not in picks.found or not elapsed:
        return LogColumns(picks, "", None)
    share, unit = trial.agreement(picks["duration"], elapsed)
    return LogColumns(picks, unit if share >= _AGREEING else "", share >= _AGREEING)


def log_columns(table: RecordTable, answers: Answers) -> LogColumns:
    """It asks nothing: what cannot be decided is left open in `picks`."""
    table = with_lengths_joined(table, [each for each in table.evidence.values() if _duration_score(each) >= 2])
    picks, trial = Picks(table, answers, ROLES), _Trial(table, answers)
    _pick_times(picks, trial)
    picks.pick("customer_time", _customer_time_score)
    picks.pick("customers", _customers_score)
    found = _pick_duration(picks, trial)
    picks.pick("again", lambda column: column.says(r"re ?interrupt") and len(set(column.sample)) <= 2)
    picks.pick("planned", lambda column: _planned_score(table, column), lambda best: _same_plans(table, best))
    staged = any(map(is_stage_number, picks.unused()))
    picks.pick("incident", partial(_incident_score, table, staged), lambda best: _same_groups(table, best))
    if staged and "incident" not in {*picks.found, *picks.open, *picks.said} and "start" in picks.found:
        picks.found["incident"] = picks.found["start"]
    picks.pick("type", _type_score, among=(each for each in picks.unused() if each.header != SHEET))
    picks.pick("feeder", _feeder_score, lambda best: _same_groups(table, best))
    return found
