"""Taking turns at long work on a shared server. Quick work never queues."""

import threading
import time
from collections.abc import Callable

_LONG_CPU_S = 1.0
_POLL_S = 0.25


class OutOfTime(Exception):
    """Work has held its turn for as long as the server allows."""


class Queue:
    """A semaphore that serves in order of arrival: the first `places` in line may work."""

    def __init__(self, places: int) -> None:
        self._places = places
        self._line: list[object] = []
        self._moved = threading.Condition()

    def __len__(self) -> int:
        return len(self._line)

    def place(self, job: object, patience_s: float = 0) -> int:
        """Join the line or stay in it, waiting a while. 0 means that the job may work, and 1 that it is next."""
        with self._moved:
            if job not in self._line:
                self._line.append(job)
            self._moved.wait_for(lambda: self._line.index(job) < self._places, patience_s)
            return max(self._line.index(job) - self._places + 1, 0)

    def leave(self, job: object) -> None:
        with self._moved:
            if job in self._line:
                self._line.remove(job)
                self._moved.notify_all()


class Turn:
    """One thread's work, which joins the queue once it proves long. Always end it."""

    def __init__(self, queue: Queue, most_s: float, with_workers: bool = False) -> None:
        self._queue, self._most_s = queue, most_s
        # A busy server must not make quick work look long, but a thread's own time leaves out its workers'.
        self._clock = time.monotonic if with_workers else time.thread_time
        self._long_at = self._clock() + _LONG_CPU_S
        self._deadline: float | None = None

    def go_on(self, waiting: Callable[[int], None]) -> None:
        """Return when the work may go on. Until then `waiting` is told the place in line; it may raise to give up."""
        if self._deadline is not None:
            if time.monotonic() > self._deadline:
                raise OutOfTime
        elif self._clock() >= self._long_at:
            while place := self._queue.place(self, _POLL_S):
                waiting(place)
            self._deadline = time.monotonic() + self._most_s

    def end(self) -> None:
        self._queue.leave(self)
