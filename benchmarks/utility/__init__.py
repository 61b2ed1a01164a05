"""A seeded, illustrative distribution utility of any size: the sample `utility`, and the benchmarks' network."""

from benchmarks.utility.generator import utility
from benchmarks.utility.stripped import plain

__all__ = ["plain", "utility"]
