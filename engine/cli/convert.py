"""`gridworth convert`."""

from typing import Annotated

import typer

from engine.case.problems import refusal
from engine.cli.options import CaseName, DecimalMark, Encoding, MappingFile


def convert(
    source: CaseName,
    target: Annotated[str, typer.Argument(metavar="OUT", help="A folder, a .zip or an .xlsx file.")],
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Save a case as a folder, a zip or a workbook."""
    from engine.cli.inputs import open_case
    from engine.cli.output import say
    from engine.cli.saving import refuse_harming, save_as

    if not target:
        raise refusal("OUT is empty. Name a folder, a .zip or an .xlsx file.")
    refuse_harming(source, target)
    save_as(case := open_case(source, decimal, encoding, mapping), target)
    say(f"Saved {case.name} as {target}")
