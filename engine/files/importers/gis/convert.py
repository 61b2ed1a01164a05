"""From GIS files to the draft of a case."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

import numpy as np

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, listed, quoted
from engine.files.answers import with_targets_checked
from engine.files.importers.draft import Draft, Fix, ImportOptions
from engine.files.importers.gis.attributes import features_of
from engine.files.importers.gis.drawing import footing, lines_of, points_of
from engine.files.importers.gis.features import POINT_TABLES, grouped
from engine.files.importers.gis.joints import SAME_M, end_names
from engine.files.importers.gis.layers import read_layers
from engine.files.importers.gis.network import Drawing, case_of
from engine.files.importers.gis.notes import Notes
from engine.files.importers.gis.plane import plane_of
from engine.files.sheets.containers import File

_FOOT_M = 0.3048


def _drawing(files: Sequence[File], options: ImportOptions, notes: Notes) -> Drawing:
    read, snap_m = with_targets_checked(options.read), max(options.assumed.snap_m, SAME_M)
    found = [
        features_of(group, read, notes) for group in grouped(read_layers(files, read, notes.left_out), read, notes)
    ]
    parts = {
        name: [part for part in found if part.table.name == name and len(part.labels)]
        for name in ("branches", *POINT_TABLES)
    }
    notes.raise_errors()
    if not parts["branches"]:
        message = " ".join(["This holds no line that is in service. Add the layer of lines.", *notes.left_out])
        raise CaseError([Problem(files[0][0] if len(files) == 1 else "", message), *notes.problems])
    for name, each in parts.items():
        if each:
            layers = listed(f"{len(part.labels):,} from {quoted(part.layer.name)}" for part in each)
            notes.read.append(f"Features read as {name.replace('_', ' ')}: {layers}.")
    plane = plane_of([part.layer for each in parts.values() for part in each], notes)
    branches, lines = lines_of(parts["branches"], plane, notes)
    names = end_names(lines, branches.table["from_node"], branches.table["to_node"])
    points = {name: points_of(name, parts[name], plane) for name in POINT_TABLES}
    footings = {name: footing(each, lines, branches.labels, names, snap_m, notes) for name, each in points.items()}
    return Drawing(plane, {"branches": branches, **points}, lines, names, footings, snap_m)


def _far_points(drawing: Drawing) -> str:
    """A sentence on the points that are on no line, or ""."""
    far = {name: each.gap_m > drawing.snap_m for name, each in drawing.footings.items()}
    counts = [
        f"{name.replace('_', ' ')} {mask.sum():,} ({listed(map(quoted, drawing.things[name].labels[mask]), 4)})"
        for name, mask in far.items()
        if mask.any()
    ]
    if not counts:
        return ""
    widest = np.concatenate([each.gap_m for each in drawing.footings.values()]).max()
    return (
        f"Points lie more than {drawing.snap_m:g} m from their line, up to {widest:,.1f} m, and are left out unless "
        f"connected: {'; '.join(counts)}."
    )


def _fixes(drawing: Drawing, options: ImportOptions, plain: Case, far: str) -> Iterator[Fix]:
    """Each builds the case anew, as a point may split a line."""
    if far:
        remedy = "Connect each to the nearest line"
        yield Fix("connect_points", far, remedy, lambda _: case_of(drawing, options, Notes(), connect=True))
    if drawing.plane.guessed and not (drawing.things["branches"].table["length_km"] > 0).all():
        yield Fix(
            "feet",
            f"With no coordinate system, the lines come to {plain['branches']['length_km'].sum():,.3f} km.",
            "Measure their lengths in feet, not metres",
            lambda case: case_of(drawing, options, Notes(), connect=case is not plain, scale=_FOOT_M),
        )


def _redrawn(drawing: Drawing, options: ImportOptions, fixes: Sequence[Fix]) -> Case:
    """The rule that places switches needs the source, which may be chosen after the draft is made."""
    done = {fix.key for fix in fixes if options.fixes.get(fix.key, fix.usual)}
    return case_of(drawing, options, Notes(), connect="connect_points" in done, scale=_FOOT_M if "feet" in done else 1)


def _uses(drawing: Drawing, case: Case) -> tuple[str, ...]:
    """The assumed numbers that matter, those of the review's fixes among them."""
    points = drawing.things["delivery_points"].table
    uses = [f"{kind}_{what}" for what in ("rate", "repair_h") for kind in case["component_types"]["id"]]
    uses += ["breaker_h", "disconnector_h"]
    if not len(points) or not points.given("customers").all():
        uses.append("customers")
    if not len(points) or not (points.given("peak_kw") | points.given("average_kw")).all():
        uses.append("load_kw")
    return (*uses, "snap_m")


def draft_of(files: Sequence[File], options: ImportOptions) -> Draft:
    """Raises `CaseError` for a faulty file, and for a layer or attribute whose meaning would change the numbers."""
    notes = Notes()
    drawing = _drawing(files, options, notes)
    far, unconnected = _far_points(drawing), Notes()
    case = case_of(drawing, options, unconnected if far else notes, connect=False)
    if far:  # the notes are on the case that the review will hold
        case_of(drawing, options, notes, connect=options.fixes.get("connect_points", False))
    notes.read.append("Lines that only cross are not joined. A line that is cut shares out its length and its rate.")
    fixes = tuple(_fixes(drawing, options, case, far))
    return Draft(
        "A network in GIS layers",
        PurePosixPath(min(name for name, _ in files)).stem if options.path is None else options.path.stem,
        case,
        tuple(dict.fromkeys(notes.read)),
        tuple(notes.left_out),
        tuple(notes.assumed),
        _uses(drawing, case),
        fixes,
        tuple(dict.fromkeys(notes.problems)),
        None if drawing.plane.projection else 1.0,
        lambda answers: _redrawn(drawing, answers, fixes),
    )
