"""What a column's header and a sample of its cells say about it."""

import contextlib
import re
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from engine.arrays import Array
from engine.files.numbers import CellError
from engine.files.sheets.sheet import Cells
from engine.records.times import moment, time_of_day

_SAMPLE = 200
_CLOCK_SPAN_END = re.compile(r"(?<=:\d\d) *[-–] *\d\d?:\d\d$")
END = (
    r"\b(end|ends|ended|ending|to|til|until|stop|finish\w*|he|back|on$|in$|cleared|resolved|slut)\b|^end|end(date|time)"
    r"|slutt|restor|reenerg|re energ|innkob|gjenoppr|tilbake"
)
START = r"start|beg[iau]n|\b(from|fra|off|out)\b|utkob|inntr|occur|\btrip|interrupted|\bde ?energ"
WHEN = r"time|date|dato|datum|tid\b|tidspunkt|klokke|\bkl\b|when|period|hour|\b(he|hr|day|dag|mtu|interval|utc|epoch)\b"
# A cell that says that there is no value.
NO_VALUE = r"^[^0-9]*$|^(1899-12-3[01]|1900-01-0[01]|9999-12-31|0000-00-00|0001-01-01|0?1[./]0?1[./]1900|31.12.9999)"


def header_words(header: str) -> str:
    """In lower case with single spaces, also where the header is written as StartTime."""
    parted = re.sub(r"(?<=[A-Za-z][a-z])(?<!k(?=W))(?=[A-Z][a-z]|[A-Z]{2})|(?<=[a-z])(?=kW)", " ", header)
    return " ".join(re.findall(r"[^\W_]+", parted.casefold()))


def says_end(header: str) -> bool | None:
    """Whether a header names an end or a start; None if it names neither, or both."""
    end, start = (bool(re.search(pattern, header_words(header))) for pattern in (END, START))
    return end if end != start else None


@cache
def sample_rows(count: int) -> Array:
    """Some positions among `count`, drawn at random so that no rhythm of the rows hides anything."""
    if count <= _SAMPLE:
        return np.arange(count)
    return np.unique(np.random.default_rng(0).integers(0, count, _SAMPLE))


def _moment_in(text: str) -> tuple[float, float, float] | None:
    for first in ("day", "month"):
        with contextlib.suppress(CellError):
            return moment(_CLOCK_SPAN_END.sub("", split_span(text)[0]), first)
    return None


def _is_clock(text: str) -> bool:
    with contextlib.suppress(CellError):
        return bool(time_of_day(_CLOCK_SPAN_END.sub("", text)))
    return False


def split_span(text: str) -> list[str]:
    """A span between two dates as its two ends, and any other text alone."""
    return re.split(
        r"(?<=[\w)]) +(?:[-–]|to|til) +(?=\d{1,4}[-/.]\d\d?[-/.]\d)|/(?=\d{4}-\d\d-\d\dT)", text, maxsplit=1
    )


class Evidence:
    """Each finding is worked out when it is first asked for, as a file may have a thousand columns."""

    def __init__(self, header: str, cells: Cells) -> None:
        self.header, self.cells, self.words = header, cells, header_words(header)

    def says(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.words))

    @cached_property
    def sample(self) -> list[str]:
        """Some filled cells."""
        found = list(filter(None, self.cells.take(sample_rows(len(self.cells))).text.to_pylist()))
        if len(found) < _SAMPLE // 4 < len(self.cells) // 4:
            filled = np.flatnonzero(self.cells.filled)
            found = self.cells.take(filled[sample_rows(len(filled))]).text.to_pylist()
        return found

    @cached_property
    def valued(self) -> list[str]:
        """Those of the sample that hold a digit, unlike "Unknown" or "n/a"."""
        pattern = re.compile(NO_VALUE)
        return [text for text in self.sample if not pattern.match(text)]

    def mostly(self, test: str | Callable[[str], object]) -> bool:
        """Whether most cells that have a value match a pattern or pass a test."""
        passes = re.compile(test).search if isinstance(test, str) else test
        some = self.valued[:: len(self.valued) // 40 + 1]
        return 2 * sum(map(bool, map(passes, some))) > len(some) and 10 * len(self.valued) >= len(self.sample)

    @cached_property
    def numeric(self) -> bool:
        if self.sample and all(text.replace(".", "", 1).isdigit() for text in self.sample):
            return True
        return self.mostly(r"^[-+−]?[\d.,'’\s]+([eE][-+]?\d+)?$") and not self.mostly(r"^\d\d?\.\d\d?\.(\d\d){1,2}\b")

    @cached_property
    def whole(self) -> bool:
        return self.mostly(r"^\d+(\.0+)?$|^\d{1,3}([.,'\s]\d{3})+$")

    @cached_property
    def dated(self) -> bool:
        """A number is a date only under a header that speaks of one."""
        if self.numeric and all(text.count(".") < 2 for text in self.sample[:5]):
            named = self.says(f"{WHEN}|{START}|{END}") and not self.says(
                r"custom|kunde|wh?\b|minut|second|\bid\b|hours"
            )
            return named and self.mostly(_moment_in)
        return self.mostly(_moment_in)

    @cached_property
    def timed(self) -> bool:
        """Whether its dates come with times of day, other than midnight."""
        return any((found := _moment_in(text)) and found[1] > 0 for text in self.valued)

    @cached_property
    def clocked(self) -> bool:
        """Whether it holds times of day, by its cells alone."""
        return not self.numeric and self.mostly(_is_clock)
