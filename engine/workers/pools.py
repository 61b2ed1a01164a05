"""The three places where a job's pieces can run: copies of this process, new processes, and a Dask cluster."""

import atexit
import multiprocessing
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from engine.case.problems import quoted, refusal

PieceFunction = Callable[[Any], Any]
_Outcome = tuple[Any, Exception | None]  # (the result, or the error that was raised)

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_S = 10
_clients: dict[str, Any] = {}
_spawning = threading.Lock()
_unpacked = lru_cache(maxsize=2)(pickle.loads)  # only ever of what a pool has packed


class Pool(Protocol):
    """Runs one function on items."""

    @property
    def size(self) -> int: ...
    def submit(self, item: Any) -> Any: ...
    def close(self) -> None: ...


def is_loss(error: BaseException) -> bool:
    """Whether an error comes from losing a worker or the scheduler, and not from the work."""
    from_dask = type(error).__module__.startswith("distributed")
    return from_dask or isinstance(error, BrokenExecutor | CancelledError | ConnectionError | TimeoutError)


def can_fork() -> bool:
    """A copy of a process with several threads may wait for ever on a lock that another held."""
    return sys.platform == "linux" and threading.active_count() == 1 and not multiprocessing.current_process().daemon


def _run_packed(packed: bytes, item: Any) -> Any:
    return _unpacked(packed)(item)


def _serve(function: PieceFunction, pipe: Connection, others: list[Connection]) -> None:
    """Answer until the pipe closes, as it does when the parent ends in any way."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for each in others:
        each.close()
    with suppress(EOFError, ConnectionError):
        while True:
            item = pipe.recv()
            try:
                outcome: _Outcome = function(item), None
            except Exception as error:
                outcome = None, error
            pipe.send(outcome)


@dataclass(eq=False)
class _ForkedFuture:
    pool: "Forked"
    item: Any
    outcome: _Outcome | None = None

    def result(self, timeout: float) -> Any:
        if self.outcome is None:
            self.pool.exchange(timeout)
        if self.outcome is None:
            raise TimeoutError
        if error := self.outcome[1]:
            raise error
        return self.outcome[0]

    def cancel(self) -> None:
        """Closing the pool does that."""


class Forked:
    """Copies of this process. They start at once, and have all that it has computed.

    Each has a pipe of its own. The standard pools share one, and can hang if a worker dies while it writes.
    """

    def __init__(self, function: PieceFunction, size: int) -> None:
        self.size, context = size, multiprocessing.get_context("fork")
        self._waiting: deque[_ForkedFuture] = deque()
        self._busy: dict[Any, _ForkedFuture | None] = {}  # by pipe
        self._processes = []
        for _ in range(size):
            ours, theirs = context.Pipe()
            self._busy[ours] = None
            self._processes.append(context.Process(target=_serve, args=(function, theirs, [*self._busy]), daemon=True))
            self._processes[-1].start()
            theirs.close()

    def _hand_out(self) -> None:
        for pipe, busy in self._busy.items():
            if busy is None and self._waiting:
                self._busy[pipe] = future = self._waiting.popleft()
                pipe.send(future.item)

    def exchange(self, timeout: float) -> None:
        """Take in the answers that come within a time, and hand out more work."""
        for pipe in wait([pipe for pipe, busy in self._busy.items() if busy], timeout):
            future, self._busy[pipe] = self._busy[pipe], None
            assert future and isinstance(pipe, Connection)
            try:
                future.outcome = pipe.recv()
            except (EOFError, OSError) as error:
                raise BrokenExecutor from error
            self._hand_out()

    def submit(self, item: Any) -> Any:
        self._waiting.append(future := _ForkedFuture(self, item))
        self._hand_out()
        return future

    def close(self) -> None:
        for process, pipe in zip(self._processes, self._busy, strict=True):
            process.kill()
            process.join()
            pipe.close()


@atexit.register
def _end_spawned() -> None:
    """A process that a background job starts during the exit is never told to stop, and Python would wait for ever."""
    _spawning.acquire(timeout=5)  # and kept, so that no more are started
    for process in multiprocessing.active_children():
        if process.name.startswith("LokyProcess"):
            process.terminate()


class Spawned:
    """New processes, which take some seconds to start, and so stay for the next job."""

    def __init__(self, function: PieceFunction, size: int) -> None:
        self.size, self._packed = size, pickle.dumps(function)

    def submit(self, item: Any) -> Any:
        from loky import get_reusable_executor

        with _spawning:
            executor = get_reusable_executor(self.size, timeout=60, env=_ONE_THREAD)
            return executor.submit(_run_packed, self._packed, item)

    def close(self) -> None:
        """The processes end by themselves when they have been idle for a minute."""


def client(scheduler: str) -> Any:
    """A connection that is made anew if the scheduler has gone or been restarted."""
    try:
        from distributed import Client
    except ImportError as error:
        raise refusal('A cluster needs the Dask extra. Install it: pip install "gridworth[dask]"') from error
    if scheduler not in _clients or _clients[scheduler].status != "running":
        disconnect(scheduler)
        try:
            _clients[scheduler] = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            message = f"No Dask scheduler answers at {quoted(scheduler)}. Start one with: dask scheduler"
            raise refusal(message) from error
    return _clients[scheduler]


def disconnect(scheduler: str) -> None:
    if known := _clients.pop(scheduler, None):
        with suppress(Exception):  # it is being given up because it failed
            known.close(timeout=1)


class Cluster:
    """The workers of a Dask scheduler."""

    def __init__(self, function: PieceFunction, scheduler: str) -> None:
        self._client, self._function = client(scheduler), function

    @property
    def size(self) -> int:
        return sum(self._client.nthreads().values())

    @cached_property
    def _packed(self) -> Any:
        """As a task's result it reaches each worker once, and the cluster can make it again if a worker is lost."""
        return self._client.submit(bytes, pickle.dumps(self._function), pure=False)

    def submit(self, item: Any) -> Any:
        return self._client.submit(_run_packed, self._packed, item, pure=False)

    def close(self) -> None:
        """The connection stays for the next job."""
