"""What every importer takes and returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from engine.case.case import Case
from engine.case.problems import Problem
from engine.files.importers.assumptions import USUAL, Assumptions
from engine.files.sheets.sheet import ReadOptions


@dataclass(frozen=True)
class ImportOptions:
    assumed: Assumptions = field(default_factory=Assumptions)
    read: ReadOptions = field(default_factory=ReadOptions)  # the limits, and the answers about layers and attributes
    fixes: Mapping[str, bool] = field(default_factory=dict)  # by key: accepted or declined, in place of the usual
    source: str = ""  # the node that supplies a network whose file names none
    may_run_scripts: bool = True  # never on a hosted server
    path: Path | None = None  # of the file or folder, if it was named on this computer and not uploaded


@dataclass(frozen=True)
class Fix:
    """Something found in a network, and a change that the user may accept."""

    key: str
    finding: str  # a sentence
    remedy: str  # an order, such as "Leave them out"
    apply: Callable[[Case], Case]
    usual: bool = False  # whether it is accepted unless declined
    uses: tuple[str, ...] = ()  # the numbers of `Assumptions` that the case depends on once it is accepted


@dataclass(frozen=True)
class Draft:
    """A foreign network in our tables. It is not validated, and may lack sources or loads, or have loose pieces.

    `case` has the tables and any study keys but the name, source and description. Each note is a sentence.
    """

    origin: str  # such as "A pandapower network"
    name: str
    case: Case
    read: tuple[str, ...] = ()  # how the file was understood; the review adds the counts of what came in
    left_out: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()  # besides the numbers in `uses`
    uses: tuple[str, ...] = USUAL  # the numbers of `Assumptions` that it depends on
    fixes: tuple[Fix, ...] = ()  # the format's own, tried before those of the review
    questions: tuple[Problem, ...] = ()  # warnings about layers and attributes, each with a `Question`
    metres_per_unit: float | None = None  # of the nodes' x and y, if that is known
    # If the place of the source decides more: the case, with the format's own fixes, for the answers in some options.
    redrawn: Callable[[ImportOptions], Case] | None = None
