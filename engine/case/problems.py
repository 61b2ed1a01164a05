"""What is wrong with a case, said so that its owner can fix it."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from engine.case.printable import printable

T = TypeVar("T")

MOST_PER_RULE = 50


@dataclass(frozen=True)
class Question:
    """A choice that would settle a problem, for the dashboard to ask."""

    topic: str
    subject: str = ""
    suggestion: str = ""


@dataclass(frozen=True)
class Problem:
    """One fault or warning. `row` counts as a spreadsheet does, the header included."""

    table: str
    message: str
    row: int | None = None
    column: str = ""
    warning: bool = False
    question: Question | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.table, f"row {self.row}" if self.row else "", self.column)))
        return f"{place}: {self.message}" if place else self.message


class CaseError(ValueError):
    """The case cannot be used. `problems` holds every fault found, and `warnings` the rest."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        found = list(problems)
        self.problems = [problem for problem in found if not problem.warning]
        self.warnings = [problem for problem in found if problem.warning]
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[type, tuple[list[Problem]]]:
        return CaseError, (self.problems + self.warnings,)


def refusal(message: str, place: str = "") -> CaseError:
    """An error of a single problem."""
    return CaseError([Problem(place, message)])


def quoted(text: object) -> str:
    """A user's text in quotes, cut short and on one line."""
    shown = printable(str(text)[:81])
    return f'"{shown[:80]}…"' if len(shown) > 80 else f'"{shown}"'


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names joined by commas, cut short."""
    shown = [str(name) for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")


def closest(text: str, names: Iterable[str], cutoff: float = 0.7) -> str:
    """The name most like the text, or ""."""
    folded = {name.casefold(): name for name in islice(names, 2000)}
    match = difflib.get_close_matches(text.casefold()[:80], folded, n=1, cutoff=cutoff)
    return folded[match[0]] if match else ""


def hint(text: str, names: Iterable[str]) -> str:
    """A sentence that offers the closest name, or ""."""
    match = closest(text, names)
    return f" Did you mean {quoted(match)}?" if match else ""


def capped(items: Sequence[T], make: Callable[[T], Problem]) -> Iterator[Problem]:
    """A problem for each item. Past `MOST_PER_RULE`, the last one counts the rest."""
    yield from map(make, items[:MOST_PER_RULE])
    if len(items) > MOST_PER_RULE:
        last = make(items[MOST_PER_RULE])
        message = f"From here on, {len(items) - MOST_PER_RULE:,} more rows have this problem. {last.message}"
        yield Problem(last.table, message, last.row, last.column, last.warning)
