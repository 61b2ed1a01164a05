"""Which column of an asset register has which role."""

import re
from collections.abc import Callable

from engine.records.answers import Answers
from engine.records.evidence import Evidence
from engine.records.lives.fates import FAILED, FLAG_HEADER, UNKNOWN, fate_of
from engine.records.lives.years import is_blank, is_time
from engine.records.picks import Picks
from engine.records.record_table import SHEET, RecordTable

ROLES = {
    "installed": "Installed",
    "failure": "Failed, year or date",
    "removal": "Removed, year or date",
    "status": "Status, or whether it failed",
    "reason": "Reason for removal",
    "type": "Type",
    "id": "Asset's id",
    "count": "Number of assets",
    "from": "Records began",
    "until": "Records ended",
    "age": "Age",
    "entry_age": "Age at entry, when records began",
}
TIMES = ("installed", "failure", "removal", "from", "until")

_INSTALLED = (
    r"install|\binst\b|\bcommission|\benergi[sz]|in ?service|into service|\blaid\b|erected|idrift|i drift|monter"
)
_MADE = r"built|\bbuild|construct|manufact|vintage|bygge|fabrikasjon|produksjon|årgang|\byom\b"
_FAILURE = r"fail|fault|breakdown|broke|havari|feil|svikt"
_REMOVAL = (
    r"remov|retire|decommission|scrap|replac|dispos|dismantl|withdraw|out of service|\bend\b|\bexit|\bleft\b|taken out"
    r"|de ?(install|energi)|uninstall|utskift|skiftet|fjernet|demont|kassert|utrang|saner|ut av drift|revet"
)
_NOT_YET = r"plan|expect|estimat|forecast|\bdue\b|\bnext\b|predict|forventet|warrant"
_RECORDS = r"record|observ|monitor|watch|track|histor|\bdata\b"
_FROM = rf"({_RECORDS}).* (from|since|start\w*|beg[aiu]n\w*)\b|^(start of|first) ({_RECORDS})|^entry (year|date)$"
_UNTIL = rf"({_RECORDS}).* (to|until|end\w*)\b|^(end of|last) ({_RECORDS})|\bas (of|at)\b|extract|snapshot|censor"
_AGE = r"\bage\b|alder|^(life|lifetime|levetid|time|duration|years in service)( years| yrs?| år)?$"
_ENTRY = r"entry|enter|start|beg[aiu]n|trunc|first|initial"
_TYPE = r"type|class|categor|\bkind\b|\bgroup\b|kategori|gruppe"
_THING = r"^(asset|component|equipment|plant|komponent|anlegg|utstyr)$"
_ID = r"\b(id|no|nr|number|tag|ref|name|navn|nummer)$|^(branch|serial)$"
_COUNT = r"^(count|quantity|qty|antall|units|assets|(number|no|count) of (assets|units|poles|transformers))$"


def _holds_times(column: Evidence) -> bool:
    if column.says(r"\bage\b|alder"):
        return False
    given = [text for text in column.sample if re.search(r"\d", text) and not is_blank(text)][:60]
    if given:
        return 2 * sum(map(is_time, given)) >= len(given)
    return column.says(r"(year|date|år|dato|\byr)\b") or (not column.sample and column.says("^fail(ed|ure)$"))


def _installed(column: Evidence) -> float:
    if column.says(f"{_FAILURE}|{_REMOVAL}|{_FROM}"):
        return 0
    return 3 if column.says(_INSTALLED) else 2 if column.says(_MADE) else column.says(r"^(year|år|start( \w+)?)$")


def _status(column: Evidence) -> float:
    if column.says(rf"{_NOT_YET}|\bage\b|cost|count|rate|number|reason|cause|årsak|mode|type"):
        return 0
    if column.says(FLAG_HEADER) and all(fate_of(text, column.words) != UNKNOWN for text in set(column.sample)):
        return 3 if column.says(f"{_FAILURE}|event|censor") else 1.5
    if not column.says(f"status|state|outcome|fate|event|censor|{_FAILURE}"):
        return 0
    return 2 + 0.5 * any(fate_of(text, column.words) == FAILED for text in set(column.sample))


def _type(column: Evidence) -> float:
    if column.says(f"{_FAILURE}|{_REMOVAL}|event|voltage|condition|owner"):
        return 0
    if column.says(_TYPE):
        return 3 if column.says(r"^((asset|component|equipment) ?|komponent|anleggs)?(type|class|category)$") else 2
    return column.says(_THING) and 2 * len(set(column.sample)) <= len(column.sample)


def _identifier(column: Evidence) -> float:
    if 2 * len(set(column.sample)) <= len(column.sample):
        return 0
    return column.says(f"{_ID}|{_THING}") * (1 + column.says(r"\bid$") + 2 * column.says(r"^branch"))


def unused_times(picks: Picks) -> list[str]:
    """The headers of the columns of years or dates whose meaning is not known."""
    known = f"{_NOT_YET}|{_INSTALLED}|{_MADE}|{_ID}|inspect|maint"
    return [column.header for column in picks.unused() if _holds_times(column) and not column.says(known)]


def register_columns(table: RecordTable, answers: Answers) -> Picks:
    """Years or dates go before ages, unless the user names a column of ages or the file has ages at entry."""
    picks = Picks(table, answers, ROLES)
    times = [column for column in picks.unused() if _holds_times(column)]
    scores: dict[str, Callable[[Evidence], float]] = {
        "from": lambda column: column.says(_FROM),
        "until": lambda column: column.says(_UNTIL),
        "installed": _installed,
        "removal": lambda column: column.says(_REMOVAL),
        "failure": lambda column: column.says(_FAILURE),
    }
    for role, score in scores.items():
        among = [column for column in picks.unused() if column in times and not column.says(_NOT_YET)]
        picks.pick(role, score, among=among)

    def pick(role: str, score: Callable[[Evidence], float]) -> None:
        picks.pick(role, score, among=[each for each in picks.unused() if each not in times and each.header != SHEET])

    pick("entry_age", lambda column: column.says(r"^entry$") or (column.says(_AGE) and column.says(_ENTRY)))
    pick("age", lambda column: column.says(f"{_AGE}|^exit$") and not column.says(f"{_NOT_YET}|design"))
    pick("count", lambda column: column.says(_COUNT) and column.numeric)
    pick("status", _status)
    pick("reason", lambda column: column.says(r"reason|cause|årsak|grunn|why") * (1 + column.says(_REMOVAL)))
    pick("type", _type)
    picks.pick("id", _identifier)
    seen = {*picks.found, *picks.open}
    dated = "installed" in seen and bool({"failure", "removal"} & seen)
    said_dated = any(picks.said.get(role) for role in TIMES)
    by_age = "age" in seen and (picks.said.get("age") or not dated or ("entry_age" in seen and not said_dated))
    for role in TIMES if by_age else ("age", "entry_age"):
        picks.found.pop(role, None)
        picks.open.pop(role, None)
    return picks
