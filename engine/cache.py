"""A bounded store of computed values, keyed by content and safe to share between threads."""

import gc
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar

from cachetools import LRUCache

T = TypeVar("T")

_LEAST_BYTES = 200_000  # what any entry is taken to weigh; a result holds several arrays over the slots
_UNKNOWN: Any = object()


class Cache:
    """Keeps the most recently used values, up to about `megabytes`. A hit is shared: never mutate it.

    *Lasting* values are costly and seldom asked for. They may fill half the room, where no other value displaces them.
    """

    def __init__(self, megabytes: float = 1500) -> None:
        self._entries: LRUCache[Hashable, tuple[Any, int]] = LRUCache(megabytes * 1e6, getsizeof=lambda entry: entry[1])
        self._lasting: LRUCache[Hashable, tuple[Any, int]] = LRUCache(megabytes * 5e5, self._entries.getsizeof)
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[float]]:
        """A worker that is sent a cache gets an empty one."""
        return Cache, (self._entries.maxsize / 1e6,)

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._entries or key in self._lasting

    def get(
        self, key: Hashable, compute: Callable[[], T], size: int | Callable[[T], int] = 0, lasting: bool = False
    ) -> T:
        """The value for a key, computed if it is not kept. `size` estimates its bytes, or does so from it."""
        with self._lock:
            entry = self._entries.get(key) or self._lasting.get(key)
        if entry is None:
            value = compute()
            entry = (value, (size(value) if callable(size) else size) + _LEAST_BYTES)
            with self._lock:
                if lasting and entry[1] <= self._lasting.maxsize:
                    self._lasting[key] = entry
                elif entry[1] <= self._entries.maxsize - self._lasting.currsize:
                    self._entries[key] = entry
                while self._entries.currsize + self._lasting.currsize > self._entries.maxsize:
                    self._entries.popitem()
        return entry[0]


def remembered(method: Callable[..., T]) -> Callable[..., T]:
    """A method whose answers its object keeps. Unlike with `functools.cache`, they go as soon as the object does."""
    name = f"{method.__name__} answers"

    @wraps(method)
    def asked(self: object, *arguments: Hashable) -> T:
        answers = self.__dict__.get(name) or self.__dict__.setdefault(name, {})
        if (answer := answers.get(arguments, _UNKNOWN)) is _UNKNOWN:
            answer = answers[arguments] = method(self, *arguments)
        return answer

    return asked


@contextmanager
def without_collecting() -> Iterator[None]:
    """For work that makes very many small objects and no cycles, where looking for cycles takes a sixth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
