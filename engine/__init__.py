"""Gridworth: what supply interruptions cost, and which investment pays.

The names here are the supported Python interface; the modules below are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine.methods.names import METHODS
from engine.version import __version__

if TYPE_CHECKING:
    from engine.api import compare, plan, run
    from engine.appraisal.cost_benefit import Comparison
    from engine.case.case import Case
    from engine.case.problems import CaseError
    from engine.case.scenario import Scenario
    from engine.files.read import load_case, sample_names
    from engine.files.write import save_case
    from engine.methods.result import Result

# Each is imported when it is first used, so that `gridworth --help` loads no numerical library.
_HOMES = {
    "Case": "case.case",
    "CaseError": "case.problems",
    "Comparison": "appraisal.cost_benefit",
    "Result": "methods.result",
    "Scenario": "case.scenario",
    "compare": "api",
    "load_case": "files.read",
    "plan": "api",
    "run": "api",
    "sample_names": "files.read",
    "save_case": "files.write",
}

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
    "plan",
    "run",
    "sample_names",
    "save_case",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
