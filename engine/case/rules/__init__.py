"""Consistency rules. Each is a small function from a case to the problems that it finds."""

from collections.abc import Callable, Iterator

from engine.case.case import Case
from engine.case.problems import Problem

Rule = Callable[[Case], Iterator[Problem]]
