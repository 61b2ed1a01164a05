"""`gridworth history`."""

import sys
from dataclasses import replace
from typing import Annotated

import typer

from engine.case.problems import refusal
from engine.cli.options import AsJson, CaseName, DecimalMark, Encoding, MappingFile


def history(
    source: CaseName,
    as_json: AsJson = False,
    target: Annotated[
        str | None,
        typer.Option(
            "--calibrate", metavar="OUT", help="Save the calibrated case as a folder, a .zip or an .xlsx file."
        ),
    ] = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Compare the model with the case's log of interruptions."""
    from engine.api import solver_for
    from engine.appraisal.history.as_json import calibration_json, match_json
    from engine.appraisal.history.calibration import calibrate, outcome_of
    from engine.appraisal.history.comparison import compare_history
    from engine.cli.inputs import open_case
    from engine.cli.output import print_json, tell, titled
    from engine.cli.progress import progress_on
    from engine.cli.saving import aside, refuse_harming, save_as
    from engine.views.history.calibration import calibration_basis, calibration_cautions, firm_factors
    from engine.views.history.sentences import basis, cautions, verdict, verdict_details
    from engine.views.history.terminal import print_calibration, print_match

    if target == "":
        raise refusal("--calibrate is empty. Name a folder, a .zip or an .xlsx file.")
    if target:
        refuse_harming(source, target)
    solver = solver_for(case := open_case(source, decimal, encoding, mapping), None)
    with progress_on(sys.stderr) as progress:
        watched = replace(solver, progress=progress)
        match = compare_history(watched)
        warnings, calibrated = cautions(case, match), None
        if target:
            calibration = calibrate(watched)
            calibrated = calibration, outcome_of(watched, calibration)
            warnings += calibration_cautions(match, *calibrated)
            save_as(calibration.case, target, aside)
    tell("Warning", warnings)
    if as_json:
        found, notes = match_json(match), [*verdict_details(case, match), *basis(solver, match)]
        if calibrated:
            found["calibration"] = calibration_json(*calibrated)
            notes += [firm_factors(calibrated[0]), *calibration_basis(calibrated[0])]
        print_json({"verdict": verdict(match), **found, "notes": notes, "warnings": warnings})
        return
    print_match(out := titled(case.name, "History"), solver, match)
    if calibrated:
        print_calibration(out, match, *calibrated)
        out.line(f"Saved the calibrated case as {target}")
