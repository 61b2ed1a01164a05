"""Long work on the computer's other cores, or on a Dask cluster.

The pieces of a job never depend on who runs them, and their results are used in order, so any
number of workers gives the same numbers.
"""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, Generic, TypeVar

from engine.case.problems import quoted, refusal

Item = TypeVar("Item")
T = TypeVar("T")
Tick = Callable[[], None]  # called now and then while a piece runs; it may raise to cancel the work

_POLL_S = 0.2
_CLUSTER_WAIT_S = 60  # for a cluster that has no worker
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def _quiet() -> None:
    """A worker has nobody to tell."""


_unpacked = lru_cache(maxsize=2)(pickle.loads)  # only ever of what `Job` has packed


def _run_piece(packed: bytes, item: Any) -> Any:
    return _unpacked(packed)(item, _quiet)


@cache
def _client(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise refusal('A cluster needs the Dask extra. Install it: pip install "gridworth[dask]"') from error
    try:
        return Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise refusal(f"No Dask scheduler answers at {quoted(scheduler)}. Start one with: dask scheduler") from error


@dataclass(frozen=True)
class Workers:
    """`count` local processes, 0 for one on each core, or the cluster at `scheduler`."""

    count: int = 0
    scheduler: str = ""
    patience_s: float | None = None  # work that is done sooner stays here; by default, what starting workers takes

    def connect(self) -> None:
        if self.scheduler:
            _client(self.scheduler)

    @property
    def size(self) -> int:
        if self.scheduler:
            return sum(_client(self.scheduler).nthreads().values())
        from loky import cpu_count

        return self.count or cpu_count()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if self.scheduler:
            return _client(self.scheduler).submit(function, *arguments, pure=False)
        from loky import get_reusable_executor

        return get_reusable_executor(self.size, timeout=60, env=_ONE_THREAD).submit(function, *arguments)


class Job(Generic[Item, T]):
    """A function of (item, tick), which is run here until it proves long and then by the workers."""

    def __init__(self, function: Callable[[Item, Tick], T], workers: Workers) -> None:
        self.function, self.workers, self._spent_s = function, workers, 0.0

    @cached_property
    def _shipped(self) -> Any:
        packed = pickle.dumps(self.function)
        # As a task's result it reaches each worker once, and a cluster can make it again if a worker is lost.
        return self.workers.submit(bytes, packed) if self.workers.scheduler else packed

    def _worth_sharing(self, ahead_s: float) -> bool:
        usual = 0.3 if self.workers.scheduler else 3.0
        long = max(self._spent_s, ahead_s) >= (usual if self.workers.patience_s is None else self.workers.patience_s)
        return long and (bool(self.workers.scheduler) or self.workers.size > 1)

    def map(
        self, items: Sequence[Item], progress: Callable[[float], None], sizes: Sequence[float] | None = None
    ) -> Iterator[T]:
        """The results in order. `progress` is told the share done, by the items' sizes."""
        sizes = sizes or [1.0] * len(items)
        total, done, pace = sum(sizes), 0.0, 0.0
        pending: deque[Any] = deque()

        def tick() -> None:
            progress(done / total)

        try:
            for place, size in enumerate(sizes):
                if pending or (place + 1 < len(items) and self._worth_sharing(pace * (total - done))):
                    for item in items[place + len(pending) : place + 2 * max(self.workers.size, 1)]:
                        pending.append(self.workers.submit(_run_piece, self._shipped, item))
                    result = self._awaited(pending[0], tick)
                    pending.popleft()
                else:
                    start = time.monotonic()
                    result = self.function(items[place], tick)
                    self._spent_s += (taken := time.monotonic() - start)
                    pace = taken / size if taken > _POLL_S / 4 else 0.0  # a briefer piece is mostly overhead
                done += size
                yield result
        finally:
            for future in pending:
                future.cancel()

    def _awaited(self, future: Any, tick: Tick) -> T:
        staffed = time.monotonic()
        while True:
            tick()
            with suppress(TimeoutError):
                return future.result(_POLL_S)
            if self.workers.size:
                staffed = time.monotonic()
            elif time.monotonic() > staffed + _CLUSTER_WAIT_S:
                raise refusal(f"The cluster has no worker. Start one with: dask worker {self.workers.scheduler}")
