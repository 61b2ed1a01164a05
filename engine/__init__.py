"""Gridworth: what supply interruptions cost, and which investment pays.

The names here are the supported Python interface; the modules below are internal.
"""

from engine.api import compare, run
from engine.appraisal.cost_benefit import Comparison
from engine.case.case import Case
from engine.case.problems import CaseError
from engine.case.scenario import Scenario
from engine.files.read import load_case, sample_names
from engine.files.write import save_case
from engine.methods.result import Result
from engine.methods.solver import METHODS
from engine.version import __version__

__all__ = [
    "METHODS",
    "Case",
    "CaseError",
    "Comparison",
    "Result",
    "Scenario",
    "__version__",
    "compare",
    "load_case",
    "run",
    "sample_names",
    "save_case",
]
