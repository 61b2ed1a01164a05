"""The separate process in which OpenDSS builds the circuit. Run as a script, it imports nothing of ours.

It reads `script.json` in its working folder and writes `circuit.json`. OpenDSS is never given a line as it was
written: each is put together again from the commands, classes and properties listed here, none of which takes a
file. So whatever is not listed cannot run, however it is abbreviated.
"""

import contextlib
import gc
import json
import math
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

_FAULTS = "faultrate pctperm repair enabled like"
_DEVICE = "monitoredobj monitoredterm switchedobj switchedterm enabled like"
_WINDINGS = f"phases windings wdg bus buses conn conns xfmrcode {_FAULTS}"
PASSED = {
    kind: frozenset(names.split())
    for kind, names in {
        "vsource": "bus1 enabled like",
        "linecode": "nphases units faultrate pctperm repair like",
        "linegeometry": "like",
        "xfmrcode": "phases windings wdg conn conns like",
        "line": f"bus1 bus2 linecode length phases switch units {_FAULTS}",
        "transformer": _WINDINGS,
        "autotrans": _WINDINGS,
        "reactor": f"bus1 bus2 phases {_FAULTS}",
        "capacitor": f"bus1 bus2 phases {_FAULTS}",
        "load": "bus1 phases kv kw pf kvar kva xfkva allocationfactor kwh kwhdays cfactor numcust enabled like",
        "generator": "bus1 kw enabled like",
        "relay": f"{_DEVICE} type shots recloseintervals",
        "recloser": f"{_DEVICE} shots recloseintervals",
        "fuse": _DEVICE,
        "swtcontrol": "switchedobj switchedterm enabled like",
    }.items()
}
_NUMBERS = {
    "load": "kw numcust",
    "generator": "kw",
    "line": "length faultrate pctperm repair",
    **dict.fromkeys(("linecode", "transformer", "autotrans", "reactor", "capacitor"), "faultrate pctperm repair"),
}
_DEVICES = ("relay", "recloser", "fuse", "swtcontrol")
_PROGRAMS = ("usermodel", "shaftmodel", "dynadll")
_OPTIONS_NAMED = ("loadmult", "genmult", "year", "datapath", "editor")

Word = tuple[str, str]


class ScriptError(Exception):
    """A sentence for the user."""


def _bare(value: str) -> str:
    return value[1:-1].strip() if value and value[0] in "\"'([{" else value


def _checked(value: str) -> str:
    """An array such as (file=...) is read from a file, and OpenDSS takes any abbreviation before its "="."""
    if "=" in value:
        raise ScriptError("A value is to be read from another file, which is not done. Write it into the script.")
    return value


class Names:
    """Commands, options or properties in OpenDSS's order. An abbreviation means the first that begins with it."""

    def __init__(self, names: list[str]) -> None:
        self.names = [name.lower() for name in names]
        self._places = {name: place for place, name in enumerate(self.names)}

    def place(self, word: str) -> int:
        if word not in self._places:
            self._places[word] = next((at for at, name in enumerate(self.names) if name.startswith(word)), -1)
        return self._places[word]

    def full(self, word: str) -> str:
        return self.names[self.place(word)] if self.place(word) >= 0 else ""


class Builder:
    def __init__(self, dss: Any) -> None:
        self.dss, about = dss, dss.Executive
        self.commands = Names([about.Command(at + 1) for at in range(about.NumCommands())])
        self.options = Names([about.Option(at + 1) for at in range(about.NumOptions())])
        self.classes = {
            "windgen",
            "fmonitor",
            "generic5",
            *map(str.lower, dss.Basic.Classes()),
        }  # three are EPRI's only
        self.properties: dict[str, Names] = {}
        self.skipped: Counter[str] = Counter()
        self.clear()

    def clear(self) -> None:
        self.dss.Text.Command("clear")
        self.given: dict[str, dict[str, str]] = {}  # by "class.name" in lower case: the properties that were set
        self.spelt: dict[str, str] = {}
        self.active = ""

    def _key(self, value: str) -> str:
        name = _bare(_checked(value)).lower()
        if '"' in name:
            raise ScriptError("A name holds a quotation mark. Remove it.")
        return name if "." in name else f"{self.active.partition('.')[0]}.{name}"

    def _names(self, kind: str) -> Names:
        """Learnt in an engine of its own, since an element's first properties must come with its New."""
        if kind not in self.properties:
            if not self.properties:
                self._spare = self.dss.NewContext()
                self._spare.Text.Command("new circuit.spare")
            with contextlib.suppress(self.dss.DSSException):
                self._spare.Text.Command(f"new {kind}.spare")
            self.properties[kind] = Names(self._spare.Element.AllPropertyNames())
        return self.properties[kind]

    def edit(self, key: str, words: list[Word], verb: str = "edit") -> None:
        kind, self.active = key.partition(".")[0], key
        if kind not in PASSED:
            self.skipped.update(f"program:{name}" for name, _ in words if name in _PROGRAMS)
            return
        if key not in self.given:
            raise ScriptError(f"{key} is not defined. Define it with New before this line.")
        names, given, place, passed = self._names(kind), self.given[key], -1, []
        for word, value in words:
            place = names.place(word) if word else place + 1
            if not 0 <= place < len(names.names):
                raise ScriptError(f'{key} has no property "{word or value}". Correct or remove it.')
            name = names.names[place]
            if not value:
                continue
            if name == "like":
                given.update(self.given.get(f"{kind}.{_bare(value).lower()}", {}))
                given.pop("enabled", None)
            elif name == "switch" and _bare(value).lower().startswith(("y", "t")):
                given.pop("units", None)  # as OpenDSS does, which also makes the length 0.001
            elif name in _PROGRAMS:
                self.skipped[f"program:{name}"] += 1
            given["state" if name == "action" else name] = _bare(value)
            if name in PASSED[kind]:
                passed.append(f"{name}={_checked(value)}")
        if kind in _DEVICES and verb == "new":
            self._unplaced_device(key, passed)
        elif passed or verb == "new":
            self.dss.Text.Command(f'{verb} "{key}" {" ".join(passed)}')

    def _unplaced_device(self, key: str, passed: list[str]) -> None:
        """What it switches may follow on a continuation line."""
        try:
            self.dss.Text.Command(f'new "{key}" {" ".join(passed)}')
        except self.dss.DSSException:
            if self.given[key].keys() & {"monitoredobj", "switchedobj"}:
                raise

    def new(self, value: str, words: list[Word]) -> None:
        key = self._key(value)
        kind, _, name = key.partition(".")
        if kind == "circuit":
            self.clear()
            self.dss.Text.Command(f'new "{key}"')
            self.dss.Text.Command("set allowduplicates=yes")  # spares a slow search, and `given` finds them here
            self.name, key = _bare(value).partition(".")[2], "vsource.source"
            self.given[key], self.spelt[key] = {}, "source"
        elif not self.given and kind in PASSED:
            raise ScriptError('No "New Circuit" comes before this. Give the master file, which has one.')
        elif kind not in PASSED:
            if kind not in self.classes:
                raise ScriptError(f'OpenDSS has no class "{kind[:40]}". Correct or remove the line.')
            self.skipped[f"class:{kind}"] += 1
        elif key in self.given:
            self.skipped[f"again:{kind}"] += 1
        else:
            self.given[key], self.spelt[key] = {}, _bare(value).partition(".")[2] or name
            return self.edit(key, words, "new")
        return self.edit(key, words)

    def _matching(self, value: str, pattern: bool) -> list[str]:
        kind, _, name = _bare(value).partition(".")
        keys = [key for key in self.given if key.startswith(f"{kind.lower()}.")]
        try:
            return [key for key in keys if not pattern or re.search(name, key.partition(".")[2], re.IGNORECASE)]
        except re.error as error:
            raise ScriptError(f"The pattern cannot be read: {error}.") from None

    def _set(self, words: list[Word]) -> None:
        for word, value in words:
            option = self.options.full(word) if word else ""
            if option in ("allocationfactors", "cfactors"):
                self.dss.Text.Command(f"set {option}={_checked(value)}")
            elif option in ("element", "object"):
                self.active = self._key(value)
            elif option in _OPTIONS_NAMED:
                self.skipped[f"command:set {option}"] += 1

    def run(self, words: list[Word]) -> None:
        (word, value), rest = words[0], words[1:]
        if word:  # Line.a.length=3
            target, _, name = word.rpartition(".")
            return self.edit(self._key(target) if target else self.active, [(name, value), *rest])
        command = self.commands.full(_bare(value).lower())
        if command in ("more", "m", "~"):
            self.edit(self.active, rest)
        elif command in ("clear", "clearall"):
            self.clear()
        elif command == "set":
            self._set(rest)
        elif command in ("new", "edit", "select", "batchedit", "enable", "disable", "open", "close"):
            if not rest:
                raise ScriptError(f"{value} names no element. Write its class and name, as in Line.L1.")
            self._on_element(command, rest[0][1], rest[1:])
        elif command:
            self.skipped[f"command:{command}"] += 1
        else:
            raise ScriptError(f'"{value[:40]}" is not a command of OpenDSS. Correct it, or begin the line with "!".')
        return None

    def _on_element(self, command: str, value: str, words: list[Word]) -> None:
        if command == "new":
            self.new(value, words)
        elif command == "batchedit":
            for key in self._matching(value, pattern=True):
                self.edit(key, words)
        elif command in ("enable", "disable"):
            for key in self._matching(value, pattern=False) if value.endswith(".*") else [self._key(value)]:
                self.edit(key, [("enabled", "yes" if command == "enable" else "no")])
        else:
            self.edit(self._key(value), words if command == "edit" else [])
            if command in ("open", "close") and self.active in self.given:
                numbers = " ".join(_checked(number) for _, number in words[:2]) or "1"
                self.dss.Text.Command(f'{command} "{self.active}" {numbers}')
                self.given[self.active]["operated"] = command

    def _numbers(self, key: str) -> dict[str, float]:
        """Of the active element. Only a power may be negative."""
        numbers = {}
        for name in _NUMBERS.get(key.partition(".")[0], "").split():
            most, text = 100 if name == "pctperm" else 1e9, self.dss.Properties.Value(name)
            try:
                numbers[name] = float(text)
            except ValueError:
                numbers[name] = math.nan
            if not (least := -most if name == "kw" else 0) <= numbers[name] <= most:
                raise ScriptError(f"{key}, {name}: {text} cannot be. Give a number from {least:,.0f} to {most:,.0f}.")
        return numbers

    def _element(self, key: str) -> dict[str, Any]:
        kind, given, dss = key.partition(".")[0], self.given[key], self.dss
        found: dict[str, Any] = {"kind": kind, "name": self.spelt[key], "given": given}
        if kind in ("linegeometry", "xfmrcode"):
            return found
        if kind == "linecode":
            dss.Circuit.SetActiveClass(kind)
            dss.ActiveClass.Name(key.partition(".")[2])
            return found | {"values": self._numbers(key)}
        dss.Circuit.SetActiveElement(key)
        element = dss.CktElement
        found["enabled"] = element.Enabled()
        if kind in _DEVICES:
            asked = PASSED[kind] & {"switchedobj", "switchedterm", "type", "shots", "recloseintervals"}
            return found | {"settings": {name: dss.Properties.Value(name).lower() for name in asked}}
        found |= {"buses": element.BusNames(), "phases": element.NumPhases()}
        if "operated" in given:
            phases = range(1, found["phases"] + 1)
            found["open"] = [sum(element.IsOpen(end + 1, at) for at in phases) for end in range(len(found["buses"]))]
        return found | {"values": self._numbers(key)}

    def circuit(self) -> dict[str, Any]:
        if "vsource.source" not in self.given:
            raise ScriptError(
                'This leaves no circuit. Give the master file, with a "New Circuit" and no Clear after it.'
            )
        return {"name": self.name, "elements": [self._element(key) for key in self.given], "skipped": self.skipped}


def _limit_memory(most_bytes: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def main() -> None:
    _limit_memory(int(sys.argv[1]))
    sys.modules["pandas"] = None  # type: ignore[assignment]  # optional there, and most of the time to start
    from opendssdirect import dss

    gc.disable()  # nothing here is garbage

    for allow in (dss.Basic.AllowDOScmd, dss.Basic.AllowEditor, dss.Basic.AllowForms, dss.Basic.AllowChangeDir):
        allow(False)
    builder, at = Builder(dss), -1
    try:
        for at, words in enumerate(json.loads(Path("script.json").read_bytes())):  # noqa: B007
            builder.run(words)
        at = -1
        found = builder.circuit()
    except ScriptError as error:
        found = {"error": str(error), "at": at}
    except dss.DSSException as error:
        found = {"error": f"OpenDSS says: {' '.join(str(error.args[-1]).split())[:300]} Correct the line.", "at": at}
    Path("circuit.json").write_text(json.dumps(found), encoding="utf-8")


if __name__ == "__main__":
    main()
