"""`gridworth template`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from engine.case.problems import refusal


def template(target: Annotated[str, typer.Argument(metavar="OUT", help="A new .xlsx file.")]) -> None:
    """Write an Excel workbook to fill in."""
    from engine.cli.output import say
    from engine.cli.saving import save, warn_of_case_beside
    from engine.files.template import template_bytes

    if not target.lower().endswith(".xlsx"):
        raise refusal("The template is an Excel workbook. Give a name that ends in .xlsx.", target)
    if os.path.lexists(target):
        raise refusal("This file exists, and may hold your data. Choose another name.", target)
    path = Path(target)
    save(path.parent, {path.name: template_bytes()})
    warn_of_case_beside(path)
    say(f"Saved the template as {target}")
