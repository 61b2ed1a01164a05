"""From a pandapower network to a draft, and through the review to a case."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.case.case import Case
from engine.case.problems import refusal
from engine.case.table import Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.importers.pandapower.coordinates import node_table
from engine.files.importers.pandapower.generation import GENERATION, Generation
from engine.files.importers.pandapower.grid import KINDS, NetworkTables
from engine.files.importers.pandapower.loads import LOADS, delivery_points
from engine.files.importers.pandapower.ratings import rating_fixes
from engine.files.importers.pandapower.saved import Saved, read_saved
from engine.files.importers.pandapower.switching import breakers_everywhere, ties
from engine.files.importers.review import fix_sentence, reviewed
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits

_LEFT_OUT = {
    "equivalents of other networks": ("ward", "xward"),
    "direct current": ("dcline", "bus_dc", "line_dc", "load_dc", "source_dc", "vsc"),
    "compensation": ("shunt", "svc", "ssc"),
}
TABLES = (*dict.fromkeys((*KINDS, *LOADS, *GENERATION)), "bus_geodata", *(k for g in _LEFT_OUT.values() for k in g))
_NOTES_ON_EVERY_IMPORT = (
    "Each load's active power, times any scaling, is taken as its peak.",
    "Only breakers and fuses trip; with none on the way to a fault, the source does.",
    "Buses, switches and sources never fail, and failures are spread evenly over the year.",
)


@dataclass(frozen=True)
class Imported:
    case: Case
    notes: tuple[str, ...]  # how the file was read, and what was left out


def read_network(name: str, data: bytes, limits: ReadLimits | None = None) -> Saved:
    """The tables of a pandapower JSON file."""
    return read_saved(name, data, TABLES, limits or ReadLimits())


def _note_placeholder_lengths(tables: NetworkTables) -> None:
    lengths = tables.branches["length_km"][tables.branches.given("length_km")]
    if (ones := int((lengths == 1).sum())) > max(1, len(lengths) / 2):
        tables.notes.append(
            f"The lengths look like placeholders: {ones:,} of {len(lengths):,} lines are exactly 1 km long. "
            "Failures are in proportion to length, so put in the true lengths before you trust the costs."
        )


def network_draft(saved: Saved, assumed: Assumptions, is_bulk: bool = False, in_degrees: bool | None = None) -> Draft:
    """`is_bulk`: the format is one for transmission, so loops are meant. `in_degrees`: what it says of coordinates."""
    tables = NetworkTables(saved, assumed)
    if not len(tables.branches):
        raise refusal("No line or transformer is in service, so nothing can fail. Put one in service.", saved.name)
    _note_placeholder_lengths(tables)
    types = Table.from_records("component_types", tables.types.values())
    case = Case([tables.branches, tables.switches, tables.sources(), types, delivery_points(tables)])
    is_bulk = is_bulk and case.network.has_loops
    nodes, on_coordinates = node_table(tables, case, in_degrees)
    generation = Generation(tables, case, is_bulk)
    switching = (breakers_everywhere(tables, case, usual=is_bulk), ties(tables, case))
    case = case.replaced(nodes, generation.units)
    if len(generation.units):
        case = case.with_setting("islanding", False)
    if is_bulk:
        case = case.with_setting("meshed", True)
    fixes = (*filter(None, switching), *rating_fixes(tables, case, generation.dispatch_kw), *generation.fixes)
    for reason, kinds in _LEFT_OUT.items():
        for kind in kinds:
            tables.leave_out(f"Rows of {kind} left out ({reason})", np.ones(len(saved[kind]), bool))
    read = (*on_coordinates, *_NOTES_ON_EVERY_IMPORT)
    return Draft(
        "A pandapower network", saved.name, case, read, tuple(tables.left_out), tuple(tables.notes), fixes=fixes
    )


def draft_of(files: Sequence[File], options: ImportOptions) -> Draft:
    if len(files) != 1:
        raise refusal(f"A pandapower network is one JSON file, and these are {len(files):,}. Give one at a time.")
    return network_draft(read_network(*files[0], options.read.limits), options.assumed)


def to_case(saved: Saved, assumed: Assumptions | None = None) -> Imported:
    """A validated case, with the usual fixes, whose description holds every assumption. Raises `CaseError`."""
    options = ImportOptions(assumed or Assumptions())
    review = reviewed(draft := network_draft(saved, options.assumed), options)
    fixes = (fix_sentence(*each) for each in review.fixes)
    return Imported(review.case, (*draft.assumed, *draft.left_out, *draft.read, *fixes))
