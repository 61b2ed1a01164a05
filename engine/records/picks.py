"""Choosing the column for each role: as the user said, or by the evidence, or not at all if two fit equally."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from engine.case.problems import CaseError, Problem, Question, listed, quoted, refusal
from engine.records.answers import EVERY_COLUMN, Answers
from engine.records.evidence import END, START, WHEN, Evidence, says_end
from engine.records.record_table import RecordTable

_PAPERWORK = r"report|creat|modif|updat|logged|enter|regist|record|publish|clos|dispatch|arriv|\bcall|meld|notif"
_NOT_THE_EVENT = r"estimat|\b(etr|ert)\b|expect|forventet|install|commission|manufact|inspect|birth"
LENGTH = r"duration|\bdur\b|varighet|(repair|down|outage|restoration) ?time|reparasjons|utetid|avbruddstid|\bm?ttr\b"


def identical(columns: Sequence[Evidence]) -> Evidence | None:
    return columns[0] if all(each.cells.text.equals(columns[0].cells.text) for each in columns) else None


@dataclass
class Picks:
    table: RecordTable
    answers: Answers
    roles: Mapping[str, str]  # the label of each
    found: dict[str, str] = field(default_factory=dict)  # header by role
    open: dict[str, list[str]] = field(default_factory=dict)  # by role: the headers that fit equally

    def __post_init__(self) -> None:
        self.said = dict(self.answers.columns)
        for role, name in self.said.items():
            if role not in self.roles:
                raise refusal(f"A column has no role {quoted(role)}. Choose among: {', '.join(self.roles)}.")
            if name:
                self.found[role] = name if (role, name) == ("load", EVERY_COLUMN) else self.table.header_named(name)

    def __getitem__(self, role: str) -> Evidence:
        return self.table.evidence[self.found[role]]

    def unused(self) -> list[Evidence]:
        taken = {*self.found.values(), *(header for headers in self.open.values() for header in headers)}
        return [column for header, column in self.table.evidence.items() if header not in taken]

    def pick(
        self,
        role: str,
        score: Callable[[Evidence], float],
        settle: Callable[[Sequence[Evidence]], Evidence | None] = identical,
        among: Iterable[Evidence] | None = None,
    ) -> None:
        """Give a role to the unused column with the highest score above 0. `settle` may choose among equals."""
        if role in self.said:
            return
        scores = {column: score(column) for column in (self.unused() if among is None else among)}
        best = [column for column, each in scores.items() if 0 < each == max(scores.values())]
        if chosen := best[0] if len(best) == 1 else best and settle(best):
            self.found[role] = chosen.header
        elif best:
            self.open[role] = [column.header for column in best]

    def _doubt(self, role: str) -> str:
        if len(self.open[role]) == 1:
            return f"{quoted(self.open[role][0])} may or may not be the {self.roles[role].lower()}"
        return f"For {self.roles[role].lower()}, {' and '.join(map(quoted, self.open[role][:6]))} are equally likely"

    def question(self, role: str, message: str) -> CaseError:
        return CaseError([Problem(self.table.name, message, question=Question("columns", role))])

    def settled(self, needed: Collection[str], deciding: Collection[str]) -> list[str]:
        """Ask about a role that is needed and missing, or deciding and open. Returns notes on other open ones."""
        for role in (role for role in self.open if role in deciding):
            raise self.question(role, f"{self._doubt(role)}. Choose the column, or none.")
        for role in (role for role in needed if role not in self.found):
            label = self.roles[role].lower()
            raise self.question(
                role, f"No column seems to hold the {label}. Choose among: {listed(self.table.columns)}."
            )
        return [f"{self._doubt(role)}, so none is used. Choose one to use it." for role in self.open]


def date_score(column: Evidence, end: bool) -> float:
    """How well a column suits the start or the end. A local time is preferred to UTC, and a time to a bare date."""
    side = says_end(column.header)
    if not column.dated or column.says(_NOT_THE_EVENT) or side == (not end) or (end and side is None):
        return 0
    score = 8 if side is not None else 4
    if column.says(_PAPERWORK):
        score = 1 if side is None else 6
    return score + (1 if column.timed else 0) - (0.5 if column.says(r"\b(utc|gmt)\b") else 0)


def may_be_clock(column: Evidence) -> bool:
    """Whether it is one such as "Restoration time", whose 2:30 may be a time of day or a duration."""
    return column.clocked and column.says(r"(outage|restoration) ?time") and not column.says(r"duration|total|\bhh?\b")


def clock_score(column: Evidence, end: bool) -> float:
    """How well a column suits the time of day that goes with a date."""
    side = says_end(column.header)
    if column.dated or column.says(f"{_NOT_THE_EVENT}|{_PAPERWORK}") or side == (not end) or (end and side is None):
        return 0
    if column.says(LENGTH) and not may_be_clock(column):
        return 0
    if column.says(r"\b(hours|hrs|timer|min|minutes|h|days|wh?|[km]wh?)\b|^(day|dag)\b|custom|kunde|\bzone\b"):
        return 0
    if column.clocked:
        return 3 if side is not None else 2 if column.says(WHEN) else 1
    is_numbered = column.mostly(r"^\d{1,4}$|^\d\d?[.,]\d\d$|^0\.\d+$|^\d\d?\s*[-–]\s*\d\d?$|^H?E? ?\d\d?$")
    return 1.5 if is_numbered and column.says(WHEN) and not column.says(f"(?:{START}|{END}) (?:year|month)") else 0
