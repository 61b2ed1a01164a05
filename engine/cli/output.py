"""What commands write: results to standard output, and messages to standard error."""

import json
import re
import sys
from collections.abc import Iterable
from json.encoder import encode_basestring_ascii
from typing import Any

import orjson

from engine.case.problems import CaseError, Problem
from engine.views.common.printer import Printer

_NOT_ASCII = re.compile("[^\x00-\x7e]+")


def say(line: str) -> None:
    Printer(sys.stdout).line(line)


def titled(*parts: str | None) -> Printer:
    """A printer for a result, after a line that says what the result is of."""
    out = Printer(sys.stdout)
    out.line(" | ".join(filter(None, parts)))
    return out


def print_json(content: dict[str, Any]) -> None:
    """In ASCII, so that it is the same in every code page."""
    written = orjson.dumps(content, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY).decode()
    print(
        written if written.isascii() else _NOT_ASCII.sub(lambda found: encode_basestring_ascii(found[0])[1:-1], written)
    )


def tell(kind: str, messages: Iterable[object], said: Iterable[object] = ()) -> None:
    """Each message that is not among those already `said`."""
    errors, known = Printer(sys.stderr), set(map(str, said))
    for message in (each for each in messages if str(each) not in known):
        errors.line(f"{kind}: {message}")


def tell_refusal(error: CaseError) -> None:
    tell("Warning", error.warnings)
    tell("Error", error.problems)
    if any(problem.question and problem.question.topic == "decimal" for problem in error.problems):
        tell("Hint", ["Give the decimal mark with --decimal point or --decimal comma."])
    faulty = {problem.table for problem in error.problems}
    asked = [*error.problems, *(each for each in error.warnings if each.table in faulty)]
    if asked := [each for each in asked if each.question and each.question.topic != "decimal"]:
        _tell_how_to_map(asked)


def _tell_how_to_map(asked: list[Problem]) -> None:
    from engine.files.answers import mapping_to_fill_in

    advice = (
        "To answer without editing the files, save the lines below as mapping.json, keep one of the choices between "
        'each pair of quotes, and add --mapping mapping.json. A header or a sheet set to "" is left out.'
    )
    tell("Hint", [advice])
    errors = Printer(sys.stderr)
    for line in json.dumps(mapping_to_fill_in(asked).to_json(), ensure_ascii=False, indent=2).split("\n"):
        errors.line(line)
