"""Writing a command's OUT without losing what was there."""

from collections.abc import Mapping
from pathlib import Path

from engine.case.problems import listed
from engine.cli.output import say, tell
from engine.files.disk import write_files
from engine.files.write import table_files


def save(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, keep those that they replace, and say so."""
    backups = write_files(folder, files, back_up=True)
    if len(backups) == 1:
        say(f"Kept the earlier file as {backups[0]}")
    elif backups:
        say(f"Kept the earlier files in {folder} as {listed([path.name for path in backups], 3)}")


def warn_of_case_beside(target: Path) -> None:
    """Every workbook and zip in a case's folder is read as a part of that case."""
    if tables := table_files(target.parent):
        found = listed([path.name for path in tables], 3)
        tell("Warning", [f"{target} lies beside {found}. Move it elsewhere before you open that folder as a case."])
