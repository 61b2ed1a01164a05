"""Lines and tables on a terminal. Users' text is never read as markup or as a control sequence."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from engine.case.printable import printable

MOST_ROWS = 20
_PIPE_WIDTH = 200
_HEADER_WIDTH = 14
_PLAIN_MARKS = str.maketrans({"−": "-", "–": "-", "…": "...", "“": '"', "”": '"'})


class Printer:
    """Writes to a stream in whatever encoding it has; a character that it lacks becomes an escape such as \\u0141."""

    def __init__(self, stream: TextIO) -> None:
        self.console = Console(
            file=stream, width=None if stream.isatty() else _PIPE_WIDTH, markup=False, emoji=False, highlight=False
        )

    def _text(self, value: str) -> Text:
        shown = printable(value.translate(_PLAIN_MARKS))
        encoding = self.console.encoding
        return Text(shown.encode(encoding, "backslashreplace").decode(encoding))

    def line(self, text: str = "") -> None:
        self.console.print(self._text(text), soft_wrap=True)

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """A column of names, then columns of figures. A narrow terminal folds cells and never cuts them."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for place, header in enumerate(headers):
            lines = Text("\n").join(map(self._text, header.split("\n")))
            table.add_column(lines, justify="right" if place else "left", overflow="fold", max_width=60)
        for row in rows:
            table.add_row(*map(self._text, row))
        self.line()
        self.console.print(table)


def header(name: str, unit: str = "") -> str:
    """A narrow column's header, with its unit on a line of its own."""
    return "\n".join([*textwrap.wrap(name, _HEADER_WIDTH), printable(unit)]).rstrip()
