"""Timing, peak memory, and the verdict on a goal."""

import multiprocessing
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

GRIDWORTH = [sys.executable, "-m", "engine"]
_NOT_A_USERS = ("PYTHONDONTWRITEBYTECODE", "OPENBLAS_NUM_THREADS")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """(seconds, result) of one call."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def cpu_timed(work: Callable[[], T]) -> tuple[float, T]:
    """(CPU seconds of all threads, result) of one call."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The seconds of the fastest of some calls, which other work on the machine disturbs least."""
    return min(timed(work)[0] for _ in range(repeats))


def command_time(command: Sequence[str]) -> float:
    """The seconds of a whole process, whose output is dropped."""
    environment = {name: value for name, value in os.environ.items() if name not in _NOT_A_USERS}
    seconds, ended = timed(
        lambda: subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    )
    if ended.returncode:
        raise SystemExit(f"{' '.join(command)} ended with {ended.returncode}:\n{ended.stderr}")
    return seconds


def in_turn(commands: Sequence[Sequence[str]], repeats: int) -> list[float]:
    """The fastest time of each command. They take turns, so that other work on the machine falls on all alike."""
    rounds = [[command_time(each) for each in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def wait_for_port(server: subprocess.Popen[bytes], host: str, port: int) -> None:
    while server.poll() is None:
        with socket.socket() as probe:
            if not probe.connect_ex((host, port)):
                return
        time.sleep(0.2)
    raise SystemExit(f"The server on port {port} ended before it answered.")


def _own_peak_mb() -> float:
    if sys.platform == "linux":  # where getrusage starts from the parent's peak
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # macOS counts bytes


def _with_peak(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    return work(*arguments), _own_peak_mb()


def in_subprocess(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """(result, peak resident MB, imports included) of a module-level function in a fresh process. Linux or macOS."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


@dataclass(frozen=True)
class Goal:
    """A measured value and the most that it may be."""

    name: str
    value: float
    limit: float
    unit: str
    note: str = ""

    @property
    def met(self) -> bool:
        return self.value <= self.limit

    def __str__(self) -> str:
        verdict = "met" if self.met else "MISSED"
        text = f"{self.name}: {self.value:,.2f} {self.unit} (goal: at most {self.limit:.4g}, {verdict})"
        return f"{text}; {self.note}" if self.note else text


def verdict(goals: Sequence[Goal], indent: str = "") -> int:
    """Print some goals, and return the exit status."""
    for goal in goals:
        print(f"{indent}{goal}")
    return int(not all(goal.met for goal in goals))
