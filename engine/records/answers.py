"""What the user says about a file of records."""

import re
from dataclasses import asdict, dataclass, replace
from typing import Any

from engine.case.problems import quoted, refusal

RELATIONS = ("=", "!=", ">=", "<=", ">", "<")
EVERY_COLUMN = "*"  # as the column of the load: each column is a meter


@dataclass(frozen=True)
class Condition:
    """Keeps the rows whose cell is one of some values, none of them, or above or below one."""

    column: str
    relation: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.column} {self.relation} {' or '.join(value or '(blank)' for value in self.values)}"


def conditions(texts: list[str]) -> tuple[Condition, ...]:
    """From texts such as Region=North. Those with the same column and = or != list its values."""
    values: dict[tuple[str, str], list[str]] = {}
    for text in texts:
        if not (found := re.fullmatch(f"(.+?)({'|'.join(RELATIONS)})(.*)", text, re.DOTALL)):
            raise refusal(f"{quoted(text)} is not a condition. Write one such as Region=North or Customers>0.")
        values.setdefault((found[1].strip(), found[2]), []).append(found[3].strip())
    return tuple(Condition(column, relation, tuple(each)) for (column, relation), each in values.items())


@dataclass(frozen=True)
class Answers:
    """A blank is settled by the file, or else asked. The topic of a `Question` is the field that answers it."""

    columns: tuple[tuple[str, str], ...] = ()  # (role, header), where "" is no column
    sheets: tuple[str, ...] = ()
    where: tuple[Condition, ...] = ()
    dates: str = ""  # "day" or "month" first
    decimal: str = ""  # "point" or "comma"
    unit: str = ""  # of a log's durations, or of a meter's readings
    stamp: str = ""  # a reading is stamped at the "start" or the "end" of its interval
    readings: str = ""  # each is that of an "interval", or the running total of a "register"
    zone: str = ""  # the network's time zone, such as Europe/Oslo
    first_day: str = ""  # of the period for which a log was kept, as 2024-01-01
    last_day: str = ""
    skip_bad: bool = False
    records_from: str = ""  # the year or day since which a register holds its failed assets, or "installation"
    records_until: str = ""
    failed: tuple[str, ...] = ()  # a register's statuses that mean failure; "*" is every removal

    def to_json(self) -> dict[str, Any]:
        given = {name: value for name, value in asdict(self).items() if value}
        return given | {"columns": dict(self.columns)} if self.columns else given

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "Answers":
        where = (Condition(each["column"], each["relation"], tuple(each["values"])) for each in given.get("where", ()))
        columns, sheets = tuple(given.get("columns", {}).items()), tuple(given.get("sheets", ()))
        failed = tuple(given.get("failed", ()))
        return replace(cls(**given), columns=columns, sheets=sheets, where=tuple(where), failed=failed)
