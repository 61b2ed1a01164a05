"""A small zip that unpacks to a vast table is refused before the table is built."""

import subprocess
import sys

import pytest

from tests.files.forms import zipped

pytest.importorskip("resource")

# The cap is on data, which Linux enforces. The peak is checked too, for systems that do not.
READ = """
import resource, sys
from engine.case.problems import CaseError
from engine.files.read import read_case
from engine.files.sheets.sheet import ReadOptions
from engine.workspace.settings import Hosting

def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

before = peak()
if sys.platform == "linux":
    held = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmData")) * 1024
    resource.setrlimit(resource.RLIMIT_DATA, (held + 500_000_000,) * 2)
try:
    read_case([("case.zip", sys.stdin.buffer.read())], ReadOptions(limits=Hosting().limits))
except CaseError as error:
    print((peak() - before) // 1_000_000, error)
"""
ROW = b"ab," * 160 + b"ab\n"
VAST = {
    "one quotation mark": lambda: [b'"id"\n' + ROW * 99_000],
    "a stray quotation mark": lambda: [b'5" pipe\n' + ROW * 99_000],
    "a title row": lambda: [b"Title\n" + ROW * 99_000],
    "CR line ends": lambda: [ROW.replace(b"\n", b"\r") * 99_000],
    "UTF-16": lambda: [(b'"id"\n' + ROW * 50_000).decode().encode("utf-16")],
    "a code page": lambda: ['"€"\n'.encode("cp1252") + ROW * 99_000],
    "one endless row": lambda: [b'"id",' + b"ab," * 16_000_000],
    "one wide row over blank ones": lambda: [b"," * 999 + b"\n" * 45_000_000],
    "one wide row under short ones": lambda: [b'"a"\n' * 99_000 + b"," * 999],
    "many members": lambda: [b"," * 9 + b"\n" * 99_000] * 100,
}


@pytest.mark.parametrize("kind", VAST)
def test_a_vast_table_in_a_small_zip_is_refused_within_a_memory_cap(kind, monkeypatch):
    monkeypatch.setenv("ARROW_DEFAULT_MEMORY_POOL", "system")  # the others reserve far more than they use
    ((_, data),) = zipped([(f"events{place}.csv", each) for place, each in enumerate(VAST[kind]())])
    assert len(data) < 300_000
    done = subprocess.run([sys.executable, "-c", READ], input=data, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr[-500:]
    megabytes, message = done.stdout.decode(errors="replace").split(maxsplit=1)
    assert "limit" in message
    assert int(megabytes) < 250
