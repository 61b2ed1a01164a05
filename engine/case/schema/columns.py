"""The building blocks of the schema."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

# An "id" names something and is matched across tables. A "value" takes its type from its row.
Kind = Literal["id", "text", "number", "integer", "flag", "choice", "value"]

LARGEST = 1e15  # keeps every product of inputs finite


@dataclass(frozen=True)
class Column:
    """One column of a table, one key of the study, or one parameter of a scenario."""

    name: str
    kind: Kind
    description: str
    unit: str = ""
    required: bool = False
    default: Any = None
    minimum: float = 0.0
    above_minimum: bool = False
    maximum: float = LARGEST
    choices: tuple[str, ...] = ()
    refers: str = ""  # the table whose ids it holds, or "nodes"

    @property
    def numeric(self) -> bool:
        """Whether it is stored as floats, with NaN for a blank; text has "" for a blank."""
        return self.kind in ("number", "integer", "flag")


@dataclass(frozen=True)
class TableSchema:
    """A table. Its first column is its id; `second_key` tells apart rows that share one."""

    name: str
    description: str
    columns: tuple[Column, ...]
    unique: bool = True
    second_key: str = ""
    changeable: bool = True  # whether an alternative may change it

    @property
    def key(self) -> str:
        return self.columns[0].name

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}


def key(name: str, description: str, refers: str = "") -> Column:
    """A required name."""
    return Column(name, "id", description, required=True, refers=refers)


def link(name: str, description: str, refers: str) -> Column:
    """An optional name that refers to another table."""
    return Column(name, "id", description, refers=refers)


def amount(name: str, description: str, unit: str = "", **more: Any) -> Column:
    """A number, which is 0 or more unless a `minimum` is given."""
    return Column(name, "number", description, unit, **more)


def choice(name: str, description: str, choices: tuple[str, ...], **more: Any) -> Column:
    return Column(name, "choice", description, choices=choices, **more)
