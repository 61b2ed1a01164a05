"""A planner's answers about foreign files, kept as a small JSON file: what each sheet and each header is.

It knows no schema, so that any importer can use it. The importer checks the names and units that it holds.
"""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from engine.case.problems import CaseError, listed, quoted, refusal

T = TypeVar("T")

VERSION = 1
_KEYS = (
    "version",
    "sheets",
    "columns",
    "decimal",
    "encoding",
    "price_factors",
    "assumptions",
    "fixes",
    "source",
    "sectors",
)
_MOST_BYTES = 1_000_000
_EXAMPLE = '{"columns": {"delivery_points": {"Load": {"column": "peak_kw", "unit": "MW"}}}}'


@dataclass(frozen=True)
class Target:
    """The column that a header is, or "" to leave it out. With no unit, the header's holds, or else ours."""

    column: str
    unit: str = ""


def answer_for(name: str, answers: Mapping[str, T]) -> T | None:
    """The answer under a name, or under the only one that differs from it in letter case and spacing."""
    if name in answers:
        return answers[name]
    wanted = name.casefold().split()
    alike = [answer for other, answer in answers.items() if other.casefold().split() == wanted]
    return alike[0] if len(alike) == 1 else None


@dataclass(frozen=True)
class FileMapping:
    sheets: Mapping[str, str] = field(default_factory=dict)  # sheet or layer → table, or "" to leave it out
    columns: Mapping[tuple[str, str], Target] = field(default_factory=dict)  # by (table, header)
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    price_factors: Mapping[str, float] = field(default_factory=dict)  # by sector
    assumptions: Mapping[str, float | str] = field(default_factory=dict)  # for what a network's file lacks
    fixes: Mapping[str, bool] = field(default_factory=dict)  # those of an import's review, accepted or declined
    source: str = ""  # the node that supplies a network whose file names none
    sectors: Mapping[str, str] = field(default_factory=dict)  # the planner's name → the library's sector

    def overruled_by(self, other: "FileMapping") -> "FileMapping":
        return FileMapping(
            {**self.sheets, **other.sheets},
            {**self.columns, **other.columns},
            other.decimal or self.decimal,
            other.encoding or self.encoding,
            {**self.price_factors, **other.price_factors},
            {**self.assumptions, **other.assumptions},
            {**self.fixes, **other.fixes},
            other.source or self.source,
            {**self.sectors, **other.sectors},
        )

    def to_json(self) -> dict[str, Any]:
        columns: dict[str, dict[str, Any]] = {}
        for (table, header), target in self.columns.items():
            entry = {"column": target.column} | ({"unit": target.unit} if target.unit else {})
            columns.setdefault(table, {})[header] = entry if target.column else None
        sheets = {name: table or None for name, table in self.sheets.items()}
        values = (VERSION, sheets, columns, self.decimal, self.encoding, dict(self.price_factors))
        imports = (dict(self.assumptions), dict(self.fixes), self.source)
        return {key: value for key, value in zip(_KEYS, (*values, *imports, dict(self.sectors)), strict=True) if value}

    def to_bytes(self) -> bytes:
        return (json.dumps(self.to_json(), ensure_ascii=False, indent=2) + "\n").encode()


def _fault(what: str) -> CaseError:
    return refusal(f"{what} A mapping looks like {_EXAMPLE}.", "mapping")


def _entries(content: Any, where: str) -> Mapping[str, Any]:
    if not isinstance(content, Mapping) or not all(isinstance(key, str) for key in content):
        raise _fault(f"{where} must be an object in braces.")
    return content


def _text(value: Any, where: str) -> str:
    if not isinstance(value, str | None):
        raise _fault(f"{where} must be a text in quotes, or null.")
    return value or ""


def _target(header: str, entry: Any) -> Target:
    if not isinstance(entry, Mapping):
        return Target(_text(entry, quoted(header)))
    if "column" not in entry or set(entry) - {"column", "unit"}:
        raise _fault(f'{quoted(header)} must have a "column", may have a "unit", and has nothing else.')
    return Target(_text(entry["column"], quoted(header)), _text(entry.get("unit"), quoted(header)))


def mapping_from_json(content: Any) -> FileMapping:
    """Raises `CaseError` if the content is not a mapping."""
    content = _entries(content, "The whole")
    if content.get("version", VERSION) != VERSION:
        raise refusal(f"This is not a mapping of version {VERSION}. Upgrade Gridworth, or make it again.", "mapping")
    for key in content.keys() - set(_KEYS):
        raise _fault(f"{quoted(key)} is not one of {listed(_KEYS)}.")
    if content.get("decimal") not in (None, "point", "comma"):
        raise _fault('"decimal" must be "point" or "comma".')
    sheets, columns, factors = (_entries(content.get(key, {}), quoted(key)) for key in (*_KEYS[1:3], _KEYS[5]))
    for name, factor in factors.items():
        if type(factor) not in (int, float) or not 0 < factor < 1e15:
            raise _fault(f"The price factor of {quoted(name)} must be a number above 0.")
    assumptions, fixes = (_entries(content.get(key, {}), quoted(key)) for key in ("assumptions", "fixes"))
    for name in (name for name, answer in fixes.items() if not isinstance(answer, bool)):
        raise _fault(f"The fix {quoted(name)} must be true or false.")
    return FileMapping(
        {name: _text(table, quoted(name)) for name, table in sheets.items()},
        {
            (table, header): _target(header, entry)
            for table, headers in columns.items()
            for header, entry in _entries(headers, quoted(table)).items()
        },
        content.get("decimal"),
        _text(content.get("encoding"), '"encoding"') or None,
        dict(factors),
        dict(assumptions),
        dict(fixes),
        _text(content.get("source"), '"source"'),
        {name: _text(each, quoted(name)) for name, each in _entries(content.get("sectors", {}), '"sectors"').items()},
    )


def mapping_from_bytes(data: bytes) -> FileMapping:
    if len(data) > _MOST_BYTES:
        raise _fault("This file is too large to be a mapping.")
    try:
        content = json.loads(data)
    except json.JSONDecodeError as error:
        raise _fault(f"This is not JSON; see line {error.lineno}, column {error.colno}.") from None
    except (ValueError, RecursionError):
        raise _fault("This is not JSON saved as UTF-8.") from None
    return mapping_from_json(content)


def load_mapping(source: str | os.PathLike[str] | Mapping[str, Any]) -> FileMapping:
    """The mapping in a file, or in a dict with that file's content."""
    if isinstance(source, Mapping):
        return mapping_from_json(source)
    try:
        with Path(source).open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise refusal(f"The mapping cannot be read: {error.strerror}.", os.fspath(source)) from error
    return mapping_from_bytes(data)
