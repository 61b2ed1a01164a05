"""`gridworth convert`."""

from pathlib import Path
from typing import Annotated

import typer

from engine.case.problems import refusal
from engine.cli.options import CaseName, DecimalMark, Encoding


def convert(
    source: CaseName,
    target: Annotated[str, typer.Argument(metavar="OUT", help="A folder, a .zip or an .xlsx file.")],
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Save a case as a folder, a zip or a workbook."""
    from engine.cli.inputs import is_same, open_case, refuse_overwriting
    from engine.cli.output import say
    from engine.cli.saving import save, warn_of_case_beside
    from engine.files.write import case_files

    if not target:
        raise refusal("OUT is empty. Name a folder, a .zip or an .xlsx file.")
    refuse_overwriting(source, target)
    path = Path(target)
    is_file = path.suffix.lower() in (".zip", ".xlsx")
    if is_file and is_same(source, path.parent):
        message = "This is in the folder of the case, which would then hold every table twice. Save it elsewhere."
        raise refusal(message, target)
    save(*case_files(case := open_case(source, decimal, encoding), path))
    if is_file:
        warn_of_case_beside(path)
    say(f"Saved {case.name} as {target}")
