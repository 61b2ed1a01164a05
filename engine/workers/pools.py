"""The three places where a job's pieces can run: copies of this process, new processes, and a Dask cluster."""

import multiprocessing
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any, Protocol

from engine.case.problems import quoted, refusal

Piece = Callable[[Any], Any]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_S = 10
_inherited: list[Piece] = []
_clients: dict[str, Any] = {}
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


def _run_inherited(item: Any) -> Any:
    return _inherited[-1](item)


def _run_packed(packed: bytes, item: Any) -> Any:
    return _unpacked(packed)(item)


class Forked:
    """Copies of this process. They start at once, and have all that it has computed."""

    def __init__(self, function: Piece, size: int) -> None:
        self.size = size
        self._executor = ProcessPoolExecutor(size, multiprocessing.get_context("fork"), _inherited.append, (function,))

    def submit(self, item: Any) -> Any:
        return self._executor.submit(_run_inherited, item)

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)


class Spawned:
    """New processes, which take some seconds to start, and so stay for the next job."""

    def __init__(self, function: Piece, size: int) -> None:
        self.size, self._packed = size, pickle.dumps(function)

    def submit(self, item: Any) -> Any:
        from loky import get_reusable_executor

        return get_reusable_executor(self.size, timeout=60, env=_ONE_THREAD).submit(_run_packed, self._packed, item)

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
    def __init__(self, function: Piece, scheduler: str) -> None:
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
