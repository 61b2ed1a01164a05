"""From OpenDSS scripts to a draft."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import texts
from engine.case.case import Case
from engine.case.problems import listed, refusal
from engine.case.table import Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.importers.opendss.branches import Branch, branches_of, tables_of
from engine.files.importers.opendss.circuit import Circuit, Element, built
from engine.files.importers.opendss.coordinates import nodes_of
from engine.files.importers.opendss.fixes import default_rates, thin_ties, unprotected_sources
from engine.files.importers.opendss.notes import ASSUMED, LEFT_OUT, READ, Notes
from engine.files.importers.opendss.script import Script
from engine.files.importers.opendss.shelf import Shelf, is_script
from engine.files.importers.opendss.switches import switches_of
from engine.files.importers.repairs import assumed_points
from engine.files.sheets.containers import File

_NOT_HERE = (
    "An OpenDSS file is a script, and this server runs none. Convert it on your own computer with "
    '"gridworth convert", and upload the case that this writes.'
)
_HOW = (
    "Each load's kW is taken as its peak. Phases, ratings and load shapes are not read: a fault on one phase "
    "interrupts all three, and ties have no limit. Switch lines fail only if they have a faultrate of their own."
)
_ONLY_IMPEDANCES = ("wiredata", "cndata", "tsdata", "linespacing")
_CHANGING = ("remove", "reduce", "reconductor", "allocateloads", "disconnect", "connect", "set loadmult", "set year")


def _in_service(circuit: Circuit, kind: str, notes: Notes) -> list[Element]:
    found = []
    for element in circuit.of(kind):
        if not element.enabled or any(count == element.phases for count in element.open):
            notes.add("disabled", element.label)
        else:
            found.append(element)
    return found


def _sources(circuit: Circuit, nodes: set[str], notes: Notes) -> Table:
    found = {}
    for source in _in_service(circuit, "vsource", notes):
        if source.nodes[0] in nodes:
            found[source.nodes[0]] = source
        else:
            notes.add("loose", f"{source.label} at {source.nodes[0]}")
    return Table("sources", {"node": texts(list(found))})


def _delivery_points(circuit: Circuit, assumed: Assumptions, notes: Notes) -> Table:
    loads = []
    for load in _in_service(circuit, "load", notes):
        if load.values["kw"] < 0:
            notes.add("negative", load.label)
            continue
        loads.append(load)
        if "numcust" not in load.given:
            notes.add("no_customers", load.label)
        if not load.given.keys() & {"kw", "kva", "xfkva", "kwh"}:
            notes.add("default_kw", load.label)
    ids, nodes = texts([load.label for load in loads]), texts([load.nodes[0] for load in loads])
    points = assumed_points(ids, nodes, np.array([load.values["kw"] for load in loads], float), assumed)
    own = {row: load.values["numcust"] for row, load in enumerate(loads) if "numcust" in load.given}
    return points.with_cells("customers", own) if own else points


def _with_units(case: Case, circuit: Circuit, notes: Notes) -> Case:
    """A unit that no source reaches would supply its own island without fail, so it is left out."""
    generators, rows = _in_service(circuit, "generator", notes), []
    if not generators or not len(case["branches"]):
        return case
    nodes = case.network.nodes
    supplied = set(nodes[case.network.tree.place[: len(nodes)] >= 0])
    for each in generators:
        runs = each.values["kw"] > 0 and each.nodes[0] in supplied
        notes.add("generator" if runs else "idle", each.label)
        if runs:
            unit = {"id": each.label, "node": each.nodes[0], "capacity_kw": each.values["kw"]}
            rows.append(unit | {"unavailability": 0.0, "repair_h": 24.0})
    return case.replaced(Table.from_records("units", rows)).with_setting("islanding", False) if rows else case


def _origin_of_rates(branches: list[Branch]) -> list[str]:
    parts = [part for branch in branches if branch.fails for part in branch.parts if part.has_default_rate]
    lines = sum(part.element.kind == "line" for part in parts)
    said = []
    if lines:
        said.append(
            f"Lines with no fault rate in the model ({lines:,}) have only OpenDSS's defaults, unless the assumed rates "
            "replace them: 0.1 faults a year for each unit of length, 20 % of them lasting, and 3 h to repair."
        )
    if len(parts) > lines:
        said.append(
            f"Transformers and regulators with no fault rate in the model ({len(parts) - lines:,}) have only OpenDSS's "
            "defaults, unless the assumed rates replace them: 0.007 faults a year, none of them lasting."
        )
    return said


def _passed_over(circuit: Circuit) -> list[str]:
    commands, classes = circuit.passed_over("command"), circuit.passed_over("class")
    groups = {
        "Commands that were not run, although they may change the network or its load": {
            name: count for name, count in commands.items() if name in _CHANGING
        },
        "Commands that were not run, as an import solves, shows, writes and starts nothing": {
            name: count for name, count in commands.items() if name not in _CHANGING
        },
        "Objects left out": {name: count for name, count in classes.items() if name not in _ONLY_IMPEDANCES},
        "Users' DLL models, which are never loaded": circuit.passed_over("program"),
        "Definitions of a name already in use, taken as edits": circuit.passed_over("again"),
    }
    return [
        f"{text}: {listed((f'{name} ({count:,})' for name, count in counts.items()), 30)}."
        for text, counts in groups.items()
        if counts
    ]


def draft_of(files: Sequence[File], options: ImportOptions) -> Draft:
    scripts = [name for name, _ in files if is_script(name)]
    if not scripts:
        raise refusal("There is no .dss file. Add the model's master file.")
    if not options.may_run_scripts:
        raise refusal(_NOT_HERE, scripts[0])
    assumed, limits, notes, shelf = options.assumed, options.read.limits, Notes(), Shelf(files, options)
    script = Script(shelf, limits, notes)
    circuit = built(script.master, script.statements)
    branches = branches_of(circuit, notes)
    nodes = {node for branch in branches for node in branch.ends}
    tables = [
        *tables_of(branches),
        switches_of(circuit, branches, assumed, notes),
        _sources(circuit, nodes, notes),
        _delivery_points(circuit, assumed, notes),
        nodes_of(script, shelf, nodes, notes),
    ]
    for table in tables:
        limits.check_grid(len(table) + 1, 1, script.master)
    case = _with_units(Case(tables), circuit, notes)
    rates = default_rates(branches, assumed)
    fixes = (rates, unprotected_sources(case, branches, assumed), thin_ties(case, branches))
    return Draft(
        origin="An OpenDSS model",
        name=circuit.name,
        case=case,
        read=(f"The master script is {script.master}.", _HOW, *notes.sentences(READ)),
        left_out=(*notes.sentences(LEFT_OUT), *_passed_over(circuit)),
        assumed=(*_origin_of_rates(branches), *notes.sentences(ASSUMED)),
        uses=("breaker_h", "disconnector_h", "customers"),
        fixes=tuple(filter(None, fixes)),
    )
