"""Timing, peak memory, and the verdict on a goal."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """(seconds, result) of one call."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The seconds of the fastest of some calls, which other work on the machine disturbs least."""
    return min(timed(work)[0] for _ in range(repeats))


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

    @property
    def met(self) -> bool:
        return self.value <= self.limit

    def __str__(self) -> str:
        verdict = "met" if self.met else "MISSED"
        return f"{self.name}: {self.value:,.2f} {self.unit} (goal: at most {self.limit:g}, {verdict})"
