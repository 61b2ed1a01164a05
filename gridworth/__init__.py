"""Gridworth: what supply interruptions cost, and which investment pays.

The supported Python interface, under the product's name. It is that of `engine`, which holds the code.
"""

from typing import TYPE_CHECKING, Any

import engine

if TYPE_CHECKING:
    from engine import *  # noqa: F403

__all__ = engine.__all__


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(engine, name)


def __dir__() -> list[str]:
    return sorted(__all__)
