"""The circuit that a script builds, fetched from a separate process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import orjson

from engine.case.printable import printable
from engine.case.problems import refusal
from engine.files.importers.opendss.syntax import Statement

MOST_SECONDS = 120.0
MOST_MEMORY = 4 * 2**30


@dataclass(frozen=True)
class Element:
    kind: str  # its class, in lower case
    name: str
    given: dict[str, str]  # the properties that the script set, as it wrote them
    values: dict[str, float] = field(default_factory=dict)  # as OpenDSS holds them, defaults included
    settings: dict[str, str] = field(default_factory=dict)  # likewise, of a relay, recloser, fuse or SwtControl
    enabled: bool = True
    buses: Sequence[str] = ()  # by terminal, with any phases: "650.1.2"
    phases: int = 3
    open: Sequence[int] = ()  # by terminal, how many phases an Open command left open

    @cached_property
    def label(self) -> str:
        return f"{self.kind.capitalize()}.{self.name}"

    @cached_property
    def nodes(self) -> list[str]:
        return [bus.partition(".")[0].lower() for bus in self.buses]

    def says(self, name: str) -> str:
        return self.given.get(name, "").lower()


@dataclass(frozen=True)
class Circuit:
    name: str
    elements: list[Element]
    skipped: dict[str, int]  # counts, by "command:solve", "class:monitor", "program:usermodel" or "again:line"

    def of(self, *kinds: str) -> list[Element]:
        return [element for element in self.elements if element.kind in kinds]

    def passed_over(self, what: str) -> dict[str, int]:
        return {key.partition(":")[2]: count for key, count in self.skipped.items() if key.startswith(f"{what}:")}


def built(master: str, statements: Sequence[Statement]) -> Circuit:
    with tempfile.TemporaryDirectory(prefix="gridworth-") as name:
        folder = Path(name)
        (folder / "script.json").write_bytes(orjson.dumps([statement.words for statement in statements]))
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), str(MOST_MEMORY)]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "DSS_CAPI_ALLOW_DOSCMD": "0"}
        quiet = subprocess.DEVNULL
        try:
            subprocess.run(
                command, cwd=folder, env=environment, stdin=quiet, stdout=quiet, stderr=quiet, timeout=MOST_SECONDS
            ).check_returncode()
        except subprocess.TimeoutExpired:
            message = f"OpenDSS was stopped after {MOST_SECONDS:g} seconds. Import a smaller part of the model."
            raise refusal(message, master) from None
        except subprocess.CalledProcessError:
            message = (
                f"OpenDSS broke down on this script, or needed more than {MOST_MEMORY / 2**30:g} GB of memory. "
                "Check that it runs in OpenDSS itself, or import a smaller part of the model."
            )
            raise refusal(message, master) from None
        found = orjson.loads((folder / "circuit.json").read_bytes())
    if "error" in found:
        raise refusal(printable(found["error"][:400]), statements[found["at"]].place if found["at"] >= 0 else master)
    return Circuit(found["name"], [Element(**each) for each in found["elements"]], found["skipped"])
