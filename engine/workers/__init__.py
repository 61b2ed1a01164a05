"""Long work on the computer's other cores, or on a Dask cluster.

The pieces of a job never depend on who runs them, and their results are used in order, so any
number of workers gives the same numbers.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from engine.case.problems import refusal
from engine.workers import pools

Item = TypeVar("Item")
T = TypeVar("T")
Tick = Callable[[], None]  # called now and then while a piece runs; it may raise to cancel the work

_POLL_S = 0.2
_CLUSTER_WAIT_S = 60  # for a cluster that has no worker
_QUICK_START_S, _SLOW_START_S = 0.3, 3.0  # the work that repays starting workers
_TIMED_S = 0.03  # less work than this is mostly overhead, and says little of the rest
_RETRIES = 2


def _quiet() -> None:
    """A worker has nobody to tell."""


class _WorkError(Exception):
    """Carries an error of the work itself that would pass for a slow or a lost worker, such as a TimeoutError."""


def _run_piece(function: Callable[[Any, Tick], Any], item: Any) -> Any:
    try:
        return function(item, _quiet)
    except Exception as error:
        if pools.is_loss(error):
            raise _WorkError(error) from error
        raise


@dataclass(frozen=True)
class Workers:
    """`count` local processes, 0 for one on each core, or the cluster at `scheduler`."""

    count: int = 0
    scheduler: str = ""
    patience_s: float | None = None  # work that is done sooner stays here; by default, what starting workers takes

    def connect(self) -> None:
        if self.scheduler:
            pools.client(self.scheduler)

    @property
    def start_empty(self) -> bool:
        """Whether they are local processes that have none of what this one has computed."""
        return not self.scheduler and not pools.can_fork()

    def pool(self, function: pools.PieceFunction) -> pools.Pool | None:
        """None if there is nobody to share with."""
        if self.scheduler:
            return pools.Cluster(function, self.scheduler)
        from loky import cpu_count

        size = self.count or cpu_count()
        return (pools.Spawned if self.start_empty else pools.Forked)(function, size) if size > 1 else None


class Job(Generic[Item, T]):
    """A function of (item, tick), which is run here until it proves long and then by the workers."""

    def __init__(self, function: Callable[[Item, Tick], T], workers: Workers) -> None:
        self.function, self.workers, self._alone = function, workers, workers.count == 1 and not workers.scheduler
        self._spent_s = self._done = 0.0  # the time and the total size of the items that were timed here
        self._pace = 0.0  # seconds for an item of size 1
        self._has_begun = False

    def _worth_sharing(self, ahead: float) -> bool:
        if self._alone:
            return False
        patience_s, ahead_s = self.workers.patience_s, self._pace * ahead
        if self.workers.start_empty:  # they stay, so all that the job has taken counts
            return max(self._spent_s, ahead_s) >= (_SLOW_START_S if patience_s is None else patience_s)
        return ahead_s >= (_QUICK_START_S if patience_s is None else patience_s)

    def _here(self, item: Item, size: float, tick: Tick) -> T:
        start = time.monotonic()
        result = self.function(item, tick)
        taken, is_first, self._has_begun = time.monotonic() - start, not self._has_begun, True
        if is_first and taken < 2 * _QUICK_START_S:  # most of that was imports and tables that stay
            return result
        self._spent_s, self._done = self._spent_s + taken, self._done + size
        if self._spent_s > _TIMED_S:
            self._pace = min(taken / size, self._spent_s / self._done)
        return result

    def map(
        self, items: Sequence[Item], progress: Callable[[float], None], sizes: Sequence[float] | None = None
    ) -> Iterator[T]:
        """The results in order. `progress` is told the share done, by the items' sizes."""
        sizes = sizes or [1.0] * len(items)
        total, done, place, losses = sum(sizes), 0.0, 0, 0

        def tick() -> None:
            progress(done / total)

        while place < len(items):
            shared = place + 1 < len(items) and self._worth_sharing(total - done)
            try:
                for result in (
                    self._shared(items[place:], tick) if shared else [self._here(items[place], sizes[place], tick)]
                ):
                    done, place = done + sizes[place], place + 1
                    yield result
            except _WorkError as carrier:
                raise carrier.args[0] from carrier
            except Exception as error:
                if not shared or not pools.is_loss(error):
                    raise
                pools.disconnect(self.workers.scheduler)
                if (losses := losses + 1) > _RETRIES:
                    lost = "The cluster's scheduler or a worker" if self.workers.scheduler else "A worker"
                    raise refusal(
                        f"{lost} was lost {losses} times, so the work was given up. It may have run out of memory. "
                        "Try again with --workers 1 and no --scheduler."
                    ) from error

    def _shared(self, items: Sequence[Item], tick: Tick) -> Iterator[T]:
        if not (pool := self.workers.pool(partial(_run_piece, self.function))):
            self._alone = True
            return
        pending: deque[Any] = deque()
        try:
            for place in range(len(items)):
                pending.extend(map(pool.submit, items[place + len(pending) : place + 2 * max(pool.size, 1) + 2]))
                result = self._awaited(pool, pending[0], tick)
                pending.popleft()
                yield result
        finally:
            for future in pending:
                with suppress(Exception):  # the workers may be gone
                    future.cancel()
            pool.close()

    def _awaited(self, pool: pools.Pool, future: Any, tick: Tick) -> T:
        staffed = time.monotonic()
        while True:
            tick()
            with suppress(TimeoutError):
                return future.result(_POLL_S)
            if pool.size:
                staffed = time.monotonic()
            elif time.monotonic() > staffed + _CLUSTER_WAIT_S:
                raise refusal(f"The cluster has no worker. Start one with: dask worker {self.workers.scheduler}")
