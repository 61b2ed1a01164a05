"""The master among some scripts, with all that it redirects to as one list of statements."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache

from engine.case.problems import listed, quoted, refusal
from engine.files.importers.opendss.notes import Notes
from engine.files.importers.opendss.shelf import Shelf, is_absolute, is_script, joined
from engine.files.importers.opendss.syntax import Statement, Word, bare, statements_of, words_of
from engine.files.sheets.limits import ReadLimits

_DEEPEST = 50
_SHORTEST = {"redirect": 3, "compile": 1, "buscoords": 3, "latlongcoords": 2, "setbusxy": 4, "cd": 2, "var": 3}
_COMMANDS = {name[:size]: name for name, least in _SHORTEST.items() for size in range(least, len(name) + 1)}
_VARIABLE = re.compile(r"@[^.^\s]+")


def _command(statement: Statement) -> str:
    """Its full name, if it is one that is carried out here and not by OpenDSS."""
    name, value = statement.words[0]
    return "" if name else _COMMANDS.get(value.lower(), "")


def _reference(statement: Statement) -> str:
    return bare(statement.words[1][1]) if len(statement.words) > 1 else ""


def _makes_circuit(statement: Statement) -> bool:
    return _reference(statement)[:8].lower() == "circuit." and "new".startswith(statement.words[0][1].lower())


class Script:
    """`statements` are for OpenDSS. `placings` are for us, in order: (command, statement, its file or "")."""

    def __init__(self, shelf: Shelf, limits: ReadLimits, notes: Notes) -> None:
        self._shelf, self._limits, self._notes = shelf, limits, notes
        self._parsed = cache(self._parse)
        self._variables: dict[str, str] = {}
        self._steps = 0
        self.statements: list[Statement] = []
        self.placings: list[tuple[str, Statement, str]] = []
        self.master = self._master()
        self._follow((self.master,))

    def _parse(self, name: str) -> list[Statement]:
        text = self._shelf.text(name)
        self._check_length(text.count("\n"), name)
        return list(statements_of(name, text))

    def _check_length(self, lines: int, name: str) -> None:
        if lines > self._limits.rows:
            raise refusal(f"The script runs to more than {self._limits.rows:,} lines. Split the model.", name)

    def _found(self, reference: str, file: str, folders: tuple[str, ...] = ()) -> tuple[str | None, bool]:
        """(The file that is meant, whether only its name matches)."""
        for folder in () if is_absolute(reference) else (*folders, posixpath.dirname(file)):
            for ending in ("", ".dss"):
                if name := self._shelf.find(joined(folder, reference + ending)):
                    return name, False
        others = [name for name in self._shelf.namesakes(reference) if name != file]
        return others[0] if len(others) == 1 else None, True

    def _reached(self, start: str) -> set[str]:
        reached, waiting = {start}, [start]
        while waiting:
            for statement in self._parsed(waiting.pop()):
                if _command(statement) in ("redirect", "compile"):
                    name = self._found(_reference(statement), statement.file)[0]
                    if name and name not in reached:
                        reached.add(name)
                        waiting.append(name)
        return reached

    def _master(self) -> str:
        """Of the scripts that lead to a circuit, the one called master, or else the one that no other runs."""
        scripts = [name for name in self._shelf.given if is_script(name)]
        if len(scripts) == 1:
            return scripts[0]
        reached = {name: self._reached(name) for name in scripts}
        makers = {name for name in set().union(*reached.values()) if any(map(_makes_circuit, self._parsed(name)))}
        whole = [name for name in scripts if reached[name] & makers]
        if not whole:
            raise refusal('No script has a "New Circuit". Add the master file.', listed(scripts, 4))
        named = [name for name in whole if "master" in posixpath.basename(name).lower()] or whole
        tops = [name for name in named if not any(name in reached[other] for other in named if other != name)]
        if len(tops := tops or named) > 1:
            raise refusal(
                f"Several scripts define a circuit: {listed(tops)}. Give only one of them with the files that it "
                'needs, or let only one have "master" in its name.'
            )
        for name in whole:
            if name not in reached[tops[0]]:
                self._notes.add("not_run", name)
        return tops[0]

    def _filled(self, word: Word) -> Word:
        name, value = word
        match = _VARIABLE.match(value)
        if not match or match[0].lower() not in self._variables:
            return word
        known, rest = self._variables[match[0].lower()], value[match.end() :]
        return (name, words_of(f"({bare(known)}{rest})")[0][1] if rest else known)

    def _statements(self, name: str) -> Iterator[Statement]:
        self._steps += len(self._parsed(name)) + 100  # so that many redirects to little also come to an end
        self._check_length(self._steps, name)
        for statement in self._parsed(name):
            yield statement._replace(words=list(map(self._filled, statement.words))) if self._variables else statement

    def _file(self, statement: Statement, folders: tuple[str, ...]) -> str | None:
        name, by_name = self._found(_reference(statement), statement.file, folders)
        if name and by_name:
            self._notes.add("by_name", name)
        elif name and name.startswith("../"):
            self._notes.add("parent", name)
        return name

    def _follow(self, chain: tuple[str, ...]) -> None:
        folder = posixpath.dirname(chain[-1])  # Compile and CD move it
        for statement in self._statements(chain[-1]):
            command, reference = _command(statement), _reference(statement)
            if not command:
                self.statements.append(statement)
            elif command == "var":
                self._variables |= {name: value for name, value in statement.words[1:] if name}
            elif command == "cd":
                folder = folder if is_absolute(reference) else joined(folder, reference)
            elif command == "setbusxy":
                self.placings.append((command, statement, ""))
            elif name := self._file(statement, (folder, posixpath.dirname(chain[-1]), posixpath.dirname(chain[0]))):
                if command in ("buscoords", "latlongcoords"):
                    self.placings.append((command, statement, name))
                    continue
                if name in chain or len(chain) > _DEEPEST:
                    message = f"{quoted(reference)} leads round in a circle. Remove the line, or add the file meant."
                    raise refusal(message, statement.place)
                self._follow((*chain, name))
                folder = posixpath.dirname(name) if command == "compile" else folder
            elif command in ("buscoords", "latlongcoords"):
                self._notes.add("no_coordinates", reference)
            else:
                raise refusal(_not_found(reference), statement.place)


def _not_found(reference: str) -> str:
    if is_absolute(reference) or reference.startswith(".."):
        return (
            f"{quoted(reference)} is missing, or outside the model's folder, where nothing is read. Put it with the "
            "other files and refer to it by its name, or zip a folder that holds them all."
        )
    return f"The file {quoted(reference)} is missing. Add it, or zip the model's whole folder."
